"""The drawing tools, as data: what each asks for, and what it calls with the answers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Literal

from counterpoise.edits.placement import Placement
from counterpoise.sketch import building, driving, new_elements
from counterpoise.sketch.draft import Edit
from counterpoise_studio.canvas import making
from counterpoise_studio.canvas.making import Picks


@dataclass(frozen=True, kw_only=True)
class Tool:
    text: str
    tooltip: str
    steps: tuple[str, ...]
    """What to say before each click."""
    make: Callable[[Picks], Edit]
    key: str = ""
    icon: str = ""
    menu: str = "Draw"
    toolbar: bool = False
    takes: Literal["places", "places on links", "route", "joints", "true length", "anywhere"] = "places"
    """A place on a link that is clicked in the open belongs to the selected link, or else the nearest."""
    symbol: str = ""
    """What follows the pointer: `link`, `arrow`, `box`, `line`, a shape's form or an element type."""
    suits: Callable[[Placement, Sequence[str]], Sequence[str]] = lambda _, joints: joints
    """Of several joints in one place, those that can be meant. If that leaves more than one, the user chooses."""
    open_ended: bool = False
    repeats: bool = False
    on_ground: bool = False
    """Whether a typed place is on the ground, whatever lies under the pointer."""

    @property
    def name(self) -> str:
        return self.text.replace("&", "")

    @property
    def boxed(self) -> bool:
        """Whether its two places are opposite corners, on one body."""
        return self.symbol in ("box", "rectangle")

    @property
    def polar(self) -> bool:
        """Whether each place is given by its length and angle from the last."""
        return self.symbol in ("link", "arrow", "line", "circle", "polygon")


def _line(text: str, kind: str, tooltip: str, key: str = "", icon: str = "", last: str = "", **given: str) -> Tool:
    return Tool(
        text=text,
        tooltip=tooltip,
        steps=(
            "Click its first end: a point, a link, a drum, or the open for a fixed anchor",
            f"Click each pulley that it passes, then {last or 'its end, or Enter for a drum'}. Shift makes an eye",
        ),
        make=lambda picks: new_elements.add_line_element(picks.scene.placement, kind, *picks.spots, **given),
        key=key,
        icon=icon,
        menu="Draw" if icon else "Draw/More elements",
        toolbar=bool(icon),
        takes="route",
        symbol=kind,
    )


def _outline(text: str, form: str, steps: tuple[str, ...], key: str, icon: str = "") -> Tool:
    return Tool(
        text=text,
        tooltip="A solid shape: a lid, a wall, a floor. On a link it can carry the weight",
        steps=steps,
        make=partial(making.shape, form),
        key=key,
        icon=icon,
        menu="Draw" if icon else "Draw/More shapes",
        toolbar=bool(icon),
        symbol=form,
        open_ended=form == "polygon",
    )


def _torsion(text: str, kind: str, tooltip: str, key: str = "", icon: str = "") -> Tool:
    return Tool(
        text=text,
        tooltip=tooltip,
        steps=("Click the joint that it turns",),
        make=lambda picks: new_elements.add_joint_element(picks.scene.placement, kind, picks.joints[0]),
        key=key,
        icon=icon,
        menu="Draw" if key else "Draw/More elements",
        toolbar=bool(key),
        takes="joints",
        suits=making.turning,
    )


def _coupling(text: str, ratio: float, tooltip: str) -> Tool:
    return Tool(
        text=text,
        tooltip=tooltip,
        steps=("Click the joint that drives", "Click the joint that follows it"),
        make=lambda picks: driving.couple(picks.scene.placement, picks.joints[0], picks.joints[1], ratio),
        menu="Draw/Couplings",
        takes="joints",
    )


_ON_A_LINK = "Click on a link or beside it, or type coordinates in the link's own frame"
_GUIDE = "Click along the guide: on a link if that carries it, else it is fixed"

TOOLS = (
    Tool(
        text="&Pivot",
        tooltip="A fixed point; a link that lies there is pinned to it",
        steps=("Click for a fixed pivot, or type x, Tab, y. Type 200<30 for a length and angle from the last",),
        make=lambda picks: building.add_pivot(picks.scene, picks.spots[0]),
        key="P",
        icon="tool-pivot",
        on_ground=True,
        toolbar=True,
        repeats=True,
    ),
    Tool(
        text="&Link",
        tooltip="A bar, pinned to whatever its ends lie on",
        steps=("Click where the link starts", "Click its end, or type a length, Tab, an angle. Shift adds more points"),
        make=making.link,
        key="L",
        icon="tool-link",
        toolbar=True,
        symbol="link",
        repeats=True,
    ),
    Tool(
        text="Pl&ate",
        tooltip="A link with any number of points",
        steps=("Click the plate's first point", "Click the next point, or type it; Enter or a double click ends"),
        make=making.link,
        key="Shift+L",
        icon="tool-plate",
        symbol="link",
        open_ended=True,
    ),
    Tool(
        text="P&oint",
        tooltip="One more point on a link",
        steps=(_ON_A_LINK,),
        make=lambda picks: building.add_point(picks.scene, picks.spots[0]),
        key="O",
        icon="tool-point",
        takes="places on links",
        repeats=True,
    ),
    _outline(
        "&Rectangle",
        "rectangle",
        (
            "Click a corner. It moves with the link that it begins on or covers; else it is fixed",
            "Click the opposite corner",
        ),
        "R",
        "tool-shape",
    ),
    _outline("&Circle", "circle", ("Click its centre", "Click on its rim, or type the radius"), "C"),
    _outline(
        "&Polygon",
        "polygon",
        ("Click its first corner", "Click the next corner; Enter or the first corner ends"),
        "Shift+R",
    ),
    Tool(
        text="Sli&der",
        tooltip="A block on a straight guide",
        steps=("Click the point that slides, or the open for a block on its own", _GUIDE),
        make=partial(making.slide, "prismatic"),
        key="D",
        icon="tool-slider",
        toolbar=True,
        symbol="line",
    ),
    Tool(
        text="Pin in a &slot",
        tooltip="A point that slides and turns in a straight slot",
        steps=("Click the point that is the pin", _GUIDE),
        make=partial(making.slide, "slot"),
        key="Shift+D",
        icon="tool-slot",
        menu="Draw/More joints",
        symbol="line",
    ),
    Tool(
        text="&Pin",
        tooltip="A pin through two links where they cross",
        steps=("Click where two links cross, or where their points meet",),
        make=making.pin,
        menu="Draw/More joints",
    ),
    Tool(
        text="&Ball joint",
        tooltip="Let a pin turn every way; the design becomes a spatial one",
        steps=("Click the pin that becomes a ball joint",),
        make=lambda picks: building.make_ball(picks.scene.placement, picks.joints[0]),
        menu="Draw/More joints",
        takes="joints",
        suits=making.turning,
    ),
    _coupling("&Gears or rollers", -1.0, "Two joints that turn against each other"),
    _coupling("&Belt", 1.0, "Two joints that turn alike"),
    _coupling("&Rack and pinion", 1.0, "A slide that follows a turn, or the other way round"),
    Tool(
        text="&Input",
        tooltip="The joint that a hand or an actuator moves through a range",
        steps=("Click the joint that is moved",),
        make=lambda picks: driving.drive(picks.scene.placement, picks.joints[0]),
        key="I",
        icon="tool-input",
        suits=driving.free_joints,
        toolbar=True,
        takes="joints",
    ),
    Tool(
        text="&Mass",
        tooltip="A weight that is to be balanced",
        steps=(_ON_A_LINK,),
        make=partial(making.mass, False),
        key="M",
        icon="tool-mass",
        toolbar=True,
        takes="places on links",
    ),
    Tool(
        text="&Force",
        tooltip="A load of fixed direction",
        steps=("Click where it acts on a link", "Click where it points"),
        make=lambda picks: new_elements.add_force(picks.scene.placement, picks.spots[0], picks.spots[1].world),
        key="F",
        icon="tool-force",
        symbol="arrow",
    ),
    _line("&Spring", "extension_spring", "An extension spring", "S", "tool-spring"),
    _line("&Gas spring", "gas_spring", "A gas spring, which pushes", "G", "tool-gas"),
    _torsion("&Torsion bar", "torsion_spring", "A torsion bar or a helical torsion spring", "T", "tool-torsion"),
    Tool(
        text="P&ulley",
        tooltip="A pulley or a drum. Springs and weights can then be led over it",
        steps=("Click its centre, on a link or in the open; or click a spring that is to carry it on its end",),
        make=making.pulley,
        key="U",
        icon="tool-pulley",
        toolbar=True,
    ),
    Tool(
        text="Counter&weight",
        tooltip="A mass that balances",
        steps=(_ON_A_LINK,),
        make=partial(making.mass, True),
        key="W",
        icon="tool-counterweight",
        takes="places on links",
    ),
    _line("&Hanging weight", "hanging_weight", "A weight on a rope", "H", last="where the weight hangs"),
    _line("&Shaft spring", "shaft_spring", "A torsion spring that winds a cable on a drum", last="where its drum is"),
    _line("Pulling &gas spring", "gas_spring", "A gas spring that pulls", acts="pull"),
    _line("&Compression spring", "compression_spring", "A spring that only pushes"),
    _line("&Ideal spring", "spring", "A spring that pulls and pushes, and may have no free length"),
    _line("Constant &force", "constant_force", "The same pull at any length"),
    _line("&Pneumatic spring", "pneumatic", "A cylinder on a closed volume of gas"),
    _torsion("&Bars in series", "series_bars", "Prestressed torsion bars end to end"),
    Tool(
        text="&Zone",
        tooltip="A box in which a balancer may be attached",
        steps=("Click one corner: on a link for a zone on that link, else it is fixed", "Click the opposite corner"),
        make=making.zone,
        key="Z",
        icon="tool-zone",
        toolbar=True,
        symbol="box",
    ),
    Tool(
        text="S&hape from outline",
        tooltip="A closed outline of the drawing becomes a shape",
        steps=("Click inside a closed outline",),
        make=making.traced_shape,
        menu="Draw/Underlay",
        takes="anywhere",
    ),
    Tool(
        text="&Move underlay",
        tooltip="Put a place of the underlay somewhere else",
        steps=("Click a place on the underlay", "Click where it belongs, or type x, Tab, y"),
        make=making.move_underlay,
        menu="Draw/Underlay",
        symbol="ruler",
    ),
    Tool(
        text="&Scale underlay",
        tooltip="Give the underlay its true size from one length that you know",
        steps=("Click one end of a length that you know", "Click its other end"),
        make=making.scale_underlay,
        menu="Draw/Underlay",
        takes="true length",
        symbol="ruler",
    ),
)
