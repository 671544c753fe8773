"""`counterpoise sheet`: size the parts and write an order sheet."""

from argparse import ArgumentParser, Namespace
from typing import Any

from counterpoise.cli import common
from counterpoise.files.project import check_savable
from counterpoise.model.data import with_decimal_point
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError, nearest
from counterpoise.model.schema import put
from counterpoise.model.settings import setting_dimension
from counterpoise.model.units import effort_dimension
from counterpoise.model.validate import validate
from counterpoise.parts.cable import WORKING_FACTOR
from counterpoise.parts.cable_layout import can_go_on_cable, put_on_cable
from counterpoise.parts.cable_rig import Rigging, checks_of
from counterpoise.parts.catalogue import Catalogue, catalogue_kind, read_catalogue
from counterpoise.parts.order import Order, size_parts
from counterpoise.parts.refusals import taking
from counterpoise.parts.sizing import Sized, design_requirements
from counterpoise.sheets.order import SUFFIXES, check_suffix, require_complete, write_order
from counterpoise.sheets.order_content import Content, content_of, in_units
from counterpoise.sheets.order_pdf import warning_text

_CABLE = {"make": "spring_on_cable"}
_NOISE = 1e-4  # Less than this share of the greatest effort comes from rounding a part's figures.


def add_arguments(parser: ArgumentParser) -> None:
    common.add_design_arguments(parser, "write the order sheet (.pdf, .xlsx or .csv)")
    parser.add_argument("--paper", type=str.capitalize, choices=("A4", "Letter"), default="A4")
    parser.add_argument("--units", type=str.lower, choices=("metric", "inch"), help="the design's unless given")
    parser.add_argument("--stock", type=str.lower, choices=("metric", "inch"), help="stock sizes for every part")
    parser.add_argument("--cable", action="store_true", help="put springs that cannot be wound on a cable over pulleys")
    parser.add_argument(
        "--best-buildable", metavar="DESIGN", help="finish the design with real parts, order it and save it here"
    )
    parser.add_argument("--catalogue", metavar="TABLE", help="choose from a supplier's table (.csv or .xlsx)")
    parser.add_argument("--for", dest="balancer", metavar="BALANCER", help="whose table it is, if several could use it")
    parser.add_argument("--report", metavar="PDF", help="also write the design report")
    parser.add_argument("--dxf", metavar="DXF", help="also write the mechanism and its hole patterns")
    parser.add_argument("--hole", metavar="DIAMETER", help='of the holes in the DXF, as in "10 mm"')


def run(arguments: Namespace) -> int:
    for path, suffixes in ((arguments.output, SUFFIXES), (arguments.report, (".pdf",)), (arguments.dxf, (".dxf",))):
        if path is not None:
            check_suffix(path, suffixes)
    order = _sized(common.read_design(arguments), arguments)
    _write_papers(order, arguments)
    content = content_of(order, order.design.view.units)
    if arguments.json:
        common.print_json(_as_json(content))
    elif order.parts:
        _print(content)
    try:
        require_complete(order)
    except InfeasibleError as error:
        raise InfeasibleError(f"{error} {_options_for(order)}") from None
    if arguments.output is not None:
        with common.announced(arguments.output):
            write_order(order, arguments.output, arguments.paper)
    if failures := _failures(content):
        raise InfeasibleError(f"parts fail their checks, and are marked so: {'; '.join(failures)}")
    return 0


def _failures(content: Content) -> list[str]:
    checks = ((item.name, check) for item in content.items for check in item.failures)
    return [f"{name}: {check.sentence(content.system)}" for name, check in checks]


def _wants_cable(order: Order) -> list[str]:
    return [each.requirement.name for each in order.refusals if any(way.changes == _CABLE for way in each.ways_out)]


def _with_hole(design: Design, diameter: str) -> Design:
    design = put(design, ("title_block", "hole_diameter"), with_decimal_point(diameter))
    try:
        validate(design)
    except DesignError as error:
        raise DesignError(f"--hole: {str(error).removeprefix('title_block.hole_diameter: ')}") from None
    return design


def _on_cables(design: Design) -> Design:
    """On three pulleys, which keep the balance; failing that on one, or through an eye."""
    hidden = (name for name, choice in design.parts.items() if choice.make == _CABLE["make"])
    for name in dict.fromkeys([*_wants_cable(size_parts(design)), *hidden]):
        try:
            design = put_on_cable(design, name) if can_go_on_cable(design, name) else design
        except InfeasibleError:
            design = taking(design, name, _CABLE)
    return design


def _catalogues(design: Design, arguments: Namespace) -> dict[str, Catalogue]:
    if arguments.catalogue is None:
        if arguments.balancer is not None:
            raise DesignError("--for says which balancer a table is for; add --catalogue TABLE")
        return {}
    requirements = {requirement.name: requirement for requirement in design_requirements(design)}
    name = arguments.balancer
    listed = [each for each, requirement in requirements.items() if catalogue_kind(requirement)]
    if name is not None and name not in requirements:
        raise DesignError(f"--for: there is no balancer '{name}'{nearest(name, listed)}")
    if name is not None:
        listed = [name]
    if not listed:
        raise DesignError("--catalogue: tables are read for extension, compression and gas springs, and there is none")
    found, errors = {}, []
    for each in listed:
        try:
            found[each] = read_catalogue(arguments.catalogue, requirements[each])
        except DesignError as error:  # It may be a table of another balancer's kind.
            errors.append(error)
    if not found:
        raise errors[0]
    if len(found) > 1:
        raise DesignError(f"--catalogue: say with --for which balancer it is for: {', '.join(found)}")
    for remark in (remark for catalogue in found.values() for remark in catalogue.remarks):
        common.note(f"{arguments.catalogue}: {remark}")
    return found


def _finished(design: Design, catalogues: dict[str, Catalogue], everything: bool) -> Design:
    """With parts from the catalogues, and if `everything` with the best for the other balancers too."""
    from counterpoise.studies.balance.finish import finish

    keep = () if everything else [name for name in design.balancers if name not in catalogues]
    with common.progress_bar("Optimising") as progress:
        best = finish(
            design, keep=keep, catalogues=catalogues, widen=everything, alternatives=False, progress=progress
        )[0]
    if not everything:
        for setting, (before, after) in best.moved.items():
            if setting.rpartition(".")[0] not in catalogues:
                ends = (
                    common.figure(each, setting_dimension(best.design, setting), design) for each in (before, after)
                )
                common.note(f"To suit the part, {setting} goes from {' to '.join(ends)}; --best-buildable saves that.")
    return best.design


def _sized(given: Design, arguments: Namespace) -> Order:
    design = in_units(given, arguments.units or given.view.units)
    design = design if arguments.hole is None else _with_hole(design, arguments.hole)
    for name in design.balancers if arguments.stock else ():
        design = taking(design, name, {"stock": arguments.stock})
    design = _on_cables(design) if arguments.cable else design
    catalogues, saved = _catalogues(design, arguments), arguments.best_buildable
    if saved is not None:
        check_savable(saved)
    if catalogues or saved is not None:
        design = _finished(design, catalogues, saved is not None)
    common.write_design(in_units(design, given.view.units), Namespace(**vars(arguments) | {"output": saved}))
    return size_parts(design)


def _write_papers(order: Order, arguments: Namespace) -> None:
    """These say what there is, so they are written even when a part cannot be made."""
    if arguments.report is not None:
        from counterpoise.sheets.report import write_report

        with common.announced(arguments.report):
            write_report(order.design, arguments.report, paper=arguments.paper)
    if arguments.dxf is not None:
        from counterpoise.sheets.dxf import write_dxf

        with common.announced(arguments.dxf):
            write_dxf(order.design, arguments.dxf)


def _options_for(order: Order) -> str:
    cable = "--cable orders the cable and pulley; " if _wants_cable(order) else ""
    return f"({cable}--best-buildable DESIGN saves and orders the best design.)"


def _cable_json(rigging: Rigging) -> dict[str, Any]:
    """The pulley is the first that the cable passes, and the anchor lies that distance behind it."""
    return {
        "cable_diameter": rigging.rope.diameter,
        "cable_length": rigging.length,
        "cable_factor": WORKING_FACTOR * rigging.factor,
        "breaking_force": rigging.rope.breaking_force,
        "pulley_diameter": next((2 * each.radius for each in rigging.wheels if each.kind not in ("eye", "cam")), 0.0),
        "anchor_distance": rigging.run,
        "cable_tail": rigging.run - rigging.longest,
    }


def _part_json(sized: Sized, cables: list[Rigging]) -> dict[str, Any]:
    checks, figures = list(sized.checks), sized.figures.published()
    for rigging in (each for each in cables if each.name == sized.requirement.name):
        checks, figures = [*checks, *checks_of(rigging)], figures | _cable_json(rigging)
    listed = [
        {
            "name": c.name,
            "value": c.actual,
            "limit": c.limit,
            "margin": c.margin,
            "passes": c.passes,
            "method": c.method,
        }
        for c in checks
    ]
    head = {"name": sized.requirement.label, "kind": sized.part.type, "quantity": sized.requirement.element.count}
    return head | figures | {"material": sized.material.name, "passes": all(c.passes for c in checks), "checks": listed}


def _as_json(content: Content) -> dict[str, Any]:
    order, verdict = content.order, content.verdict
    alerts = [f"{item.name}: {alert.text}" for item in content.items for alert in item.alerts]
    refusals = [
        {"name": each.requirement.label, "reason": each.reason, "ways_out": [way.text for way in each.ways_out]}
        for each in order.refusals
    ]
    return {
        "parts": [_part_json(sized, content.cables) for sized in order.parts],
        "obstacles": refusals,
        "cautions": order.cautions,
        "unmet": verdict.unmet,
        "warnings": verdict.warnings + alerts,
        "safety": content.safety,
        "summary": order.ideal.summary,
        "as_built": order.built.summary if order.built and not refusals else None,
    }


def _print(content: Content) -> None:
    order, system, items, verdict = content.order, content.system, content.items, content.verdict
    design = order.design
    rows = [[item.name, str(item.quantity), item.title, item.summary, item.status(verdict.brief)] for item in items]
    common.print_table(["for", "quantity", "part", "description", "checks"], rows, left=5)
    print(verdict.headline)
    for kind, text in verdict.lines:
        print(f"WARNING. {text}" if kind == "Warning" else text)
    for item in items:
        for alert in item.alerts:
            print(f"WARNING. {item.name}: {alert.text}")
        for check in item.warnings:
            print(f"{item.name}: {warning_text(check, system)}")
    for caution in order.cautions:
        print(caution)
    for sentence in content.safety:
        print(f"Safety. {sentence}")
    if order.built is not None and not order.refusals:
        print()
        peaks = []
        for name, ideal in order.ideal.summary.items():
            efforts: tuple[float, ...] = ideal.unbalanced_peak, ideal.peak, order.built.summary[name].peak
            dimension = effort_dimension(design.coordinates[name])
            efforts = tuple(effort * (effort > _NOISE * max(efforts)) for effort in efforts)
            peaks.append([name, *(common.figure(round(effort, 9), dimension, design) for effort in efforts)])
        common.print_table(["input", "unbalanced peak", "ideal peak", "peak as built"], peaks)
