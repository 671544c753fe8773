"""What the commands share: the design and its options, output for people and for scripts, saving and progress."""

import dataclasses
import json
import math
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from counterpoise.files.errors import FilePath
from counterpoise.files.paths import any_length, real_path
from counterpoise.files.project import Project, fingerprint, holds_results, open_project, save_project, stored_results
from counterpoise.model.data import with_decimal_point
from counterpoise.model.design import Design
from counterpoise.model.dimensions import check_dimension
from counterpoise.model.errors import DesignError, Progress, nearest, no_progress
from counterpoise.model.schema import put
from counterpoise.model.settings import dimension_at, setting_path, with_values
from counterpoise.model.syntax import quoted
from counterpoise.model.units import NUMBER, Dimension, effort_dimension, format_quantity
from counterpoise.model.validate import validate
from counterpoise.statics.analysis import Summary


def add_design_arguments(parser: ArgumentParser, output: str | None = None) -> None:
    """FILE, --set, --steps and --json; also -o (as `arguments.output`), if `output` gives its help."""
    parser.add_argument("file", metavar="FILE", help="a design (.toml), a project (.h5) or a robot (.urdf)")
    add_assignments(parser, "--set", "NAME=VALUE", "change a parameter or field; repeatable")
    add_assignments(parser, "--steps", "INPUT=N", "take an input through its range in N steps")
    parser.add_argument("--json", action="store_true", help="print one JSON object, in SI units and radians")
    if output is not None:
        parser.add_argument("-o", "--output", metavar="OUT", help=output)


def add_assignments(parser: ArgumentParser, option: str, form: str, meaning: str) -> None:
    parser.add_argument(option, action="append", default=[], metavar=f'"{form}"', help=meaning)


def assignments(texts: Iterable[str], option: str) -> dict[str, str]:
    found = {}
    for text in texts:
        name, equals, value = (part.strip() for part in text.partition("="))
        if not (name and equals and value):
            raise DesignError(f'{option} takes "NAME=VALUE" in quotes, not {quoted(text)}')
        found[name] = with_decimal_point(value)
    return found


def read_project(arguments: Namespace) -> Project:
    """The project in FILE, with --set applied."""
    arguments.seen = fingerprint(arguments.file)
    project = open_project(arguments.file)
    for problem in project.problems:
        note(f"{arguments.file}: {problem}")
    design, values = project.design, assignments(arguments.set, "--set")
    parameters = validate(design)
    for name, value in values.items():
        try:
            # Checked here, so that the message is about what was typed and not about some field that uses it.
            path = setting_path(design, name)
            if path[0] == "parameters":
                wanted = dimension_at(design, path)
                check_dimension(value, None if wanted == NUMBER else wanted, parameters.kinds, parameters.scope)
        except DesignError as error:
            raise DesignError(f"--set {name}: {error}") from None
    design = with_values(design, values)
    for name, count in assignments(arguments.steps, "--steps").items():
        design = _with_steps(design, name, count)
    validate(design)
    return dataclasses.replace(project, design=design)


def _with_steps(design: Design, name: str, count: str) -> Design:
    """An input that was held, as most of an imported robot's are, is let go."""
    ranged = [key for key, each in design.inputs.items() if each.range is not None]
    if name not in ranged:
        raise DesignError(f"--steps {name}: no input of this name has a range{nearest(name, ranged)}")
    if not (count.isdecimal() and len(count) < 15 and int(count) > 1):
        raise DesignError(f"--steps {name}: give a whole number of 2 or more, not {quoted(count)}")
    return put(design, ("inputs", name), dataclasses.replace(design.inputs[name], steps=int(count), hold=None))


def read_design(arguments: Namespace) -> Design:
    """The design in FILE, with --set applied."""
    return read_project(arguments).design


def write_design(design: Design, arguments: Namespace) -> None:
    """Save to -o, if it was given. A project keeps the results that FILE and the file it replaces hold."""
    if arguments.output is None:
        return
    in_place = real_path(arguments.output) == real_path(arguments.file)
    if in_place and fingerprint(arguments.file) != arguments.seen:
        raise DesignError(
            "someone else changed it while this command ran, so it was left as it is; run the command again"
        )
    results = stored_results(arguments.file)
    if results and not holds_results(arguments.output):
        note(f"{arguments.output} holds the design alone; the stored results stay in {arguments.file}")
    with announced(arguments.output):
        project = Project(design, stored_results(arguments.output) | results, origin=arguments.file)
        for problem in save_project(project, arguments.output):
            note(problem)


@contextmanager
def announced(path: FilePath) -> Iterator[None]:
    """Around the writing of any file, so that none is replaced silently."""
    existed = any_length(path).exists()
    yield
    note(f"{'Replaced' if existed else 'Wrote'} {path}")


def note(message: str) -> None:
    """Remarks go to standard error, so that standard output is only ever the result."""
    print(message, file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Progress]:
    """Shown on a terminal, once the work has taken half a second."""
    if not sys.stderr.isatty():
        yield no_progress
        return
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}% |{bar}| {remaining} left"
    with tqdm(total=1000, desc=label, bar_format=layout, delay=0.5, leave=False) as bar:

        def show(share: float) -> None:
            bar.update(round(1000 * min(share, 1.0)) - bar.n)

        yield show


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return (np.where(np.isfinite(value), value, np.array(None)) if value.dtype.kind == "f" else value).tolist()
    if dataclasses.is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def print_json(result: Any) -> None:
    """Takes arrays, mappings and data classes. What is not a finite number becomes null."""
    print(json.dumps(_plain(result), allow_nan=False))


def print_table(header: Sequence[str], rows: Iterable[Sequence[str]], left: int = 1) -> None:
    """Columns of text: the first `left` of them flush left, the rest flush right."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in (header, ["-" * width for width in widths], *lines[1:]):
        cells = (cell.ljust(widths[at]) if at < left else cell.rjust(widths[at]) for at, cell in enumerate(line))
        print("  ".join(cells).rstrip())


def figure(value: float, dimension: Dimension, design: Design) -> str:
    """An SI value in the design's display units, or a dash where there is none."""
    return format_quantity(float(value), dimension, design.view.units) if math.isfinite(value) else "-"


def print_summary(design: Design, summary: Mapping[str, Summary]) -> None:
    rows = []
    for name, each in summary.items():
        dimension = effort_dimension(design.coordinates[name])
        efforts = each.unbalanced_peak, each.peak, each.rms, each.mean
        ratio = f"{100 * each.work_ratio:.1f} %" if math.isfinite(each.work_ratio) else "-"
        rows.append([name, *(figure(value, dimension, design) for value in efforts), ratio])
    print_table(["input", "unbalanced peak", "peak", "RMS", "mean", "work ratio"], rows)
