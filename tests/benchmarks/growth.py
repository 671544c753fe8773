"""Time and memory at ten times the poses, and what results cost that nobody reads."""

from measuring import Row, best_times, duration, peak_bytes

import counterpoise
import linkages
from counterpoise.model.poses import with_steps
from support import case


def _tenfold(work, small, large):
    runs = [lambda design=design: counterpoise.analyze(design).effort for design in (small, large)]
    times, memory = best_times(*runs, rounds=5), [peak_bytes(run) for run in runs]
    time, space = times[1] / times[0], memory[1] / memory[0]
    result = f"time {time:.1f}x, memory {space:.1f}x"
    return Row(work, duration(times[1]), f"a tenth: {duration(times[0])}", result, "about 10x", max(time, space) < 15)


def rows():
    leg = (with_steps(case("leg_orthosis"), {"hip": hips, "knee": 100}) for hips in (100, 1000))
    yield _tenfold("leg orthosis, 100,000 poses", *leg)
    yield _tenfold("six-bar, 36,000 poses", linkages.six_bar(3600), linkages.six_bar(36_000))
    yield _tenfold("triad, which no dyads solve, 36,000 poses", linkages.triad(3600), linkages.triad(36_000))
    design = linkages.six_bar(3600)

    def everything():
        result = counterpoise.analyze(design)
        return result.effort, result.reactions, result.equilibria

    efforts, whole = best_times(lambda: counterpoise.analyze(design).effort, everything)
    yield Row(
        "six-bar, 3,600 poses, efforts alone",
        duration(efforts),
        f"with reactions and equilibria: {duration(whole)}",
        "",
    )
