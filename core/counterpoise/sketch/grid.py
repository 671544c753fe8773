"""Round lengths in the units on display."""

import math

from counterpoise.model.units import LENGTH, UnitSystem, display_unit, parse_unit


def round_step(least: float, units: UnitSystem) -> float:
    """The smallest round length of at least `least` metres: 1, 2 or 5 times a power of ten, or an inch halved."""
    unit = parse_unit(display_unit(LENGTH, units)).factor
    wanted = max(least, 1e-9) / unit
    if units == "inch" and wanted < 1:
        return unit * 2.0 ** math.ceil(math.log2(wanted))
    power = 10.0 ** math.floor(math.log10(wanted))
    return unit * power * next(step for step in (1, 2, 5, 10) if step * power >= wanted * (1 - 1e-9))


def grid_step(pixel: float, units: UnitSystem) -> float:
    """The distance between the grid's lines."""
    return round_step(26 * pixel, units)


def fine_step(pixel: float, units: UnitSystem) -> float:
    """What a free place is rounded to, and how far a nudge goes."""
    return round_step(1.8 * pixel, units)
