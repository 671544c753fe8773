"""What many tests need: the reference cases, and linkages built from a few coordinates."""

from pathlib import Path

from counterpoise.files.design_text import from_toml

CASES = Path(__file__).parent / "cases"


def case(name):
    return from_toml((CASES / f"{name}.toml").read_text(encoding="utf-8"))
