"""What people type into a field, as a value that a design can hold, and back. The system's locale plays no part."""

import re

from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import evaluate
from counterpoise.model.syntax import Call, Constant, Node, Value, names_in, parse, quoted
from counterpoise.model.units import Dimension, UnitSystem, display_unit, in_unit, number_text, parse_unit

_PIECES = re.compile(r"(?P<call>[^\W\d][\w.]*\s*\()|[^\W\d][\w.]*|(?P<number>\.?[0-9]+(?:[.,][0-9]+)*)|[();]")
_PLAIN = re.compile(r"[-+−]?\s*(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|(?:[0-9]+ +)?[0-9]+/[1-9][0-9]*)")
_TAKES_SEVERAL = ("min", "max", "atan2", "interp")
_INCH_UNIT = re.compile(r"\b(?:in|inch|inches|ft|foot|feet|yd|thou|lb[sfm]?|ozf?|kip|[kM]?psi|ksi|degF)\b|°F")
_EITHER_SYSTEM = re.compile(r"deg|°|degrees?|m?rad|radians?|turn|rev|%")


def _number_with_point(number: str) -> str:
    if "," not in number:
        return number
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", number):
        whole, decimal = number.replace(",", ""), number.replace(",", ".").rstrip("0").rstrip(".")
        raise DesignError(f"'{number}' could mean {whole} or {decimal}; type one of those")
    if re.fullmatch(r"[0-9]+,[0-9]+", number):
        return number.replace(",", ".")
    if re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?", number):
        return number.replace(",", "")
    if re.fullmatch(r"[1-9][0-9]{0,2}(\.[0-9]{3})+,[0-9]+", number):
        return number.replace(".", "").replace(",", ".")
    raise DesignError(f"{quoted(number)} is not a number; write it with one decimal point and no other separator")


def normalised(text: str) -> str:
    """An expression or a condition with decimal points, and commas between a function's values."""
    text = re.sub(r'(?<=[0-9])\s*["″”]', " in", " ".join(text.split()))
    text = re.sub(r"^([-+]?),(?=[0-9])", r"\g<1>0,", text)
    lists: list[bool] = []  # For each open bracket: whether commas separate values in it.

    def mend(piece: re.Match[str]) -> str:
        if piece["number"]:
            if "," in piece[0] and lists and lists[-1]:
                raise DesignError(f"in {quoted(text)} use decimal points, and put a space after each comma")
            return _number_with_point(piece[0])
        if piece[0].endswith("("):
            lists.append(piece[0][:-1].strip() in _TAKES_SEVERAL and ";" not in text)
        elif piece[0] == ")" and lists:
            lists.pop()
        return "," if piece[0] == ";" and lists else piece[0]

    return _PIECES.sub(mend, text)


def _has_unit(node: Node) -> bool:
    if isinstance(node, Call):
        return node.function in ("asin", "acos", "atan", "atan2") or any(map(_has_unit, node.arguments))
    return isinstance(node, Constant) and node.unit is not None


def read_entry(text: str, unit: str = "") -> Value:
    """Typed text as a value; numbers without any unit or name are in `unit`. Dimensions are left to `validate`."""
    text = normalised(text).removeprefix("=").strip()
    if unit and _PLAIN.fullmatch(text):
        text = f"{text} {unit}"
    node = parse(text)
    if names_in(text) or _has_unit(node):
        return text
    if not unit:
        if not isinstance(node, Constant):
            return text
        return int(node.value) if node.value.is_integer() and abs(node.value) < 1e15 else node.value
    if parse_unit(unit).offset:
        return f"{number_text(float(evaluate(text, {})), 12)} {unit}"
    return f"({text}) * 1 {unit}"


def entry_unit(value: Value | None, dimension: Dimension | None, system: UnitSystem) -> str:
    """The unit in which a field shows `value`: the one typed, if that belongs to the system on display."""
    node = None if value is None else parse(value)
    if isinstance(node, Constant) and node.unit is not None:
        if _EITHER_SYSTEM.fullmatch(node.spelling) or bool(_INCH_UNIT.search(node.spelling)) == (system == "inch"):
            return node.spelling
        if dimension is None or not dimension.matches(node.unit.dimension) or not dimension.angle:
            dimension = node.unit.dimension
    return "" if dimension is None else display_unit(dimension, system)


def entry_text(value: Value, dimension: Dimension | None, system: UnitSystem) -> str:
    """A value as a field shows it: a formula as typed, a number in the system on display."""
    node, unit = parse(value), entry_unit(value, dimension, system)
    if not isinstance(node, Constant):
        return str(value)
    if isinstance(value, str) and node.spelling == unit and len(value) - len(unit) <= 10:
        return value
    return in_unit(node.value, unit, 7 if node.spelling == unit else 6)
