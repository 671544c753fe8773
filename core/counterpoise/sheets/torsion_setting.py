"""How torsion bars and springs are set in their joint: stop angles, prestress, and the order of prestressing."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, Protocol, cast

from counterpoise.model.elements import JointElement, SeriesBars, TorsionSpring
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of, twist_measure
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.sizing import Sized
from counterpoise.sheets.items import Row


def _stack_angle(element: SeriesBars, moment: float) -> float:
    """The joint's angle at which a stack carries this moment."""
    return float(element.neutral + element.twist_for(moment) * element.sense)


class _Twisted(Protocol):
    """What every part for a joint element has among its figures."""

    rate: float
    max_twist: float


def _twisted(sized: Sized) -> _Twisted:
    return cast(_Twisted, sized.figures)


def _angle(label: str, angle: float, remark: str = "") -> Row:
    return Row(label, angle, twist_measure(angle), remark)


def _way(moment: float) -> str:
    return "counter-clockwise" if moment > 0 else "clockwise"


class _Stop(NamedTuple):
    """Where a bar is stopped or clamped: its moment there, with the joint's sign, and the joint's angle."""

    moment: float
    angle: float


def _stack_stops(requirement: Requirement) -> tuple[_Stop | None, list[_Stop]]:
    """The stop that holds a later bar of a stack while the stack is unloaded, if one does, and its other stops.

    Where the joint's moment changes sign, a bar may rest on either of its stops, or between them.
    """
    element, bar = requirement.fields_as(SeriesBars), requirement.index
    low, high = float(element.preloads[bar]), float(element.stops[bar]) if element.stops else 0.0
    ends = [low, max(high, low)] if high else [low]
    resting = ends.pop(0) if low >= 0 else ends.pop() if high < 0 else None

    def stop(moment: float) -> _Stop:
        return _Stop(element.sense * moment, _stack_angle(element, moment))

    return None if resting is None else stop(resting), [stop(moment) for moment in ends]


def _unloaded_angle(requirement: Requirement) -> float:
    if isinstance(requirement.fields, SeriesBars):
        return _stack_angle(requirement.fields, 0.0)
    return float(requirement.fields_as(TorsionSpring).neutral)


def _wound_in(sized: Sized) -> _Stop | None:
    """The moment that stays in it wherever the joint stands, and so must be wound in when it is fitted."""
    requirement, element = sized.requirement, sized.requirement.fields_as(JointElement)
    element = replace(element, rate=_twisted(sized).rate) if isinstance(element, TorsionSpring) else element
    first, last = (_Stop(float(element.moment_at(angle)), float(angle)) for angle in requirement.angles)
    return min(first, last, key=lambda end: abs(end.moment)) if first.moment * last.moment > 0 else None


def _stop_rows(sized: Sized) -> Iterator[Row]:
    resting, others = _stack_stops(sized.requirement)
    rate = _twisted(sized).rate
    if resting is not None:
        yield Row("Prestress", abs(resting.moment), "moment")
        yield _angle("Stop angle", abs(resting.moment) / rate, "of its own twist")
        yield _angle("Leaves its stop at", resting.angle, "of the joint")
    for stop in others:
        label = f"Stop angle, {_way(stop.moment)}" if resting is None else "Second stop angle"
        yield _angle(label, abs(stop.moment) / rate, "of its own twist")
        yield _angle("Meets that stop at", stop.angle, "of the joint")


def setting_rows(sized: Sized) -> list[Row]:
    requirement, element = sized.requirement, sized.requirement.fields_as(JointElement)
    low, high = map(float, requirement.travel)
    way = "Both ways" if low < -1e-9 and high > 1e-9 else _way(low + high).capitalize()
    rows = [Row("Joint", element.joint), Row("Twisted", f"{way}, child against parent")]
    if sized.figures.on_cones:
        return rows
    if requirement.index:
        rows += _stop_rows(sized)
    elif isinstance(element, TorsionSpring) and element.acts != "always":
        rows += [
            _angle("Stop angle", _unloaded_angle(requirement), "of the joint"),
            Row("Bears on its stop", f"{element.acts.capitalize()} that angle"),
        ]
    else:
        rows.append(_angle("Unloaded at", _unloaded_angle(requirement), "of the joint"))
    if not requirement.index and (wound := _wound_in(sized)):
        rows.append(Row("Prestress", abs(wound.moment), "moment"))
        rows.append(_angle("Wound in by", abs(wound.moment) / _twisted(sized).rate))
        rows.append(_angle("With the joint at", wound.angle))
    return [*rows, _angle("Greatest twist", _twisted(sized).max_twist)]


def _winding_step(sized: Sized, system: UnitSystem) -> str:
    """A door is wound up shut, and a ramp raised, so both ends are given."""
    least, most = (
        f"{text_of(twist, 'turns', system, 3)} ({text_of(twist * _twisted(sized).rate, 'moment', system, 3)})"
        for twist in sorted(abs(float(end)) for end in sized.requirement.travel)
    )
    return (
        f"Wind up {sized.requirement.label} by {most} with the load clamped at its lowest, or by {least} "
        "with the load at its highest. Turn it the way that tightens its coils, and fix its cone."
    )


def prestressing_steps(parts: tuple[Sized, ...], system: UnitSystem) -> list[str]:
    """Stops are set before anything is wound up. In a stack the highest prestress comes first, since winding the stack
    up to it passes all the lower ones. What is wound in against the joint itself comes last."""

    def angle(value: float) -> str:
        return text_of(value, twist_measure(value), system)

    def amount(sized: Sized, moment: float) -> str:
        return f"{angle(abs(moment) / _twisted(sized).rate)} ({text_of(abs(moment), 'moment', system)})"

    stacks, stops, wound = [], [], []
    for sized in parts:
        requirement, element, label = sized.requirement, sized.requirement.element, sized.requirement.label
        if sized.figures.on_cones:
            wound.append((-float(requirement.peak), _winding_step(sized, system)))
        elif not isinstance(element, JointElement):
            continue
        elif requirement.index:
            resting, others = _stack_stops(requirement)
            held = resting.moment if resting else 0.0
            if held:
                text = f"Twist {label} {_way(held)} by {amount(sized, held)}, and set its stop to hold it there."
            else:
                text = f"Leave {label} untwisted{', and set its stop so that it just touches' * bool(resting)}."
            for stop in others:
                text += f" Set a stop that it meets at {amount(sized, stop.moment)} {_way(stop.moment)} from untwisted."
            stacks.append((-abs(held), text))
        elif end := _wound_in(sized):
            text = (
                f"Lock {element.joint} at {angle(end.angle)}. Wind up {label} by {amount(sized, end.moment)}, its "
                f"child's end {_way(end.moment)} against its parent's end, and clamp it."
            )
            wound.append((-abs(end.moment), text))
        else:
            has_stop = isinstance(element, TorsionSpring) and element.acts != "always"
            label, unloaded = requirement.label, _unloaded_angle(requirement)
            action = f"set the stop of {label} so that it just touches" if has_stop else f"clamp {label} untwisted"
            stops.append((unloaded, f"With {element.joint} at {angle(unloaded)}, {action}."))
    return [text for steps in (stacks, stops, wound) for _, text in sorted(steps)]
