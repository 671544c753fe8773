"""`counterpoise analyze FILE`"""

from argparse import ArgumentParser, Namespace
from typing import Any

import numpy as np

from counterpoise.cli import common
from counterpoise.model import units
from counterpoise.model.dimensions import check_dimension
from counterpoise.model.errors import DesignError
from counterpoise.model.poses import moving_inputs, pinned
from counterpoise.model.validate import validate
from counterpoise.statics.analysis import Analysis, analyze
from counterpoise.statics.hand import HandResult

_POSES_PRINTED = 13
_SERIES = ("reachable", "inputs", "coordinates", "effort", "unbalanced", "lengths", "forces", "moments", "energy")


def add_arguments(parser: ArgumentParser) -> None:
    common.add_design_arguments(parser)
    common.add_assignments(parser, "--at", "INPUT=VALUE", "hold an input at one value; repeatable")
    parser.add_argument("--reactions", action="store_true", help="add the load on each joint")
    parser.add_argument("--all", action="store_true", help="list every pose, not a selection")


def run(arguments: Namespace) -> int:
    design, at = common.read_design(arguments), common.assignments(arguments.at, "--at")
    parameters = validate(design)
    for name, value in at.items():
        try:
            pinned(design, {name: value})
            check_dimension(value, design.coordinates[name], parameters.kinds, parameters.scope)
        except DesignError as error:
            raise DesignError(f"--at {name}: {error}") from None
    analysis = analyze(design, at)
    if arguments.json:
        common.print_json(_as_data(analysis, arguments.reactions))
    else:
        _print_report(analysis, arguments)
    return 0


def _as_data(analysis: Analysis, reactions: bool) -> dict[str, Any]:
    data = {key: getattr(analysis, key) for key in (*_SERIES, "summary", "equilibria", "clearance", "pulley_loads")}
    data |= {"hand": analysis.hand} if analysis.hand else {}
    data["cautions"] = [caution.message for caution in analysis.cautions]
    return data | ({"reactions": analysis.reactions} if reactions else {})


def _print_report(analysis: Analysis, arguments: Namespace) -> None:
    design, reachable = analysis.design, analysis.reachable
    print(f"{design.name or arguments.file}: {reachable.sum():,} of {len(reachable):,} poses reachable\n")
    common.print_summary(design, analysis.summary)
    if design.inputs:
        print()
        _print_poses(analysis, len(reachable) if arguments.all else _POSES_PRINTED)
    if analysis.lengths and reachable.any():
        print()
        _print_elements(analysis)
    if analysis.hand and reachable.any():
        print()
        _print_hand(analysis, analysis.hand)
    for name, gaps in analysis.clearance.items():
        if np.isfinite(gaps).any():
            print(f"Least gap at {name}: {common.figure(np.nanmin(gaps), units.LENGTH, design)}")
    if arguments.reactions and reachable.any():
        print()
        _print_reactions(analysis)
    remarks = [f"Caution: {caution.message}." for caution in analysis.cautions]
    for each in analysis.equilibria:
        where = (f"{name} = {common.figure(at, design.coordinates[name], design)}" for name, at in each.at.items())
        remarks.append(f"{each.stability.capitalize()} equilibrium at {', '.join(where)}")
    if remarks:
        print("", *remarks, sep="\n")


def _print_poses(analysis: Analysis, most: int) -> None:
    design, count = analysis.design, len(analysis.reachable)
    poses = np.linspace(0, count - 1, min(count, most)).round().astype(int)
    names = moving_inputs(design) or list(design.inputs)
    columns = [(name, analysis.inputs[name], design.coordinates[name]) for name in names]
    for name in names:
        dimension = units.effort_dimension(design.coordinates[name])
        columns.append((f"{name} unbalanced", analysis.unbalanced[name], dimension))
        columns.append((f"{name} effort", analysis.effort[name], dimension))
    if analysis.hand:
        columns += [("to open", analysis.hand.opening, units.FORCE), ("to close", analysis.hand.closing, units.FORCE)]
    rows = ([common.figure(round(float(values[at]), 9), kind, design) for _, values, kind in columns] for at in poses)
    common.print_table([title for title, _, _ in columns], rows, left=0)
    if len(poses) < count:
        print(f"({len(poses)} of {count:,} poses; --all lists every one)")


def _print_hand(analysis: Analysis, hand: HandResult) -> None:
    print(f"Greatest hand force: {common.figure(hand.worst, units.FORCE, analysis.design)}")
    for key, met in hand.goals.items():
        print(f"  {key.replace('_', ' ')}: {'met' if met else 'NOT MET'}")


def _print_elements(analysis: Analysis) -> None:
    rows = []
    for name, lengths in analysis.lengths.items():
        series = ((lengths, units.LENGTH), (analysis.forces[name], units.FORCE))
        ends = [(pick(values[analysis.reachable]), kind) for values, kind in series for pick in (np.min, np.max)]
        rows.append([name, *(common.figure(value, kind, analysis.design) for value, kind in ends)])
    common.print_table(["element", "shortest", "longest", "least tension", "most tension"], rows)


def _print_reactions(analysis: Analysis) -> None:
    rows = []
    for name, reaction in analysis.reactions.items():
        force = np.linalg.norm(reaction.force[analysis.reachable], axis=1).max()
        rows.append([name, common.figure(force, units.FORCE, analysis.design)])
    for name, loads in analysis.pulley_loads.items():
        rows.append([f"{name} (pulley)", common.figure(np.nanmax(loads), units.FORCE, analysis.design)])
    common.print_table(["joint", "greatest load"], rows)
