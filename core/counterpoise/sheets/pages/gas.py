"""The page of a gas spring."""

from functools import partial

import numpy as np

from counterpoise.model.elements import GasSpring
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import text_of
from counterpoise.parts.kinds.gas import GasFigures
from counterpoise.parts.kinds.gas_range import promised_friction, usual_friction
from counterpoise.parts.order import Order
from counterpoise.sheets import drafting as d
from counterpoise.sheets.charts import Chart, PageCurve
from counterpoise.sheets.drafting import Lengths
from counterpoise.sheets.items import Page, Row
from counterpoise.sheets.mounting import lower_end, slope_of
from counterpoise.sheets.pages.rows import bound, duty_rows, lengths_in, span_rows
from counterpoise.sheets.paper import Mark
from counterpoise.statics.hand import RATED_TEMPERATURE


def _drawing(v: GasFigures, length: Lengths) -> list[Mark]:
    return [
        d.slab(50, 460, 5, d.HOLE),
        d.slab(66, 280, 15),
        *d.eye(45),
        *d.eye(465),
        d.centre_line(35, 475),
        *d.along(d.on_axis(45), d.on_axis(465), 14, f"Extended {length(v.extended_length)}, between fitting centres"),
        *d.along(d.above(284, -5), d.above(450, -5), 40, f"Stroke {length(v.stroke)}"),
        *d.leader(d.above(150, 15), d.above(168, 46), f"Tube Ø {length(v.tube_diameter)}"),
        *d.leader(d.above(350, 5), d.above(368, 46), f"Rod Ø {length(v.rod_diameter)}"),
    ]


def _chart(v: GasFigures) -> Chart:
    whole = np.linspace(v.closed_length, v.extended_length, 30)
    used = np.clip(np.linspace(*v.lengths, 30), v.closed_length, v.extended_length)
    curves = [
        PageCurve(whole, np.abs(v.tension_at(whole)), "ink", width=0.6),
        PageCurve(used, np.abs(v.tension_at(used)), label="working range", width=2.0),
    ]
    rest, worked = (v.extended_length, v.closed_length)[:: 1 if v.pushes else -1]
    points = [(rest, v.force, "F1"), (worked, v.force * v.progression, "F2")]
    return Chart(("Length", "length"), (v.acts.capitalize(), "force"), curves, points)


def _way_up(strut: GasSpring, order: Order) -> list[Row]:
    rod = lower_end(order, strut)
    return [
        Row(
            "Rod end at", f"{rod}, the lower {'when shut' if order.design.hand else 'in the first pose'}", key="between"
        ),
        Row("Tube end at", next(point for point in strut.between if point != rod)),
        Row("Slope in that pose", slope_of(order, strut), "angle", "from horizontal"),
    ]


def page(v: GasFigures, system: UnitSystem) -> Page:
    requirement, length, strut = v.requirement, lengths_in(system), v.requirement.fields_as(GasSpring)
    rest, worked, moving = ("extended", "compressed", "extending") if v.pushes else ("closed", "extended", "closing")
    friction = v.friction or float(usual_friction(v.force))
    sizes = f"{length(v.rod_diameter)} rod, {length(v.tube_diameter)} tube, stroke {length(v.stroke)}"
    cold, hot = requirement.temperatures or (RATED_TEMPERATURE, RATED_TEMPERATURE)
    service = [Row("Coldest in service", cold, "temperature"), Row("Hottest in service", hot, "temperature")]
    indoors = bool(max(abs(cold - RATED_TEMPERATURE), abs(hot - RATED_TEMPERATURE)) < 0.01)
    return Page(
        title=v.title if v.pushes else "Pulling gas spring",
        summary=f"{sizes}, extended {length(v.extended_length)}, F1 {text_of(v.force, 'force', system)}",
        drawing=_drawing(v, length),
        chart=_chart(v),
        binding=[
            bound(v, "extended_length", "Extended length", v.extended_length, "length", system),
            Row("Compressed length", v.closed_length, "length", "at most"),
            bound(v, "force", f"Force F1, {rest}", v.force, "force", system),
            bound(v, "force", f"Force F2, {worked}", v.force * v.progression, "force", system),
            Row(
                "Friction, either way",
                max(v.friction, float(promised_friction(v.force))),
                "force",
                "at most",
                "friction",
            ),
            *service * (not indoors),
        ],
        dimensions=[
            Row("Kind", f"{v.acts.capitalize()} type; F1 and F2 are static"),
            Row(f"F1 while {moving}", v.force - friction, "force", "ref.", "moving_force"),
            Row("Rod diameter", v.rod_diameter, "length"),
            Row("Tube diameter", v.tube_diameter, "length"),
            Row("Stroke", v.stroke, "length"),
            Row("Progression F2 / F1", v.progression, remark="ref."),
        ],
        making=[
            Row("Material", requirement.rules.material or "Steel"),
            Row("Ends", "Ball sockets or eyes, within the length"),
            Row("Size of the ends", "The maker states the thread, and the ball or the bore"),
            Row("Forces stated at", RATED_TEMPERATURE, "temperature"),
            *[Row("In service", "Room temperature")] * indoors,
            Row("Finish", requirement.rules.finish or "Painted tube, hardened rod"),
            *duty_rows(v),
            Row("Mass of one", v.mass, "mass", "estimated" * v.made_to_order),
        ],
        fitting=[*span_rows(v), *[Row("Pivot on the tube", v.overhang, "length", "from its end")] * (v.overhang > 0)],
        placing=None if requirement.has_cable else partial(_way_up, strut),
        notes=[
            f"The static forces lie midway between moving in and moving out. Most makers label a spring with its force "
            f"while {moving}, here less a friction of {text_of(friction, 'force', system, 3)}: say which you mean. "
            f"Forces change by 3.4 % for {'18 °F' if system == 'inch' else '10 K'}.",
            *["Ask the maker which way up it may be mounted: the rule for those that push may not hold."]
            * (not v.pushes),
            *["Its sizes and life are typical, not from a list: the maker confirms them."] * v.made_to_order,
        ],
        safety=[
            f"Fit and remove it with the load propped where it is {'longest' if v.pushes else 'shortest'}. Lock its "
            "end fittings, keep it free of side load, and give the load end stops of its own.",
            "It loses force with age, and can fail without warning: where the load is over a person, fit a prop or a "
            "locking tube. Never drill, heat or open it.",
        ],
    )
