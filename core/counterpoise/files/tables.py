"""The one reader for tables: CSV and XLSX as people save them."""

import math
import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from counterpoise.files.errors import FileError, FilePath, naming
from counterpoise.files.table_cells import (
    BLANKS,
    Cell,
    Decimal,
    PlainColumn,
    Reading,
    as_force,
    plain_column,
    reading,
    spelt_unit,
    split_heading,
)
from counterpoise.files.table_export import FORMULA_STARTS
from counterpoise.files.table_grid import Grid, read_grid
from counterpoise.files.text import folded, read_bytes
from counterpoise.model import limits
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Array
from counterpoise.model.syntax import quoted
from counterpoise.model.units import NUMBER, Dimension, Unit, dimension_name, display_unit, parse_unit

_TOTALS = ("total", "totals", "sum", "mean", "average", "summe", "gesamt", "mittelwert", "totaal", "totale", "moyenne")


@dataclass(frozen=True)
class Column:
    """`heading` is as written; `name` is that without its unit. `unit` comes from the heading or else from the cells.

    `rows` are the cells' row numbers in the file. `decimal` settles a number such as 1,250, if anything does.
    Nothing is judged until `numbers` is called, so a column that nobody needs cannot spoil a table.
    """

    heading: str
    name: str
    unit: str
    cells: tuple[Cell, ...]
    rows: tuple[int, ...]
    decimal: Decimal | None
    file: str
    unit_in_heading: bool
    plain: PlainColumn | None = field(default=None, repr=False, compare=False)

    @cached_property
    def texts(self) -> tuple[str, ...]:
        return tuple(map(_text, self.cells))

    @cached_property
    def is_numeric(self) -> bool:
        return _mostly_numbers(self.cells)

    @property
    def dimension(self) -> Dimension | None:
        return parse_unit(self.unit).dimension if self.unit else None

    def fits(self, dimension: Dimension) -> bool:
        """Whether the column's own unit measures `dimension`. Pounds and kilograms may stand for their weight."""
        return _unit_for(self.unit, dimension) is not None

    def numbers(self, dimension: Dimension | None = None, unit: str | None = None, *, required: bool = False) -> Array:
        """The column in SI, with NaN for blank cells unless they are `required`.

        `dimension` is what it must measure. `unit` replaces the heading's; a cell's own unit always counts.
        """
        fallback = (self.unit if self.unit_in_heading else "") if unit is None else spelt_unit(unit)
        if fallback is None:
            raise FileError(f"{self.file}: column {quoted(self.heading)}: unknown unit '{unit}'")
        if dimension == NUMBER and unit is None and not self.fits(NUMBER):
            fallback = ""  # In `Coils N` the letter is a symbol.
        wanted = dimension or self.dimension
        scale = parse_unit(fallback) if wanted is None else _unit_for(fallback, wanted)
        if self.plain is not None and self.plain.mark in (None, self.decimal) and scale is not None:
            values = self.plain.numbers * scale.factor + scale.offset
            if not (np.abs(values) > limits.MAGNITUDE).any() and not (required and np.isnan(values).any()):
                return values
        known: dict[Cell, float] = {}
        for row, cell in zip(self.rows, self.cells, strict=True):
            if cell not in known:
                try:
                    known[cell] = self._number(cell, dimension, fallback, required)
                except DesignError as error:
                    raise FileError(f"{self.file}: row {row}, column {quoted(self.heading)}: {error}") from None
        return np.array([known[cell] for cell in self.cells], float)

    def _number(self, cell: Cell, dimension: Dimension | None, fallback: str, required: bool) -> float:
        if _is_blank(cell):
            if required:
                raise DesignError("a number is missing")
            return math.nan
        found = reading(cell)
        if found is None:
            raise DesignError(f"{quoted(cell)} is not a number, or its unit is unknown")
        spelling, wanted = found.unit or fallback, dimension or self.dimension
        unit = parse_unit(spelling) if wanted is None else _unit_for(spelling, wanted)
        if unit is None:
            assert wanted is not None
            if spelling:
                raise DesignError(f"{spelling} is not a unit for {dimension_name(wanted)}")
            example = f"{self.name} ({display_unit(wanted)})"
            raise DesignError(f"{quoted(_text(cell))} has no unit; give one in the heading, as in {quoted(example)}")
        value = _settled(found, self.decimal, cell) * unit.factor + unit.offset
        if not abs(value) <= limits.MAGNITUDE:
            raise DesignError(f"{quoted(cell)} is too large")
        return value


@dataclass(frozen=True)
class DataTable:
    """`title` is whatever stands above the header. `sheets` lists a workbook's sheets, of which this is `sheet`."""

    columns: tuple[Column, ...]
    title: str = ""
    sheet: str = ""
    sheets: tuple[str, ...] = ()

    @property
    def row_count(self) -> int:
        return len(self.columns[0].cells)

    def find(self, *names: str) -> Column | None:
        """The column with the first of these names that any has, whatever its case, accents and spacing."""
        matches = (c for name in names for c in self.columns if folded(name) in (folded(c.name), folded(c.heading)))
        return next(matches, None)


def read_table(path: FilePath, *, sheet: str | None = None, decimal: Decimal | None = None) -> DataTable:
    """Read CSV, tab-separated text or XLSX. Without a `sheet`, the first that holds numbers is taken.

    `decimal` is needed only where the file itself does not show whether 1,250 is more than a thousand.
    """
    with naming(path):
        grid = read_grid(read_bytes(path), sheet)
        if not grid.rows:
            raise DesignError("it holds no table")
        title, headings, body = _parts(grid)
        width = max(len(headings), *map(len, body.values()))
        cells = list(zip(*(row + [""] * (width - len(row)) for row in body.values()), strict=True))
        plain = [plain_column(column) for column in cells]
        marks = list(map(_marks, cells, plain))
        shared: set[Decimal] = set().union(*marks)
        if not shared and grid.delimiter != ";":
            shared = _unopposed_point(cells)
        columns, rows, file = [], tuple(body), os.fspath(path)
        for index, (heading, column) in enumerate(zip(headings + [""] * (width - len(headings)), cells, strict=True)):
            if heading or any(cell != "" for cell in column):
                seen = marks[index] or shared
                mark = decimal or (next(iter(seen)) if len(seen) == 1 else None)
                name, unit = split_heading(heading := heading or f"Column {index + 1}")
                own = unit or ("" if plain[index] else _unit_in_cells(column))
                columns.append(Column(heading, name, own, column, rows, mark, file, bool(unit), plain[index]))
        return DataTable(tuple(columns), title, grid.sheet, grid.sheets)


def _unit_in_cells(cells: tuple[Cell, ...]) -> str:
    return next((each.unit for each in map(reading, cells) if each and each.unit), "") if _mostly_numbers(cells) else ""


def _text(cell: Cell) -> str:
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    return cell[1:] if cell.startswith("'") and cell[1:].startswith(FORMULA_STARTS) else cell


def _is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.casefold() in BLANKS


def _mostly_numbers(cells: Iterable[Cell]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    sample = [cell for cell in filled[:: len(filled) // 500 + 1] if not _is_blank(cell)]
    return bool(sample) and 2 * sum(reading(cell) is not None for cell in sample) >= len(sample)


def _unit_for(spelling: str, dimension: Dimension) -> Unit | None:
    units = (parse_unit(each) for each in (spelling, as_force(spelling)))
    return next((unit for unit in units if unit.dimension == dimension), None)


def _marks(cells: Iterable[Cell], plain: PlainColumn | None) -> set[Decimal]:
    """The decimal marks of the numbers that can be read in only one way."""
    if plain is not None:
        return {plain.mark} if plain.mark and plain.certain else set()
    if not _mostly_numbers(cells):
        return set()
    readings = [found for found in map(reading, set(cells)) if found is not None]
    return {"," if each.with_point is None else "." for each in readings if None in each[:2]}


def _unopposed_point(columns: Iterable[Iterable[Cell]]) -> set[Decimal]:
    """Where no number has a comma and no semicolon hints at one, 1.250 is what it seems."""
    commas = (cell for column in columns for cell in column if isinstance(cell, str) and "," in cell)
    return set() if any(map(reading, commas)) else {"."}


def _settled(found: Reading, decimal: Decimal | None, cell: Cell) -> float:
    point, comma, _ = found
    if point is None or comma is None or point == comma:
        return (comma if point is None else point) or 0.0
    if decimal is None:
        low, high = sorted((point, comma), key=abs)
        raise DesignError(
            f"{quoted(cell)} could mean {low:g} or {high:g}; choose the decimal mark, or write it as one of those "
            "with no thousands separator and other than three decimals"
        )
    return point if decimal == "." else comma


def _parts(grid: Grid) -> tuple[str, list[str], dict[int, list[Cell]]]:
    """The title, the headings and the rows of data."""
    rows = grid.rows
    header, units = _header_rows(rows)
    above = (row for at, row in rows.items() if at < abs(header))
    title = "\n".join(" ".join(_text(cell) for cell in row if cell != "") for row in above)
    names = rows.get(header, [])
    headings = [_text(cell) for cell in names]
    if headings:
        headings[0] = headings[0].removeprefix("# ")
    for index, unit in enumerate(rows.get(units, [])[: len(headings)]):
        below, above_it = _bare_unit(unit), split_heading(headings[index])[1]
        if below and not above_it:
            headings[index] += f" ({below})"
        elif below and parse_unit(below) != parse_unit(above_it):
            raise DesignError(f"row {units}, column {quoted(headings[index])}: {below} is not the heading's unit")
    start = max(header + 1, units + 1, -header)
    body = {at: row for at, row in rows.items() if at >= start and row not in (names, rows.get(units))}
    if max(map(len, rows.values())) > 1:
        body = {at: row for at, row in body.items() if not _is_comment(row)}
        while len(body) > 1 and _is_note(body[last := next(reversed(body))]):
            del body[last]
    if not body:
        raise DesignError("it has a header but no rows")
    for at, row in body.items():
        if grid.delimiter in (",", " ") and 0 < len(names) < len(row):
            raise DesignError(
                f"row {at}, column {len(row)}: the header has only {len(names)} columns; "
                "if the numbers have decimal commas, separate the columns with semicolons"
            )
    return title, headings, body


def _is_note(row: list[Cell]) -> bool:
    """What people put under a table: a remark, or a row of totals."""
    return (len(row) == 1 and reading(row[0]) is None) or folded(str(row[0])) in _TOTALS


def _is_comment(row: list[Cell]) -> bool:
    return str(row[0]).startswith(("#", "//")) and not any(map(reading, row))


def _bare_unit(cell: Cell) -> str | None:
    return spelt_unit(str(cell).strip("()[] ")[:40])


def _header_rows(rows: dict[int, list[Cell]]) -> tuple[int, int]:
    """The numbers of the header's row and of a row of units under it, or 0. Without a header, minus the first row's."""
    top = dict(list(rows.items())[:400])
    counts = Counter(index for row in top.values() for index, cell in enumerate(row) if reading(cell) is not None)
    numeric = {index for index, count in counts.items() if 2 * count > max(counts.values())}

    def numbers_in(row: list[Cell]) -> int:
        return sum(reading(row[index]) is not None for index in numeric if index < len(row))

    def filled(at: int) -> int:
        return sum(not _is_blank(cell) for cell in rows[at])

    if not numeric:
        return max(top, key=filled), 0
    most = max(map(numbers_in, top.values()))
    usual = Counter(filled(at) for at, row in top.items() if numbers_in(row)).most_common(1)[0][0]
    first = next(at for at, row in top.items() if 2 * numbers_in(row) > most and 2 * filled(at) >= usual)
    above = [at for at, row in top.items() if at < first and not numbers_in(row) and len(row) > min(numeric)]
    units = 0
    if len(above) > 1 and all(_bare_unit(cell) is not None for i, cell in enumerate(rows[above[-1]]) if i in numeric):
        units = above.pop()
    above = [at for at in above if 2 * filled(at) > min(usual, len(numeric))]
    if units and not above:
        return units, 0  # What looked like units under a title are headings such as `m` and `s`.
    if not above:
        return -next(at for at, row in top.items() if numbers_in(row)), 0
    return max(reversed(above), key=filled), units
