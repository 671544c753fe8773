"""`counterpoise sweep FILE NAME`"""

from argparse import ArgumentParser, Namespace
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np

from counterpoise.cli import common
from counterpoise.files.atomic import patiently
from counterpoise.files.errors import FileError
from counterpoise.files.project import check_folder, holds_results, stored_results
from counterpoise.files.sweep_result import DONE, SweepResult
from counterpoise.files.sweep_table import TABLE_SUFFIXES, export_sweep, series_of
from counterpoise.model.errors import InfeasibleError
from counterpoise.studies.sweep.plan import sweep_name
from counterpoise.studies.sweep.run import resumable, saving_to, sweep
from counterpoise.studies.tolerance.formulas import resizing_note

_POINTS_PRINTED = 40


def add_arguments(parser: ArgumentParser) -> None:
    common.add_design_arguments(parser, "a project (.h5), which keeps the progress too; or a table (.csv, .xlsx)")
    parser.add_argument("name", metavar="NAME", nargs="?", help="which of the design's sweeps, if it has several")
    parser.add_argument("--afresh", action="store_true", help="work out again what is already stored")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, metavar="N", help="use N processes, not one for each core")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


def run(arguments: Namespace) -> int:
    project, output = common.read_project(arguments), arguments.output
    design, name = project.design, sweep_name(project.design, arguments.name)
    is_table = output is not None and Path(output).suffix.lower() in TABLE_SUFFIXES
    if output is not None and not (is_table or holds_results(output)):
        raise FileError(f"{output}: save a sweep as a project (.h5) or as a table (.csv, .xlsx)")
    if output is not None:
        check_folder(output)
    if warning := resizing_note(design, design.sweeps[name].vary):
        common.note(warning)
    there = stored_results(output) if output else {}
    earlier = [] if arguments.afresh else [each[name] for each in (there, project.sweeps) if name in each]
    previous = resumable(design, name, *earlier)
    if previous is not None:
        common.note(f"{previous.finished:,} of {previous.size:,} points are taken from the stored results")
    elif earlier:
        common.note("The stored results do not belong to the design as it is now, and are worked out again")
    keep = saving_to(output, replace(project, sweeps={**there, **project.sweeps})) if output and not is_table else None
    with common.announced(output) if output else nullcontext(), common.progress_bar("Sweeping") as progress:
        where = {"workers": arguments.workers, "scheduler": arguments.scheduler}
        result = sweep(design, name, previous=previous, progress=progress, keep=keep, **where)
        if is_table:
            patiently(lambda path: export_sweep(result, path, design.view.units, progress), output)
    if arguments.json:
        chosen = {"parameters": result.parameters} if design.sweeps[name].optimize else {}
        common.print_json({"axes": result.axes, "metrics": result.metrics, **chosen, "failures": result.failures})
    else:
        _print(result)
    if not any(np.isfinite(values).any() for values in result.metrics.values()):
        raise InfeasibleError(f"every point of the sweep failed: {next(iter(result.failures))}")
    return 0


def _print(result: SweepResult) -> None:
    design, series = result.design, series_of(result)
    held = tuple(f"{name}." for name, each in design.inputs.items() if each.hold is not None)
    series = [each for each in series if not (each.name in result.metrics and each.name.startswith(held))] or series
    columns = [(np.broadcast_to(each.values, result.shape), each.dimension) for each in series]

    def cells(index: tuple[int, ...]) -> list[str]:
        return [common.figure(values[index], dimension, design) for values, dimension in columns]

    points = np.linspace(0, result.size - 1, min(result.size, _POINTS_PRINTED)).round().astype(int)
    indices = list(zip(*(steps.tolist() for steps in np.unravel_index(points, result.shape)), strict=True))
    rows = [[*cells(index), "" if result.arrays.status[index] == DONE else "!"] for index in indices]
    common.print_table([*(each.name for each in series), ""], rows, left=0)
    if len(points) < result.size:
        print(f"({len(points)} of {result.size:,} points; -o OUT.csv lists every one)")
    print()
    for metric in (each.name for each in series if each.name in result.metrics):
        if (best := result.least(metric)) is not None:
            figures = dict(zip((each.name for each in series), cells(best), strict=True))
            print(f"least {metric}: {figures[metric]} at {', '.join(f'{a} = {figures[a]}' for a in result.axes)}")
    for reason, count in list(result.failures.items())[:10]:
        print(f"! {count:,} of the points: {reason}")
