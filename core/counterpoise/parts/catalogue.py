"""A supplier's table, for a kind of part that has a reader."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from counterpoise.files.errors import FilePath, naming
from counterpoise.files.table_columns import Imported, Wanted, take
from counterpoise.files.tables import read_table
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Mask
from counterpoise.model.ordering import Part
from counterpoise.parts.catalogue_reader import CatalogueReader, Columns, Range
from counterpoise.parts.figures import record_of
from counterpoise.parts.kind import Kind
from counterpoise.parts.requirements import Requirement
from counterpoise.parts.sizing import KINDS, kinds_for


@dataclass(frozen=True)
class Catalogue:
    """The usable rows, as arrays of a part's fields in SI; NaN where an optional one is not given.

    `fill_range` is the least and greatest force of parts that are filled. Where those differ it is filled to order,
    and its `force` is the nearest to the design's.
    """

    kind: Kind
    reader: type[CatalogueReader]
    numbers: Columns
    texts: dict[str, list[str]]
    remarks: tuple[str, ...]
    fill_range: Range | None = None

    def __len__(self) -> int:
        return len(self.texts["part_number"])

    def part(self, row: int, requirement: Requirement, force: float | None = None) -> Part:
        fields: dict[str, Any] = {key: column[row] for key, column in self.numbers.items() if np.isfinite(column[row])}
        fields |= {key: column[row] for key, column in self.texts.items()} | {"source": "catalogue"}
        if force is not None and self.fill_range is not None:
            fields["force"] = np.clip(force, *(end[row] for end in self.fill_range))
        part: Part = record_of(self.kind.record, fields, requirement.rules.stock)
        return part


def catalogue_kind(requirement: Requirement) -> Kind | None:
    return next((kind for kind in kinds_for(requirement) if kind.reader), None)


def _kind_and_reader(requirement: Requirement) -> tuple[Kind, type[CatalogueReader]]:
    if (kind := catalogue_kind(requirement)) is None or kind.reader is None:
        *others, last = dict.fromkeys(f"{each.title.lower()}s" for each in KINDS.values() if each.reader)
        raise DesignError(f"{requirement.label}: catalogues are read for {', '.join(others)} and {last}")
    return kind, kind.reader


def columns_for(requirement: Requirement) -> tuple[Wanted, ...]:
    return _kind_and_reader(requirement)[1].columns


def read_catalogue(path: FilePath, requirement: Requirement) -> Catalogue:
    """With the columns that are recognised, unconfirmed."""
    imported = take(read_table(path), columns_for(requirement))
    with naming(path):
        return catalogue_of(imported, requirement)


def _is_own_kind(imported: Imported, own: Kind) -> Mask:
    """By a row's cell, or else by the section that it stands in."""

    def kinds_in(text: str) -> list[Kind]:
        kinds = [kind for kind in KINDS.values() if kind.trade_words and re.search(kind.trade_words, text.lower())]
        return [kind for kind in kinds if kind.is_gas] or kinds  # A "gas compression spring" is no coil.

    cells = imported.texts.get("type", ("",) * len(imported.rows))
    named = {text: kinds_in(text) for text in set(cells)}
    lines = {at: kinds for at, line in sorted(imported.table.sections.items()) if (kinds := kinds_in(line))}
    above = [[], *lines.values()]
    sections = (above[at] for at in np.searchsorted(list(lines), imported.rows))
    return np.array([own in (named[cell] or kinds or [own]) for cell, kinds in zip(cells, sections, strict=True)])


def catalogue_of(imported: Imported, requirement: Requirement) -> Catalogue:
    """Rows that cannot be used are left out, and `remarks` says how many and why."""
    try:
        with np.errstate(all="ignore"):
            return _catalogue(imported, requirement)
    except DesignError as error:
        raise DesignError(" ".join([f"{error}".removesuffix(".") + ".", *imported.remarks]).removesuffix(".")) from None


def _catalogue(imported: Imported, requirement: Requirement) -> Catalogue:
    kind, reader = _kind_and_reader(requirement)
    table = reader(imported, requirement)
    table.keep(_is_own_kind(imported, kind), "they are another kind of spring")
    numbers = table.read() | {"mass": np.where(table.given["mass"] > 0, table.given["mass"], np.nan)}
    if not len(kept := np.flatnonzero(table.kept)):
        raise DesignError(f"no row can be used. {' '.join(table.remarks)}")
    names = [text or f"row {row}" for text, row in zip(table.texts("part_number"), imported.rows, strict=True)]
    texts = {"part_number": names, "supplier": list(table.texts("supplier")), "material": table.materials}
    return Catalogue(
        kind,
        reader,
        {key: column[kept] for key, column in numbers.items()},
        {key: [column[row] for row in kept] for key, column in texts.items()},
        (*imported.remarks, *table.remarks),
        table.fill_range and (table.fill_range[0][kept], table.fill_range[1][kept]),
    )
