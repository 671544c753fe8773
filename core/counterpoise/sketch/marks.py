"""Marks for whoever is sketching: handles, names, equal lengths and faults. A printed figure has none."""

import cmath
import math
from collections.abc import Collection

from counterpoise.model import schema
from counterpoise.model.design import owner
from counterpoise.model.elements import LineElement
from counterpoise.model.errors import Path
from counterpoise.model.numbers import seat_of
from counterpoise.sketch.cable_symbols import rim_of
from counterpoise.sketch.equal_lengths import equal_lengths
from counterpoise.sketch.outlines import place_paths
from counterpoise.sketch.picking import points_of, title_of
from counterpoise.sketch.primitives import Circle, Label, Polyline, Primitive, Role, direction, label_size
from counterpoise.sketch.scene import Scene
from counterpoise.statics.cautions import Caution

_NAME = Role("selection", "paper", opacity=0.8)
_EQUAL = Role("input", width=1.0)
_MOST_HANDLES = 60  # More would hide a traced outline.


def outline_handles(scene: Scene, item: Path) -> list[Circle]:
    """On the corners of a shape or a zone, or on the rim of a circle or a pulley."""
    thing, numbers = schema.get(scene.design, item), scene.placement.numbers
    places: dict[Path, complex] = {}
    if getattr(thing, "radius", None) is not None:
        rim = rim_of(scene, str(item[1])) if item[0] == "pulleys" else scene.outlines[str(item[1])]
        centre = sum(rim) / len(rim)
        places[*item, "radius"] = centre + cmath.rect(abs(rim[0] - centre), -math.pi / 4)
    elif item[0] != "pulleys" and len(paths := place_paths(scene.design, item)) <= _MOST_HANDLES:
        frame = scene.placement.frames[thing.body]
        places = {
            path: scene.camera.project(frame.place(numbers.vector(schema.get(scene.design, path)))) for path in paths
        }
    return [Circle(at, 4 * scene.pixel, Role("balancer", "paper", 2.0), path) for path, at in places.items()]


def point_names(scene: Scene, selection: Collection[Path]) -> list[Primitive]:
    """The names of the points of one selected body, as the panels and formulas use them."""
    item = next(iter(selection)) if len(selection) == 1 else ()
    names = points_of(scene, item) if item[:1] == ("bodies",) else []
    texts = {name: name.partition(".")[2] for name in names}
    offsets = {name: complex(8 + label_size(text).real / 2, -13) * scene.pixel for name, text in texts.items()}
    return [Label(scene.points[name] + offsets[name], texts[name], _NAME) for name in names]


def equality_marks(scene: Scene) -> list[Primitive]:
    """Strokes across lengths that stay equal, as in a geometry book: one for the first set, two for the next."""
    marks: list[Primitive] = []
    for index, (name, spans) in enumerate(equal_lengths(scene.design).items()):
        count, item = index % 4 + 1, ("parameters", name)
        for a, b in ((scene.points[start], scene.points[end]) for start, end in spans):
            # Off the middle, which is where a mass usually sits.
            at, by = a + (b - a) * (0.36 if abs(b - a) > 70 * scene.pixel else 0.5), direction(b - a) * scene.pixel
            for offset in (3.5 * (i - (count - 1) / 2) for i in range(count) if abs(b - a) > 16 * scene.pixel):
                marks.append(Polyline((at + by * (offset - 2 - 9j), at + by * (offset + 2 + 9j)), _EQUAL, item))
    return marks


def joint_names(scene: Scene, items: Collection[Path]) -> list[Primitive]:
    """A ring on each of these joints, with the bodies that it joins: of several in one place, this says which."""
    marks: list[Primitive] = []
    for name in dict.fromkeys(owner(str(item[1])) for item in items if item[0] in ("joints", "inputs")):
        if name in scene.design.joints:
            at, text = scene.joint_place(name), title_of(scene.design, ("joints", name))
            marks.append(Circle(at, 9 * scene.pixel, Role("selection", width=2.5)))
            marks.append(Label(at + complex(14 + label_size(text).real / 2, -18) * scene.pixel, text, _NAME))
    return marks


def caution_place(scene: Scene, caution: Caution) -> complex | None:
    """Where it is seen. One about a spring's length is at the middle of the run that the spring lies on."""
    if caution.place is not None:
        return scene.camera.project(caution.place)
    names = (str(item[1]) for item in caution.items if item[0] in ("loads", "balancers"))
    name = next((each for each in names if isinstance(scene.design.elements.get(each), LineElement)), None)
    if name is None:
        return None
    run = scene.cable(name).runs[seat_of(scene.design, name)]
    return (scene.camera.project(run.start) + scene.camera.project(run.end)) / 2


def caution_mark(scene: Scene, caution: Caution) -> list[Primitive]:
    if (at := caution_place(scene, caution)) is None:
        return []
    return [
        Circle(at, 14 * scene.pixel, Role("fault", "fault", 2.2, opacity=0.18)),
        Circle(at, 2 * scene.pixel, Role(None, "fault")),
    ]
