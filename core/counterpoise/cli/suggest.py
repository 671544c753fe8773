"""`counterpoise suggest`: balancers for a mechanism and its loads, the best first."""

from argparse import ArgumentParser, Namespace

from counterpoise.cli import common
from counterpoise.files.project import check_savable
from counterpoise.model.data import to_data, with_decimal_point
from counterpoise.model.design import Design
from counterpoise.model.dimensions import check_dimension
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import evaluate
from counterpoise.model.units import FORCE, MASS
from counterpoise.model.validate import validate
from counterpoise.studies.suggest.ranking import Suggestion
from counterpoise.studies.suggest.suggest import FAMILY_NAMES, suggest


def add_arguments(parser: ArgumentParser) -> None:
    common.add_design_arguments(parser, "save the design with the chosen suggestion (.toml or .h5)")
    parser.add_argument("--family", action="append", choices=FAMILY_NAMES, help="try only this; repeatable")
    parser.add_argument("--count", type=int, default=1, metavar="N", help="springs side by side (1)")
    parser.add_argument("--max-force", metavar="FORCE", help='the most that they pull or push together, as in "2 kN"')
    parser.add_argument("--buildable", action="store_true", help="finished designs, with real parts and round figures")
    parser.add_argument("--keep-balancers", action="store_true", help="add to the balancers instead of replacing them")
    parser.add_argument("--pick", type=int, default=1, metavar="RANK", help="the suggestion that -o saves (1)")


def _newtons(text: str, design: Design) -> float:
    scope, kinds = validate(design)
    try:
        check_dimension(value := with_decimal_point(text), FORCE, kinds, scope)
    except DesignError as error:
        raise DesignError(f"--max-force: {error}") from None
    return float(evaluate(value, scope))


def run(arguments: Namespace) -> int:
    design = common.read_design(arguments)
    if arguments.output is not None:
        check_savable(arguments.output)
    with common.progress_bar("Trying balancers") as progress:
        found = suggest(
            design,
            families=arguments.family or FAMILY_NAMES,
            count=arguments.count,
            max_force=None if arguments.max_force is None else _newtons(arguments.max_force, design),
            keep_balancers=arguments.keep_balancers,
            buildable=arguments.buildable or None,
            progress=progress,
        )
    if not 1 <= arguments.pick <= len(found):
        raise DesignError(f"--pick {arguments.pick}: the suggestions are ranked from 1 to {len(found)}")
    if arguments.json:
        common.print_json({"suggestions": [vars(each) | {"design": to_data(each.design)} for each in found]})
    else:
        residual = "hand force" if found[0].is_hand_force else "residual"
        header = ["rank", "balancer", residual, "added mass", "greatest pin load"]
        common.print_table(header, [[str(rank), *_row(each)] for rank, each in enumerate(found, 1)], left=2)
        print()
        for rank, each in enumerate(found, 1):
            print(f"{rank}.", *filter(None, [each.description and f"{each.description}.", each.why, *each.remarks]))
    common.write_design(found[arguments.pick - 1].design, arguments)
    return 0


def _row(each: Suggestion) -> list[str]:
    figures = (round(each.residual, 9), each.residual_dimension), (each.added_mass, MASS), (each.pin_load, FORCE)
    return [each.title, *(common.figure(value, dimension, each.design) for value, dimension in figures)]
