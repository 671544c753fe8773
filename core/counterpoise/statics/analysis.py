"""The results for one design, as flat arrays over its poses."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from counterpoise.kinematics.vectors import Frame
from counterpoise.model.design import Design
from counterpoise.model.elements import JointElement, LineElement
from counterpoise.model.expressions import Array, Mask, Scalar
from counterpoise.model.numbers import Vector
from counterpoise.model.poses import pinned
from counterpoise.model.syntax import Value
from counterpoise.statics.cables import axle_loads
from counterpoise.statics.cautions import Caution, find_cautions
from counterpoise.statics.clearance import clearances
from counterpoise.statics.equilibria import Equilibrium, find_equilibria
from counterpoise.statics.forces import Forces, solve
from counterpoise.statics.hand import HandResult, hand_result


@dataclass(frozen=True)
class Summary:
    """Of one input's absolute effort. `work_ratio` is its integral over that of the unbalanced effort.

    A figure is NaN where there is none: without reachable poses, or for the ratio without a load to speak of.
    """

    peak: float
    rms: float
    mean: float
    unbalanced_peak: float
    work_ratio: float


@dataclass(frozen=True)
class Reaction:
    """What a joint's parent exerts on its child, in the world's axes, each of shape (poses, 3)."""

    force: Array
    moment: Array


class Analysis:
    """SI units and radians, NaN at poses that are not `reachable`. Results cost nothing until they are read."""

    def __init__(self, forces: Forces) -> None:
        self.design = forces.design
        self._forces, self._grid = forces, forces.motion.grid
        self.shape = self._grid.shape[::-1]
        """The number of steps of each input that moves; the poses are this grid, flattened."""
        self._all_counted = bool(np.all(forces.counted))
        forces.refuse_non_finite()

    def _per_pose(self, values: Scalar) -> Array:
        return self._masked(self._grid.per_pose(values).astype(float, copy=False))

    def _masked(self, rows: Array) -> Array:
        if not self._all_counted:
            rows[~self.reachable] = np.nan
        return rows

    def _each(self, values: Mapping[str, Scalar]) -> dict[str, Array]:
        return {name: self._per_pose(value) for name, value in values.items()}

    def _rows(self, vector: Vector) -> Array:
        return self._masked(np.stack([self._grid.per_pose(part) for part in vector], axis=1, dtype=float))

    def _of_type(self, kind: type) -> list[str]:
        return [name for name, element in self.design.elements.items() if isinstance(element, kind)]

    @cached_property
    def reachable(self) -> Mask:
        """False past a dead point, and outside the workspace."""
        return self._grid.per_pose(self._forces.counted)

    @cached_property
    def inputs(self) -> dict[str, Array]:
        """The inputs that were asked for, at unreachable poses too."""
        return {name: self._grid.per_pose(value) for name, value in self._grid.inputs.items()}

    @cached_property
    def coordinates(self) -> dict[str, Array]:
        return {name: self._per_pose(self._forces.motion.coordinates[name]) for name in self.design.coordinates}

    @cached_property
    def effort(self) -> dict[str, Array]:
        return self._each(self._forces.effort)

    @cached_property
    def unbalanced(self) -> dict[str, Array]:
        return self._each(self._forces.unbalanced)

    @cached_property
    def friction(self) -> dict[str, Array]:
        """The mechanism stays put where the absolute effort is no more than this."""
        return self._each(self._forces.holding_friction())

    @cached_property
    def lengths(self) -> dict[str, Array]:
        return {name: self._per_pose(self._forces.line(name).length) for name in self._of_type(LineElement)}

    @cached_property
    def forces(self) -> dict[str, Array]:
        """The tension of one of each two-point element."""
        return {name: self._per_pose(self._forces.line(name).tension) for name in self._of_type(LineElement)}

    @cached_property
    def moments(self) -> dict[str, Array]:
        """The moment in one of each torsion element."""
        return {name: self._per_pose(self._forces.moment(name)) for name in self._of_type(JointElement)}

    @cached_property
    def energy(self) -> dict[str, Array]:
        """The potential energy of the `loads`, of the `balancers`, and their `total`."""
        loads, balancers = self._forces.load_energy(), self._forces.energy(self.design.balancers)
        return self._each({"loads": loads, "balancers": balancers, "total": loads + balancers})

    @cached_property
    def reactions(self) -> dict[str, Reaction]:
        return {name: Reaction(*map(self._rows, wrench)) for name, wrench in self._forces.reactions.items()}

    @cached_property
    def pulley_loads(self) -> dict[str, Array]:
        """The force on the axle of one of each pulley."""
        return self._each(axle_loads(self._forces))

    @cached_property
    def clearance(self) -> dict[str, Array]:
        """Each solid shape's least distance to a balancer or another body's solid shape; negative in an overlap."""
        return self._each(clearances(self._forces))

    @cached_property
    def hand(self) -> HandResult | None:
        """The force at the handle, if the design has one."""
        return hand_result(self._forces) if self.design.hand else None

    @cached_property
    def equilibria(self) -> tuple[Equilibrium, ...]:
        return find_equilibria(self._forces)

    @cached_property
    def cautions(self) -> tuple[Caution, ...]:
        return tuple(find_cautions(self._forces))

    @cached_property
    def summary(self) -> dict[str, Summary]:
        weights = np.ones(())
        for count in self.shape:
            weights = np.multiply.outer(weights, np.r_[0.5, np.ones(count - 2), 0.5])
        counted = self.reachable
        loads = {name: np.abs(values[counted]) for name, values in self.unbalanced.items()}
        negligible = max(1e-12, 1e-4 * max((each.max(initial=0.0) for each in loads.values()), default=0.0))
        return {
            name: _summarise(np.abs(effort[counted]), loads[name], weights.ravel()[counted], negligible)
            for name, effort in self.effort.items()
        }

    def position(self, point: str) -> Array:
        """Where `body.point` is in the world, of shape (poses, 3)."""
        return self._rows(self._forces.position(point))


def _summarise(effort: Array, unbalanced: Array, weights: Array, negligible: float) -> Summary:
    if not len(effort):
        return Summary(*[np.nan] * 5)
    ratio = float(effort @ weights / (unbalanced @ weights)) if unbalanced.max() > negligible else np.nan
    return Summary(
        float(effort.max()), float(np.mean(effort**2)) ** 0.5, float(effort.mean()), float(unbalanced.max()), ratio
    )


def analyze(design: Design, at: Mapping[str, Value] | None = None) -> Analysis:
    """Analyse a design over all its poses; `at` holds inputs at one value each, as in `{"pivot": "30 deg"}`."""
    return Analysis(solve(pinned(design, at or {})))


def forces_of(analysis: Analysis) -> Forces:
    """The engine's own arrays behind an analysis, for the rest of the core."""
    return analysis._forces


def frames_at(analysis: Analysis, pose: int) -> dict[str, Frame]:
    """The bodies' frames at one pose, as floats."""
    index = tuple(map(int, np.unravel_index(pose, analysis.shape)[::-1]))

    def one(part: Scalar) -> float:
        # Broadcasting by hand: numpy's own costs more than all the rest.
        if not isinstance(part, np.ndarray):
            return float(part)
        return float(
            part[tuple(at % size for at, size in zip(index[len(index) - part.ndim :], part.shape, strict=True))]
        )

    def at(vector: Vector) -> Vector:
        return one(vector[0]), one(vector[1]), one(vector[2])

    frames = analysis._forces.motion.frames.items()
    return {body: Frame((at(r[0]), at(r[1]), at(r[2])), at(origin)) for body, (r, origin) in frames}
