"""Parameters and gravity, worked out in the order in which they depend on each other."""

import graphlib
import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.dimensions import Kind, check_dimension
from counterpoise.model.errors import DesignError, Path, error_at
from counterpoise.model.expressions import Scalar, Scope, evaluate
from counterpoise.model.syntax import Value, names_in, quoted
from counterpoise.model.units import ACCELERATION, NUMBER


class Parameters(NamedTuple):
    """The value and kind of every parameter, of `g` and of `pi`, each after those that it uses."""

    scope: dict[str, Scalar]
    kinds: dict[str, Kind]


def _path(name: str) -> Path:
    return ("gravity",) if name == "g" else ("parameters", name)


def _values(design: Design, name: str) -> tuple[Value, ...]:
    value = design.gravity if name == "g" else design.parameters[name]
    return value if isinstance(value, tuple) else (value,)


def gravity_vector(design: Design, scope: Scope) -> tuple[Scalar, Scalar, Scalar]:
    if not isinstance(design.gravity, tuple):
        return 0.0, -evaluate(design.gravity, scope), 0.0
    x, y, z = (evaluate(value, scope) for value in (*design.gravity, 0)[:3])
    return x, y, z


def _value(design: Design, name: str, scope: Scope) -> Scalar:
    if name != "g":
        return evaluate(design.parameters[name], scope)
    x, y, z = gravity_vector(design, scope)
    magnitude = np.hypot(np.hypot(x, y), z)
    return magnitude if np.ndim(magnitude) else float(magnitude)


def _order(design: Design) -> list[str]:
    names = dict.fromkeys(["g", *design.parameters])
    uses = {}
    for name in names:
        try:
            uses[name] = [used for value in _values(design, name) for used in names_in(value) if used in names]
        except DesignError as error:
            raise error_at(_path(name), error) from None
    try:
        return list(graphlib.TopologicalSorter(uses).static_order())
    except graphlib.CycleError as error:
        circle = error.args[1][::-1]
        message = f"parameters.{circle[0]}: circular definition, {' -> '.join(circle[:20])}"
        raise DesignError(message, map(_path, circle[:-1])) from None


def resolve_parameters(design: Design) -> Parameters:
    scope: dict[str, Scalar] = {"pi": math.pi}
    kinds = {"pi": Kind(NUMBER)}
    order = _order(design)
    # Names still to come are listed only so that a misspelling can be matched with them.
    known = dict.fromkeys(order, Kind(None)) | kinds
    for name in order:
        try:
            for value in _values(design, name):
                kind = check_dimension(value, ACCELERATION if name == "g" else None, known, scope)
                known[name] = kinds[name] = Kind(ACCELERATION) if name == "g" else kind
                if not math.isfinite(evaluate(value, scope)):
                    raise DesignError(f"{quoted(value)} is not a finite number")
        except DesignError as error:
            raise error_at(_path(name), error) from None
        scope[name] = _value(design, name, scope)
    return Parameters(scope, kinds)


def scope_with(design: Design, parameters: Parameters, overrides: Mapping[str, Scalar]) -> dict[str, Scalar]:
    """The scope when some parameters are given other values, or arrays of them; those that use them follow."""
    scope = dict(parameters.scope)
    changed: set[str] = set()
    for name in scope:
        if name in overrides:
            scope[name] = overrides[name]
        elif name != "pi" and any(changed.intersection(names_in(value)) for value in _values(design, name)):
            scope[name] = _value(design, name, scope)
        else:
            continue
        changed.add(name)
    return scope
