"""How fast sweeps are, and how much memory they take. Prints one JSON object.

python tests/benchmarks/sweep_speed.py
"""

import json
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np

import counterpoise
from counterpoise.files.project import open_project
from counterpoise.model.plans import Sweep
from counterpoise.model.poses import with_steps
from counterpoise.model.settings import with_numbers
from counterpoise.model.table import Table

LEVER = Path(__file__).parents[1] / "cases" / "lever_real_spring.toml"


def lever(points):
    """181 poses, with the spring's rate, free length and point of attachment on a grid."""
    vary = {"k": ("50 N/m", "300 N/m", points // 1000), "l0": ("0 mm", "90 mm", 40), "b": ("190 mm", "250 mm", 25)}
    design = with_steps(counterpoise.load(LEVER), {"pivot": 181})
    return replace(design, sweeps=Table({"springs": Sweep(vary=Table(vary))}))


def timed(work):
    """Processor time, so that other programs on the machine disturb the figures less."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def against_analyze():
    """The designs for `analyze` are made beforehand, outside the time."""
    design = lever(10_000)
    seconds, result = min((timed(lambda: counterpoise.sweep(design, workers=1)) for _ in range(3)), key=lambda r: r[0])
    designs = [with_numbers(design, result.settings_at(index)) for index in np.ndindex(result.shape)]
    first, peaks = timed(lambda: [counterpoise.analyze(each).summary["pivot"].peak for each in designs])
    again, _ = timed(lambda: [counterpoise.analyze(each).summary["pivot"].peak for each in designs])
    np.testing.assert_allclose(result.metrics["pivot.peak"].ravel(), peaks, rtol=1e-8, atol=1e-10)
    return {
        "sweep_s": seconds,
        "analyze_s": first,
        "times_faster": first / seconds,
        "times_faster_than_on_checked_designs": again / seconds,
        "target": 20,
    }


def peak_megabytes():
    import psutil

    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 1e6
    if sys.platform == "linux":  # Here the figure below would be the parent's, which a new process inherits.
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024 / 1e6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def one_size(points, project):
    """Run in a process of its own, so that the peak is this sweep's."""
    design = lever(points)
    counterpoise.sweep(lever(1000), workers=1)
    seconds, result = timed(lambda: counterpoise.sweep(design, workers=1, output=project))
    assert result.complete
    assert not result.failures
    return {"seconds": seconds, "peak_mb": peak_megabytes(), "file_mb": Path(project).stat().st_size / 1e6}


def opening(project):
    open_project(project)
    seconds, _ = timed(lambda: open_project(project))
    tracemalloc.start()
    result = open_project(project).sweeps["springs"]
    allocated = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.size == 1_000_000
    return {"open_s": seconds, "allocated_mb": allocated / 1e6, "then_reading_s": timed(lambda: result.arrays)[0]}


def measure():
    with tempfile.TemporaryDirectory() as folder:
        small, large = (
            json.loads(subprocess.check_output([sys.executable, __file__, str(points), f"{folder}/{points}.h5"]))
            for points in (100_000, 1_000_000)
        )
        figures = {"10000_settings": against_analyze(), "100000_points": small, "1000000_points": large}
        figures["opening_1000000_points"] = opened = opening(f"{folder}/1000000.h5")
    growth = {"time": large["seconds"] / small["seconds"], "memory": large["peak_mb"] / small["peak_mb"]}
    figures["growth_for_ten_times_the_points"] = growth
    figures["met"] = {
        "20_times_faster": figures["10000_settings"]["times_faster"] >= 20,
        "under_1_gb": large["peak_mb"] < 1000,
        "in_proportion": growth["time"] < 13 and growth["memory"] < 10,
        "opens_without_loading": opened["allocated_mb"] < 1,
    }
    return figures


if __name__ == "__main__":
    print(json.dumps(one_size(int(sys.argv[1]), sys.argv[2]) if sys.argv[1:] else measure(), indent=1))
