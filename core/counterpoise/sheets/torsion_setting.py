"""How torsion bars and springs are set in their joint: stop angles, prestress, and the order of prestressing."""

from counterpoise.model.elements import Fields, JointElement, SeriesBars, TorsionSpring
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of
from counterpoise.parts.sizing import Sized
from counterpoise.sheets.items import Row


def _stack_angle(element: SeriesBars, fields: Fields, moment: float) -> float:
    """The joint's angle at which a stack carries this moment."""
    stops = fields.stops or (0.0,) * len(fields.rates)
    later = zip(fields.rates[1:], fields.preloads[1:], stops[1:], strict=True)
    twist = moment / fields.rates[0] + sum(
        max(min(moment, stop or moment) - low, 0.0) / rate for rate, low, stop in later
    )
    return float(fields.neutral + (twist if element.acts == "above" else -twist))


def prestress(sized: Sized) -> float:
    """The moment that stays in it wherever the joint stands, and so must be wound in when it is fitted."""
    need = sized.need
    if isinstance(need.element, SeriesBars) and need.index:
        return float(need.fields.preloads[need.index])
    low, high = map(float, getattr(sized.figures, "moments", sized.figures.loads))
    return min(abs(low), abs(high)) if low * high > 0 else 0.0


def _slackest_angle(sized: Sized) -> float:
    need = sized.need
    return float(need.angles[abs(float(need.travel[1])) < abs(float(need.travel[0]))])


def setting_rows(sized: Sized) -> list[Row]:
    need, fields, element, rate = sized.need, sized.need.fields, sized.need.element, sized.figures.rate
    assert isinstance(element, JointElement)
    low, high = map(float, need.travel)
    way = "Both ways" if low < -1e-9 and high > 1e-9 else "Counter-clockwise" if low + high > 0 else "Clockwise"
    rows = [Row("Joint", element.joint), Row("Twisted", f"{way}, child against parent")]
    if isinstance(element, SeriesBars) and need.index:
        preload, stop = fields.preloads[need.index], fields.stops[need.index] if fields.stops else 0.0
        rows += [
            Row("Prestress", preload, "moment"),
            Row("Stop angle", preload / rate, "angle", "of its own twist"),
            Row("Leaves its stop at", _stack_angle(element, fields, preload), "angle", "of the joint"),
        ]
        if stop > preload:
            rows.append(Row("Second stop angle", stop / rate, "angle", "of its own twist"))
            rows.append(Row("Meets that stop at", _stack_angle(element, fields, stop), "angle", "of the joint"))
    elif isinstance(element, TorsionSpring) and element.acts != "always":
        rows += [
            Row("Stop angle", fields.neutral, "angle", "of the joint"),
            Row("Bears on its stop", f"{element.acts.capitalize()} that angle"),
        ]
    else:
        rows.append(Row("Unloaded at", fields.neutral, "angle", "of the joint"))
    if prestress(sized) and not need.index:
        rows.append(Row("Prestress", prestress(sized), "moment"))
        rows.append(Row("Wound in by", prestress(sized) / rate, "angle"))
        rows.append(Row("With the joint at", _slackest_angle(sized), "angle"))
    return [*rows, Row("Greatest twist", sized.figures.max_twist, "angle")]


def prestressing_steps(parts: tuple[Sized, ...], system: UnitSystem) -> list[str]:
    """Stops are set before anything is wound up. In a stack the highest prestress comes first, since winding the stack
    up to it passes all the lower ones. What is wound in against the joint itself comes last."""

    def angle(value: float) -> str:
        return text_of(value, "angle", system)

    stops, stacks, wound = [], [], []
    for sized in sorted(
        (each for each in parts if isinstance(each.need.element, JointElement)), key=prestress, reverse=True
    ):
        need, element = sized.need, sized.need.element
        assert isinstance(element, JointElement)
        amount = f"{angle(prestress(sized) / sized.figures.rate)} ({text_of(prestress(sized), 'moment', system)})"
        way = "counter-clockwise" if need.travel[0] + need.travel[1] > 0 else "clockwise"
        if need.index:
            stacks.append(f"Twist {need.label} {way} by {amount}, and set its stop to hold it there.")
        elif prestress(sized):
            wound.append(
                f"Lock {element.joint} at {angle(_slackest_angle(sized))}. Wind up {need.label} by {amount}, its "
                f"child's end {way} against its parent's end, and clamp it."
            )
        else:
            has_stop = isinstance(element, TorsionSpring) and element.acts != "always"
            action = (
                f"set the stop of {need.label} so that it just touches" if has_stop else f"clamp {need.label} untwisted"
            )
            stops.append(
                (float(need.fields.neutral), f"With {element.joint} at {angle(need.fields.neutral)}, {action}.")
            )
    return [*stacks, *(text for _, text in sorted(stops)), *wound]
