"""Gas springs as they are typically sold, and what their size allows. Every function takes arrays."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from counterpoise.model.expressions import Array, Scalar
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import round_significant
from counterpoise.parts.stock import GasSize, ascending, load_stock, si

FIT_LEAST, FIT_MOST = 0.002, 0.015
"""How far from rest a strut should be at its nearest: by its length tolerance, but no more than a fitter can force."""
RESERVE = 0.01
"""Stroke left at the other end, so that the strut is not the end stop."""
FITTINGS = 0.085
"""What its extended length usually holds beside twice its stroke."""
BUCKLING_FACTOR = 2.0
"""On F1. It covers a hot strut at the top of its tolerance (1.3), and play in the rod's guide."""
MOST_PRESSURE = 200e5

_MODULUS, DENSITY = 206e9, 7850.0
_ROD_FITTING = 0.045  # The most by which the rod and its fitting are taken to stand out beyond the stroke.


class GasRange(NamedTuple):
    """One row for each usual family and stroke, the smaller families first.

    A row is filled to any step from `least_force` to `most_force`; up to `usual_force` is recommended.
    """

    rod: Array
    tube: Array
    stroke: Array
    extended_length: Array
    progression: Array
    mass: Array
    least_force: Array
    most_force: Array
    usual_force: Array


def buckling_load(rod: Scalar, tube: Scalar, bore: Scalar, stroke: Scalar, length: Scalar) -> Scalar:
    """Of rod and tube as one stepped column, fully extended and pinned at both ends.

    With k = sqrt(P / E I) in each, their sine waves meet with one slope: tan(k1 l1) / k1 + tan(k2 l2) / k2 = 0.
    """
    thin = stroke + np.clip(length / 2 - stroke, 0.0, _ROD_FITTING)
    ratio = np.sqrt((tube**4 - bore**4) / rod**4)  # k1 / k2
    pace = (length - thin) / thin / ratio
    # Newton's method for x = k1 l1, from below the first root. It is kept within the tube's first half wave.
    x = np.pi / (1 + pace * np.maximum(ratio, 1.0))
    for _ in range(8):
        sine, cosine = np.sin(pace * x), np.cos(pace * x)
        x = x - (x + np.arctan2(ratio * sine, cosine) - np.pi) / (1 + pace * ratio / (cosine**2 + (ratio * sine) ** 2))
        x = np.minimum(x, 0.999 * np.pi / pace)
    return _MODULUS * np.pi * rod**4 / 64 * (x / thin) ** 2


def least_progression(rod: Scalar, bore: Scalar, stroke: Scalar, length: Scalar) -> Scalar:
    """The rod takes its own volume from the gas, which at best fills the whole closed length."""
    return 1 / np.maximum(1 - (rod / bore) ** 2 * stroke / (length - stroke), 0.01)


def estimated_mass(rod: Scalar, tube: Scalar, bore: Scalar, closed_length: Scalar) -> Scalar:
    return round_significant(DENSITY * np.pi / 4 * (rod**2 + tube**2 - bore**2) * closed_length, "mass", "metric", 3)


def _frictions() -> Array:
    return np.array(
        sorted({si(f.force): (si(f.force), si(f.usual), si(f.most)) for f in load_stock().gas_frictions}.values())
    ).T


def usual_friction(force: Scalar) -> Scalar:
    forces, usual, _ = _frictions()
    return np.interp(force, forces, usual)


def promised_friction(force: Scalar) -> Scalar:
    forces, _, most = _frictions()
    return most[np.minimum(np.searchsorted(forces, force * (1 - 1e-9)), len(forces) - 1)]


def force_steps(system: UnitSystem = "metric") -> Array:
    return ascending(load_stock().sizes(system).gas_forces)


@lru_cache(maxsize=8)
def _range_of(sizes: tuple[GasSize, ...], strokes: tuple[float, ...], system: UnitSystem) -> GasRange:
    rows, step = [], 0.001 if system == "metric" else 0.00254
    for size in sorted(sizes, key=lambda size: (si(size.tube), si(size.rod))):
        rod, tube = si(size.rod), si(size.tube)
        for stroke in (each for each in strokes if size.usual_length and each <= si(size.stroke) * (1 + 1e-9)):
            length = step * np.ceil((2 * stroke + si(size.usual_length or 0)) / step - 1e-6)
            most, progression = si(size.forces[1]), si(size.progression)
            if size.acts == "push":
                stable = buckling_load(rod, tube, size.bore, stroke, length) / BUCKLING_FACTOR
                most = min(most, stable, MOST_PRESSURE * np.pi * rod**2 / 4)
                progression = max(progression, np.ceil(100 * least_progression(rod, size.bore, stroke, length)) / 100)
            usual = min(most, si(size.usual_forces[1])) * (stroke <= si(size.usual_stroke) * (1 + 1e-9))
            mass = estimated_mass(rod, tube, size.bore, length - stroke)
            rows.append((rod, tube, stroke, length, progression, mass, si(size.forces[0]), most, usual))
    return GasRange(*np.array(rows).T)


def gas_range(acts: str = "push", system: UnitSystem = "metric") -> GasRange:
    stock = load_stock()
    sizes = tuple(size for size in stock.gas_springs if size.acts == acts)
    return _range_of(sizes, tuple(ascending(stock.sizes(system).gas_strokes)), system)


def range_row(force: Scalar, stroke: Scalar, acts: str = "push", system: UnitSystem = "metric") -> Scalar:
    """The smallest family that is recommended for this force and stock stroke, else that is sold so; -1 if none is."""
    sold, force, stroke = gas_range(acts, system), np.asarray(force)[..., None], np.asarray(stroke)[..., None]
    fits = (np.abs(sold.stroke - stroke) < 1e-6) & (force >= sold.least_force * (1 - 1e-9))
    merit = fits * ((force <= sold.most_force * (1 + 1e-9)) * 1 + (force <= sold.usual_force * (1 + 1e-9)))
    return np.where(merit.any(axis=-1), merit.argmax(axis=-1), -1)
