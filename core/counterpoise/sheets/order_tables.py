"""The order sheet as XLSX or CSV. Figures are numbers, with their units in a column of their own."""

from collections.abc import Iterator
from pathlib import Path

from counterpoise.files.errors import FilePath
from counterpoise.files.table_export import write_table, write_workbook
from counterpoise.model.units import UnitSystem
from counterpoise.parts.figures import Measure, digits_of, unit_of
from counterpoise.parts.order import Order
from counterpoise.sheets.items import Item
from counterpoise.sheets.layout import title_rows
from counterpoise.sheets.order_pdf import margin_text, terms_of, warning_text
from counterpoise.sheets.part_items import items_of
from counterpoise.sheets.torsion_setting import prestressing_steps

_COLUMNS = ("Section", "Field", "Value", "Unit", "Limit", "Remark")
_Line = tuple[object, ...]


def _item_lines(item: Item, system: UnitSystem) -> Iterator[_Line]:
    def number(value: float, measure: Measure) -> float:
        return float(digits_of(value, measure, system, 6))

    for label, value in (("Part", item.title), ("Quantity", item.quantity), ("Description", item.summary)):
        yield "Item", label, value
    if item.status:
        yield "Item", "Checks", item.status
    for section, rows in item.sections.items():
        for row in rows:
            if isinstance(row.value, str):
                yield section, row.label, row.value
            else:
                remark = row.remark.replace("+ ", "plus ")  # A leading plus would have to be escaped in CSV.
                yield section, row.label, number(row.value, row.measure), unit_of(row.measure, system), None, remark
    for check in item.checks:
        actual, limit = (number(float(value), check.measure) for value in (check.actual, check.limit))
        verdict = f"passes by {margin_text(check)}".replace("by ample", "amply") if check.passes else margin_text(check)
        remark = f"At {'least' if check.at_least else 'most'} the limit: {verdict}. {check.method}"
        yield "Checks", check.name, actual, unit_of(check.measure, system), limit, remark
    yield from (("Notes", "Advice", None, None, None, warning_text(check, system)) for check in item.warnings)
    yield from (("Notes", "Note", None, None, None, note) for note in item.notes)


def write_order_table(order: Order, path: FilePath, system: UnitSystem) -> None:
    items = list(enumerate(items_of(order, system), start=1))
    general = [("Title block", *row) for row in title_rows(order.design)] + [("Terms", "Terms", terms_of(order))]
    general += [("Terms", "Caution", caution) for caution in order.cautions]
    steps = enumerate(prestressing_steps(order.parts, system), start=1)
    general += [("Order of prestressing", f"Step {number}", step) for number, step in steps]
    if Path(path).suffix.lower() == ".csv":
        lines: list[_Line] = [(None, None, *line) for line in general]
        lines += [(number, item.name, *line) for number, item in items for line in _item_lines(item, system)]
        write_table(path, ("Item", "For", *_COLUMNS), ((*line, *[None] * (8 - len(line))) for line in lines))
        return
    listed = [(number, item.quantity, item.name, item.title, item.summary, item.status) for number, item in items]
    write_workbook(
        path,
        [
            ("Parts list", ("Item", "Quantity", "For", "Part", "Description", "Checks"), listed),
            ("Project", _COLUMNS[:3], general),
            *((f"{number} {item.title}", _COLUMNS, _item_lines(item, system)) for number, item in items),
        ],
    )
