"""The TOML form of a design."""

import tomllib

import tomli_w

from counterpoise.model.data import from_data, to_data
from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError


def from_toml(text: str) -> Design:
    try:
        data = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise DesignError(f"not valid TOML: {error}") from None
    return from_data(data)


def to_toml(design: Design) -> str:
    return tomli_w.dumps(to_data(design))
