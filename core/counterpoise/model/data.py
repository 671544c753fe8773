"""A design as plain dictionaries and lists, which is what its text form holds."""

import dataclasses
import math
import re
from collections.abc import Collection, Mapping
from typing import Any

from counterpoise.model.design import Design
from counterpoise.model.errors import Path, error_at, nearest
from counterpoise.model.schema import Shape, alternative_for, fields_of
from counterpoise.model.syntax import quoted
from counterpoise.model.table import Table
from counterpoise.model.validate import validate

_PLAIN_NAMES = {str: "text in quotes", bool: "true or false", int: "a whole number", float: "a finite number"}
_COMMA_NUMBER = re.compile(r"\s*[-+]?(?![1-9][0-9]{0,2},[0-9]{3}(?![0-9]))[0-9]+,[0-9]+[^,()]*")


def with_decimal_point(text: str) -> str:
    """`0,5 kg` as `0.5 kg`. `1,250 mm` could mean two things, so it is left for the parser to refuse."""
    return text.replace(",", ".") if _COMMA_NUMBER.fullmatch(text) else text


def _in_proper_case(word: Any, known: Collection[str]) -> Any:
    """The format's own words may be typed in any case; a user's names may not, since `L` and `l` can both exist."""
    return word.lower() if isinstance(word, str) and word not in known and word.lower() in known else word


def _with_proper_keys(data: Any, known: Collection[str], path: Path) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for typed, value in _table(data, path).items():
        if (key := _in_proper_case(typed, known)) in fields:
            raise error_at(path, f"'{key}' is given twice")
        fields[key] = value
    return fields


def from_data(data: Mapping[str, Any]) -> Design:
    """A checked design. An unknown key is refused, never ignored."""
    design: Design = read_record(Design, data)
    validate(design)
    return design


def to_data(node: Any) -> Any:
    """A design, or any part of one, without the fields that are at their defaults."""
    if dataclasses.is_dataclass(node):
        data = {"type": node.type} if hasattr(node, "type") else {}
        for field in dataclasses.fields(node):
            value = getattr(node, field.name)
            if value != _default(field):
                data[field.name] = to_data(value)
        return data
    if isinstance(node, Table):
        return {name: to_data(value) for name, value in node.items()}
    return [to_data(item) for item in node] if isinstance(node, tuple) else node


def _default(field: "dataclasses.Field[Any]") -> Any:
    return field.default if field.default_factory is dataclasses.MISSING else field.default_factory()


def read_record(record: type, data: Any, path: Path = ()) -> Any:
    """An instance of a self-describing record class from its plain form."""
    shapes = fields_of(record)
    data = _with_proper_keys(data, shapes, path)
    for key in data:
        if key not in shapes:
            raise error_at(path, f"unknown key {quoted(key)}{nearest(key, shapes)}")
    for field in dataclasses.fields(record):
        if field.name not in data and _default(field) is dataclasses.MISSING:
            raise error_at(path, f"'{field.name}' is missing")
    return record(**{key: _read(value, shapes[key], (*path, key)) for key, value in data.items()})


def _table(data: Any, path: Path) -> Mapping[str, Any]:
    if not isinstance(data, Mapping):
        raise error_at(path, f"expected a table, not {quoted(data)}")
    return data


def _with_dotted_keys(data: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML reads an unquoted `spring.rate = ...` as nested tables; here it is one key."""
    dotted: dict[str, Any] = {}
    for key, value in data.items():
        is_table = isinstance(value, Mapping) and value
        dotted |= _with_dotted_keys(value, f"{prefix}{key}.") if is_table else {prefix + key: value}
    return dotted


def _read(data: Any, shape: Shape, path: Path) -> Any:
    match shape.form:
        case "record":
            return read_record(shape.type, data, path)
        case "union":
            return _read_union(data, shape, path)
        case "table":
            part, table = shape.parts[0], _table(data, path)
            if part.form not in ("record", "union", "table"):
                table = _with_dotted_keys(table)
            return Table((key, _read(value, part, (*path, key))) for key, value in table.items())
        case "list" | "tuple":
            if not isinstance(data, list | tuple) or (shape.form == "tuple" and len(data) != len(shape.parts)):
                wanted = f"a list of {len(shape.parts)}" if shape.form == "tuple" else "a list"
                raise error_at(path, f"expected {wanted} in square brackets, not {quoted(data)}")
            parts = shape.parts if shape.form == "tuple" else shape.parts * len(data)
            return tuple(_read(item, part, (*path, i)) for i, (item, part) in enumerate(zip(data, parts, strict=True)))
        case "choice":
            data = _in_proper_case(data, shape.choices)
            if data not in shape.choices:
                raise error_at(path, f"unknown choice {quoted(data)}{nearest(str(data), shape.choices)}")
            return data
        case "value":
            if isinstance(data, bool) or not isinstance(data, str | int | float):
                raise error_at(path, f"expected a number or an expression in quotes, not {quoted(data)}")
            return with_decimal_point(data) if isinstance(data, str) else data
    return _read_plain(data, shape.type, path)


def _read_union(data: Any, shape: Shape, path: Path) -> Any:
    if shape.parts[0].form != "record":
        counted = any(part.type is int for part in shape.parts)
        if counted and isinstance(data, str) and re.fullmatch(r"\s*[0-9]{1,15}\s*", data):
            data = int(data)
        return _read(data, alternative_for(shape, data), path)
    records = {part.type.type: part.type for part in shape.parts}
    fields = _with_proper_keys(data, ["type"], path)
    if "type" not in fields:
        raise error_at(path, f"'type' is missing; choose from {', '.join(records)}")
    tag = _in_proper_case(str(fields.pop("type")), records)
    if tag not in records:
        raise error_at(path, f"unknown type {quoted(tag)}{nearest(tag, records)}")
    return read_record(records[tag], fields, path)


def _read_plain(data: Any, wanted: type, path: Path) -> Any:
    if wanted is float and type(data) is int and abs(data) < 1e300:
        return float(data)
    if wanted is int and isinstance(data, float) and data.is_integer():
        return int(data)
    if not isinstance(data, wanted) or (isinstance(data, bool) and wanted is not bool):
        raise error_at(path, f"expected {_PLAIN_NAMES[wanted]}, not {quoted(data)}")
    if isinstance(data, float) and not math.isfinite(data):
        raise error_at(path, f"expected {_PLAIN_NAMES[wanted]}, not {data}")
    return data
