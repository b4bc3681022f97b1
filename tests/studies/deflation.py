"""[deflation] on problems whose solutions are all known."""
import math
from pathlib import Path

from harness import PROBLEMS, assert_close, cases, fails, need_plugin, run_unwarned
from references import assert_references_hold, runs_of

CUBIC = """
[parameters]
unit = 1

[unknown a]
initial = 0.3*unit
residual = (a/unit - 1)*(a/unit + 2)*(a/unit - 5)

[deflation]
count = 6
order = a
"""

# Euler's elastica above its first load, from the straight state, which is a solution already.
ELASTICA = """
[parameters]
load = 15

[mesh]
plugin = box
cells = 32

[field angle]
element = q2

[equation]
plugin = poisson
unknown = angle
source = -load*sin(angle)

[dirichlet]
on = boundary
angle = 0

[deflation]
count = 3
order = middle

[quantity middle]
value = angle
at = 0.5
"""


def bratu(parameter):
    """Both values at the centre, 2 log cosh z, where 8 z^2 = parameter cosh^2 z."""
    low, high = 0, 5
    for _ in range(500):
        low = math.sqrt(parameter / 8) * math.cosh(low)
        high = math.acosh(high * math.sqrt(8 / parameter))
    return [2 * math.log(math.cosh(z)) for z in (low, high)]


def assert_solutions(result, name, exact, tolerance):
    assert result["solutions"] == len(exact), result.values
    for number, value in enumerate(exact, 1):
        assert abs(result[f"{name}_{number}"] - value) <= tolerance * max(map(abs, exact)), result.values


@cases(*runs_of("deflation"))
def test_reference(file, settings):
    assert_references_hold(file, settings)


@cases(0.01, 0.2, 3.4)
def test_bratu_at(parameter):
    result = run_unwarned("two-solutions.ini", f"lambda={parameter}")
    assert_solutions(result, "u_centre", bratu(parameter), 1e-5)
    assert_close(result["u_centre"], bratu(parameter)[0], 1e-6)


@cases("dense", "superlu", "mumps-serial", "cholmod")
def test_the_solver(solver):
    need_plugin(solver)
    assert_solutions(run_unwarned("two-solutions.ini", f"solver/plugin={solver}"), "u_centre", bratu(1), 1e-6)


def test_two_ranks():
    assert_solutions(run_unwarned("two-solutions.ini", ranks=2), "u_centre", bratu(1), 1e-6)


@cases(1e-8, 1, 1e9)
def test_the_roots_of_a_cubic_in_the_unit(unit):
    assert_solutions(run_unwarned(CUBIC, f"unit={unit}"), "a", [-2 * unit, unit, 5 * unit], 1e-9)


@cases(1e-8, 1, 1e7)
def test_a_first_guess_that_is_a_solution_in_the_unit(unit):
    """The load is 4 K(sin(angle / 2))^2, and K is pi / 2 over an arithmetic-geometric mean."""
    result = run_unwarned(ELASTICA, f"equation/source=-load*{unit}*sin(angle/{unit})",
                          f"quantity/middle/value=angle/{unit}")
    top = result["middle_3"]
    assert_solutions(result, "middle", [-top, 0, top], 1e-7)
    a, b = 1, math.cos(top / 2)
    for _ in range(8):
        a, b = (a + b) / 2, math.sqrt(a * b)
    assert_close((math.pi / a)**2, 15, 1e-6)


def test_a_mesh_that_an_unknown_moves():
    """With u'' = -2, the integral of u is L^3 / 6."""
    text = (PROBLEMS / "two-solutions.ini").read_text(encoding="utf-8")
    text += "[quantity area]\nintegral = u\n[unknown L]\ninitial = 0.9\nresidual = 6*area - 7*L + 6\n"
    result = run_unwarned(text, "mesh/to=L", "mesh/cells=4", "equation/source=-2", "deflation/order=L",
                          "quantity/u_centre/at=0.01")
    assert_solutions(result, "L", [1, 2], 1e-8)


def test_an_adapted_mesh():
    """On a square, against a plain solve from a guess near the upper solution."""
    result = run_unwarned("two-solutions.ini", "lambda=5", "mesh/cells=4,4", "quantity/u_centre/at=0.5,0.5",
                          "adapt/steps=2", "deflation/count=2")
    assert result.summary["cells"] > 16
    fine = run_unwarned("two-solutions.ini", "lambda=5", "mesh/cells=12,12", "quantity/u_centre/at=0.5,0.5",
                        "field/u/initial=3*sin(pi*x)*sin(pi*y)", "deflation/count=1")
    assert_close(result["u_centre_2"], fine["u_centre"], 3e-3)


def test_at_the_end_of_a_continuation():
    result = run_unwarned("two-solutions.ini", "continuation/parameter=lambda", "continuation/to=2",
                          "continuation/step=0.5")
    assert_solutions(result, "u_centre", bratu(2), 1e-6)


def test_a_restart_goes_on_to_a_higher_count():
    assert run_unwarned(CUBIC, "deflation/count=2", formats=None)["solutions"] == 2
    assert_solutions(run_unwarned(CUBIC, formats=None, options=["--restart", "out"]), "a", [-2, 1, 5], 1e-9)


def test_the_files():
    run_unwarned("two-solutions.ini", formats=None)
    for name in "solution-1.vtu", "solution-2.vtu", "solutions.csv", "solutions.png":
        assert Path("out", name).exists(), name


@cases((["deflation/count=0"], "count is 0"), (["deflation/order=b"], '"b"'),
       (["time/step=1", "time/end=1"], "steady solutions"))
def test_refusal_of(settings, message):
    fails(2, CUBIC, *settings, saying=message)


def test_a_result_may_not_take_a_name_of_the_file():
    fails(2, CUBIC + "[quantity a_1]\nvalue = 1\n", saying="already taken")
