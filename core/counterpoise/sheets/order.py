"""The order sheet of a design."""

from pathlib import Path

from counterpoise.files.atomic import replacing
from counterpoise.files.errors import FileError, FilePath
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError, Progress, error_at, nearest, no_progress
from counterpoise.model.units import UnitSystem
from counterpoise.parts.order import Order, size_parts
from counterpoise.sheets.order_content import in_units
from counterpoise.sheets.order_pdf import order_pdf
from counterpoise.sheets.order_tables import write_order_table
from counterpoise.sheets.paper import PAPERS, Paper

SUFFIXES = (".pdf", ".xlsx", ".csv")


def sheet(
    design: Design,
    path: FilePath | None = None,
    *,
    paper: Paper = "A4",
    units: UnitSystem | None = None,
    progress: Progress = no_progress,
) -> Order:
    """Size the parts and, given a `path`, write the order as .pdf, .xlsx or .csv, in the design's units unless told.

    Raises `InfeasibleError` if a part cannot be made. A chosen part that fails a check is written, and marked.
    """
    check_format(paper, units or design.view.units)
    order = size_parts(in_units(design, units or design.view.units), progress)
    require_complete(order)
    if path is not None:
        write_order(order, path, paper, units)
    return order


def require_complete(order: Order) -> None:
    if order.refusals:
        raise InfeasibleError("\n".join(refusal.message for refusal in order.refusals))
    if not order.parts:
        raise error_at(("balancers",), "there is nothing to order; add a spring, a bar or a counterweight")


def check_suffix(path: FilePath, suffixes: tuple[str, ...] = SUFFIXES) -> None:
    if Path(path).suffix.lower() not in suffixes:
        raise FileError(f"{path}: the name must end in {' or '.join(suffixes)}")


def check_format(paper: str, units: str) -> None:
    for word, known in ((paper, PAPERS), (units, ("metric", "inch"))):
        if word not in known:
            raise DesignError(f"unknown choice '{word}'{nearest(word, known)}")


def write_pdf(data: bytes, path: FilePath) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(data)


def write_order(order: Order, path: FilePath, paper: Paper = "A4", units: UnitSystem | None = None) -> None:
    system = units or order.design.view.units
    check_suffix(path)
    check_format(paper, system)
    if Path(path).suffix.lower() == ".pdf":
        write_pdf(order_pdf(order, paper, system), path)
    else:
        write_order_table(order, path, system)
