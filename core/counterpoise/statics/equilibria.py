"""Poses in which a mechanism rests by itself, and whether it returns to them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from counterpoise.model.design import Design
from counterpoise.model.errors import DesignError
from counterpoise.model.expressions import Array
from counterpoise.model.poses import pinned
from counterpoise.model.table import Table
from counterpoise.model.units import si_unit
from counterpoise.statics.forces import Forces, solve

Stability = Literal["stable", "unstable", "neutral"]
_MOST = 200


@dataclass(frozen=True)
class Equilibrium:
    """`stiffness` is the least eigenvalue of d(effort)/d(input): positive where the mechanism returns."""

    at: Mapping[str, float]
    stability: Stability
    stiffness: float


def _efforts_at(design: Design, names: Sequence[str], poses: Array) -> Array:
    """The efforts of the named inputs at scattered poses, one a row, which are solved as a batch of candidates."""
    holders = {name: f"held_input_{index}_" for index, name in enumerate(names)}
    zeros = {holders[name]: f"0 {si_unit(design.coordinates[name])}" for name in names}
    held = pinned(replace(design, parameters=Table({**design.parameters, **zeros})), holders)
    forces = solve(held, {holders[name]: poses[:, column] for column, name in enumerate(names)})
    with np.errstate(all="ignore"):
        efforts = [np.where(forces.motion.reachable, forces.effort[name], np.nan) for name in names]
    return np.stack([np.broadcast_to(effort, len(poses)) for effort in efforts], axis=1)


def _efforts_and_slopes(design: Design, names: Sequence[str], poses: Array) -> tuple[Array, Array]:
    """The slopes are central differences of the exact efforts; no result that sizes a part depends on them."""
    count, step = len(names), 1e-5
    offsets = np.vstack([np.zeros(count), step * np.eye(count), -step * np.eye(count)])
    efforts = _efforts_at(design, names, (poses[:, None] + offsets).reshape(-1, count)).reshape(len(poses), -1, count)
    return efforts[:, 0], (efforts[:, 1 : count + 1] - efforts[:, count + 1 :]).mT / (2 * step)


def _cells(values: Array, pick: np.ufunc) -> Array:
    """Fold the corners of each cell of the grid into one value."""
    for axis in range(values.ndim):
        moved = np.moveaxis(values, axis, 0)
        values = np.moveaxis(pick(moved[1:], moved[:-1]), 0, axis)
    return values


def find_equilibria(forces: Forces) -> tuple[Equilibrium, ...]:
    """Newton's method from each cell of the grid in which every effort changes sign.

    An input that is balanced throughout has no single equilibrium, so then there is none to list.
    """
    grid = forces.motion.grid
    names, scale = grid.moving, 0.0
    crossing = np.ones([count - 1 for count in grid.shape], bool)
    for name in names:
        effort = np.broadcast_to(np.where(forces.counted, forces.effort[name], np.nan), grid.shape)
        peak = np.nanmax(np.abs(effort), initial=0.0)
        scale = max(scale, peak)
        if peak <= 1e-9 * np.nanmax(np.abs(forces.unbalanced[name]), initial=1e-3):
            return ()
        crossing &= (_cells(effort, np.minimum) <= 1e-12 * peak) & (_cells(effort, np.maximum) >= -1e-12 * peak)
    if not names or not crossing.any():
        return ()
    values = [np.broadcast_to(grid.inputs[name], grid.shape) for name in names]
    low, high = (
        np.stack([_cells(v, pick)[crossing][:_MOST] for v in values], axis=1) for pick in (np.minimum, np.maximum)
    )
    poses = (low + high) / 2
    try:
        for _ in range(6):
            efforts, slopes = map(np.nan_to_num, _efforts_and_slopes(forces.design, names, poses))
            step = (np.linalg.pinv(slopes) @ efforts[:, :, None])[:, :, 0]
            if np.abs(step).max() < 1e-9:
                break
            poses = np.clip(poses - step, low, high)
    except DesignError:
        return ()
    found: list[Equilibrium] = []
    for index in sorted(np.flatnonzero(np.abs(efforts).max(axis=1) < 1e-6 * scale), key=lambda i: tuple(poses[i])):
        if slopes[index].any() and not any(np.allclose(list(e.at.values()), poses[index], atol=1e-6) for e in found):
            least = float(np.linalg.eigvalsh(slopes[index] + slopes[index].T)[0] / 2)
            stability: Stability = "neutral" if abs(least) < 1e-6 * scale else "stable" if least > 0 else "unstable"
            found.append(Equilibrium(dict(zip(names, map(float, poses[index]), strict=True)), stability, least))
    return tuple(found)
