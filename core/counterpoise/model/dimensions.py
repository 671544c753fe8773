"""The dimension of an expression, and the check that it is the one a field needs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from counterpoise.model.errors import DesignError, nearest
from counterpoise.model.expressions import Scope, evaluate_node
from counterpoise.model.syntax import Call, Constant, Name, Node, Value, parse, parse_condition, quoted
from counterpoise.model.units import ANGLE, NUMBER, Dimension, dimension_name, display_unit


class Kind(NamedTuple):
    """What is known of an expression without its value.

    `dimension` is None for a plain 0, which fits anywhere. `bare` marks a number that no unit went into: a ratio of two
    lengths may serve as an angle, but a bare 90 may not, since it would be read as radians.
    """

    dimension: Dimension | None
    bare: bool = False


Kinds = Mapping[str, Kind]
_BARE = Kind(NUMBER, bare=True)


def kind_of(node: Node, kinds: Kinds, scope: Scope) -> Kind:
    if isinstance(node, Constant):
        return Kind(node.unit.dimension) if node.unit else _BARE if node.value else Kind(None)
    if isinstance(node, Name):
        if node.name not in kinds:
            raise DesignError(f"unknown name '{node.name}'{nearest(node.name, kinds)}")
        return kinds[node.name]
    return _kind_of_call(node, [kind_of(argument, kinds, scope) for argument in node.arguments], scope)


def _kind_of_call(node: Call, parts: list[Kind], scope: Scope) -> Kind:
    match node.function:
        case "*" | "/":
            left, right = parts
            if left.dimension is None or right.dimension is None:
                return Kind(None)
            return Kind(
                left.dimension.times(right.dimension, 1 if node.function == "*" else -1), left.bare and right.bare
            )
        case "^":
            _require(parts[1], NUMBER, "an exponent")
            return _power(parts[0], node.arguments[1], scope)
        case "sqrt":
            return _power(parts[0], Constant(0.5), scope)
        case "sin" | "cos" | "tan":
            _require(parts[0], ANGLE, f"the value in {node.function}()")
            return Kind(NUMBER)
        case "asin" | "acos" | "atan":
            _require(parts[0], NUMBER, f"the value in {node.function}()")
            return Kind(ANGLE)
        case "atan2":
            _common(parts)
            return Kind(ANGLE)
        case "interp":
            _common([parts[0], *parts[1::2]])
            return _common(parts[2::2])
    return _common(parts)


def _power(base: Kind, exponent: Node, scope: Scope) -> Kind:
    if base.dimension in (None, NUMBER):
        return base
    try:
        power = float(evaluate_node(exponent, scope))
    except KeyError:
        raise DesignError("a value with a unit needs a fixed exponent") from None
    return Kind(Dimension(*(round(value, 9) for value in NUMBER.times(base.dimension or NUMBER, power))))


def _common(parts: Sequence[Kind]) -> Kind:
    """The kind of values that are added or compared."""
    known = [part.dimension for part in parts if part.dimension is not None]
    if not known:
        return Kind(None)
    dimension = next((each for each in known if each.angle), known[0])
    for part in parts:
        if not _fits(part, dimension):
            other = dimension_name(part.dimension or NUMBER)
            raise DesignError(f"{dimension_name(dimension)} cannot be added to or compared with {other}")
    return Kind(dimension, all(part.bare or part.dimension is None for part in parts))


def _fits(kind: Kind, wanted: Dimension) -> bool:
    return kind.dimension is None or (kind.dimension.matches(wanted) and not (kind.bare and wanted == ANGLE))


def _require(kind: Kind, wanted: Dimension, subject: str) -> None:
    if _fits(kind, wanted):
        return
    if kind.bare:
        raise DesignError(f"{subject} needs a unit, such as {display_unit(wanted)}: it is {dimension_name(wanted)}")
    raise DesignError(f"{subject} is {dimension_name(kind.dimension or NUMBER)}, not {dimension_name(wanted)}")


def check_dimension(value: Value, wanted: Dimension | None, kinds: Kinds, scope: Scope) -> Kind:
    """The kind of a value; an error unless it has the `wanted` dimension, where one is given."""
    kind = kind_of(parse(value), kinds, scope)
    if wanted is not None:
        _require(kind, wanted, quoted(value))
    return kind


def check_condition(text: str, kinds: Kinds, scope: Scope) -> None:
    for comparison in parse_condition(text):
        _common([kind_of(side, kinds, scope) for side in comparison])
