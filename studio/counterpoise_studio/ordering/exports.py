"""Asking where a sheet goes, and writing it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLocale

from counterpoise.model.errors import Progress
from counterpoise.model.units import UnitSystem
from counterpoise.parts.order import Order, size_parts
from counterpoise.sheets.order import require_complete, write_order
from counterpoise.sheets.paper import Paper
from counterpoise.sheets.report import write_report
from counterpoise.studies.verdict import Verdict, verdict_of
from counterpoise_studio.document import preferences
from counterpoise_studio.document.commands import Studio

_LETTER_LANDS = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


def usual_paper() -> Paper:
    """The last that was chosen, or else that of the user's country."""
    local = "Letter" if QLocale.system().territory() in _LETTER_LANDS else "A4"
    return "Letter" if preferences.text("paper", local) == "Letter" else "A4"


def _file_name(studio: Studio, ending: str) -> str:
    design = studio.document.design
    return f"{design.title_block.part_number or design.name or 'Balancer'}{ending}"


def _export(order: Order, path: Path, paper: Paper, system: UnitSystem, _progress: Progress) -> Verdict:
    write_order(order, path, paper, system)
    return verdict_of(order, system)


def _tell_of_order(studio: Studio, order: Order, path: Path, verdict: Verdict) -> None:
    warned = verdict.warnings or verdict.part_warnings
    advice = ". Read the warnings on its first page before you send it." * bool(warned)
    if any(each.profile for each in order.design.pulleys.values()):
        advice = f"{advice or '.'} Send the cam's outline with it: Order > Export DXF."
    studio.say(f"Wrote {path}{advice}")
    if order.failing:
        names = ", ".join(sized.requirement.label for sized in order.failing)
        studio.complain(f"{path.name} is written, but marked as not ready to order: {names} failed a check.")
    elif verdict.unmet:
        studio.complain(" ".join([f"{path.name} is written, and marked.", verdict.fault, *verdict.facts]))
    elif order.cautions:
        studio.complain(f"{path.name} is written. {' '.join(order.cautions)}")


def export_order(studio: Studio, units: UnitSystem | None = None, refused: Callable[[], object] = bool) -> None:
    """`refused` is called if a part cannot be made."""

    def ask(order: Order) -> None:
        if order.refusals:
            refused()
        require_complete(order)
        filters = "PDF (*.pdf);;Excel workbook (*.xlsx);;CSV (*.csv)"
        if path := studio.ask_save_path("Export order sheet", filters, _file_name(studio, " order.pdf")):
            work = partial(_export, order, path, usual_paper(), units or order.design.view.units)
            studio.in_background(f"Writing {path.name}…", work, partial(_tell_of_order, studio, order, path))

    studio.in_background("Sizing the parts…", partial(size_parts, studio.document.design), ask)


def _write(studio: Studio, path: Path, write: Callable[[], object], advice: str = "") -> None:
    studio.in_background(f"Writing {path.name}…", lambda _: write(), lambda _: studio.say(f"Wrote {path}{advice}"))


def export_report(studio: Studio, units: UnitSystem | None = None) -> None:
    if studio.document.problem is not None:
        raise studio.document.problem
    if path := studio.ask_save_path("Export design report", "PDF (*.pdf)", _file_name(studio, " report.pdf")):
        _write(studio, path, partial(write_report, studio.document.design, path, paper=usual_paper(), units=units))


def export_dxf(studio: Studio) -> None:
    design = studio.document.design

    def write(path: Path) -> None:
        from counterpoise.sheets.dxf import write_dxf  # Its library takes a second to load.

        write_dxf(design, path)

    if path := studio.ask_save_path("Export DXF", "DXF drawing (*.dxf)", _file_name(studio, ".dxf")):
        advice = ". The holes' diameter is set in the title block, under Order > Preview order sheet."
        _write(studio, path, partial(write, path), advice)
