"""The wire that a catalogue names, wherever it does so. It is never taken for a stronger one."""

import re
from collections.abc import Sequence
from functools import cache

from counterpoise.files.table_columns import Imported
from counterpoise.files.text import folded
from counterpoise.parts.stock import Material

# These name a whole family, so they count only where nothing else is said of the grade.
_FAMILIES = frozenset((
    "steel", "stahl", "springsteel", "federstahl", "en102701", "bronze",
    "stainless", "stainlesssteel", "inox", "edelstahl", "rostfrei", "ss", "sst", "en102703", "a313",
))  # fmt: skip
_NO_GRADE = re.compile(
    "spring|springs|steel|wire|carbon|draht|zinc|plated|galvani[sz]ed|verzinkt|passivated|plain|bright|blank|oiled|"
    "black|oxide|coated|phosphated|finish|din|en|astm|aisi|type|grade|material|werkstoff|to|per"
)
_OTHER_ALLOYS = re.compile(
    r"inconel|monel|hastelloy|nimonic|elgiloy|titan|brass|messing|beryll|copper\b(?! ?(?:plat|coat))|kupfer|alumin|"
    r"annealed|\b1[57]-[47]\b|\b1\.4\d{3}\b|\bv[24]a\b"
)
_SPEAKS_OF_WIRE = re.compile(r"steel|stahl|alloy|material|werkstoff|aisi|astm|10270|17223|17224|^\d[\d.]+$")
_STANDARDS = ("din", "en", "iso", "bs", "ams", "g", "ral")
_DITTO = ("", "ditto", "dto", "dito", "do", "same", "desgl")
_COMPARED_AT = 0.002


def _atoms(text: str) -> list[str]:
    """`AISI316L` is aisi, 316, l. A spreadsheet drops the last zeros of a grade such as 1.4310."""
    text = re.sub(r"(?<![\d.])1[.,](\d{2,4})(?![\d.])", lambda found: f"1.{found[1]:0<4}", text)
    return [folded(atom) for atom in re.findall(r"\d+|[^\W\d_]+", text[:300])]


def _weakest(materials: Sequence[Material]) -> str:
    """Stainless and non-ferrous wires are allowed a smaller share of their strength."""

    def strength(each: Material) -> tuple[bool, float]:
        return each.family in ("cold_drawn", "tempered"), float(each.at(_COMPARED_AT).tensile_strength)

    return min(materials, key=strength).name


def _named(text: str, materials: Sequence[Material]) -> tuple[list[Material], list[Material], list[tuple[str, str]]]:
    """The grades and the families that a text names, and each word that is left over with the one before it."""
    atoms, names = _atoms(text), {folded(name): m for m in materials for name in (*m.also_called, m.name)}
    grades, families, rest, at = list[Material](), list[Material](), [], 0
    while at < len(atoms):
        end = next((end for end in range(len(atoms), at, -1) if "".join(atoms[at:end]) in names), 0)
        if end:
            (families if (name := "".join(atoms[at:end])) in _FAMILIES else grades).append(names[name])
        else:
            rest.append((atoms[at - 1] if at else "", atoms[at]))
        at = end or at + 1
    return grades, families, rest


def _meant(grades: list[Material], families: list[Material]) -> str:
    """A family counts beside a grade of another: `hard drawn stainless` is not the carbon steel of that name."""
    others = [
        each for each in families if each.family != "cold_drawn" and each.family not in {g.family for g in grades}
    ]
    # `EN 10270-1 spring steel` is as plain as it gets; of two words for one family the first says most.
    return _weakest(grades + others[:1] or families)


def material_called(text: str, materials: Sequence[Material]) -> str:
    """The material that a catalogue's cell means: of several the weakest, and nothing if any grade is unknown."""
    grades, families, rest = _named(text, materials)
    if grades:
        unknown = any(
            re.fullmatch(r"\d{3,4}", word) and before not in _STANDARDS and not re.fullmatch(r"20\d\d", word)
            for before, word in rest
        )
    else:
        unknown = not families or not all(_NO_GRADE.fullmatch(word) for _, word in rest)
    return "" if unknown or _is_other_alloy(text, materials) else _meant(grades, families)


def _is_other_alloy(text: str, materials: Sequence[Material]) -> bool:
    return any(not _named(found, materials)[0] for found in _OTHER_ALLOYS.findall(text.casefold()))


def _in_prose(text: str, materials: Sequence[Material]) -> str | None:
    """The material that a title or a description speaks of; empty if it is an unknown one, None if there is none."""
    grades, families, rest = _named(text, materials)
    is_stainless = any(each.family == "stainless" for each in families)
    unknown = is_stainless and not grades and any(re.fullmatch(r"[346]\d\d", word) for _, word in rest)
    if unknown or _is_other_alloy(text, materials):
        return ""
    return _meant(grades, families) if grades or families else None


def materials_of(imported: Imported, materials: Sequence[Material]) -> list[tuple[str | None, str]]:
    """For each row its material, and the words that name it. Empty if that is unknown; None if nothing names one.

    A row's own cell or description comes first, then the cell or section above it, then the title and the notes.
    """
    table, empty = imported.table, ("",) * len(imported.rows)
    in_cell = cache(lambda text: material_called(text, materials))
    in_prose = cache(lambda text: _in_prose(text, materials))
    around = (*reversed(table.title.split("\n")), table.sheet, *table.notes.split("\n"))
    above: tuple[str | None, str] = next(((in_prose(t), t) for t in around if in_prose(t) is not None), (None, ""))
    sections, found = sorted(table.sections.items(), reverse=True), []
    cells, descriptions = imported.texts.get("material", empty), imported.texts.get("description", empty)
    for row, cell, description in zip(imported.rows, cells, descriptions, strict=True):
        while sections and sections[-1][0] < row:
            line = sections.pop()[1]
            if in_prose(line) is not None or _SPEAKS_OF_WIRE.search(line.casefold()):
                words = re.sub(r"(?i)\b(?:extension|compression|tension|(?:zug|druck)federn|aus|in|of)\b", "", line)
                is_general = not _named(line, materials)[0] and re.search(r"10270|1722[34]|\d{3}", line)
                above = (in_cell(words) if is_general else in_prose(line) or "", line)
        if folded(cell) not in _DITTO:
            above = in_cell(cell), cell
        own = in_prose(description) if folded(cell) in _DITTO else None
        found.append(above if own is None else (own, description))
    return found
