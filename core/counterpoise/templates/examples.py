"""The example designs that ship with the program."""

import tomllib
from functools import cache
from importlib import import_module
from pathlib import Path

FOLDER = Path(str(import_module("counterpoise.projects").__file__)).parent
FIRST = "monitor_arm"


def example_path(name: str) -> Path:
    return FOLDER / f"{name}.toml"


@cache
def _title(path: Path) -> str:
    """The name is an example's first line; parsing no more keeps the menu out of the start-up time."""
    with path.open(encoding="utf-8") as file:
        return str(tomllib.loads(file.readline())["name"])


def examples() -> list[tuple[str, Path]]:
    """The title and file of each example: the one that the studio starts on, then the rest by title."""
    found = [(_title(path), path) for path in FOLDER.glob("*.toml")]
    return sorted(found, key=lambda example: (example[1].stem != FIRST, example[0]))
