"""Positions of every pin of a closed linkage, against pylinkage's compiled `step_fast`."""

from dataclasses import replace

import numpy as np
import pylinkage
from measuring import best_times, faster

import counterpoise
import linkages

POSES = 3600


def their_linkage(points, pivots, dyads):
    parts = {name: pylinkage.Ground(*points[name]) for name in pivots}
    crank = pylinkage.Crank(parts["O"], float(np.linalg.norm(points["A"])), 2 * np.pi / (POSES - 1))
    anchors = parts | {"A": crank.output}
    parts["A"] = crank
    for name, *ends in dyads:
        lengths = (float(np.linalg.norm(np.subtract(points[name], points[end]))) for end in ends)
        anchors[name] = parts[name] = pylinkage.RRRDyad(*(anchors[end] for end in ends), *lengths, *points[name])
    return list(parts), lambda: pylinkage.Linkage(list(parts.values()))


def compare(work, design, points, pivots, dyads):
    names, build = their_linkage(points, pivots, dyads)
    pins = [next(point for point in design.points if point.endswith(f".{name}")) for name in names]
    theirs = build()

    def ours(design=design):
        result = counterpoise.analyze(design)
        return [result.position(pin) for pin in pins]

    # Their first position is one step on from the start.
    np.testing.assert_allclose(np.stack(ours(), axis=1)[1:, :, :2], theirs.step_fast(POSES)[:-1], atol=1e-9)
    again = best_times(ours, lambda: theirs.step_fast(POSES), rounds=200)
    yield faster(work, again[0], "pylinkage", again[1], 1)
    first = best_times(lambda: ours(replace(design)), lambda: build().step_fast(POSES), rounds=30)
    yield faster("the same, at the first call: checked and assembled too", first[0], "pylinkage", first[1])


def rows():
    yield from compare(
        "positions, four-bar, 3,600 poses", linkages.four_bar(POSES), linkages.four_bar_points(0.0), "OD", ["BAD"]
    )
    dyads = ["TAP", "LAP", "BTP", "KBL", "FKL"]
    yield from compare(
        "positions, Jansen leg, 3,600 poses", linkages.jansen_leg(POSES), linkages.jansen_points(0.0), "OP", dyads
    )
