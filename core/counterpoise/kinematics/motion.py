"""The motion of a linkage over a grid of poses."""

import graphlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from counterpoise.kinematics import vectors
from counterpoise.kinematics.assembly import Assembly, assemble
from counterpoise.kinematics.diagnosis import check_connected, diagnose
from counterpoise.kinematics.dyad_plan import Plan, plan_dyads
from counterpoise.kinematics.dyads import angles_of, place_by_dyads, rates_of, twists_of
from counterpoise.kinematics.frames import Coordinates, Frames, place_bodies, screws
from counterpoise.kinematics.grid import Grid
from counterpoise.kinematics.lattice import reach_grid
from counterpoise.kinematics.linkage import Linkage
from counterpoise.kinematics.planar import PlanarFrame, spatial
from counterpoise.kinematics.vectors import Twist, add, mul
from counterpoise.model.expressions import Array, Scalar, evaluate, slope
from counterpoise.model.numbers import Vector
from counterpoise.model.syntax import names_in

Rates = dict[str, dict[str, Scalar]]
"""d(coordinate)/d(input), by coordinate and then by input. A missing input does not move the coordinate."""


@dataclass(frozen=True)
class Motion:
    """Arrays broadcast to the grid, mean something only where `reachable` holds, and are found when first read."""

    linkage: Linkage
    grid: Grid
    reachable: Scalar
    find_coordinates: Callable[[], Coordinates]
    find_rates: Callable[["Motion"], Rates]
    planar_frames: dict[str, PlanarFrame] | None = None
    find_twists: Callable[[], dict[str, dict[str, Twist]]] | None = None

    @cached_property
    def coordinates(self) -> Coordinates:
        return self.find_coordinates()

    @cached_property
    def frames(self) -> Frames:
        """Each body's rotation R and origin o: its own point p lies at R p + o in the world."""
        if self.planar_frames is None:
            return place_bodies(self.linkage, self.coordinates)
        return {body: planar.frame() for body, planar in self.planar_frames.items()}

    def place(self, body: str, point: Vector) -> Vector:
        """Where a body's own point lies in the world."""
        return (
            self.frames[body].place(point)
            if self.planar_frames is None
            else spatial(self.planar_frames[body].at(point), point[2])
        )

    @cached_property
    def rates(self) -> Rates:
        return self.find_rates(self)

    @cached_property
    def screws(self) -> dict[str, Twist]:
        """For each coordinate, the twist of its joint's child against the parent at unit rate, in the world."""
        found: dict[str, Twist] = {}
        for joint in self.linkage.joints.values():
            found |= screws(joint, self.frames[joint.parent], self.coordinates)
        return found

    @cached_property
    def twists(self) -> dict[str, dict[str, Twist]]:
        """Each body's twist for a unit rate of each input that moves it. Bodies that move as one share the object.

        In the world, the sum of screw(x) dx/d(input) over the coordinates x between the ground and the body.
        """
        if self.find_twists is not None:
            return self.find_twists()
        twists: dict[str, dict[str, Twist]] = {root: {} for root in self.linkage.roots}
        for branch in self.linkage.tree:
            own = twists[branch.outer] = dict(twists[branch.inner])
            for coordinate in self.linkage.joints[branch.joint].coordinates:
                for name, rate in self.rates[coordinate].items():
                    extra = (
                        vectors.scaled(part, rate if branch.forward else -rate) for part in self.screws[coordinate]
                    )
                    own[name] = Twist(*map(vectors.plus, own.get(name, Twist()), extra))
        return twists

    def configurations(self) -> tuple[Array, tuple[int, ...]]:
        """Every pose as the solver takes it, scaled and of shape (n, coordinates); and the shape that they came in."""
        columns = np.broadcast_arrays(*(self.coordinates[name] for name in self.linkage.coordinates))
        configurations = np.nan_to_num(np.stack(columns, axis=-1)).reshape(-1, len(columns))
        return configurations / self.linkage.scales, columns[0].shape


def _rates_by_name(linkage: Linkage, rates: Array) -> Rates:
    """From the solver's scaled array of shape (..., dependent coordinates, inputs)."""
    held, scales = len(linkage.inputs), linkage.scales
    named: Rates = {name: {name: 1.0} for name in linkage.inputs}
    for row, coordinate in enumerate(linkage.coordinates[held:]):
        columns = {name: rates[..., row, i] * (scales[held + row] / scales[i]) for i, name in enumerate(linkage.inputs)}
        named[coordinate] = columns
    return named


def _explicit_order(linkage: Linkage) -> list[str] | None:
    """The order in which to work out the couplings, if they and the inputs give every coordinate outright."""
    if linkage.loops or sorted(linkage.couplings) != sorted(linkage.coordinates[len(linkage.inputs) :]):
        return None
    uses = {name: set(names_in(value)) & set(linkage.couplings) for name, value in linkage.couplings.items()}
    try:
        return list(graphlib.TopologicalSorter(uses).static_order())
    except graphlib.CycleError:
        return None


def _open_chain(linkage: Linkage, order: list[str], grid: Grid) -> Motion:
    q = dict(grid.inputs)
    rates: Rates = {name: {name: 1.0} for name in q}
    for name in order:
        expression, scope = linkage.couplings[name], {**q, **linkage.constants}
        q[name], rates[name] = evaluate(expression, scope), {}
        for used in (used for used in names_in(expression) if used not in linkage.constants):
            gradient = slope(expression, scope, used)
            for moved, rate in rates[used].items():
                rates[name][moved] = add(rates[name].get(moved, 0.0), mul(gradient, rate))
    reachable: Scalar = np.True_
    for value in (*q.values(), *(rate for name in order for rate in rates[name].values())):
        if not np.isfinite(value).all():
            reachable = reachable & np.isfinite(value)
    if not np.all(reachable):
        q = {name: np.where(reachable, value, np.nan) for name, value in q.items()}
    return Motion(linkage, grid, reachable, lambda: q, lambda _: rates)


@dataclass(frozen=True)
class Mechanism:
    """A linkage that is ready to move: all the work that does not depend on the poses is done."""

    linkage: Linkage
    order: list[str] | None
    assembly: Assembly | None = None
    dyads: Plan | None = None


def prepare(linkage: Linkage, axes: int) -> Mechanism:
    """Assemble the linkage. One that is loose, locked or will not close raises; such a candidate reaches no pose."""
    check_connected(linkage)
    order = _explicit_order(linkage)
    if order is not None:
        return Mechanism(linkage, order)
    assembly = assemble(linkage)
    if not linkage.candidates and not assembly.good.all():
        raise diagnose(linkage)
    return Mechanism(linkage, None, assembly, plan_dyads(linkage, assembly, axes))


def move(mechanism: Mechanism, grid: Grid, rough: bool = False) -> Motion:
    """The coordinates x(u) that close every loop and coupling at the grid's inputs u, and the rates dx/du.

    Arrays broadcast to (candidates, *grid.shape).
    `rough` is for a search whose answer is checked afterwards: see `place_by_dyads`.
    """
    linkage, assembly = mechanism.linkage, mechanism.assembly
    if assembly is None:
        return _open_chain(linkage, mechanism.order or [], grid)
    if mechanism.dyads is not None and (placed := place_by_dyads(linkage, assembly, mechanism.dyads, grid, rough)):
        angles = partial(angles_of, linkage, assembly, placed, grid)
        twists = partial(twists_of, linkage, mechanism.dyads, placed)
        return Motion(
            linkage, grid, placed.reachable, angles, lambda m: rates_of(linkage, m.twists), placed.bodies, twists
        )

    batched = [len(values) for values in grid.inputs.values() if np.ndim(values) > len(grid.shape)]
    candidates = max([linkage.candidates, *batched])
    targets = np.empty((max(candidates, 1), *grid.shape, len(linkage.inputs)))
    for column, name in enumerate(linkage.inputs):
        targets[..., column] = grid.inputs[name] / linkage.scales[column]
    q, rates, arrived = (part if candidates else part[0] for part in reach_grid(linkage, assembly, targets))
    coordinates = {name: q[..., column] * linkage.scales[column] for column, name in enumerate(linkage.coordinates)}
    return Motion(linkage, grid, arrived, lambda: coordinates, lambda _: _rates_by_name(linkage, np.asarray(rates)))
