"""Lengths that stay equal, because they are one parameter.

The far end of each is written as its near end plus that parameter along a fixed direction. So Balance, sweeps and
tolerances keep them equal too, and the file needs nothing new. An edit works on plain numbers, and `kept_equal` then
writes the formulas again.
"""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence

from counterpoise.edits.items import delete, fresh_name
from counterpoise.edits.placement import design_value, point_values
from counterpoise.edits.references import references
from counterpoise.kinematics import vectors
from counterpoise.model import schema
from counterpoise.model.design import Design, owner, point_path
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Scope, evaluate
from counterpoise.model.memo import once_each
from counterpoise.model.numbers import Vector
from counterpoise.model.parameters import resolve_parameters
from counterpoise.model.syntax import Value, is_literal, names_in
from counterpoise.model.units import number_text
from counterpoise.model.validate import validate

Span = tuple[str, str]
"""Two points of one body: the near end, and the far end that follows the length."""

_STEM = "length"
_SAME = 1e-9


def _place(design: Design, point: str, scope: Scope) -> Vector:
    x, y, z = (float(evaluate(value, scope)) for value in (*design.points[point], 0)[:3])
    return x, y, z


def _vector(design: Design, span: Span, scope: Scope) -> Vector:
    return vectors.minus(_place(design, span[1], scope), _place(design, span[0], scope))


@once_each
def _named_lengths(design: Design) -> dict[str, list[Span]]:
    """For each parameter that is a plain number, the spans that are as long as it, whatever its value."""
    found: dict[str, list[Span]] = {}
    if not design.parameters:
        return found
    scope, starts = validate(design).scope, dict[str, str]()
    uses = {point: {name for value in xyz for name in names_in(value)} for point, xyz in design.points.items()}
    for end, used in uses.items():
        own = [f"{owner(end)}.{key}" for key in design.bodies[owner(end)].points] if used else []
        if any(design.points[other] == design.points[end] for other in own if other in starts):
            continue
        for name in sorted(name for name in used if is_literal(design.parameters.get(name, "pi")) and scope[name] > 0):
            scopes = scope, {**scope, name: 1.5 * scope[name]}
            for start in (each for each in own if used <= {name, *uses[each]} and not _follows(each, end, starts)):
                lengths = (vectors.norm(_vector(design, (start, end), each)) - each[name] for each in scopes)
                if end not in starts and all(abs(off) < _SAME for off in lengths):
                    starts[end] = start
                    found.setdefault(name, []).append((start, end))
    return found


def _follows(point: str, other: str, starts: Mapping[str, str]) -> bool:
    """Whether a point is `other`, or is measured from it."""
    return point == other or (point in starts and _follows(starts[point], other, starts))


def equal_lengths(design: Design) -> dict[str, list[Span]]:
    """The spans that stay equal, by their parameter."""
    return {name: spans for name, spans in _named_lengths(design).items() if len(spans) > 1}


def parameter_of(design: Design, span: Span) -> str | None:
    """The parameter by which a span is equal to others."""
    return next((name for name, spans in equal_lengths(design).items() if {span, span[::-1]} & set(spans)), None)


def in_numbers(design: Design, names: Collection[str] | None = None) -> Design:
    """The design with plain numbers for the ends of its equal lengths, or of those named. Nothing moves."""
    scope, plain = validate(design).scope, design
    for name in equal_lengths(design) if names is None else names:
        for _, end in _named_lengths(design)[name]:
            plain = schema.put(plain, point_path(end), point_values(design, _place(design, end, scope)))
    return plain


def along(base: Value, share: float, length: Value) -> Value:
    """The formula for `base` plus a share of a length."""
    if not (share := round(share, 12)):
        return base
    term = str(length) if str(length).isidentifier() else f"({length})"
    term = term if abs(share) == 1 else f"{number_text(abs(share), 12)} * {term}"
    return f"{base} {'+' if share > 0 else '-'} {term}" if base else term if share > 0 else f"-{term}"


def _with_lengths(design: Design, lengths: Mapping[str, Sequence[Span]], scope: Scope, before: Design) -> Design:
    """Each span as long as its parameter, in the direction that it has. One that lies as `before` keeps its text."""
    starts = {end: start for spans in lengths.values() for start, end in spans}
    names = {end: name for name, spans in lengths.items() for _, end in spans}
    old = {span for name in lengths for span in _named_lengths(before).get(name, ()) if names.get(span[1]) == name}
    result = design
    for end in sorted(starts, key=lambda end: sum(_follows(end, other, starts) for other in starts)):
        span, base = (starts[end], end), result.points[starts[end]]
        if (length := vectors.norm(way := _vector(design, span, scope))) < _SAME:
            raise DesignError("a link cannot have a length of zero", [point_path(end)])
        way = vectors.scaled(way, 1 / length)
        xyz = tuple(along(value, share, names[end]) for value, share in zip((*base, 0), way, strict=False))
        if span in old and base == before.points[span[0]]:
            was = _vector(before, span, validate(before).scope)
            if math.dist(way, vectors.scaled(was, 1 / vectors.norm(was))) < _SAME:
                xyz = before.points[end]
        result = schema.put(result, point_path(end), xyz if xyz[-1] != 0 else xyz[:2])
    return result


def kept_equal(before: Design, after: Design) -> Design:
    """`after` with the equal lengths of `before`: where one has changed, the others follow.

    A point that has been given a formula of its own is left to that.
    """
    if not (equal := equal_lengths(before)) or before.points.keys() != after.points.keys():
        return after
    scope = (validate(before) if before.parameters is after.parameters else resolve_parameters(after)).scope
    kept, design = dict[str, list[Span]](), after
    for name, spans in equal.items():
        if not is_literal(after.parameters.get(name, "pi")) or not scope[name] > 0:
            continue
        kept[name] = [
            (start, end)
            for start, end in spans
            if all(is_literal(value) or value in before.points[end] for value in after.points[end])
        ]
        lengths = (float(vectors.norm(_vector(after, span, scope))) for span in kept[name])
        if (length := next((each for each in lengths if abs(each - scope[name]) > _SAME), None)) is not None:
            design = schema.put(design, ("parameters", name), design_value(design, length))
    return _with_lengths(design, kept, scope, before)


def _without_unused(design: Design, names: Iterable[str]) -> Design:
    used = {each.name for each in references(design) if each.form == "expression"}
    return delete(design, [("parameters", name) for name in names if name not in used])


def made_equal(design: Design, spans: Sequence[Span]) -> Design:
    """The spans, and all that are equal to any of them, stay as long as the first is."""
    named, scope = _named_lengths(design), validate(design).scope
    joined = [name for span in spans for name, own in named.items() if {span, span[::-1]} & set(own)]
    lengths = {name: own for name, own in equal_lengths(design).items() if name not in joined}
    name = joined[0] if joined else fresh_name(design, _STEM)
    lengths[name] = [span for each in dict.fromkeys(joined) for span in named[each]]
    for span in (span for span in spans if not {span, span[::-1]} & set(lengths[name])):
        starts = {end: start for own in lengths.values() for start, end in own}
        free = (
            (start, end)
            for start, end in (span, span[::-1])
            if end not in starts and not _follows(start, end, starts) and all(map(is_literal, design.points[end]))
        )
        if (chosen := next(free, None)) is None:
            cause = f"both {span[0]} and {span[1]} follow formulas or other lengths, so this length cannot be set"
            raise DesignError(cause, map(point_path, span))
        lengths[name].append(chosen)
    length = design_value(design, float(vectors.norm(_vector(design, spans[0], scope))))
    equal = schema.put(_with_lengths(design, lengths, scope, design), ("parameters", name), length)
    return _without_unused(equal, [each for each in joined if each != name])


def released(design: Design, names: Collection[str]) -> Design:
    """The design without these equalities. A parameter stays if something else uses it."""
    others = {name: spans for name, spans in equal_lengths(design).items() if name not in names}
    return _without_unused(_with_lengths(in_numbers(design, names), others, validate(design).scope, design), names)


def without_leftovers(design: Design, before: Design) -> Design:
    """A length that the sketch made equal to others, and that has lost them all, is a plain number again."""
    ours = [name for name in equal_lengths(before) if name.rstrip("0123456789") == _STEM and name in design.parameters]
    alone = [name for name in ours if len(_named_lengths(design).get(name, ())) == 1]
    return _without_unused(released(design, alone) if alone else design, ours) if ours else design
