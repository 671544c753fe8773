"""How gas springs are sold, and what it takes to fit one."""

from typing import ClassVar

import numpy as np

from counterpoise.model.elements import GasSpring
from counterpoise.model.expressions import Array, Mask, Scalar
from counterpoise.model.ordering import PartChoice
from counterpoise.model.units import UnitSystem
from counterpoise.parts.guidelines import BoundsOf, Conditions, Guidelines, StockSizes
from counterpoise.parts.kinds import gas_range
from counterpoise.parts.kinds.gas_range import FIT_LEAST, FIT_MOST, FITTINGS, RESERVE, force_steps, range_row

_BETWEEN_POSES = 5e-5
"""In metres: a strut may be this much longer or shorter between two poses than at either."""
_MOST_UNUSED, _UNUSED_ANYWAY = 0.4, 0.03
"""A strut with more of its stroke left over than this share, and this length, is longer than the job needs."""
_HARDLY_FILLED = 1.5
"""Times the least force in which a size is sold."""
_USUAL_PRESSURE, _THINNEST_ROD = 10e6, 28e-6


class GasGuidelines(Guidelines):
    bounds: ClassVar = {"force": (10.0, 5000.0), "stroke": (0.02, 0.8), "extended_length": (0.06, 2.0)}
    size_field, reserve = "stroke", RESERVE
    usual_friction = staticmethod(gas_range.usual_friction)
    promised_friction = staticmethod(gas_range.promised_friction)

    def stand_ins(self, name: str, element: GasSpring) -> Conditions:
        length = f"{name}.extended_length >= 2 * {name}.stroke + {1000 * FITTINGS:g} mm"
        return {length: f"{name} has room for its stroke"} | self.fitting(name, element, True)

    def fitting(self, name: str, element: GasSpring, any_size: bool) -> Conditions:
        """It can be put in by hand and is not the end stop. Where it may have any stroke, it uses most."""
        top = f"{name}.extended_length - {name}.max_length"
        bottom = f"{name}.min_length - {name}.extended_length + {name}.stroke"
        at_rest, unused = (top, bottom) if element.pushes else (bottom, top)
        least, most = FIT_LEAST + _BETWEEN_POSES, FIT_MOST - _BETWEEN_POSES
        conditions = {
            f"{at_rest} >= {least!r} m": f"{name} reaches its mounts even if it comes short",
            f"{at_rest} <= {most!r} m": f"{name} can be fitted by hand",
            f"{unused} >= {RESERVE + _BETWEEN_POSES!r} m": f"{name} has stroke in reserve",
        }
        if any_size:
            limit = f"max({_MOST_UNUSED} * {name}.stroke, {_UNUSED_ANYWAY} m)"
            conditions[f"{unused} <= {limit}"] = f"{name} is not far longer than the job needs"
        return conditions

    def steps(self, system: UnitSystem) -> dict[str, Array]:
        return {"force": force_steps(system)}

    def stock_sizes(self, v: GasSpring, choice: PartChoice, bounds_of: BoundsOf) -> StockSizes | None:
        if v.over:
            return None
        sold = gas_range.gas_range(v.acts, choice.stock)
        rows = np.arange(len(sold.stroke))

        def allowed(field: str, values: Array) -> Mask:
            low, high = bounds_of(field) or (getattr(v, field),) * 2
            return (values >= low - 1e-6) & (values <= high + 1e-6)

        fits = allowed("stroke", sold.stroke) & allowed("extended_length", sold.extended_length)
        for limit, sizes in ((choice.max_diameter, sold.tube), (choice.max_length, sold.extended_length)):
            fits &= limit is None or sizes <= limit + 1e-9
        steps = force_steps(choice.stock) if bounds_of("force") else np.array([v.force])
        steps = steps[allowed("force", steps)]
        usual = range_row(steps[:, None], sold.stroke, v.acts, choice.stock)
        filled = (steps[:, None] >= sold.least_force - 1e-6) & (steps[:, None] <= sold.most_force + 1e-6)
        # A family other than the usual one for that force is taken only where the usual one does not fit.
        # Nor is a long stroke a reason to take a big one that is hardly filled, if a smaller is sold.
        smallest = np.argmax(filled[:, None, :] & (sold.stroke[:, None] == sold.stroke), axis=-1)
        usual = np.where(steps[:, None] < _HARDLY_FILLED * sold.least_force[usual], smallest, usual)
        offered = fits & filled & ((usual == rows) | ~fits[usual])
        rows = rows[offered.any(axis=0)]
        if not len(rows):
            return None
        forces = np.where(offered, steps[:, None], np.nan)[:, rows]
        fields = {field: getattr(sold, field)[rows] for field in ("stroke", "extended_length", "progression", "mass")}
        low, high = np.nanmin(forces, axis=0), np.nanmax(forces, axis=0)
        fields["diameter"] = sold.tube[rows]
        return StockSizes(fields, low, high, steps)

    def force_error(self, v: GasSpring) -> Scalar:
        """One that comes long or short is elsewhere on its stroke."""
        return (v.progression - 1) * FIT_LEAST / v.stroke

    def rough_mass(self, v: GasSpring) -> float:
        """The rod and the tube's wall each have about the rod's section, and each is about half the length."""
        return float(gas_range.DENSITY * max(v.force / _USUAL_PRESSURE, _THINNEST_ROD) * v.extended_length * 1.3)

    def why_no_weaker(self, v: GasSpring, system: UnitSystem) -> str:
        sold = gas_range.gas_range(v.acts, system)
        weakest = sold.least_force[sold.stroke >= v.stroke - 1e-6].min(initial=v.force)
        return " A gas spring with that stroke is not sold much weaker." if v.force <= 1.3 * weakest else ""
