"""Tables as CSV or XLSX. Text stays text: nothing that a user typed can become a formula."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from numbers import Integral, Real
from pathlib import Path
from typing import Any

from counterpoise.files.atomic import replacing
from counterpoise.files.errors import FileError, FilePath

Row = Sequence[object]
XLSX_ROWS = 1_048_576
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
FORMULA_STARTS = ("=", "+", "-", "@")


def write_table(path: FilePath, header: Sequence[str], rows: Iterable[Row], sheet: str = "Table") -> None:
    """The suffix chooses the form. None and NaN are empty cells. Rows are written as they come, and not kept."""
    suffix = Path(path).suffix.lower()
    if suffix == ".xlsx":
        write_workbook(path, [(sheet, header, rows)])
    elif suffix == ".csv":
        # The byte-order mark is what makes Excel read UTF-8.
        with replacing(path) as temporary, temporary.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows(map(_csv_cell, row) for row in chain([header], rows))
    else:
        raise FileError(f"{path}: a table is saved as .csv or .xlsx")


def _plain(value: object) -> str | float | None:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else _plain(float(value))
    return _NOT_IN_XML.sub(" ", str(value))


def _csv_cell(value: object) -> object:
    plain = _plain(value)
    return f"'{plain}" if isinstance(plain, str) and plain.lstrip().startswith(FORMULA_STARTS) else plain


def write_workbook(path: FilePath, sheets: Iterable[tuple[str, Sequence[str], Iterable[Row]]]) -> None:
    """An XLSX file with a sheet for each title, header and rows."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    with replacing(path) as temporary:
        for title, header, rows in sheets:
            page = book.create_sheet(re.sub(r"[\\/*?:\[\]']", " ", str(_plain(title)))[:31].strip() or "Table")
            try:
                _fill(page, header, iter(rows), path)
            finally:
                page.close()
        book.save(temporary)


def _fill(page: Any, header: Sequence[str], rows: Iterable[Row], path: FilePath) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: object, bold: bool = False) -> object:
        plain = _plain(value)
        if not isinstance(plain, str):
            return plain
        text = WriteOnlyCell(page, plain)
        text.data_type = "s"
        if bold:
            text.font = Font(bold=True)
        return text

    first = [row for _, row in zip(range(200), rows, strict=False)]
    for index, title in enumerate(header):
        texts = [title, *(text for row in first if index < len(row) and isinstance(text := row[index], str))]
        page.column_dimensions[get_column_letter(index + 1)].width = min(70, max(12, *(len(t) + 2 for t in texts)))
    page.freeze_panes = "A2"
    page.append([cell(title, bold=True) for title in header])
    for number, row in enumerate(chain(first, rows), start=2):
        if number > XLSX_ROWS:
            raise FileError(f"{path}: a sheet holds at most {XLSX_ROWS:,} rows; save the table as .csv")
        page.append([cell(value) for value in row])
