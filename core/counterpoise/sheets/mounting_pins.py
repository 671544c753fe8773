"""Where the pins of a hooked spring go.

A spring's length is measured inside its hooks, and each hook bears on the far side of its pin. Pins at the design's own
points would stretch it by a pin's diameter, so they must stand that much closer together. The spring swings, and no
one place is right in every pose: the pins go where both its length and its effort stay nearest to the design's.
"""

import math
from typing import NamedTuple

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.elements import CoilSpring, LineElement
from counterpoise.model.expressions import Array, Mask
from counterpoise.model.numbers import Numbers
from counterpoise.model.poses import thinned
from counterpoise.model.settings import AXES
from counterpoise.parts.cable_cam import hole_diameter
from counterpoise.parts.order import Order
from counterpoise.parts.sizing import Sized
from counterpoise.statics.forces import Forces, solve

_PIN_STEP = {"metric": 0.0005, "inch": 0.0254 / 32}
_PLACE_STEP = {"metric": 1e-4, "inch": 0.0254 / 200}
_WORTH_MOVING = 0.03  # Of the pin's diameter.
_PLAY = 0.9  # A pin fills at most this share of a hook.
_POSES = 200
# Against the effort's error, as a share of its peak: the length's error and the pins' own shift, each in pin diameters.
_LENGTH_WEIGHT, _SHIFT_WEIGHT = 2e-3, 5e-4


class Pins(NamedTuple):
    """`shifts` go from each of the spring's two points to its pin's centre, along that body's axes.

    Without any, both hooks hang on pins that joints or other parts use too, and that cannot move.
    """

    diameter: float
    shifts: dict[str, Array]


def _shifts(built: Design, name: str, pin: float) -> dict[str, Array]:
    from scipy.optimize import least_squares

    nominal = solve(thinned(built, _POSES))
    design, element = nominal.design, nominal.numbers.fields_as(name, CoilSpring)
    jointed = {point for joint in design.joints.values() if joint.type != "prismatic" for point in joint.between}
    others = (each for other, each in design.elements.items() if other != name and isinstance(each, LineElement))
    jointed |= {point for each in others for point in each.between}
    free = [point for point in element.between if point not in jointed]
    if not free:
        return {}
    grid, counted = nominal.motion.grid, nominal.motion.grid.per_pose(nominal.counted)
    settings = [f"{point}.{axis}" for point in free for axis in AXES]
    start = np.ravel([nominal.numbers.point(point) for point in free])

    def state(shifts: Array, longer: float) -> tuple[Array, Array]:
        """The length inside the hooks, and the efforts. The law is drawn on past slack, so that it has a slope."""
        places = {setting: np.array([value]) for setting, value in zip(settings, start + pin * shifts, strict=True)}
        forces = Forces(Numbers(design, places), nominal.motion)
        length = forces.line(name).length + longer
        tension = getattr(element, "initial_tension", 0.0) + element.rate * (length - element.free_length)
        efforts = [grid.rows(tension * lever, 1)[0, counted] for lever in forces.stretch_rates(name).values()]
        return grid.rows(length, 1)[0, counted], np.ravel(efforts)

    length, effort = state(0 * start, 0.0)
    peak = max(np.abs(effort).max(initial=0.0), 1e-12)

    def errors(shifts: Array) -> Array:
        new_length, new_effort = state(shifts, pin)
        stray = _SHIFT_WEIGHT * math.sqrt(len(length)) * shifts
        return np.concatenate([(new_effort - effort) / peak, _LENGTH_WEIGHT * (new_length - length) / pin, stray])

    def fitted(moving: Mask) -> Array:
        def residuals(shifts: Array) -> Array:
            return errors(moving * shifts)

        return np.asarray(moving * least_squares(residuals, 0 * start, bounds=(-1.5, 1.5), gtol=1e-12).x)

    # A coordinate that would hardly move keeps the design's figure, and the others make up for it.
    moving, step = np.abs(fitted(np.ones(len(start), bool))) > _WORTH_MOVING, _PLACE_STEP[design.view.units]
    moved = np.where(moving, np.round((start + pin * fitted(moving)) / step) * step - start, 0.0)
    return dict(zip(free, moved.reshape(-1, 3), strict=True))


def pins_of(sized: Sized, order: Order) -> Pins | None:
    """None for a part without hooks, and for one on a cable, whose adjuster takes up the pins."""
    opening, element = sized.hook_opening, sized.requirement.element
    if opening is None or order.built is None or not isinstance(element, LineElement) or element.on_cable:
        return None
    step = _PIN_STEP[order.design.view.units]
    diameter = min(hole_diameter(order.design), max(math.floor(_PLAY * opening / step), 1) * step)
    return Pins(diameter, _shifts(order.built.design, sized.requirement.name, diameter))
