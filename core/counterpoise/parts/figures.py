"""Numbers in the units of the spring trade, and self-describing records as numbers in SI."""

import dataclasses
from typing import Any, Literal

import numpy as np

from counterpoise.model import schema, units
from counterpoise.model.expressions import Scalar
from counterpoise.model.syntax import Value
from counterpoise.model.units import UnitSystem

Measure = Literal[
    "number",
    "share",
    "length",
    "area",
    "angle",
    "force",
    "moment",
    "rate",
    "torsion_rate",
    "stress",
    "pressure",
    "mass",
    "volume",
    "density",
    "temperature",
    "energy",
    "turns",
    "turn_rate",
]

_UNITS: dict[Measure, tuple[str, str]] = {
    "number": ("", ""),
    "share": ("%", "%"),
    "length": ("mm", "in"),
    "area": ("mm^2", "in^2"),
    "angle": ("deg", "deg"),
    "force": ("N", "lbf"),
    "moment": ("N*m", "lbf*in"),
    "rate": ("N/mm", "lbf/in"),
    "torsion_rate": ("N*m/deg", "lbf*in/deg"),
    "pressure": ("bar", "psi"),
    "stress": ("MPa", "ksi"),
    "mass": ("kg", "lb"),
    "volume": ("L", "in^3"),
    "density": ("kg/m^3", "lb/in^3"),
    "temperature": ("degC", "degF"),
    "energy": ("J", "ft*lbf"),
    "turns": ("turn", "turn"),
    "turn_rate": ("N*m/turn", "lbf*in/turn"),
}


def unit_of(measure: Measure, system: UnitSystem) -> str:
    return _UNITS[measure][system == "inch"]


def measure_of(dimension: units.Dimension) -> Measure:
    return next(measure for measure, (unit, _) in _UNITS.items() if units.parse_unit(unit).dimension == dimension)


def digits_of(value: float, measure: Measure, system: UnitSystem, digits: int = 4) -> str:
    """The bare number. Whole digits are never rounded away, and what rounding left of a zero is 0."""
    factor, _, offset = units.parse_unit(unit_of(measure, system))
    number = round((float(value) - offset) / factor, 2 if measure == "share" else 9)
    return units.number_text(number, max(digits, len(f"{abs(number):.0f}")) if abs(number) < 1e9 else digits)


def text_of(value: float, measure: Measure, system: UnitSystem, digits: int = 4) -> str:
    """An SI value for people to read: `3.807 N/mm`."""
    text = f"{digits_of(value, measure, system, digits)} {units.pretty_unit(unit_of(measure, system))}"
    return text.rstrip().replace(" deg", "°") + "s" * (measure == "turns" and text != "1 turn")


def twist_measure(angle: float) -> Measure:
    """Nobody counts thousands of degrees."""
    return "turns" if abs(angle) > 4 * np.pi else "angle"


def round_significant(value: Scalar, measure: Measure, system: UnitSystem, digits: int = 4) -> Scalar:
    """Rounded to what a drawing would say: so many significant digits in the trade's unit."""
    factor = units.parse_unit(unit_of(measure, system)).factor
    step = factor * 10.0 ** (np.floor(np.log10(np.maximum(np.abs(value) / factor, 1e-30))) + 1 - digits)
    return np.round(value / step) * step


def defaults_of(kind: type) -> dict[str, Any]:
    return {each.name: each.default for each in dataclasses.fields(kind) if each.default is not dataclasses.MISSING}


def trade_value(value: float, dimension: units.Dimension, system: UnitSystem, digits: int = 10) -> Value:
    """An SI value as a design holds it."""
    unit = unit_of(measure_of(dimension), system)
    text = units.in_unit(float(value), unit, digits)
    return text if unit else float(text)


def record_of(kind: type, fields: dict[str, Any], system: UnitSystem) -> Any:
    """From figures in SI. What is not a field of the record is left out."""
    kept = {}
    for name, shape in schema.fields_of(kind).items():
        if (value := fields.get(name)) is not None:
            quantity = shape.mark(schema.Quantity)
            kept[name] = trade_value(value, quantity.dimension or units.NUMBER, system) if quantity else value
    return kind(**kept)
