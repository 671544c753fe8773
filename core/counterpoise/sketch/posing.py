"""Pulling a mechanism into another pose."""

import numpy as np
from numpy.typing import NDArray

from counterpoise.edits.placement import FIRST_CANDIDATE, Placement, drawn_placement, placed
from counterpoise.kinematics import vectors
from counterpoise.kinematics.assembly import close_loops
from counterpoise.kinematics.closure import CONSISTENT, equations
from counterpoise.kinematics.frames import screws
from counterpoise.kinematics.linkage import linkage_of
from counterpoise.model.design import GROUND, Design, owner
from counterpoise.model.expressions import Array
from counterpoise.model.numbers import Numbers, Vector
from counterpoise.model.poses import moving_inputs
from counterpoise.sketch.camera import Camera
from counterpoise.sketch.scene import Scene, corners_of
from counterpoise.statics.analysis import Analysis, forces_of

_QUICK_STEPS = 10
"""A loop that can close does so in fewer. One that cannot would hold up the window."""


def poses_along(analysis: Analysis, pose: int, name: str) -> NDArray[np.intp]:
    """The poses through which one input goes while the others stay as they are at `pose`."""
    axis = moving_inputs(analysis.design).index(name)
    index = list(np.unravel_index(pose, analysis.shape))
    steps = np.arange(analysis.shape[axis])
    return np.asarray(np.ravel_multi_index((*index[:axis], steps, *index[axis + 1 :]), analysis.shape), np.intp)


def path_of(analysis: Analysis, camera: Camera, body: str, local: Vector) -> NDArray[np.complex128]:
    """Where a place on a body is seen in every pose; NaN where the pose cannot be reached."""
    motion = forces_of(analysis).motion
    world = motion.frames[body].place(local)
    right, up = (motion.grid.per_pose(vectors.dot(world, axis)) for axis in camera.axes[:2])
    return np.where(analysis.reachable, right + 1j * up, np.nan)


def swept_box(scene: Scene, analysis: Analysis, pose: int) -> list[complex]:
    """Two corners of a box round the points and shapes that move, as each input goes through its range from `pose`."""
    design, numbers = scene.design, scene.placement.numbers
    places = [(owner(point), numbers.point(point)) for point in design.points]
    for name, shape in design.shapes.items():
        corners = corners_of(numbers, ("shapes", name))
        places += [(shape.body, (at.real, at.imag, 0.0)) for at in corners[:: len(corners) // 16 + 1]]
    along = [poses_along(analysis, pose, name) for name in moving_inputs(analysis.design)]
    poses = np.concatenate([[pose], *along])
    seen = np.array([path_of(analysis, scene.camera, *each)[poses] for each in places if each[0] != GROUND])
    seen = seen[np.isfinite(seen)]
    return [complex(pick(seen.real), pick(seen.imag)) for pick in (np.min, np.max)] if len(seen) else []


def pose_towards(analysis: Analysis, path: NDArray[np.complex128], place: complex, pose: int, pixel: float) -> int:
    """The pose whose place on `path` is nearest. Where the path meets itself, the one nearer to `pose` wins."""
    cost = np.nan_to_num(np.abs(path - place), nan=np.inf) / pixel
    for name in moving_inputs(analysis.design):
        values = analysis.inputs[name]
        cost += 30 * ((values - values[pose]) / (np.ptp(values) or 1.0)) ** 2
    return int(np.argmin(cost))


def posed_like(design: Design, other: Placement) -> Placement:
    """A design with its inputs where another placement has them, for as long as its analysis has not come."""
    if other.design is design:
        return other
    linkage = linkage_of(design)
    if set(linkage.coordinates) == set(other.q):
        configuration = np.array([[other.q[name] for name in linkage.coordinates]]) / linkage.scales
        gaps = np.zeros(1)
        if linkage.loops or linkage.couplings:
            configuration, gaps = close_loops(
                linkage, configuration, FIRST_CANDIDATE, len(linkage.inputs), _QUICK_STEPS
            )
        return placed(Numbers(design), linkage, configuration, bool(gaps[0] <= CONSISTENT))
    return drawn_placement(design)


def root_of(placement: Placement, body: str) -> str:
    """The ground, or the first of a group of bodies that nothing joins to it."""
    path = placement.linkage.paths[body]
    return path[0].inner if path else body


def _rates(placement: Placement, camera: Camera, body: str, world: Vector) -> Array:
    """How fast a place on a body moves across the picture with each of the solver's coordinates."""
    linkage = placement.linkage
    rates = np.zeros((2, len(linkage.coordinates)))
    for branch in linkage.paths[body]:
        joint = linkage.joints[branch.joint]
        for name, screw in screws(joint, placement.frames[joint.parent], placement.q).items():
            rate = camera.project(screw.velocity(world)) * (1 if branch.forward else -1)
            rates[:, linkage.coordinates.index(name)] = rate.real, rate.imag
    return rates * linkage.scales


def pulled(placement: Placement, camera: Camera, body: str, local: Vector, place: complex) -> Placement:
    """A place on a body brought as near to `place` as the joints allow, whatever the inputs are."""
    linkage, now = placement.linkage, placement
    tied = bool(linkage.loops or linkage.couplings)
    for _ in range(10 if placement.closed and body != GROUND else 0):
        world, configuration = now.frames[body].place(local), now.configuration
        gap, rates = place - camera.project(world), _rates(now, camera, body, world)
        if tied:
            # Each step mends the loops from the last, and then goes only where they let it.
            residual, jacobian = (each[0] for each in equations(linkage, configuration, FIRST_CANDIDATE))
            inverse = np.linalg.pinv(jacobian, rcond=1e-4)
            configuration = configuration - np.clip(inverse @ residual, -0.1, 0.1)
            rates = rates - rates @ inverse @ jacobian
        # Damping by the gap keeps a chain that cannot reach from thrashing.
        damping = (0.3 * abs(gap) * float(np.abs(rates).max(initial=0.0)) + 1e-12) * np.eye(2)
        step = rates.T @ np.linalg.solve(rates @ rates.T + damping, [gap.real, gap.imag])
        if (size := float(np.abs(step).max(initial=0.0))) < 1e-5:
            break
        now = placed(placement.numbers, linkage, configuration + step / max(size / 0.15, 1.0))
    if not tied or now is placement:
        return now
    configuration, gaps = close_loops(linkage, now.configuration, FIRST_CANDIDATE, 0)
    return placed(placement.numbers, linkage, configuration) if gaps[0] <= CONSISTENT else placement
