"""How far an adjuster must travel to take up what the tolerances leave.

Each build's turn is found on a `rough` bench of few poses, and then checked on the study's own.
"""

from dataclasses import dataclass

import numpy as np

from counterpoise.kinematics.linkage import Indices
from counterpoise.model.errors import Progress
from counterpoise.model.expressions import Array, Mask
from counterpoise.studies.presets import usual_adjusters
from counterpoise.studies.tolerance.bench import Bench, Errors
from counterpoise.studies.tolerance.builds import nominal

_SCREENED_BUILDS, _SCREENED_SETTINGS, _OFFERED = 60, 24, 3
_WORTH_FITTING = 0.95
"""An adjuster must leave less than this share of what the builds miss by."""
_NO_EFFECT = 1e-6


@dataclass(frozen=True)
class Adjustment:
    """Turning `setting` from `low` to `high` about its nominal value serves every build.

    Each is set as little as makes it pass, or else to where it comes nearest. `holding` and `peak` follow.
    """

    setting: str
    low: float
    high: float
    holding: float
    peak: dict[str, float]

    @property
    def rank(self) -> tuple[float, float, bool]:
        """The lesser is the better."""
        return -self.holding, float(f"{max(self.peak.values()):.2g}"), _needs_a_slot(self.setting)


def _needs_a_slot(setting: str) -> bool:
    """Moving a mount does; a screw in line with a spring is simpler."""
    return setting.count(".") == 2


def _least_turn(excesses: Array, slopes: Array) -> Array:
    """For each row of lines, the least t that brings all excess + slope * t to 0, or else their highest as low as it
    goes. Lines that the turn does not move are left out.

    Falling lines bound t from below and rising ones from above. While those bounds cross, the level is raised to where
    their two lines meet, which is Newton's method on a convex polyline.
    """
    steepest = np.abs(slopes).max(axis=1, keepdims=True)
    moved = np.abs(slopes) > _NO_EFFECT * np.maximum(steepest, 1e-3)
    inverse = moved / np.where(moved, slopes, 1.0)
    not_falling, not_rising = np.where(inverse < 0, 0.0, -np.inf), np.where(inverse > 0, 0.0, np.inf)
    level, turn, rows = np.zeros(len(slopes)), np.zeros(len(slopes)), np.arange(len(slopes))
    for _ in range(20):
        bounds = (level[rows, None] - excesses[rows]) * inverse[rows]
        lows, highs, each = bounds + not_falling[rows], bounds + not_rising[rows], np.arange(len(rows))
        falling, rising = lows.argmax(axis=1), highs.argmin(axis=1)
        low, high = lows[each, falling], highs[each, rising]
        turn[rows], crossed = np.clip(0.0, low, high), low - high > 1e-9 / np.maximum(steepest[rows, 0], 1e-100)
        if not crossed.any():
            break
        rows = rows[crossed]
        level[rows] += (low - high)[crossed] / (inverse[rows, rising[crossed]] - inverse[rows, falling[crossed]])
    # Past this the steepest line alone has moved by more than any is off now.
    furthest = 2 * np.abs(excesses).max(axis=1) / np.maximum(steepest[:, 0], 1e-300)
    return np.asarray(np.clip(turn, -furthest, furthest))


def _turned(errors: Errors, setting: str, turn: Array) -> dict[str, Array]:
    return {**errors, setting: errors.get(setting, 0.0) + turn}


def _some(errors: Errors, chosen: Mask | Indices) -> dict[str, Array]:
    return {name: values[chosen] for name, values in errors.items()}


def _turns(bench: Bench, errors: Errors, setting: str, rounds: int) -> tuple[Array, Array]:
    """The turn for each build, and its greatest excess then. Each further round corrects for curvature."""
    turn = np.zeros(len(next(iter(errors.values()))))
    step, trust = 1e-5 * max(abs(nominal(bench.analysis.design, setting)), 0.1), np.ones(len(turn))
    excesses = bench.measure(_turned(errors, setting, turn)).excesses
    slopes = (bench.measure(_turned(errors, setting, turn + step)).excesses - excesses) / step
    moved = np.abs(slopes) > _NO_EFFECT * np.maximum(np.abs(slopes).max(axis=1, keepdims=True), 1e-3)

    def worst(values: Array) -> Array:
        return np.asarray(values.max(axis=1, where=moved, initial=0.0))

    for _ in range(rounds):
        change = trust * (_least_turn(excesses - turn[:, None] * slopes, slopes) - turn)
        batch = bench.measure(_turned(errors, setting, turn + change))
        then, secant = batch.excesses, batch.sound & (np.abs(change) > step)
        slopes[secant] = (then - excesses)[secant] / change[secant, None]
        better = batch.sound & (worst(then) < worst(excesses))
        turn, trust = turn + change * better, np.where(better, trust, trust / 4)
        excesses[better] = then[better]
    return turn, excesses.max(axis=1)


def most_useful(rough: Bench, errors: Errors, failing: Mask, progress: Progress) -> list[str]:
    """The settings that do most for builds that fail."""
    if not failing.any():
        return []
    few = _some(errors, np.flatnonzero(failing)[:_SCREENED_BUILDS])
    unadjusted, left = np.maximum(rough.measure(few).excesses.max(axis=1), 0.0).mean(), {}
    for name in usual_adjusters(rough.analysis.design)[:_SCREENED_SETTINGS]:
        progress(0.25)
        turn, excess = _turns(rough, few, name, 1)
        left[name] = float(np.maximum(excess, 0.0).mean()), float(np.ptp(turn))
    useful = (name for name in left if left[name][0] < _WORTH_FITTING * unadjusted)
    return sorted(useful, key=lambda name: (round(left[name][0], 4), _needs_a_slot(name), left[name][1]))[:_OFFERED]


def adjustment(
    bench: Bench, rough: Bench, errors: Errors, failing: Mask, setting: str, progress: Progress
) -> Adjustment:
    builds, turn, left = len(failing), np.zeros(len(failing)), np.ones(len(failing))
    nominal(bench.analysis.design, setting)
    for at in range(0, failing.sum(), rough.at_once):
        progress(0.5 * at / failing.sum())
        rows = np.flatnonzero(failing)[at : at + rough.at_once]
        turn[rows], left[rows] = _turns(rough, _some(errors, rows), setting, 2)
    holding, worst = 0, np.zeros(len(bench.inputs))
    for at in range(0, builds, bench.at_once):
        progress(0.5 + 0.5 * at / builds)
        rows = np.arange(builds)[at : at + bench.at_once]
        batch = bench.measure(_turned(_some(errors, rows), setting, turn[rows]))
        # A build that nearly passed on few poses, and fails on all, is turned again on those.
        if len(again := rows[~batch.holds & batch.sound & (left[rows] < 1e-3)]):
            turn[again] = _turns(bench, _some(errors, again), setting, 3)[0]
            batch = bench.measure(_turned(_some(errors, rows), setting, turn[rows]))
        holding, worst = holding + int(batch.holds.sum()), np.maximum(worst, np.abs(batch.effort).max(axis=(0, 2)))
    return Adjustment(
        setting, min(float(turn.min()), 0.0), max(float(turn.max()), 0.0), holding / builds, bench.peaks(worst)
    )
