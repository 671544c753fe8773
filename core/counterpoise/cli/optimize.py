"""`counterpoise optimize`: the settings that balance a design best."""

from argparse import ArgumentParser, Namespace
from typing import Any

from counterpoise.cli import common
from counterpoise.files.project import check_savable
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError, InfeasibleError
from counterpoise.model.settings import setting_dimension
from counterpoise.model.units import FORCE, MASS
from counterpoise.studies.balance.alternatives import Finished
from counterpoise.studies.balance.explanation import Unfinished
from counterpoise.studies.balance.finish import finish
from counterpoise.studies.balance.finished_optimum import has_parts, nearest_miss, optimum_of
from counterpoise.studies.balance.optimize import optimize
from counterpoise.studies.balance.problem import Optimum


def add_arguments(parser: ArgumentParser) -> None:
    common.add_design_arguments(parser, "save the optimised design (.toml or .h5)")
    parser.add_argument("--buildable", action="store_true", help="a finished design, with real parts in round figures")
    parser.add_argument("--pick", type=int, default=1, metavar="NUMBER", help="of the finished alternatives (1)")


def run(arguments: Namespace) -> int:
    design = common.read_design(arguments)
    if arguments.output is not None:
        check_savable(arguments.output)
    optimum, alternatives = _optimised(design, arguments)
    if arguments.json:
        fields = {key: value for key, value in vars(optimum).items() if key != "design"}
        common.print_json(fields | ({"alternatives": list(map(_as_json, alternatives))} if alternatives else {}))
    else:
        _print(optimum)
        if alternatives:
            _print_finished(alternatives, arguments.pick)
    if not optimum.feasible:
        raise InfeasibleError(optimum.reason)
    common.write_design(optimum.design, arguments)
    return 0


def _optimised(design: Design, arguments: Namespace) -> tuple[Optimum, list[Finished]]:
    finishes = arguments.buildable or (design.optimize.buildable and has_parts(design))
    if arguments.pick != 1 and not finishes:
        raise DesignError("--pick chooses among finished designs; add --buildable")
    with common.progress_bar("Optimising") as progress:
        if not finishes:
            return optimize(design, progress=progress), []
        try:
            found = finish(design, progress=progress)
        except Unfinished as error:
            return nearest_miss(error), []
    if not 1 <= arguments.pick <= len(found):
        raise DesignError(f"--pick {arguments.pick}: the alternatives are numbered from 1 to {len(found)}")
    return optimum_of(found[arguments.pick - 1].design, found[arguments.pick - 1].moved), found


def _as_json(each: Finished) -> dict[str, Any]:
    verdict = each.verdict
    figures = {"pin_load": verdict.pin_load, "added_mass": verdict.added_mass, "warnings": verdict.objections}
    return {"title": each.title, "description": each.description, "objective": each.objective} | figures


def _print(optimum: Optimum) -> None:
    design = optimum.design
    rows = [
        [name, common.figure(value, setting_dimension(design, name), design), optimum.active_bounds.get(name, "")]
        for name, value in optimum.parameters.items()
    ]
    common.print_table(["setting", "value" if optimum.feasible else "nearest miss", "at its bound"], rows)
    print()
    common.print_summary(design, optimum.summary)
    objective = design.optimize.objective.replace("_", " ")
    print(f"\n{objective} in SI units: {optimum.objective:.5g}, and {optimum.fine_objective:.5g} on a finer grid")
    for constraint in optimum.active_constraints:
        print(f"at its limit: {constraint}")


def _print_finished(alternatives: list[Finished], picked: int) -> None:
    verdict = alternatives[picked - 1].verdict
    print(f"\n{verdict.headline}")
    for text in (*(f"WARNING. {text}" for text in verdict.objections), *verdict.facts):
        print(text)
    rows = []
    for number, each in enumerate(alternatives, 1):
        found = each.verdict
        figures = (found.after, found.dimension), (found.pin_load, FORCE), (found.added_mass, MASS)
        rows.append([str(number), each.title, each.description, *(common.figure(*f, each.design) for f in figures)])
    print()
    effort = "hand force" if verdict.plot == "hand" else "effort"
    common.print_table(["--pick", "design", "parts", effort, "greatest pin load", "added mass"], rows, left=3)
