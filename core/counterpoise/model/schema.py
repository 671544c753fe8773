"""Fields that describe themselves.

A field's annotation says what it holds: `Annotated[Value, Quantity(LENGTH), "help for the user"]`. Files, checks,
renaming and the studio's panels all work from these marks, so a new field needs no code in any of them.
"""

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, Union, get_args, get_origin, get_type_hints

from counterpoise.model import units
from counterpoise.model.errors import Path
from counterpoise.model.syntax import Value
from counterpoise.model.table import Table

T = TypeVar("T")
Target = Literal["body", "point", "joint", "coordinate", "input", "element", "zone", "pulley", "neighbour", "setting"]
"""What a name can refer to. A shape's neighbour is an element or another shape."""


class Quantity(NamedTuple):
    """Marks an expression. Without a `dimension`, its place decides: see `settings.dimension_at`.

    `least` is the lowest value allowed, itself excluded if `strict`. `uses` adds names to the parameters.
    """

    dimension: units.Dimension | None = None
    least: float | None = None
    strict: bool = False
    uses: Literal["parameters", "inputs", "ranged inputs", "coordinates"] = "parameters"


class Condition(NamedTuple):
    """Marks a comparison of expressions, over the poses' coordinates or over the measures of a whole analysis."""

    uses: Literal["coordinates", "measures"]


class Refers(NamedTuple):
    """Marks the name of another item."""

    to: Target


class Keys(NamedTuple):
    """Marks a table whose keys are names of other items."""

    to: Target


class Whole(NamedTuple):
    """Marks the bounds of a whole number."""

    least: int
    most: int = 10**12


class OneOf(NamedTuple):
    """Marks a choice of words, or of record classes, that `options` gives when the field is first read."""

    options: Callable[[], Iterable[Any]]


class Opaque(NamedTuple):
    """Marks bulk data that holds no expressions or names, so that walks skip it."""


def positive(dimension: units.Dimension) -> Quantity:
    return Quantity(dimension, least=0.0, strict=True)


def not_negative(dimension: units.Dimension | None) -> Quantity:
    return Quantity(dimension, least=0.0)


Figure = Any
"""A `Value` in a record that is also used in SI, where it is a `Scalar`: see `with_figures`."""
Length = Annotated[Value, Quantity(units.LENGTH)]
Size = Annotated[Value, positive(units.LENGTH)]
Angle = Annotated[Value, Quantity(units.ANGLE)]
Ratio = Annotated[Value, Quantity(units.NUMBER)]
Contextual = Annotated[Value, Quantity()]
PointName = Annotated[str, Refers("point")]


class Shape(NamedTuple):
    """An annotation taken apart.

    `parts` are the shapes inside: a table's or list's one, a tuple's several, a union's alternatives.
    `choices` are the words of a choice; `type` is the class of a record or of a plain value.
    """

    form: Literal["value", "plain", "choice", "list", "tuple", "table", "record", "union"]
    type: Any = None
    parts: tuple["Shape", ...] = ()
    choices: tuple[str, ...] = ()
    marks: tuple[object, ...] = ()
    optional: bool = False

    def mark(self, kind: "Callable[..., T]") -> T | None:
        found: Any = next((mark for mark in self.marks if type(mark) is kind), None)
        return found  # type: ignore[no-any-return]

    @property
    def is_numeric(self) -> bool:
        return (self.parts[0] if self.form == "list" else self).form == "value"

    @property
    def help(self) -> str:
        return self.mark(str) or ""


def _shape(hint: Any) -> Shape:
    origin, arguments = get_origin(hint), get_args(hint)
    if hint is Figure:
        return Shape("value")
    if origin is Annotated:
        inner = _shape(arguments[0])
        for each in (tuple(mark.options()) for mark in arguments if isinstance(mark, OneOf)):
            inner = _shape(Literal[each] if inner.type is str else Union[each])  # noqa: UP007
        return inner._replace(marks=(*arguments[1:], *inner.marks))
    if origin in (Union, UnionType):
        options = [argument for argument in arguments if argument is not NoneType]
        if set(options) == {str, float}:
            shape = Shape("value")
        else:
            shape = _shape(options[0]) if len(options) == 1 else Shape("union", parts=tuple(map(_shape, options)))
        return shape._replace(optional=NoneType in arguments)
    if origin is Literal:
        return Shape("choice", choices=arguments)
    if origin is tuple and arguments[-1] is Ellipsis:
        return Shape("list", parts=(_shape(arguments[0]),))
    if origin in (tuple, Table):
        return Shape("tuple" if origin is tuple else "table", parts=tuple(map(_shape, arguments)))
    return Shape("record" if dataclasses.is_dataclass(hint) else "plain", hint)


@cache
def _fields_of(record: Any) -> dict[str, Shape]:
    hints = get_type_hints(record, include_extras=True)
    return {field.name: _shape(hints[field.name]) for field in dataclasses.fields(record) if field.compare}


fields_of: Callable[[type], dict[str, Shape]] = _fields_of
"""The shape of each field of a record class, in the order written."""


def with_figures(record: T, number: Callable[[Any], Any]) -> T:
    """A copy with `number` applied to each of its own values that is set, in lists too."""
    figures = {}
    for name, shape in fields_of(type(record)).items():
        if (value := getattr(record, name)) is not None and shape.is_numeric:
            figures[name] = tuple(map(number, value)) if shape.form == "list" else number(value)
    return dataclasses.replace(record, **figures)  # type: ignore[type-var]


def alternative_for(union: Shape, data: Any) -> Shape:
    """The alternative of a union that a plain value is meant as: a list, a table, a number, or else the first."""
    forms = ("list", "tuple") if isinstance(data, list | tuple) else ("record",) if isinstance(data, Mapping) else ()
    if isinstance(data, int | float):
        forms = ("value", "plain")
    return next((part for part in union.parts if part.form in forms), union.parts[0])


def _settled(shape: Shape, node: Any) -> Shape:
    """The alternative of a union that `node` is."""
    if shape.form != "union":
        return shape
    if dataclasses.is_dataclass(node):
        return Shape("record", type(node), marks=shape.marks)
    chosen = alternative_for(shape, node)
    return chosen._replace(marks=(*shape.marks, *chosen.marks))


def _children(node: Any, shape: Shape) -> list[tuple[Any, Any, Shape]]:
    if node is None:
        return []
    match shape.form:
        case "record":
            return [(name, getattr(node, name), part) for name, part in fields_of(type(node)).items()]
        case "table":
            return [(name, child, shape.parts[0]) for name, child in node.items()]
        case "list" | "tuple":
            return [(i, child, shape.parts[i if shape.form == "tuple" else 0]) for i, child in enumerate(node)]
    return []


def walk(
    node: Any, shape: Shape | None = None, path: Path = (), *, nested: bool = True
) -> Iterator[tuple[Path, Any, Shape]]:
    """Everything that is set in a record, outermost first: its path, its value and its shape.

    Without `nested`, the records inside it are given but not entered.
    """
    start = len(path)
    pending = [(path, node, shape or Shape("record", type(node)))]
    while pending:
        path, node, found = pending.pop()
        if node is None:
            continue
        found = _settled(found, node)
        yield path, node, found
        entered = nested or found.form != "record" or len(path) == start
        if entered and found.form not in ("value", "plain", "choice") and found.mark(Opaque) is None:
            pending += [((*path, step), child, part) for step, child, part in reversed(_children(node, found))]


def shape_at(root: Any, path: Path) -> Shape:
    """The shape of what `path` addresses. Its last step need not exist yet."""
    node, shape = root, Shape("record", type(root))
    for step in path:
        if shape.form == "record":
            node, shape = getattr(node, str(step), None), fields_of(shape.type)[str(step)]
        else:
            shape = shape.parts[int(step) if shape.form == "tuple" else 0]
            present = step in node if isinstance(node, Table) else node and int(step) < len(node)
            node = node[step] if present else None
        shape = shape if node is None else _settled(shape, node)
    return shape


def get(root: Any, path: Path) -> Any:
    for step in path:
        root = root[step] if isinstance(root, Table | tuple) else getattr(root, str(step))  # type: ignore[index]
    return root


def put(root: T, path: Path, value: Any) -> T:
    """A copy of `root` with `value` at `path`. A table gains the key if it lacks it."""
    node: Any = root
    if not path:
        node = value
    elif isinstance(node, Table):
        node = node.put(str(path[0]), put(node.get(str(path[0])), path[1:], value))
    elif isinstance(node, tuple):
        index = int(path[0])
        node = (*node[:index], put(node[index] if path[1:] else None, path[1:], value), *node[index + 1 :])
    else:
        node = dataclasses.replace(node, **{str(path[0]): put(getattr(node, str(path[0])), path[1:], value)})
    return node  # type: ignore[no-any-return]


def remove(root: T, path: Path) -> T:
    """A copy of `root` without the table entry or list item at `path`; an optional field becomes None."""
    holder, last = get(root, path[:-1]), path[-1]
    if isinstance(holder, Table):
        return put(root, path[:-1], holder.without(str(last)))
    if isinstance(holder, tuple):
        return put(root, path[:-1], holder[: int(last)] + holder[int(last) + 1 :])
    return put(root, path, None)
