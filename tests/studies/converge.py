"""[converge], on problems with exact answers."""
import csv
from math import cos, cosh, exp, pi, sqrt
from pathlib import Path

from harness import assert_close, cases, fails, need_plugin, run, run_unwarned, warns

LINE = """
[parameters]
k = 4
[mesh]
plugin = box
cells = 4
[field u]
element = q1
[equation]
plugin = weak-form
integrand = (k*u - 1)*test(u) + dot(grad(u), grad(test(u)))
[dirichlet]
on = boundary
u = 0
[quantity middle]
value = u(0.5)
[converge]
"""
MIDDLE = (1 - 1 / cosh(1)) / 4

ROD = LINE.replace("k*u - 1", "dt(u)").replace("q1", "q2\ninitial = sin(pi*x)")
ROD += "[time]\nstep = 0.005\nend = 0.1\n"

CORNER = """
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
block east = O E NE N
block middle = W O N NW
block south = SW S O W
[field u]
element = q2
[equation]
plugin = poisson
unknown = u
source = -1
[dirichlet]
on = boundary
u = 0
[quantity energy]
integral = u
[converge]
"""
ENERGY = 0.2140758036140825  # the usual reference value for -laplacian(u) = 1 on the L


def assert_bar_holds(result, name, exact):
    ratio = result[f"{name}_error"] / abs(result[name] - exact)
    assert 1 / 3 < ratio < 3, f"the estimate for {name} is {ratio:.3g} times the error"


def sequence(formula):
    """A problem whose quantity q is a formula in the cells' size h, from 1/4."""
    return LINE.replace("k*u - 1", "-1") + f"""
[quantity mean]
integral = u
[quantity q]
value = {formula.replace("h", "sqrt(1 - 12*mean)")}
"""


@cases(("q1", 2, 3), ("q2", 4, 3), ("q1", 2, 5))
def test_smooth(element, order, levels):
    result = run_unwarned(LINE, f"field/u/element={element}", f"converge/levels={levels}")
    assert result["middle"] == run(LINE.replace("[converge]", ""), f"field/u/element={element}",
                                   f"mesh/refine={levels - 1}", out="plain")["middle"]
    assert_close(result["middle_order"], order, 0.02)
    assert_bar_holds(result, "middle", MIDDLE)
    assert abs(result["middle_extrapolated"] - MIDDLE) < 0.05 * abs(result["middle"] - MIDDLE)


@cases([], ["converge/levels=4"], ["adapt/steps=4", "adapt/max-error=2e-3"])
def test_corner(settings):
    assert_bar_holds(run_unwarned(CORNER, *settings), "energy", ENERGY)


@cases(["time/plugin=bdf1"], ["time/plugin=bdf2"], ["time/plugin=bdf4"], ["time/start=impulsive"],
       ["field/u/element=q1"], ["time/tolerance=1e-4", "mesh/cells=8"], ["time/next-step=0.002 + t/20"],
       ["adapt/max-error=1e-3"])
def test_march(settings):
    assert_bar_holds(run(ROD, *settings), "middle", exp(-pi**2 / 10))


def test_oscillator_without_a_mesh():
    result = run_unwarned("[unknown y1]\ninitial = 1\nresidual = dt(dt(y1)) + y1\n"
                          "[time]\nplugin = newmark\nstep = 0.2\nend = 5\n[converge]\n")
    assert_bar_holds(result, "y1", cos(5))


def test_eigenvalues_and_their_count():
    string = LINE.replace("k*u - 1", "dt(dt(u))")
    result = run_unwarned(string, "eigen/count=2", "mesh/cells=8")
    assert_bar_holds(result, "frequency_1", pi)
    assert_bar_holds(result, "frequency_2", 2 * pi)
    assert result["unstable_error"] == 0 and "unstable_order" not in result.values
    assert result["growth_1_error"] < 1e-10


def test_fold():
    bratu = LINE.replace("k*u - 1", "-k*exp(u)") + "[quantity load]\nvalue = k\n"
    result = run_unwarned(bratu, "k=0", "continuation/parameter=k", "continuation/method=arc-length",
                          "continuation/step=0.5", "continuation/stop-at-fold=yes")
    assert_bar_holds(result, "load", 3.513830719125162)


def test_two_levels():
    result = run_unwarned(LINE, "converge/levels=2")
    assert set(result.values) == {"middle", "middle_error"}
    assert 1 < result["middle_error"] / abs(result["middle"] - MIDDLE) < 5


@cases(1e-20, 1, 1e20)
def test_rounding_is_no_doubt(size):
    exact = LINE.replace("k*u - 1", f"-{size}") + "[quantity moment]\nintegral = (x - 0.5)*u\n"
    result = run_unwarned(exact, "mesh/cells=6", "converge/levels=4")
    assert result["middle_error"] < 1e-13 * size and result["moment_error"] < 1e-13 * size
    assert "middle_order" not in result.values and "moment_order" not in result.values


@cases(("0.3 + h^2*cos(pi*log(h)/log(2))", 3, "alternate"), ("0.3 + h^2 - 4.5*h^3", 4, "cautious"),
       ("0.3 + h^0.1", 3, "do not shrink"), ("0.3 + h^2 + 3000*h^6", 3, "cautious"))
def test_doubtful_sequences(formula, levels, saying):
    result = warns(sequence(formula), f"converge/levels={levels}", saying=["not steady", saying, " q."])
    assert result["q_error"] > 0.7 * abs(result["q"] - 0.3)


def test_count_that_changes():
    assert warns(sequence("h < 0.1"), saying="count is not the same")["q_error"] == 1


def test_result_that_coarse_levels_lack():
    result = warns(ROD.split("[time]")[0], "mesh/cells=1", "eigen/count=4", saying=["No error", "growth_4"])
    assert "growth_4" in result.values and "growth_4_error" not in result.values
    assert "growth_2_error" in result.values and "growth_2_order" not in result.values


def test_level_that_fails():
    problem = sequence("h") + "[unknown root]\ninitial = 1\nresidual = root^2 - 0.2 + q\n"
    assert_bar_holds(warns(problem, "converge/levels=4", saying="without level 1 of 4"), "root", sqrt(0.2))


def test_names_that_are_taken_or_are_no_formulas():
    problem = LINE + f"[quantity middle_error]\nvalue = middle - {MIDDLE}\n"
    problem += "[quantity near-end]\nvalue = u(0.25)\n"
    result = warns(problem, saying="converge_middle_error")
    assert_close(result["converge_middle_error"], 1.25 * abs(result["middle_error"]), 0.05)
    assert_bar_holds(result, "near-end", (1 - cosh(0.5) / cosh(1)) / 4)


@cases("1", "2.5", "k", "99")
def test_wrong_levels(levels):
    fails(2, LINE, f"converge/levels={levels}", saying="plain whole number")


def test_files():
    need_plugin("png")
    result = run(LINE, formats="png")
    with open("out/converge.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["cells"]) for row in rows] == [4, 8, 16]
    assert_close(float(rows[-1]["middle"]), result["middle"], 1e-11)
    assert Path("out/converge.png").stat().st_size > 0


@cases((ROD, "time/end=0.05"), (CORNER + "[adapt]\nsteps = 2\n", "converge/levels=3"))
def test_restart_goes_on(problem, first):
    whole = run(problem, out="whole")
    run(problem, first, formats="vtu")
    assert run_unwarned(problem, options=["--restart", "out"]).values == whole.values


@cases((ROD.replace("[converge]", ""), ROD), (LINE + "levels = 2\n", LINE),
       (ROD.replace("sin(", "2*sin("), ROD),
       (CORNER + "[adapt]\nsteps = 1\n", CORNER + "[adapt]\nsteps = 2\n"))
def test_restart_of_another_problem_starts_again(before, problem):
    whole = run(problem, out="whole")
    run(before, formats="vtu")
    again = run(problem, options=["--restart", "out"])
    assert again.values == whole.values and "from the beginning" in again.stderr


def test_restart_of_a_path_whose_mesh_changes():
    path = LINE.replace("k*u - 1", "k^2*(u - 1)").replace("q1", "q2")
    path += "[adapt]\nsteps = 2\n[continuation]\nparameter = k\nstep = 8\n"
    whole = run(path, "continuation/to=36", out="whole")
    run(path, "continuation/to=12", formats="vtu")
    assert run(path, "continuation/to=36", options=["--restart", "out"]).values == whole.values


def test_two_ranks():
    assert_bar_holds(run_unwarned(CORNER, "adapt/steps=2", ranks=2), "energy", ENERGY)
