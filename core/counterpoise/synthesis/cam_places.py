"""Where a cam and its anchor can go."""

from counterpoise.edits.items import delete, unused
from counterpoise.edits.placement import drawn_placement
from counterpoise.edits.references import references
from counterpoise.model import schema
from counterpoise.model.cables import Wrap
from counterpoise.model.design import GROUND, Design, owner, point_path
from counterpoise.model.elements import LineElement
from counterpoise.model.syntax import Value
from counterpoise.parts.figures import round_significant
from counterpoise.sketch.scene import corners_of

_LEAST_REACH = 0.4  # Metres from a cam to its anchor, which a spring and its cable seldom do with less than.


def cam_joints(design: Design) -> list[str]:
    """The joints that can carry a cam, inputs first."""
    turning = (name for name, joint in design.joints.items() if joint.type == "revolute")
    return sorted(turning, key=lambda name: name not in design.inputs)


def usual_anchor(design: Design, joint: str) -> complex:
    """About as far from the joint as the mechanism reaches: behind it, or above or below it if a wall is there."""
    import shapely

    placement = drawn_placement(design)
    points = {name: complex(x, y) for name, (x, y, _) in placement.points.items()}
    axis = points[design.joints[joint].between[1]]
    farthest = max((place - axis for name, place in points.items() if owner(name) != GROUND), key=abs)
    reach = float(round_significant(max(1.25 * abs(farthest), _LEAST_REACH), "length", design.view.units, 1))
    solids = [("shapes", name) for name, shape in design.shapes.items() if shape.body == GROUND and shape.solid]
    walls = [shapely.Polygon([(at.real, at.imag) for at in corners_of(placement.numbers, each)]) for each in solids]

    def is_blocked(place: complex) -> bool:
        line = shapely.LineString([(each.real, each.imag) for each in (axis, place)])
        return any(line.crosses(wall) for wall in walls)

    return min((axis + reach * way for way in (-1 if farthest.real >= 0 else 1, 1j, -1j)), key=is_blocked)


def with_anchor(design: Design, x: Value, y: Value) -> tuple[Design, str]:
    point = f"{GROUND}.{unused('S', design.bodies[GROUND].points)}"
    return schema.put(design, point_path(point), (x, y)), point


def without_cam(design: Design, joint: str, keep: str = "") -> Design:
    """A new cam replaces the one on its joint, with its spring and the points that only they used, but for `keep`."""
    centre = design.joints[joint].between[1]
    cams = [name for name, each in design.pulleys.items() if each.profile and each.at == centre]
    springs = {
        name: each
        for name, each in design.balancers.items()
        if isinstance(each, LineElement) and any(isinstance(stop, Wrap) and stop.pulley in cams for stop in each.over)
    }
    if not springs:
        return design
    design = delete(design, [*(("balancers", name) for name in springs), *(("pulleys", name) for name in cams)])
    used = {keep, *(each.name for each in references(design) if each.target == "point")}
    points = (stop for each in springs.values() for stop in (*each.between, *each.over) if isinstance(stop, str))
    return delete(design, [point_path(point) for point in points if point not in used])
