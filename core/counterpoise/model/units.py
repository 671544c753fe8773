"""Dimensions, the units that a design may use, and numbers as text.

The list of units is closed on purpose: a general registry reads `Nm` as a yarn count and `mil` as an angle, and costs a
quarter of a second at every start. The tests check each factor against pint.
"""

import math
import re
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from counterpoise.model.errors import DesignError, nearest

UnitSystem = Literal["metric", "inch"]


class Dimension(NamedTuple):
    """Exponents of the base units. The angle's only chooses the unit on display: a radian is a pure number."""

    length: float = 0
    mass: float = 0
    time: float = 0
    temperature: float = 0
    angle: float = 0

    def times(self, other: "Dimension", power: float = 1) -> "Dimension":
        return Dimension(*(mine + power * theirs for mine, theirs in zip(self, other, strict=True)))

    def matches(self, other: "Dimension") -> bool:
        return self[:4] == other[:4]


NUMBER = Dimension()
LENGTH = Dimension(length=1)
AREA = Dimension(length=2)
VOLUME = Dimension(length=3)
MASS = Dimension(mass=1)
DENSITY = Dimension(-3, 1)
ANGLE = Dimension(angle=1)
TEMPERATURE = Dimension(temperature=1)
ACCELERATION = Dimension(1, 0, -2)
FORCE = Dimension(1, 1, -2)
MOMENT = Dimension(2, 1, -2)
RATE = Dimension(0, 1, -2)
TORSION_RATE = Dimension(2, 1, -2, angle=-1)
PRESSURE = Dimension(-1, 1, -2)


class Unit(NamedTuple):
    """A value in SI is `number * factor + offset`."""

    factor: float
    dimension: Dimension
    offset: float = 0.0


_INCH = 0.0254
_POUND = 0.45359237
_STANDARD_GRAVITY = 9.80665
_POUND_FORCE = _POUND * _STANDARD_GRAVITY
_PSI = _POUND_FORCE / _INCH**2

_FACTORS: dict[Dimension, dict[str, float]] = {
    NUMBER: {"%": 0.01},
    LENGTH: {"m": 1, "km": 1e3, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "um µm μm": 1e-6, "in inch inches": _INCH},
    VOLUME: {"L l": 1e-3, "mL ml cc": 1e-6},
    MASS: {"kg": 1, "g": 1e-3, "mg": 1e-6, "t tonne": 1e3, "lb lbs lbm": _POUND, "oz": _POUND / 16},
    ANGLE: {"rad radian radians": 1, "mrad": 1e-3, "deg ° degree degrees": math.pi / 180, "turn rev": math.tau},
    Dimension(time=1): {"s": 1},
    TEMPERATURE: {"K": 1},
    FORCE: {"N": 1, "mN": 1e-3, "cN": 0.01, "daN": 10, "kN": 1e3, "MN": 1e6, "kgf": _STANDARD_GRAVITY},
    MOMENT: {"Nm J": 1, "Nmm mNm mJ": 1e-3, "Ncm cNm": 0.01, "dNm": 0.1, "daNm": 10, "kNm kJ": 1e3},
    PRESSURE: {"Pa": 1, "hPa mbar": 100, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5, "atm": 101325},
}
_FACTORS[LENGTH] |= {"ft foot feet": 12 * _INCH, "yd": 36 * _INCH, "thou": _INCH / 1000}
_FACTORS[FORCE] |= {"lbf": _POUND_FORCE, "ozf": _POUND_FORCE / 16, "kip": 1000 * _POUND_FORCE}
_FACTORS[PRESSURE] |= {"psi": _PSI, "ksi kpsi": 1e3 * _PSI, "Mpsi": 1e6 * _PSI}

UNITS: dict[str, Unit] = {
    name: Unit(float(factor), dimension)
    for dimension, factors in _FACTORS.items()
    for names, factor in factors.items()
    for name in names.split()
}
UNITS |= dict.fromkeys(("degC", "°C"), Unit(1.0, TEMPERATURE, 273.15))
UNITS |= dict.fromkeys(("degF", "°F"), Unit(5 / 9, TEMPERATURE, 273.15 - 32 * 5 / 9))

# What a dimension is called in a message, and its unit on display in each system.
_DISPLAY: dict[Dimension, tuple[str, str, str]] = {
    NUMBER: ("a plain number", "", ""),
    LENGTH: ("a length", "mm", "in"),
    AREA: ("an area", "mm^2", "in^2"),
    VOLUME: ("a volume", "L", "in^3"),
    MASS: ("a mass", "kg", "lb"),
    DENSITY: ("a density", "kg/m^3", "lb/in^3"),
    ANGLE: ("an angle", "deg", "deg"),
    TEMPERATURE: ("a temperature", "degC", "degF"),
    ACCELERATION: ("an acceleration", "m/s^2", "ft/s^2"),
    FORCE: ("a force", "N", "lbf"),
    MOMENT: ("a moment", "N*m", "lbf*in"),
    RATE: ("a spring rate", "N/m", "lbf/in"),
    TORSION_RATE: ("a torsion rate", "N*m/rad", "lbf*in/rad"),
    PRESSURE: ("a pressure", "bar", "psi"),
}

_LEAST_DISPLAYED = 1e-5
"""In the units above. No machine that is balanced on springs has a length, force or mass so small."""

_FACTOR = re.compile(r"([*/·]?)(°[CF]?|%|[^\W\d_²³]+)(?:\^(-?\d(?![\d.]))|([²³]))?(?![\w(])")


def scan_unit(text: str, start: int) -> tuple[Unit, int] | None:
    """The longest unit that begins at `start`, such as `N*m/rad`, and where it ends."""
    unit, end = None, start
    while (found := _FACTOR.match(text, end)) and found[2] in UNITS and bool(found[1]) == (unit is not None):
        part = UNITS[found[2]]
        power = int(found[3] or {"²": 2, "³": 3, None: 1}[found[4]]) * (-1 if found[1] == "/" else 1)
        if unit is None and power == 1:
            unit = part
        else:
            unit = unit or Unit(1.0, NUMBER)
            unit = Unit(unit.factor * part.factor**power, unit.dimension.times(part.dimension, power))
        end = found.end()
    return None if unit is None else (unit, end)


@lru_cache(maxsize=256)
def parse_unit(text: str) -> Unit:
    """The unit that `text` spells; empty text is a plain number."""
    if not text:
        return Unit(1.0, NUMBER)
    found = scan_unit(text, 0)
    if found is None or found[1] != len(text):
        raise DesignError(f"unknown unit '{text}'{nearest(text, UNITS)}")
    return found[0]


def display_unit(dimension: Dimension, system: UnitSystem = "metric") -> str:
    """The unit in which a dimension is shown, spelt so that an expression can hold it."""
    if dimension in _DISPLAY:
        return _DISPLAY[dimension][1 if system == "metric" else 2]
    powers = [(name, power) for name, power in zip(("m", "kg", "s", "K", "rad"), dimension, strict=True) if power]
    return "*".join(name if power == 1 else f"{name}^{power:g}" for name, power in powers)


def si_unit(dimension: Dimension) -> str:
    """The unit of a dimension's numbers inside the core and in stored results."""
    plain = {LENGTH: "m", AREA: "m^2", VOLUME: "m^3", ANGLE: "rad", TEMPERATURE: "K", PRESSURE: "Pa"}
    return plain.get(dimension) or display_unit(dimension)


def dimension_name(dimension: Dimension) -> str:
    return _DISPLAY[dimension][0] if dimension in _DISPLAY else f"a value in {display_unit(dimension)}"


def effort_dimension(coordinate: Dimension) -> Dimension:
    """An angle is held by a moment, a slide by a force."""
    return MOMENT if coordinate == ANGLE else FORCE


def pretty_unit(unit: str) -> str:
    """A unit for labels: `N·m`, `mm²`, `°C`."""
    for plain, pretty in (("*", "·"), ("^2", "²"), ("^3", "³"), ("degC", "°C"), ("degF", "°F")):
        unit = unit.replace(plain, pretty)
    return unit


def number_text(number: float, digits: int = 4) -> str:
    """A number to `digits` significant figures, without an exponent unless it is very large or small."""
    if number and not 1e-5 <= abs(number) < 1e12:
        return f"{number:.{digits}g}"
    return np.format_float_positional(number + 0.0, precision=digits, fractional=False, trim="-")


def in_unit(value: float, unit: str, digits: int = 12) -> str:
    """An SI value as text that a design can hold: `in_unit(0.2, "mm")` is `200 mm`."""
    factor, _, offset = parse_unit(unit)
    return f"{number_text((value - offset) / factor, digits)} {unit}".rstrip()


def format_quantity(value: float, dimension: Dimension, system: UnitSystem = "metric", digits: int = 4) -> str:
    """An SI value for people to read: `43.4 N·m`. What rounding has left of a zero is `0 N·m`."""
    unit = display_unit(dimension, system)
    factor, _, offset = parse_unit(unit)
    number = (value - offset) / factor
    if dimension in _DISPLAY and abs(number) < _LEAST_DISPLAYED:
        number = 0.0
    return pretty_unit(f"{number_text(number, digits)} {unit}".rstrip())
