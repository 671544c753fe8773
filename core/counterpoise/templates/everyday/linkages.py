"""A bonnet on a four-bar hinge, a boom on two parallelograms, and a scissor lift."""

from contextlib import suppress

from counterpoise.edits.placement import placement_at, with_pose
from counterpoise.model.errors import InfeasibleError
from counterpoise.sketch import primitives
from counterpoise.synthesis.hinge import Position
from counterpoise.synthesis.hinge_design import Hinged, find_hinge
from counterpoise.synthesis.hinge_request import HingeRequest
from counterpoise.templates.draft import Blueprint
from counterpoise.templates.everyday.common import (
    INDOORS,
    OUTDOORS,
    STRUTS,
    between,
    gas_springs,
    handle,
    mounts,
    rectangle,
)
from counterpoise.templates.template import Number, Template

_CLAMP_SHARE = 0.06
"""The friction of a boom's clamped joint over its greatest load: light to move, yet more than good springs leave."""


_HINGE_ROOM = ((0.3, 0.28, 0.08), (0.45, 0.28, 0.08), (0.6, 0.3, 0.14), (0.8, 0.32, 0.22))
"""How far forward and how deep the fixed pivots may lie, and how deep the bonnet's pins, as shares of its length."""


def _bonnet_hinge(d: Blueprint) -> Hinged:
    """The most compact that is far from a dead point. Failing that, the roomiest that clears the body."""
    length, found = d["length"], None
    positions = [Position(0j, 0.0), Position(complex(d["forward"], d["rise"]), d["opening"])]
    for forward, depth, bracket in _HINGE_ROOM:
        zone = primitives.rectangle(length * complex(-0.08, -depth), length * complex(forward, -0.04))
        on_bonnet = primitives.rectangle(length * complex(0, -bracket), length * (0.5 - 0.01j))
        with suppress(InfeasibleError):
            hinged = find_hinge(d.design(), HingeRequest("bonnet", positions, zone, on_bonnet, "four_bar"))
            if not hinged.notes:
                return hinged
            found = found if hinged.analysis.cautions else hinged
    if found is None:
        raise InfeasibleError(
            "No four-bar under the bonnet takes it there. Let its rear edge move further forward, or open it "
            "less far. Draw > Hinge from positions lets you say where the pivots may lie."
        )
    return found


def _bonnet(d: Blueprint) -> None:
    between(d, "length", d.size(500), d.size(2500))
    between(d, "opening", "25 deg", "80 deg")
    between(d, "rise", "0.03 * length", "0.3 * length")
    between(d, "forward", "0 * length", "0.3 * length")

    def scaled(*corners: tuple[float, float]) -> list[tuple[str | int, str | int]]:
        return [(f"{x} * length" if x else 0, f"{y} * length" if y else 0) for x, y in corners]

    d.body("ground")
    d.body("bonnet", rear=(0, 0), handle=("length", 0))
    d.shape("panel", "bonnet", scaled((0, 0), (1, 0), (0.95, 0.03), (0.6, 0.045), (0, 0.03)), mass="mass")
    d.shape("scuttle", "ground", scaled((-0.04, 0.03), (-0.3, 0.25), (-0.3, -0.32), (-0.12, -0.32), (-0.12, -0.02)))
    d.shape("front", "ground", scaled((0.92, -0.01), (1, -0.01), (1.03, -0.32), (0.92, -0.32)))
    handle(d, "bonnet.handle", OUTDOORS, stays_shut=True, holds_open=True)
    hinged = _bonnet_hinge(d)
    d.adopt(with_pose(hinged.analysis.design, placement_at(hinged.analysis, hinged.analysis.shape[0] - 1).q))
    d.figures |= {label: text for label, text in hinged.figures.items() if label != "Hinge"}
    d.notes += hinged.notes
    d.zone("wing", "ground", *scaled((0, -0.28), (0.7, -0.05)))
    d.zone("bracket", "bonnet", ("0.05 * length", f"-{d.size(45)}"), ("0.8 * length", f"-{d.size(20)}"))
    gas_springs(d, ("wing", "bracket"), "mass * g", "0.5 * length")
    d.mark_length("length", "ground", ("length", "-0.32 * length"), (0, "-0.32 * length"))
    d.mark_length("rise", "ground", ("-0.3 * length", 0), ("-0.3 * length", "rise"))
    d.mark_length("forward", "ground", (0, "rise"), ("forward", "rise"), 7)
    d.mark_angle("opening", ("forward", "rise"), "0.8 * length", "0 deg", "opening")
    d.mark_note("mass", "bonnet", ("length", 0), 1)


def _stage(d: Blueprint, name: str, base: str, tip: str) -> None:
    """A parallelogram from the pins A and B of one upright body to the pins C and D of the next, with its spring."""
    length, start, end = (f"{name}_{each}" for each in ("length", "from", "to"))
    between(d, length, "3 * spacing", d.size(1500))
    between(d, start, "-75 deg", "75 deg")
    between(d, end, f"{start} + 5 deg", "80 deg", "since an upright parallelogram folds flat")
    drawn, rod = f"({start} + 2 * {end}) / 3" if base == "ground" else f"(2 * {start} + {end}) / 3", f"{name}_rod"
    d.body(name, A=(0, 0), G=(f"{length} / 2", 0), C=(length, 0))
    d.body(rod, B=(0, 0), D=(length, 0))
    moment = f"g * {length} * (mass + {1.5 if base == 'ground' else 0.5} * arm_mass)"
    d.pin(name, f"{base}.A", f"{name}.A", drawn, friction=f"{_CLAMP_SHARE} * {moment}")
    d.pin(rod, f"{base}.B", f"{rod}.B", drawn)
    d.pin(f"{name}_tip", f"{name}.C", f"{tip}.A", f"-{drawn}")
    d.pin(f"{rod}_tip", f"{rod}.D", f"{tip}.B", f"-{drawn}")
    d.moves(name, start, end, 21)
    d.weight(f"{name}_weight", f"{name}.G", "arm_mass")
    # A hook nearer the pivot would balance a little better, with far greater forces in the springs and the pins.
    d.zone(f"{name}_post", base, ("-spacing / 2", "0.6 * spacing"), ("spacing / 2", "1.5 * spacing"))
    d.zone(f"{name}_hooks", name, (f"{length} / 4", "-spacing / 4"), (f"{length} - spacing / 2", "spacing / 4"))
    ends = mounts(d, f"{name}_hook", f"{name}_post", f"{name}_hooks")
    rate, free = d.rounded(f"4 * {moment} / (spacing * {length})"), d.rounded(f"{length} / 3")
    d.balancer(f"{name}_spring", "extension_spring", *ends, rate=rate, free_length=free)
    d.mark_angle(start, (0, 0), f"0.7 * {length}", start, end, base)
    d.mark_length(length, rod, (0, 0), (length, 0), 1.5)


def _boom(d: Blueprint) -> None:
    between(d, "spacing", d.size(25), d.size(250))
    for body in ("ground", "elbow", "head"):
        d.body(body, A=(0, 0), B=(0, "spacing"))
    d.body("head", G=("spacing", "spacing / 2"))
    _stage(d, "lower", "ground", "elbow")
    _stage(d, "upper", "elbow", "head")
    d.weight("load", "head.G", "mass")
    d.shape("lamp", "head", rectangle((0, 0), ("2 * spacing", "spacing")), solid=False)
    d.shape("desk", "ground", rectangle(("-2 * spacing", "-1.5 * spacing"), ("2 * spacing", "-spacing")))
    d.mark_length("spacing", "ground", ("-spacing", 0), ("-spacing", "spacing"))
    d.mark_note("mass", "head", ("2 * spacing", "spacing / 2"), 1)
    d.mark_note("arm_mass", "elbow", (0, "spacing"), -1 + 1j)
    d.remedy = "Try a lighter head, longer arms, or a smaller range."
    for name in ("lower", "upper"):
        d.report(f"Friction to set at the {name} joint", d.table("joints", name)["friction"])


def _scissor(d: Blueprint) -> None:
    between(d, "arm", d.size(300), d.size(2500))
    between(d, "lowest", "0.1 * arm", "0.8 * arm")
    between(d, "highest", "lowest + 0.05 * arm", "0.9 * arm", "or the lift would stand too narrow")
    d.let(low="asin(lowest / arm)", high="asin(highest / arm)", base=d.size(120), board=d.size(30))
    d.body("ground", A=(0, 0))
    d.body("rising", A=(0, 0), X=("arm / 2", 0), R=("arm", 0))
    d.body("falling", L=(0, 0), X=("arm / 2", 0), F=("arm", 0))
    d.body("table", L=(0, 0), handle=("arm + board", "1.5 * board"))
    d.pin("pivot", "ground.A", "rising.A", "high")
    d.pin("cross", "rising.X", "falling.X", "-2 * high")
    d.pin("top_pin", "falling.L", "table.L", "high")
    d.joint("foot", "slot", "ground.A", "falling.F", value=["arm * cos(high)", "-high"])
    d.joint("shoe", "slot", "table.L", "rising.R", value=["arm * cos(high)", "high"])
    d.moves("pivot", "low", "high")
    d.shape("top", "table", rectangle(("-board", "board"), ("arm + board", "2 * board")), mass="mass")
    d.shape("floor", "ground", rectangle(("-3 * board", "-base - board"), ("arm + 3 * board", "-base")))
    d.shape("base_frame", "ground", rectangle(("-board", "-base"), ("arm + board", 0)), solid=False)
    d.weight("arms", "rising.X", "arm_mass")
    handle(d, "table.handle", INDOORS, holds_open=True)
    d.zone("frame", "ground", (0, "board - base"), ("0.9 * arm", 0))
    d.zone("bracket", "rising", ("0.15 * arm", "-board"), ("0.9 * arm", "2 * board"))
    gas_springs(d, ("frame", "bracket"), "2 * mass * g", "0.6 * arm")
    d.mark_length("arm", "falling", ("arm", 0), (0, 0))
    d.mark_length("lowest", "ground", ("arm + board", "lowest"), ("arm + board", 0))
    d.mark_length("highest", "ground", ("-board", 0), ("-board", "highest"))
    d.mark_note("arm_mass", "rising", ("0.75 * arm", 0), 1 - 1j)
    d.mark_note("mass", "table", ("arm / 2", "2 * board"), 1j)


BONNET = Template(
    key="bonnet",
    title="Four-bar bonnet",
    summary="A four-bar hinge lifts the rear edge clear as the bonnet opens, and gas springs hold it up.",
    questions=(
        Number("length", "Bonnet length", "1100 mm"),
        Number("mass", "Bonnet mass", "16 kg"),
        Number("opening", "Opens by", "55 deg"),
        Number("rise", "Rear edge up", "120 mm"),
        Number("forward", "Rear edge forward", "60 mm", "zero"),
        STRUTS,
    ),
    draft=_bonnet,
    everyday=True,
)
_ANGLE = "From the horizontal, upwards"
BOOM = Template(
    key="boom",
    title="Lamp or microphone boom",
    summary="Two parallelograms keep the head upright, and an extension spring on each carries the weight.",
    questions=(
        Number("lower_length", "Lower arm", "400 mm"),
        Number("upper_length", "Upper arm", "400 mm"),
        Number("mass", "Head mass", "1.2 kg"),
        Number("arm_mass", "Each arm", "0.25 kg", "zero", help="Its mass, with both its rods"),
        Number("spacing", "Rod spacing", "60 mm"),
        Number("lower_from", "Lower arm from", "15 deg", help=_ANGLE),
        Number("lower_to", "… to", "80 deg", help=_ANGLE),
        Number("upper_from", "Upper arm from", "-30 deg", help=_ANGLE),
        Number("upper_to", "… to", "50 deg", help=_ANGLE),
    ),
    draft=_boom,
    everyday=True,
)
SCISSOR_LIFT = Template(
    key="scissor_lift",
    title="Scissor lift",
    summary="Gas springs from the base to the arms carry a table with a steady load, and keep it up.",
    questions=(
        Number("arm", "Arm length", "800 mm"),
        Number("mass", "Table and load", "40 kg"),
        Number("arm_mass", "All arms", "6 kg", "zero", help="Their mass together"),
        Number("lowest", "Lowest", "150 mm", help="From the lower pins to the upper ones"),
        Number("highest", "Highest", "600 mm", help="From the lower pins to the upper ones"),
        STRUTS,
    ),
    draft=_scissor,
    everyday=True,
)
