"""The order sheet as a PDF: a parts list, then a page for each part."""

from collections.abc import Sequence

from counterpoise.model.elements import JointElement
from counterpoise.model.units import UnitSystem
from counterpoise.parts.checks import Check
from counterpoise.parts.figures import text_of
from counterpoise.parts.order import Order
from counterpoise.sheets.charts import chart_marks
from counterpoise.sheets.drafting import BOX
from counterpoise.sheets.items import Item, Row
from counterpoise.sheets.layout import Block, Flow, beside, heading, paragraph, picture, stacked, table_row
from counterpoise.sheets.mounting import Mount, mounts_of
from counterpoise.sheets.mounting_drawing import both_ends, mounting_page
from counterpoise.sheets.order_content import Content, content_of
from counterpoise.sheets.paper import Paper, Text, pdf_of, placed, width_of
from counterpoise.sheets.part_items import service_temperatures
from counterpoise.sheets.torsion_setting import prestressing_steps
from counterpoise.sketch.primitives import Colour
from counterpoise.studies.verdict import Verdict

_CLAIM = " No conformity with a standard is claimed: where a tolerance grade is named, the maker confirms its figures."
_SENSE = " Counter-clockwise is the way in which a joint's angle grows: as seen with its axis pointing at the viewer."
_AMBER: Colour = "selection"
_PICTURE_HEIGHT, _LEAST_PICTURE = 260.0, 150.0
_GUTTER, _CHART_HEIGHT, _LEAST_CHART, _LEAST_SCALE = 16.0, 135.0, 84.0, 0.72


def _climate(order: Order, system: UnitSystem) -> str:
    struts = [sized.figures.is_gas for sized in order.parts]
    if (span := service_temperatures(order.design)) is None:
        return "room temperature."
    service = " to ".join(text_of(each, "temperature", system) for each in span)
    return f"service from {service}." + " The strength of metal parts is that at room temperature." * (not all(struts))


def terms_of(order: Order, system: UnitSystem) -> str:
    twists = any(isinstance(sized.requirement.element, JointElement) for sized in order.parts)
    return (
        f"Sized by the methods named on each page, for slow motion and {_climate(order, system)}{_CLAIM}"
        + _SENSE * twists
        + "".join(f" {remark}" for remark in order.remarks)
    )


def margin_text(check: Check) -> str:
    percent = round(100 * float(check.margin), 1) + 0.0
    if not check.passes:
        return f"FAILS, {min(percent, -0.1):.3g} %" if percent > -1000 else "FAILS"
    return "ample" if percent >= 1000 else f"{percent:.3g} %"


def warning_text(check: Check, system: UnitSystem) -> str:
    actual = text_of(float(check.actual), check.measure, system)
    return f"{check.name} is {actual} (advised {check.limit_text(system)}). {check.method}."


def verdict_lines(flow: Flow, verdict: Verdict) -> list[Block]:
    blocks = paragraph(verdict.headline, flow.width, 10, True) if verdict.headline else []
    blocks += paragraph(verdict.fault, flow.width, 9, True, "fault") if verdict.unmet else []
    for text in verdict.warnings:
        blocks += _warning(flow, text)
    return blocks + [line for text in verdict.facts for line in paragraph(text, flow.width, 8.2)]


def _warning(flow: Flow, text: str) -> list[Block]:
    return [Block([], 2), *paragraph(f"WARNING. {text}", flow.width, 7.8, True, _AMBER), Block([], 2)]


def parts_list(flow: Flow, items: Sequence[Item], verdict: Verdict) -> list[Block]:
    widths = flow.shares(5, 4.5, 12, 14.5, 49, 15)
    blocks = table_row(("Item", "Qty", "For", "Part", "Description", "Checks"), widths, bold=True)
    for number, item in enumerate(items, start=1):
        cells = (str(number), str(item.quantity), item.name, item.title, item.summary, item.status(verdict.brief))
        failing, warned = item.failures or (verdict.unmet and item.checks), item.alerts
        blocks += table_row(cells, widths, colour="fault" if failing else _AMBER if warned else "ink")
    for number, item in enumerate(items, start=1):
        blocks += [line for alert in item.alerts for line in _warning(flow, f"Item {number}: {alert.text}")]
    return blocks


def _rows(title: str, rows: Sequence[Row], width: float, system: UnitSystem, bold: bool) -> list[Block]:
    blocks = [heading(title, width)] if rows else []
    for row in rows:
        if isinstance(row.value, str):
            blocks += table_row((row.label, row.value), (0.41 * width, 0.59 * width))
        else:
            wide = not row.remark or width_of(row.text(system), 7.8, bold) > 0.31 * width - 5
            widths = [share * width for share in ((0.41, 0.43, 0.16) if wide else (0.41, 0.31, 0.28))]
            blocks += table_row((row.label, row.text(system), row.remark), widths, bold, quiet=2)
    return blocks


def _checks(flow: Flow, item: Item, system: UnitSystem) -> list[Block]:
    widths = flow.shares(23, 11.5, 13, 15 if item.failures else 9.5, 50)
    blocks = table_row(("Check", "Value", "Limit", "Margin", "Method"), widths, bold=True) if item.checks else []
    for check in item.checks:
        actual = text_of(float(check.actual), check.measure, system)
        cells = (check.name, actual, check.limit_text(system), margin_text(check), check.method)
        colour: Colour = "fault" if not check.passes else _AMBER if item.is_at_risk(check) else "ink"
        blocks += table_row(cells, widths, colour=colour, quiet=4)
    return blocks + [line for alert in item.alerts for line in _warning(flow, alert.text)]


def _part_page(flow: Flow, number: int, item: Item, verdict: Verdict, system: UnitSystem) -> None:
    flow.new_page(f"{item.title}: {item.name}", f"Item {number} · Quantity {item.quantity}")
    if item.failures:
        reasons = "; ".join(check.sentence(system) for check in item.failures)
        flow.add(*paragraph(f"FAILS ITS CHECKS. DO NOT ORDER AS IT STANDS: {reasons}.", flow.width, 8.6, True, "fault"))
    elif verdict.unmet:
        flow.add(*paragraph("The design's goals are not met: see page 1.", flow.width, 8.6, True, "fault"))
    half = (flow.width - _GUTTER) / 2
    sections = enumerate(item.sections.items())
    binding, sizes, right, fitting = (_rows(title, rows, half, system, bold=not at) for at, (title, rows) in sections)
    left = [*binding, *sizes]
    notes = [f"Advice: {warning_text(check, system)}" for check in item.warnings] + item.notes
    checks, lines = _checks(flow, item, system), [line for note in notes for line in paragraph(note, flow.width, 7.4)]
    drawing = [*item.drawing, Text(BOX.real + 2j, "Do not scale", 6, "right", colour="faint")]
    top = max(BOX.imag, *(mark.at.imag + mark.size for mark in drawing if isinstance(mark, Text)))
    (right if item.chart is None else left).extend(fitting)
    # The drawing and the diagram give way, so that a part keeps to one page.
    tables = max(stacked(left).height, stacked(right).height + (_LEAST_CHART + 20) * (item.chart is not None))
    scale = min(max((flow.room - tables - stacked([*checks, *lines]).height - 45) / top, _LEAST_SCALE), 1.0)
    drawing = [mark._replace(size=scale * mark.size) if isinstance(mark, Text) else mark for mark in drawing]
    flow.add(picture(placed(drawing, (flow.width - scale * BOX.real) / 2, scale), scale * top + 2))
    if item.chart is not None:
        room = flow.room - stacked([*checks, *lines, *right]).height - 62
        height = min(max(room, _LEAST_CHART), max(_CHART_HEIGHT, stacked(left).height - stacked(right).height - 20))
        chart = picture(chart_marks(item.chart, complex(half, height), system), height)
        right = [stacked([heading("Load diagram", half), chart]), *right]
    both = beside(stacked(left), stacked(right), half + _GUTTER)
    flow.add(*([both] if both.height <= flow.room else [*left, *right]))
    flow.section("Checks", checks)
    flow.section("Notes", lines)


def _front_page(flow: Flow, content: Content, mounts: Sequence[Mount]) -> None:
    order, system = content.order, content.system
    flow.new_page("Order sheet")
    if failing := dict.fromkeys(item.name for item in content.items if item.failures):
        text = f"NOT READY TO ORDER. These parts fail a check: {', '.join(failing)}."
        flow.add(*paragraph(text, flow.width, 9, True, "fault"))
    flow.add(*verdict_lines(flow, content.verdict))
    for caution in order.cautions:
        flow.add(*paragraph(caution, flow.width, 8.6, True))
    flow.section("Parts list", parts_list(flow, content.items, content.verdict))
    widths = flow.shares(1, 24)
    steps = enumerate(prestressing_steps(order.parts, system), start=1)
    sections = {
        "Order of prestressing": [line for at, step in steps for line in table_row((f"{at}.", step), widths)],
        "Safety": [line for text in content.safety for line in (*paragraph(text, flow.width), Block([], 2.5))],
        "Terms": paragraph(terms_of(order, system), flow.width),
    }
    signatures = table_row(("Approved by the buyer, date", "Confirmed by the maker, date"), flow.shares(1, 1))
    foot = stacked([Block([], 14), *signatures, Block([], 24)])
    # The picture gives way, since the mounting drawing has it too.
    room = flow.room - foot.height - sum(stacked(blocks).height + 20 for blocks in sections.values() if blocks) - 22
    if room >= _LEAST_PICTURE:
        flow.section("Where the parts go", [both_ends(order, mounts, flow.width, min(room, _PICTURE_HEIGHT), system)])
    for title, blocks in sections.items():
        flow.section(title, blocks)
    flow.add(foot)


def order_pdf(order: Order, paper: Paper, system: UnitSystem) -> bytes:
    content = content_of(order, system)
    order, design, mounts = content.order, order.design, list(mounts_of(content.order))
    flow = Flow(design, paper, f"Order sheet · {system} units · made with Counterpoise")
    _front_page(flow, content, mounts)
    for number, item in enumerate(content.items, start=1):
        _part_page(flow, number, item, content.verdict, system)
    mounting_page(flow, order, mounts, content.verdict.adjusters, system)
    return pdf_of(flow.pages(), paper, f"Order sheet: {design.title_block.project or design.name}")
