"""The TOML form of a design."""

import re
import tomllib
from collections.abc import Iterator
from typing import Any

import tomli_w

from counterpoise.model import limits
from counterpoise.model.data import from_data, to_data
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError
from counterpoise.model.syntax import quoted

_WIDTH = 120
_LONGEST_ITEM = 200
_KEY_PART = r"""[ \t]*+(?:[\w-]{1,99}+|"[^"\n]{0,99}+"|'[^'\n]{0,99}+')[ \t]*+"""
_ENDLESS_KEY = re.compile(rf"[\n{{,\[](?:{_KEY_PART}\.){{100}}")
# Comments and single-quoted strings, which are read quickly, are matched only so that the quotes in them do not count.
_STRINGS = re.compile(
    r"""\#[^\n]*+ | '{3}(?:[^']++|'(?!''))*+'{0,5} | '[^'\n]*+'?
    | ( "{3}(?:[^"\\]++|\\.|"(?!""))*+"{0,5} | "(?:[^"\\\n]++|\\.)*+"? ) | ( [^\#'"]++ )""",
    re.VERBOSE | re.DOTALL,
)
_Keys = tuple[str, ...]


def from_toml(text: str) -> Design:
    _check_size(text)
    if not text.strip():
        raise DesignError("it is empty")
    try:
        return from_data(_parsed(text))
    except DesignError:
        raise
    except RecursionError:
        raise DesignError("not valid TOML: brackets or tables are nested too deeply") from None
    except ValueError as error:
        raise DesignError(f"not valid TOML: {error}{_advice(text, str(error))}") from None


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        if "\u00a0" not in text:
            raise
        return tomllib.loads(text.replace("\u00a0", " "))  # Text copied from a web page has no-break spaces.


def _check_size(text: str) -> None:
    """Counted roughly, because parsing a text that is far too large would take minutes."""
    limits.within(text.count("=") + text.count("{") + text.count("\n["), limits.TEXT_ENTRIES, "keys and tables")
    items = text.count(",") + text.count("\n")
    limits.within(items, limits.TEXT_NUMBERS, "list items and lines")
    quoted_so_far = bare = 0
    for found in _STRINGS.finditer(text) if len(text) > limits.TEXT_QUOTED else ():
        quoted_so_far, bare = quoted_so_far + found.end(1) - found.start(1), bare + found.end(2) - found.start(2)
        limits.within(quoted_so_far, limits.TEXT_QUOTED, "characters between double quotes")
    limits.within(bare - _LONGEST_ITEM * items, limits.TEXT_OVERLONG, "characters in overlong words and numbers")
    if _ENDLESS_KEY.search("\n" + text):
        raise DesignError("not valid TOML: brackets or tables are nested too deeply")


def _advice(text: str, message: str) -> str:
    """Show the line at fault, and name the slips that people make most."""
    found = re.search(r"at line (\d+)", message)
    if found is None:
        return ""
    line = text.split("\n")[int(found[1]) - 1]
    if re.search("[“”„‘’]", line):
        return f': {quoted(line)}; use straight quotes, as in "200 mm"'
    if re.search(r"[=\[,]\s*-?[\d.]+ ?[A-Za-z°]", re.sub(r'"[^"]*"', "", line)):
        return f': {quoted(line)}; a value with a unit goes in quotes, as in "200 mm"'
    return f": {quoted(line)}"


def to_toml(design: Design) -> str:
    """Laid out as a person would write it: one line for each body, joint or element that fits on one."""
    text = "\n".join(_section((), to_data(design) or {"name": ""})).lstrip("\n") + "\n"
    _check_size(text)  # What could not be opened again is not saved.
    return text


def _section(keys: _Keys, table: dict[str, Any]) -> Iterator[str]:
    lines: list[str] = []
    later: dict[str, Any] = {}
    for key, value in table.items():
        if not isinstance(value, dict):
            lines.append(_wrapped(key, value))
            continue
        # Once one entry has a heading of its own, all that follow need one too, or their order would change.
        entry = [] if later or keys in ((), ("sweeps",)) else _entry(key, value)
        if entry and max(map(len, entry)) <= _WIDTH:
            lines += entry
        else:
            later[key] = value
    if keys and (lines or not later):
        yield f"\n[{_dotted(*keys)}]"
    yield from lines
    for key, value in later.items():
        yield from _section((*keys, key), value)


def _entry(key: str, table: dict[str, Any]) -> list[str]:
    if table and (key == "vary" or list(table) == ["points"]):
        return [f"{_dotted(key, inner)} = {_inline(value)}" for inner, value in table.items()]
    return [f"{_dotted(key)} = {_inline(table)}"]


def _wrapped(key: str, value: Any) -> str:
    start = f"{_dotted(key)} = "
    if not isinstance(value, list):
        return start + _inline(value)
    items = [_inline(item) for item in value]
    if len(start) + sum(len(item) + 2 for item in items) <= _WIDTH or not items:
        return f"{start}[{', '.join(items)}]"
    each = 1 if isinstance(value[0], str) else max(1, (_WIDTH - 4) // (max(map(len, items)) + 2))
    rows = "".join(f"    {', '.join(items[at : at + each])},\n" for at in range(0, len(items), each))
    return f"{start}[\n{rows}]"


def _dotted(*keys: str) -> str:
    return ".".join(key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _inline(key) for key in keys)


def _inline(value: Any) -> str:
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, dict):
        pairs = ", ".join(f"{_dotted(key)} = {_inline(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, str) and re.fullmatch(r"[A-Za-z0-9+/=]{1000,}", value):
        return f"'{value}'"  # An image. Between these quotes it is written and read many times faster.
    # Half of a surrogate pair can be pasted into a field, but no file can hold it.
    plain = re.sub("[\ud800-\udfff]", "\ufffd", value) if isinstance(value, str) else value
    return tomli_w.dumps({"v": plain})[len("v = ") : -1]
