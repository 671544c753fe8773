"""Five torsion bars, against the free piecewise-linear fit of pwlf."""

import numpy as np
import pwlf
from measuring import best_times, faster, seconds

import counterpoise
from counterpoise.model.poses import with_steps
from support import case


def rows():
    design = case("torsion_bars_parallel")
    (hinge,) = design.inputs
    fit, plain = counterpoise.fit_torsion_bars(design, hinge, 5), counterpoise.analyze(design)
    peer = pwlf.PiecewiseLinFit(plain.inputs[hinge], -plain.unbalanced[hinge], seed=0)
    theirs = seconds(lambda: peer.fit(5))
    (ours,) = best_times(lambda: counterpoise.fit_torsion_bars(design, hinge, 5).design)
    fine = counterpoise.analyze(with_steps(design, {hinge: 20_001}))
    angles, needed = fine.inputs[hinge], -fine.unbalanced[hinge]
    fits = np.interp(angles, fit.knots, fit.moments), peer.predict(angles)
    our_error, their_error = (np.trapezoid((each - needed) ** 2, angles) for each in fits)
    assert our_error <= their_error, (our_error, their_error)
    yield faster(f"five torsion bars (error {our_error / their_error:.3f} of theirs)", ours, "pwlf", theirs, 50)
