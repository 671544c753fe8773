"""`counterpoise convert IN OUT`"""

from argparse import ArgumentParser, Namespace

from counterpoise.cli import common


def add_arguments(parser: ArgumentParser) -> None:
    common.add_design_arguments(parser)
    parser.add_argument("output", metavar="OUT", help="a design (.toml) or a project (.h5)")


def run(arguments: Namespace) -> int:
    common.write_design(common.read_design(arguments), arguments)
    if arguments.json:
        common.print_json({"output": arguments.output})
    return 0
