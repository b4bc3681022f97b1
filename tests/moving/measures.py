"""What these tests measure in a run: an oscillation's period and decay, and how Newton's method converges."""
import math
import re
from statistics import linear_regression

from harness import assert_jacobian_agrees, brio, problem_file, run, set_options


def turning_points(times, values):
    """The time and value of each maximum and minimum, from the parabola through three equal steps."""
    found = []
    for i in range(1, len(values) - 1):
        before, here, after = values[i - 1:i + 2]
        if (here - before) * (after - here) < 0:
            shift = (before - after) / (2 * (before - 2 * here + after))
            found.append((times[i] + shift * (times[i + 1] - times[i]), here + shift * (after - before) / 4))
    return found


def period_and_decay(result, name, after=0):
    """Those of a damped oscillation. Swings from peak to trough are used, so its mean does not matter."""
    points = [point for point in turning_points(result.column("t"), result.column(name)) if point[0] > after]
    times = [time for time, _ in points]
    swings = [math.log(abs(second[1] - first[1])) for first, second in zip(points, points[1:])]
    return 2 * linear_regression(range(len(times)), times).slope, -linear_regression(times[1:], swings).slope


def newton_steps(problem, *settings):
    """The size of the step that is left after 1, 2, ... iterations, from runs that may take no more."""
    sizes = []
    while True:
        limits = [f"newton/max-iterations={len(sizes) + 1}", "newton/reuse=no", "newton/tolerance=1e-10"]
        process = brio("run", problem_file(problem), "--out", "newton", "--threads", 1, "--quiet",
                       *set_options([*settings, *limits, "output/formats=none"]))
        if process.returncode == 0:
            return sizes
        left = re.search(r"the next step is still (\S+) of", process.stderr)
        assert left and len(sizes) < 10, process.stderr
        sizes.append(float(left[1]))


def assert_jacobian_agrees_at_end(problem, *settings):
    """Runs a problem, and checks its Jacobian in the last state. Returns the run."""
    result = run(problem, *settings, "output/every=0", formats="vtu")
    assert_jacobian_agrees(problem, *settings, options=["--restart", result.folder / "checkpoint.brio"])
    return result


def assert_refines_and_coarsens(result):
    cells = result.column("cells")
    changes = [after - before for before, after in zip(cells, cells[1:])]
    assert min(changes) < 0 < max(changes), f"the counts of cells are {cells}"
