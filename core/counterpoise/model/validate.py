"""Whether a design means something: its names, references, dimensions and values.

A design that passes can be saved and reopened. It may still be half drawn: the engine says whether it moves.
"""

import math
from collections.abc import Collection
from functools import cached_property, lru_cache
from typing import Any

from counterpoise.model import limits, schema
from counterpoise.model.design import GROUND, JOINT_COORDINATES, Design, Input, owner, point_path
from counterpoise.model.dimensions import Kind, check_condition, check_dimension
from counterpoise.model.elements import FixedForce, JointElement, LineElement, SeriesBars
from counterpoise.model.errors import DesignError, Path, error_at, nearest
from counterpoise.model.expressions import Scope, evaluate
from counterpoise.model.measures import measure_dimensions
from counterpoise.model.memo import once_each
from counterpoise.model.outlines import Corners, hull_of, is_simple
from counterpoise.model.parameters import Parameters, resolve_parameters
from counterpoise.model.settings import dimension_at, setting_paths
from counterpoise.model.syntax import Constant, Value, names_in, parse, quoted
from counterpoise.model.units import ANGLE, NUMBER, Dimension

RESERVED = ("g", "pi")
_NOUNS = {"setting": "parameter or field", "neighbour": "balancer or shape"}
# Clearance compares every edge of one outline with every edge of another, in every pose.
_MOST_CORNERS, _MOST_PROFILE_POINTS, _MOST_STOPS = 500, 5_000, 100


@once_each
def validate(design: Design) -> Parameters:
    """Raise a `DesignError` for the first fault; otherwise give the parameters' values."""
    _check_sizes(design)
    _check_names(design)
    _check_forms(design)
    parameters = resolve_parameters(design)
    _FieldCheck(design, parameters).run()
    _check_relations(design, parameters)
    return parameters


def validate_change(before: Design, after: Design) -> None:
    """As `validate`. If a parameter was given the wrong kind of value, that is named, not some formula that uses it."""
    try:
        validate(after)
    except DesignError:
        scope, kinds = validate(before)
        for name, value in after.parameters.items():
            if name in kinds and value != before.parameters[name] and after.parameters.keys() <= kinds.keys():
                try:
                    check_dimension(value, kinds[name].dimension, kinds, scope)
                except DesignError as error:
                    raise error_at(("parameters", name), error) from None
        raise


def pose_count(each: Input) -> int:
    return 1 if each.range is None or each.hold is not None else each.steps or 1


def is_share(tolerance: Value) -> bool:
    """Whether a tolerance is written as a percentage of its setting."""
    node = parse(tolerance)
    return isinstance(node, Constant) and node.spelling == "%"


def _check_sizes(design: Design) -> None:
    limits.within(len(design.bodies), limits.BODIES, "bodies", ("bodies",))
    limits.within(sum(len(body.points) for body in design.bodies.values()), limits.POINTS, "points", ("bodies",))
    limits.within(len(design.joints), limits.JOINTS, "joints", ("joints",))
    limits.within(len(design.elements), limits.ELEMENTS, "elements")
    limits.within(len(design.parameters), limits.PARAMETERS, "parameters", ("parameters",))
    limits.within(len(design.shapes) + len(design.pulleys), limits.ELEMENTS, "shapes and pulleys")
    for name, shape in design.shapes.items():
        limits.within(len(shape.outline), _MOST_CORNERS, "corners", ("shapes", name))
    for name, pulley in design.pulleys.items():
        limits.within(len(pulley.profile), _MOST_PROFILE_POINTS, "profile points", ("pulleys", name))
    poses = math.prod(pose_count(each) for each in design.inputs.values())
    limits.within(poses, limits.POSES, "poses", ("inputs",))
    size = poses * (len(design.coordinates) + len(design.elements))
    limits.within(size, limits.POSES_TIMES_ITEMS, "results (poses times coordinates and elements)", ("inputs",))
    for name, sweep in design.sweeps.items():
        limits.within(len(sweep.vary), limits.SWEEP_AXES, "swept settings", ("sweeps", name))
        points = math.prod(steps for _, _, steps in sweep.vary.values())
        limits.within(points, limits.SWEEP_POINTS, "sweep points", ("sweeps", name))


def _check_names(design: Design) -> None:
    if GROUND not in design.bodies:
        raise error_at(("bodies",), f"one body must be called '{GROUND}'")
    seen: dict[str, str] = {}
    for table in ("parameters", "joints", "loads", "balancers"):
        for name in getattr(design, table):
            if name in seen:
                raise error_at((table, name), f"the name '{name}' is already used in {seen[name]}")
            seen[name] = table
    for name in design.parameters:
        if name in RESERVED:
            raise error_at(("parameters", name), f"'{name}' is a built-in name; choose another")
        if not name.isidentifier():
            raise error_at(("parameters", name), "use letters, digits and _ in a name, and start with a letter")
    paths: list[Path] = [(table, name) for name, table in seen.items()]
    paths += [
        (table, name) for table in ("bodies", "zones", "sweeps", "shapes", "pulleys") for name in getattr(design, table)
    ]
    paths += [("bodies", name, "points", point) for name, body in design.bodies.items() for point in body.points]
    for path in paths:
        name = str(path[-1])
        if not name.strip() or not name.isprintable() or "." in name:
            raise error_at(path, "a name cannot be empty, or hold a dot or a control character")


def _check_forms(design: Design) -> None:
    vectors: dict[Path, Any] = {point_path(name): xyz for name, xyz in design.points.items()}
    vectors[("gravity",)] = design.gravity
    for name, zone in design.zones.items():
        vectors |= {("zones", name, "corners", index): corner for index, corner in enumerate(zone.corners or ())}
    for name, joint in design.joints.items():
        vectors[("joints", name, "axis")] = joint.axis
        count = len(JOINT_COORDINATES[joint.type])
        if joint.value != 0 and (len(joint.value) if isinstance(joint.value, tuple) else 1) != count:
            raise error_at(("joints", name, "value"), f"a {joint.type} joint takes {count} of them")
        if joint.type == "spherical" and joint.axis is not None:
            raise error_at(("joints", name, "axis"), "a spherical joint has no axis; turn it with rpy")
    for name, element in design.elements.items():
        if isinstance(element, FixedForce):
            vectors[(*design.element_path(name), "force")] = element.force
    for path, vector in vectors.items():
        if isinstance(vector, tuple) and len(vector) not in (2, 3):
            raise error_at(path, f"give two or three components, not {len(vector)}")
    for name, zone in design.zones.items():
        if (zone.corners is None) == (not zone.outline):
            raise error_at(("zones", name), "give either two corners, or an outline")
    for name, shape in design.shapes.items():
        if bool(shape.outline) == (shape.radius is not None) or (shape.centre is None) != (shape.radius is None):
            raise error_at(("shapes", name), "give either an outline, or a centre and a radius")
    for name, pulley in design.pulleys.items():
        if bool(pulley.profile) == (pulley.radius is not None):
            raise error_at(("pulleys", name), "give either a radius, or a cam's profile")
    for name, each in design.inputs.items():
        if (each.range is None) == (each.follows is None):
            raise error_at(("inputs", name), "give either a range with steps, or follows")
        if (each.range is None) != (each.steps is None):
            raise error_at(("inputs", name), "range and steps go together")


@once_each
def _open_checks(record: Any) -> list[tuple[Path, Any, object]]:
    """Each marked value in a record, but for the sound constants. An edit leaves nearly all records as they were."""
    checks: list[tuple[Path, Any, object]] = []
    for path, node, shape in schema.walk(record, nested=False):
        for mark in shape.marks:
            if isinstance(mark, schema.Keys):
                checks += [((*path, key), key, schema.Refers(mark.to)) for key in node]
            elif not isinstance(mark, str | schema.Opaque) and not _is_sound_constant(node, mark):
                checks.append((path, node, mark))
        if path and shape.form == "record" and shape.mark(schema.Opaque) is None:
            checks += [((*path, *inner), value, mark) for inner, value, mark in _open_checks(node)]
    return checks


def _is_sound_constant(value: Any, mark: object) -> bool:
    if not isinstance(mark, schema.Quantity) or mark.dimension is None:
        return False
    try:
        if names_in(value):
            return False
        _check_constant(value, mark.dimension, mark)
    except DesignError:
        return False
    return True


class _FieldCheck:
    """Checks whatever the fields' own marks say."""

    def __init__(self, design: Design, parameters: Parameters) -> None:
        self.design, self.parameters = design, parameters

    @cached_property
    def settings(self) -> dict[str, Path]:
        return setting_paths(self.design)

    def run(self) -> None:
        for path, node, mark in _open_checks(self.design):
            self.guarded(path, node, mark)

    def guarded(self, path: Path, node: Any, mark: object) -> None:
        try:
            if isinstance(mark, schema.Quantity):
                self.quantity(path, node, mark)
            elif isinstance(mark, schema.Refers) and node not in (known := self.names_of(mark.to)):
                noun = _NOUNS.get(mark.to, mark.to)
                raise DesignError(f"there is no {noun} '{node}'{nearest(node, known)}")
            elif isinstance(mark, schema.Condition):
                check_condition(node, self.kinds(mark.uses), self.parameters.scope)
            elif isinstance(mark, schema.Whole) and not mark.least <= node <= mark.most:
                bound = f"at least {mark.least}" if node < mark.least else f"at most {mark.most:,}"
                raise DesignError(f"must be {bound}, not {node}")
        except DesignError as error:
            pulls = path[-1] == "force" and "cannot be negative" in str(error)
            advice = '; a gas spring that pulls has acts = "pull"' if pulls else ""
            raise error_at(path, f"{error}{advice}") from None

    def names_of(self, target: schema.Target) -> Collection[str]:
        if target == "setting":
            return self.settings
        names: Collection[str] = getattr(self.design, "bodies" if target == "body" else f"{target}s")
        return names

    def kinds(self, uses: str) -> dict[str, Kind]:
        design = self.design
        if uses == "parameters":
            return self.parameters.kinds
        if uses == "measures":
            extra = measure_dimensions(design)
        else:
            ranged = [name for name, each in design.inputs.items() if each.range is not None]
            names = design.coordinates if uses == "coordinates" else design.inputs if uses == "inputs" else ranged
            extra = {name: design.coordinates[name] for name in names if name in design.coordinates}
        return {name: Kind(dimension) for name, dimension in extra.items()} | self.parameters.kinds

    def quantity(self, path: Path, value: Value, quantity: schema.Quantity) -> None:
        if value == 0 and is_allowed(0, quantity):
            return  # It fits every dimension.
        scope = self.parameters.scope
        wanted = quantity.dimension or dimension_at(self.design, path, self.parameters)
        if path[0] == "tolerances" and is_share(value):
            wanted = NUMBER
        if not (names := names_in(value)):
            _check_constant(value, wanted, quantity)
            return
        check_dimension(value, wanted, self.kinds(quantity.uses), scope)
        if all(name in scope for name in names):  # Otherwise it changes with the pose, and the analysis checks it.
            _check_number(value, evaluate(value, scope), quantity)


@lru_cache(maxsize=8192)
def _check_constant(value: Value, wanted: Dimension | None, quantity: schema.Quantity) -> None:
    check_dimension(value, wanted, {}, {})
    _check_number(value, evaluate(value, {}), quantity)


def _check_number(value: Value, number: Any, quantity: schema.Quantity) -> None:
    if not math.isfinite(number):
        raise DesignError(f"{quoted(value)} is not a finite number")
    if abs(number) > limits.MAGNITUDE:
        raise DesignError(f"{quoted(value)} is too large; the limit is {limits.MAGNITUDE:g} in SI units")
    if not is_allowed(number, quantity):
        raise DesignError(f"{quoted(value)} {bound_text(quantity)}")


def is_allowed(number: Any, quantity: schema.Quantity) -> Any:
    """Whether a number, or each of an array of them, is finite and within its field's bound."""
    finite = abs(number) <= limits.MAGNITUDE
    if quantity.least is None:
        return finite
    return finite & (number > quantity.least if quantity.strict else number >= quantity.least - 1e-12)


def bound_text(quantity: schema.Quantity) -> str:
    if quantity.least is None:
        return "is not a finite number"
    if quantity.strict:
        return f"must be more than {quantity.least:g}"
    return f"must be at least {quantity.least:g}" if quantity.least else "cannot be negative"


def corners_of(outline: tuple[tuple[Value, Value], ...], scope: Scope) -> Corners:
    return tuple(complex(evaluate(x, scope), evaluate(y, scope)) for x, y in outline)


def _check_relations(design: Design, parameters: Parameters) -> None:
    scope = parameters.scope
    for name, joint in design.joints.items():
        if owner(joint.between[0]) == owner(joint.between[1]):
            raise error_at(("joints", name), f"both points are on the body '{owner(joint.between[0])}'")
        if joint.axis is not None and all(abs(evaluate(part, scope)) < 1e-12 for part in joint.axis):
            raise error_at(("joints", name, "axis"), "the axis has zero length")
    for table in ("shapes", "zones"):
        for name, shape in getattr(design, table).items():
            if shape.outline and not is_simple(corners_of(shape.outline, scope)):
                raise error_at((table, name, "outline"), "give at least three corners, whose edges do not cross")
    for name, pulley in design.pulleys.items():
        if pulley.profile and hull_of(corners_of(pulley.profile, scope)) is None:
            raise error_at(("pulleys", name, "profile"), "give at least three points that do not lie on one line")
    for name, value in design.couplings.items():
        if name in names_in(value):
            raise error_at(("couplings", name), "a coordinate cannot be coupled to itself")
    for name in design.elements:
        _check_element(design, name, parameters)
    for name, (low, high) in design.optimize.vary.items():
        if evaluate(low, scope) > evaluate(high, scope):
            raise error_at(("optimize", "vary", name), f"the lowest value {quoted(low)} is above {quoted(high)}")
    for point, zone in design.optimize.within.items():
        if design.zones[zone].body != owner(point):
            raise error_at(("optimize", "within", point), f"the zone '{zone}' is on another body")
    for name, sweep in design.sweeps.items():
        if not sweep.vary:
            raise error_at(("sweeps", name), "give at least one parameter to vary")


def _check_element(design: Design, name: str, parameters: Parameters) -> None:
    element, path, scope = design.elements[name], design.element_path(name), parameters.scope
    if isinstance(element, LineElement):
        if element.between[0] == element.between[1] and not element.over:
            raise error_at(path, f"both ends are the same point, {element.between[0]}")
        limits.within(len(element.over), _MOST_STOPS, "pulleys and eyes", path)
        for field, wrong, cause in schema.with_figures(element, lambda value: evaluate(value, scope)).conflicts():
            if wrong:
                raise error_at((*path, field), cause)
    if isinstance(element, JointElement) and design.coordinates[element.joint] != ANGLE:
        raise error_at(path, f"'{element.joint}' slides; a torsion element needs a joint that turns")
    if isinstance(element, SeriesBars):
        count = len(element.rates)
        if not count or len(element.preloads) != count or len(element.stops) not in (0, count):
            raise error_at(path, "give one rate and one preload for each bar, and one stop for each or for none")
        limits.within(count, 100, "bars in series", path)
