"""Labels and tables of figures. Whatever text is passed in is escaped, so a user's names stay text."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Literal

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLabel

from counterpoise.model.units import Dimension, UnitSystem, display_unit, format_quantity, parse_unit
from counterpoise_studio.widgets import theme

State = Literal["good", "warning", "bad", "none"]
MARKS: dict[State, str] = {"good": "✓", "warning": "!", "bad": "✗", "none": ""}
_NOISE = 1e-7
"""In SI units. No length, force or moment of a real mechanism is this small."""


def figure_text(value: float, dimension: Dimension, system: UnitSystem, digits: int = 3) -> str:
    """An SI value to a few digits, or all before the point. Rounding noise is 0, and what is no number a dash."""
    if not math.isfinite(value):
        return "–"
    value = value if abs(value) > _NOISE else 0.0
    whole = f"{abs(value) / parse_unit(display_unit(dimension, system)).factor:.0f}"
    return format_quantity(value, dimension, system, max(digits, len(whole)))


def unbroken(figure: str) -> str:
    return figure.replace(" ", "\N{NO-BREAK SPACE}")


def prose(text: str) -> str:
    """Escaped, and with no line break between a number and its unit."""
    return re.sub(r"(?<=\d) (?=%|(?:mm|in|N|lbf?|kg|J)\b)", "&nbsp;", escape(text))


def heading(text: str) -> QLabel:
    return QLabel(f"<b>{escape(text)}</b>")


def advice(text: str = "") -> QLabel:
    """Plain text in grey, which says what to do."""
    label = QLabel(text, wordWrap=True, textFormat=Qt.TextFormat.PlainText)
    label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def rich_label() -> QLabel:
    label = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def table_html(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Plain texts as a table: names on the left, figures on the right."""

    def line(cells: Sequence[str], style: str = "") -> str:
        inner = [f"<td{style}>{escape(cells[0])}</td>"]
        inner += [f'<td align="right"{style}>{unbroken(escape(cell))}</td>' for cell in cells[1:]]
        return f"<tr>{''.join(inner)}</tr>"

    top = line(header, f' style="color: {theme.colours().muted}"') if any(header) else ""
    return f'<table width="100%" cellspacing="2">{top}{"".join(map(line, rows))}</table>'


def paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{prose(text)}</p>" for text in texts)


def figures_html(figures: Mapping[str, str], notes: Iterable[str]) -> str:
    muted = f'style="color: {theme.colours().muted}; padding-right: 8px"'
    rows = (f"<tr><td {muted}>{escape(label)}</td><td>{escape(text)}</td></tr>" for label, text in figures.items())
    return f'<table cellspacing="2">{"".join(rows)}</table>{paragraphs(notes)}'


def sentence(message: object) -> str:
    """A message with its full stop. It gets a capital only where it cannot begin with one of the user's names."""
    text = re.sub(
        r"^(the|with|there|this|no|nothing|it|add|give|choose|stays|holds|opens|hand|pin|meets)\b(?= )",
        lambda word: word[0].capitalize(),
        str(message),
    )
    return text if not text or text[-1] in ".?" else f"{text}."


def state_colour(state: State) -> str:
    c = theme.colours()
    return {"good": c.residual, "warning": c.warning, "bad": c.error, "none": c.text}[state]


def note(text: str) -> str:
    return f"<span style='color:{theme.colours().muted}'>{prose(text)}</span>"


def marked_lines(lines: Iterable[tuple[State, str]]) -> str:
    """Rich texts, each behind the mark of its state, so that colour is never the only sign."""
    rows = "".join(
        f"<tr><td width='16'><b style='color:{state_colour(state)}'>{MARKS[state]}</b></td><td>{text}</td></tr>"
        for state, text in lines
    )
    return rows and f"<table cellspacing='0'>{rows}</table>"
