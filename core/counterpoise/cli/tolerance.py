"""`counterpoise tolerance`: how builds scatter within their tolerances."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import get_args

from counterpoise.cli import common
from counterpoise.model.settings import setting_dimension
from counterpoise.model.table import Table
from counterpoise.model.units import effort_dimension
from counterpoise.studies.tolerance.builds import starting_tolerances
from counterpoise.studies.tolerance.monte_carlo import Distribution, Scatter, share_text, tolerance


def add_arguments(parser: ArgumentParser) -> None:
    common.add_design_arguments(parser)
    common.add_assignments(parser, "--tolerance", "NAME=VALUE", 'as in "spring.rate=5 %%"; repeatable')
    parser.add_argument("--usual", action="store_true", help="add usual tolerances where the design gives none")
    parser.add_argument("--builds", type=int, default=2000, metavar="N", help="how many to draw (2000)")
    parser.add_argument("--seed", type=int, default=0, help="the same seed gives the same builds (0)")
    parser.add_argument("--distribution", choices=get_args(Distribution), default="uniform")
    parser.add_argument("--adjust", metavar="NAME", help="what an adjuster changes; else the best three are found")


def run(arguments: Namespace) -> int:
    design = common.read_design(arguments)
    given = common.assignments(arguments.tolerance, "--tolerance")
    design = replace(design, tolerances=Table({**design.tolerances, **given}))
    with common.progress_bar("Drawing builds") as progress:
        scatter = tolerance(
            replace(design, tolerances=starting_tolerances(design)) if arguments.usual else design,
            builds=arguments.builds,
            seed=arguments.seed,
            distribution=arguments.distribution,
            adjust=arguments.adjust,
            progress=progress,
        )
    if arguments.json:
        nominal = {key: getattr(scatter.nominal, key) for key in ("inputs", "effort", "friction")}
        common.print_json(vars(scatter) | {"nominal": nominal})
    else:
        _print(scatter)
    return 0


def _print(scatter: Scatter) -> None:
    design = scatter.nominal.design

    def effort(name: str, value: float) -> str:
        return common.figure(round(value, 9), effort_dimension(design.coordinates[name]), design)

    print(scatter.headline, *scatter.notes(design.view.units), sep="\n")
    print()
    rows = [
        [name, effort(name, scatter.nominal.summary[name].peak), effort(name, p)] for name, p in scatter.peak.items()
    ]
    common.print_table(["input", "nominal peak", "worst build"], rows)
    print()
    rows = [[name, str(scatter.tolerances[name]), share_text(share)] for name, share in scatter.influence.items()]
    common.print_table(["setting", "tolerance", "share of the scatter"], rows)
    if scatter.adjustments:
        print()
        rows = [
            [
                each.setting,
                *(common.figure(end, setting_dimension(design, each.setting), design) for end in (each.low, each.high)),
                share_text(each.holding),
                ", ".join(effort(name, peak) for name, peak in each.peak.items()),
            ]
            for each in scatter.adjustments
        ]
        common.print_table(["adjuster", "from", "to", f"then {scatter.verb}", "worst build"], rows)
