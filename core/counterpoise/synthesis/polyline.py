"""The continuous polyline with free knots that follows a curve best.

For given knots the best values solve a small linear problem, whose error has an exact gradient by the knots. So only
the knots are searched, from starts that suit the curve. All of it works on the curve scaled to a unit square.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.optimize import minimize, nnls

from counterpoise.model.errors import DesignError, nearest
from counterpoise.model.expressions import Array
from counterpoise.synthesis.curve import SampledCurve
from counterpoise.synthesis.least_peak import lower_peak
from counterpoise.synthesis.slope_rules import NARROWEST, Arrangement, SlopeRule

Criterion = Literal["least_squares", "least_peak"]
_NOISE = 1e-13  # Errors below this are rounding, on a curve of unit size.


@dataclass(frozen=True)
class PiecewiseFit:
    """`constrained` says that its rule kept it from following the curve as closely as it could have."""

    knots: Array
    values: Array
    constrained: bool = False


class _LeastSquares:
    def __init__(self, curve: SampledCurve, rule: SlopeRule | None) -> None:
        self.curve, self.rule = curve, rule

    def at(self, knots: Array) -> tuple[PiecewiseFit, float, Array]:
        """The best polyline on these knots, its error integral, and that integral's slope by each inner knot."""
        widths = knots[1:] - knots[:-1]
        first, second = self.curve.antiderivatives(knots)
        means = np.concatenate(([0.0], (second[1:] - second[:-1]) / widths, first[-1:]))
        loads = means[1:] - means[:-1]
        gram = np.diag(widths / 6, 1)
        gram += gram.T
        gram += np.diag(2 * gram.sum(axis=1))
        values = np.linalg.solve(gram, loads)
        constrained = self.rule is not None and not self.rule.allows((values[1:] - values[:-1]) / widths)
        if self.rule is not None and constrained:
            root, (base, shapes) = np.linalg.cholesky(gram).T, self.rule.shapes(knots)
            shapes = np.column_stack([shapes, -shapes[:, 0]])
            values = base + shapes @ nnls(root @ shapes, root @ (values - base), maxiter=2000)[0]
        error = self.curve.square_integral - 2 * loads @ values + values @ gram @ values
        slopes = (values[1:] - values[:-1]) / widths
        missed_before = first[1:-1] - np.cumsum(widths * (values[1:] + values[:-1]) / 2)[:-1]
        gradient = -2 * (slopes[1:] - slopes[:-1]) * missed_before
        return PiecewiseFit(knots, values, constrained), max(float(error), 0.0) + _NOISE, gradient

    def polish(self, knots: Array) -> tuple[float, PiecewiseFit]:
        """Descend from these knots. The widths are shares of what is left over, so knots never cross or meet."""
        spare = 1 - NARROWEST * (len(knots) - 1)

        def spread(logs: Array) -> tuple[Array, Array]:
            shares = np.exp(logs - logs.max())
            shares /= shares.sum()
            return shares, np.concatenate(([0.0], np.cumsum(NARROWEST + spare * shares)[:-1], [1.0]))

        def cost(logs: Array) -> tuple[float, Array]:
            shares, trial = spread(logs)
            _, error, gradient = self.at(trial)
            by_width = np.append(np.cumsum(gradient[::-1])[::-1], 0.0)
            return float(np.log(error)), spare * shares * (by_width - shares @ by_width) / error

        if len(knots) > 2:
            start = np.log(np.maximum(np.diff(knots) - NARROWEST, 1e-6))
            knots = spread(minimize(cost, start, jac=True, method="L-BFGS-B", tol=1e-8, options={"maxiter": 80}).x)[1]
        line, error, _ = self.at(knots)
        return error, line


def _bends(curve: SampledCurve) -> Array:
    return np.diff(curve(np.linspace(0, 1, 65)), 2)


def _by_curvature(curve: SampledCurve, pieces: int) -> Array:
    """Knots as dense as the curvature to the power 2/5, which is the optimum when the pieces are many."""
    density = np.abs(np.pad(_bends(curve), 1, mode="edge")) ** 0.4 + 1e-6
    share = np.r_[0.0, np.cumsum(density[1:] + density[:-1])]
    return np.interp(np.linspace(0, share[-1], pieces + 1), share, np.linspace(0, 1, 65))


def _with_one_more(problem: _LeastSquares, knots: Array) -> list[Array]:
    """The most promising places for another knot, at most one in each piece."""
    places = [at for at in np.linspace(0, 1, 50)[1:-1] if np.abs(knots - at).min() > 2 * NARROWEST]
    best: dict[int, Array] = {}
    for at in sorted(places, key=lambda at: problem.at(np.sort(np.append(knots, at)))[1]):
        best.setdefault(int(np.searchsorted(knots, at)), np.sort(np.append(knots, at)))
    return list(best.values())[:3]


def _growing(problem: _LeastSquares, most: int) -> Iterator[PiecewiseFit]:
    """Each fit also starts from the one before, so more pieces are never worse."""
    starts: list[Array] = []
    for pieces in range(1, most + 1):
        starts += [_by_curvature(problem.curve, pieces), np.linspace(0, 1, pieces + 1)]
        line = min(map(problem.polish, starts), key=lambda found: found[0])[1]
        yield line
        starts = _with_one_more(problem, line.knots) if pieces < most else []


class _Scaled:
    def __init__(
        self, curve: SampledCurve, arrangement: Arrangement | None, least_slope: float, criterion: str
    ) -> None:
        if criterion not in (known := ("least_squares", "least_peak")):
            raise DesignError(f"unknown criterion '{criterion}'{nearest(criterion, known)}")
        self.start, self.span = curve.x[0], curve.x[-1] - curve.x[0]
        self.level, self.size = float(curve.y.mean()), float(np.ptp(curve.y) + least_slope * self.span) or 1.0
        unit = SampledCurve(
            (curve.x - self.start) / self.span, (curve.y - self.level) / self.size, curve.spread / self.size
        )
        rule = arrangement and SlopeRule(arrangement, least_slope * self.span / self.size)
        self.problem, self.by_peak = _LeastSquares(unit, rule), criterion == "least_peak"

    def restored(self, line: PiecewiseFit) -> PiecewiseFit:
        return PiecewiseFit(self.start + self.span * line.knots, self.level + self.size * line.values, line.constrained)

    def lowered(self, line: PiecewiseFit, fewer: PiecewiseFit | None = None) -> PiecewiseFit:
        curve, rule = self.problem.curve, self.problem.rule
        starts = [line.knots, *(_with_one_more(self.problem, fewer.knots)[:1] if fewer else ())]
        found = min((lower_peak(curve, knots, rule) for knots in starts), key=lambda each: curve.peak_error(*each))
        return PiecewiseFit(*found, rule is not None and rule.binds(np.diff(found[1]) / np.diff(found[0])))

    def fits(self, most: int) -> Iterator[PiecewiseFit]:
        fewer = None
        for line in _growing(self.problem, most):
            fewer = self.lowered(line, fewer) if self.by_peak else line
            yield self.restored(fewer)


def fit_polylines(
    curve: SampledCurve,
    most: int,
    criterion: Criterion = "least_squares",
    arrangement: Arrangement | None = None,
    least_slope: float = 0.0,
) -> Iterator[PiecewiseFit]:
    """The fits of one piece, two pieces, and so on up to `most`."""
    return _Scaled(curve, arrangement, least_slope, criterion).fits(most)


def fit_polyline(
    curve: SampledCurve,
    pieces: int,
    criterion: Criterion = "least_squares",
    arrangement: Arrangement | None = None,
    least_slope: float = 0.0,
) -> PiecewiseFit:
    """The best fit. With an `arrangement`, the best of those that torsion bars so arranged can make."""
    scaled = _Scaled(curve, arrangement, least_slope, criterion)
    bends = _bends(scaled.problem.curve)
    sizes = np.abs(bends)
    # A smooth curve that bends one way throughout has no second optimum worth a search.
    if ((bends > 0).all() or (bends < 0).all()) and np.abs(np.diff(sizes)).max() < 0.25 * sizes.max():
        line = scaled.problem.polish(_by_curvature(scaled.problem.curve, pieces))[1]
        if not line.constrained:
            return scaled.restored(scaled.lowered(line) if scaled.by_peak else line)
    return list(scaled.fits(pieces))[-1]
