"""The estimators, and refining and coarsening by them."""
import itertools
import math

from harness import assert_close, cases, run
from pieces import AXES, SMOOTH, box, corner, marking, norms, poisson, section, squared_error

ESTIMATORS = ("z2", "kelly")

L_SHAPE = """
[mesh]
plugin = blocks
refine = 1
point O = 0, 0
point E = 1, 0
point NE = 1, 1
point N = 0, 1
point NW = -1, 1
point W = -1, 0
point SW = -1, -1
point S = 0, -1
block first = O E NE N
block second = O N NW W
block third = O W SW S
"""


@cases(*itertools.product(ESTIMATORS, (1, 2)))
def test_best_order_at_a_reentrant_corner_with(estimator, degree):
    """For r^(2/3) sin(2 theta/3) the slope's error falls as N^(-1/3) on even meshes and as N^(-p/2) on
    the best ones (Babuska, Kellogg and Pitkaranta 1979)."""
    exact = "(x^2 + y^2)^(1/3)*sin(2/3*(atan2(-x - y, y - x) + 3*pi/4))"
    problem = L_SHAPE + poisson(exact, f"q{degree}", "0") + section("adapt", plugin=estimator, steps=25)
    thresholds = (1e-2, 1e-3) if degree == 1 else (2e-3, 1e-4)
    runs = [run(problem, f"adapt/max-error={threshold}") for threshold in thresholds]
    errors = norms(runs, "slope_error")
    growth = runs[1].summary["unknowns"] / runs[0].summary["unknowns"]
    assert math.log(errors[0] / errors[1]) / math.log(growth) > 0.85 * degree / 2


@cases(*itertools.product(ESTIMATORS, (1, 2, 3)))
def test_error_follows_the_threshold_with(estimator, dim):
    """Each cell's share of the relative error ends near the threshold."""
    squared_radius = " + ".join(f"({axis} - 0.2)^2" for axis in AXES[:dim])
    exact = f"exp(-12*({squared_radius}))"
    problem = (box(dim, 3) + poisson(exact) + squared_error("slope", f"grad({exact})")
               + section("adapt", plugin=estimator, steps=8))
    thresholds = (3e-2, 6e-3) if dim == 3 else (3e-3, 3e-4)
    runs = [run(problem, f"adapt/max-error={threshold}") for threshold in thresholds]
    for result, threshold in zip(runs, thresholds):
        share = math.sqrt(result["slope_error"] / result["slope"] / result.summary["cells"])
        assert threshold / 10 < share < 3 * threshold, (share, threshold)
    assert runs[1]["slope_error"] < runs[0]["slope_error"] / 3


@cases(*itertools.product(ESTIMATORS, (1, 2, 3)))
def test_a_solution_without_error_coarsens_the_mesh_with(estimator, dim):
    problem = box(dim, refine=2) + poisson("x^2 - 0.4*x*y + z") + section("adapt", plugin=estimator, steps=5)
    result = run(problem)
    assert result.column("cells") == [8**dim, 4**dim, 2**dim]
    assert result["slope_error"] < 1e-24


@cases(*itertools.product(ESTIMATORS, ("0", "3.7")))
def test_a_constant_is_not_refined_with(estimator, constant):
    result = run(box(2, 3) + poisson(constant, source="0") + section("adapt", plugin=estimator, steps=3))
    assert result.column("cells") == [9]


def test_kelly_has_its_value_on_a_parabola():
    """With u = x^2 on 4 linear cells, the slope jumps by 2 h at each node and has the squared norm 21/16.
    So an inner cell's error is sqrt(2 (2 h)^2 h / 24 / (21/16)), and an end cell's less."""
    error = math.sqrt(2 * 0.5**2 * 0.25 / 24 / (21 / 16))
    problem = box(1, 4) + poisson("x^2", "q1") + section("adapt", plugin="kelly")
    assert run(problem, f"adapt/max-error={error * 1.001}").summary["cells"] == 4
    assert run(problem, f"adapt/max-error={error * 0.999}").summary["cells"] == 6


@cases(1, 2)
def test_z2_is_near_the_true_error_in_dimension(dim):
    """With u = |x|^2 every linear cell has the same error, h / sqrt(3) a direction."""
    cells = 8
    problem = box(dim, cells) + poisson("x^2 + y^2", "q1") + section("adapt", plugin="z2")
    error = 1 / cells / math.sqrt(3) / math.sqrt(4 / 3) / math.sqrt(cells**dim)
    assert run(problem, f"adapt/max-error={error * 1.3}").summary["cells"] == cells**dim
    assert run(problem, f"adapt/max-error={error * 0.7}").summary["cells"] == (2 * cells)**dim


@cases(*ESTIMATORS)
def test_the_mesh_does_not_depend_on_units_with(estimator):
    def cells(length, size):
        exact = f"{size}*exp(-12*((x/{length} - 0.2)^2 + (y/{length})^2))"
        problem = box(2, 3, to=length) + poisson(exact) + section("adapt", plugin=estimator, steps=3)
        return run(problem).column("cells")
    assert cells(1e-6, 1e12) == cells(1, 1) == cells(1e5, 1e-12)


def test_levels_are_bounded():
    problem = box(2, refine=2) + poisson(SMOOTH[2]) + marking(corner(2), steps=6, joins=True, min_level=1,
                                                              max_level=3)
    result = run(problem + section("quantity least", min="cell_size")
                 + section("quantity most", max="cell_size"))
    assert_close(result["least"], 1 / 32, 1e-12)
    assert_close(result["most"], 1 / 8, 1e-12)


@cases(1, 2, 3)
def test_history_survives_refining_and_coarsening_in_dimension(dim):
    """The solution is quadratic in space and time, so any loss in moving the history shows."""
    exact = "(1 + t + 3*t^2)*(x^2 + x*y - z^2 + 2)"
    problem = (box(dim) + marking(f"t < 0.25 && {corner(dim)}", joins=True)
               + section("field u", element="q2", initial=exact)
               + section("equation", plugin="unsteady-heat", unknown="u", conductivity=0.03,
                         source=f"0.03*div(grad({exact})) - dt({exact})")
               + section("dirichlet", on="boundary", u=exact)
               + section("time", plugin="bdf2", step=0.1, end=0.5, start="exact")
               + squared_error("error", f"u - {exact}"))
    result = run(problem)
    cells = result.column("cells")
    assert cells[2] > cells[1] == cells[0] > cells[-1]
    assert max(result.column("error")) < 1e-24


def test_the_first_step_evaluates_the_initial_condition_on_its_new_mesh():
    """A bump that the coarse nodes miss; without conduction its integral, pi / 400, stays."""
    problem = (box(2) + marking("1", steps=0, first_steps=4)
               + section("field u", element="q2", initial="exp(-400*((x - 0.37)^2 + (y - 0.62)^2))")
               + section("equation", plugin="unsteady-heat", unknown="u", conductivity=0)
               + section("time", step=0.1, end=0.2) + section("quantity heat", integral="u"))
    assert_close(run(problem)["heat"], math.pi / 400, 1e-6)
