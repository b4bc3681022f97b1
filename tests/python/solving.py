"""Steady problems from Python: parameters, fields, formulas, matrices and gradients."""
import gc
import re

import numpy as np
from scipy.sparse.linalg import eigs, spsolve
from scipy.special import jn_zeros

from harness import SOURCE, assert_close, cases, run
from package import ROD, assert_near, brio, count_of, raises, shipped, with_data


def test_a_live_parameter_keeps_the_mesh_the_pattern_and_the_guess():
    problem = shipped("cavity.ini", Re=100, n=8)
    problem.solve()
    counts = [count_of(problem, phase) for phase in ("problem file", "mesh", "sparsity")]
    guess = problem.field("u")
    problem["Re"] = 400
    assert np.array_equal(problem.field("u"), guess)
    problem.solve()
    assert counts == [count_of(problem, phase) for phase in ("problem file", "mesh", "sparsity")]
    assert_close(problem.results["energy"], run("cavity.ini", "Re=400", "n=8")["energy"], 1e-9)


def test_parameters_of_every_kind_in_any_order():
    problem = brio.Problem.from_text(ROD)
    for name, value in [("k", 3), ("L", 2), ("n", 5), ("L", 0.5), ("f", "4*k"), ("k", 2), ("f", 1), ("k", 5),
                        ("n", np.int64(3)), ("k", "L"), ("L", np.float32(4))]:
        problem[name] = value
        problem.solve()
        assert_close(problem.results["total"], problem["f"] * problem["L"]**3 / (12 * problem["k"]), 1e-10)
        nodes = np.linspace(0, problem["L"], 2 * int(problem["n"]) + 1)
        assert_near(np.sort(problem.points("u")[:, 0]), nodes, 1e-12)
    assert {name: problem[name] for name in problem} == {"L": 4, "k": 4, "f": 1, "n": 3}


def test_a_pin_stays_at_its_point_when_the_mesh_moves():
    problem = brio.Problem.from_text(ROD + "[dirichlet prop]\nat = 0.5\nu = 0", L=1)
    problem.solve()
    problem["L"] = 2
    problem.solve()
    assert_close(problem.results["total"], (0.5**3 + 1.5**3) / 6, 1e-10)


def test_a_value_that_is_held_follows_its_parameter():
    problem = brio.Problem.from_text(ROD, f=6, **{"field/initial": "f", "dirichlet/u": "pinned"})
    problem.solve()
    problem["f"] = 12
    problem.solve()
    assert_close(problem.results["total"], 13, 1e-10)


def test_a_parameter_that_is_set_forgets_its_formula():
    problem = brio.Problem.from_text(ROD, f="2*k")
    problem.gradient("total", by=["f", "k"])
    problem["f"] = 7
    problem["k"] = 3
    assert problem["f"] == 7


def test_a_shape_and_its_gradient():
    problem = shipped("shape-gradient.ini")
    for a, b in (2, 1), (1.5, 1.2):
        problem["a"], problem["b"] = a, b
        problem.solve()
        stiffness = np.pi * a**3 * b**3 / (4 * (a**2 + b**2))
        assert_close(problem.results["J"], stiffness, 1e-5)
        found = problem.gradient("log(J)", by=["a", "load"])
        assert_close(found["a"], 3 / a - 2 * a / (a**2 + b**2), 1e-5)
        assert_close(found["load"], 1, 1e-10)
        assert list(problem.results) == ["J", "probe"]
        assert_near(np.max(((problem.points("u") / [a, b])**2).sum(axis=1)), 1, 1e-12)


def test_the_gradient_of_an_eigenvalue():
    problem = brio.Problem.from_text(ROD + "[eigen]\ncount = 1", n=32, L=2)
    problem.run()
    assert_close(problem.results["growth_1"], -np.pi**2 / 4, 1e-6)
    assert_close(problem.gradient("growth_1", by="L")["L"], 2 * np.pi**2 / 8, 1e-6)


def test_a_run_gives_all_that_the_command_does():
    problem = shipped("bratu.ini", n=4)
    problem.run()
    command = run("bratu.ini", "n=4")
    assert list(problem.results) == list(command.values)
    assert_near(list(problem.results.values()), list(command.values.values()), 1e-13)
    assert {name: list(column) for name, column in problem.trace.items()} == \
        {name: command.column(name) for name in command.trace[0]}


def test_the_end_of_a_continuation_stays_until_the_next_run():
    problem = brio.Problem.from_text(ROD + "[continuation]\nparameter = f\nstep = 1\nto = 6")
    problem.run()
    problem.jacobian(shift=1)
    assert_close(problem.results["total"], 0.5, 1e-10)
    problem["k"] = 2
    problem.solve()
    assert_close(problem.results["total"], 0.25, 1e-10)
    assert_close(problem.gradient("total", by=["L"])["L"], 0.75, 1e-9)
    problem.run()
    assert problem.trace["f"][0] == 2


def test_formulas_at_points_of_every_shape():
    problem = brio.Problem.from_text(ROD)
    problem.solve()
    x = np.linspace(0, 1, 7)
    assert_near(problem.evaluate("u", x), x * (1 - x), 1e-12)
    assert_near(problem.evaluate("u, dx(u)", x[:, None]), np.column_stack([x * (1 - x), 1 - 2 * x]), 1e-12)
    assert_near(problem.evaluate("u/total", 0.5), 1.5, 1e-12)
    assert_near(problem.evaluate("6*total"), 1, 1e-12)
    assert problem.evaluate("u", []).shape == (0,)
    assert list(np.isnan(problem.evaluate("u", [-1, 0.5, 2], strict=False))) == [True, False, True]

    problem = shipped("cavity.ini", n=4)
    problem.solve()
    points = problem.points("u")
    assert points.shape == problem.field("u").shape == (81, 2) and problem.field("p").shape == (25,)
    assert_near(problem.evaluate("norm(u)", points), np.hypot(*problem.field("u").T), 1e-12)
    assert_near(problem.evaluate("u", (0.5, 1)), [1, 0], 1e-12)
    assert problem.evaluate("u", np.asfortranarray(points).reshape(9, 9, 2)).shape == (9, 9, 2)


def test_the_points_of_a_shell_are_its_own_coordinates():
    problem = shipped("scordelis-lo.ini")
    points = problem.points("R")
    assert points.shape[1] == 2
    assert_near(np.hypot(*problem.evaluate("x, y", points).T), 25, 1e-4)


def test_newtons_method_in_python():
    """Bratu's problem on a line has u(1/2) = 2 log cosh s at lambda = 8 (s/cosh s)^2."""
    problem = brio.Problem.from_text(ROD, f=8 * (0.5 / np.cosh(0.5))**2, n=32,
                                     **{"equation/source": "-f*exp(u)"})
    for _ in range(5):
        problem.unknowns -= spsolve(problem.jacobian(), problem.residual())
    assert_near(problem.residual(), 0, 1e-12)
    assert_close(problem.evaluate("u", 0.5), 2 * np.log(np.cosh(0.5)), 1e-7)


def test_a_shift_gives_the_mass_matrix():
    disc = {"mesh/coordinates": "axisymmetric", "dirichlet/on": "right"}
    problem = brio.Problem.from_text(ROD, n=32, **disc)
    problem.solve()
    stiffness = problem.jacobian()
    least = eigs(stiffness, 1, problem.jacobian(shift=1) - stiffness, sigma=0)[0][0]
    assert_close(least.real, jn_zeros(0, 1)[0]**2, 1e-7)


def test_a_field_is_a_guess_that_chooses_the_branch():
    problem = brio.Problem.from_text(ROD, f=8 * (2 / np.cosh(2))**2, n=64, **{"equation/source": "-f*exp(u)"})
    problem.set_field("u", 2.6 * np.sin(np.pi * problem.points("u")[:, 0]) + 0.1)
    assert problem.evaluate("u", 0) == 0
    problem["k"] = 1
    problem.solve()
    assert_close(problem.evaluate("u", 0.5), 2 * np.log(np.cosh(2)), 1e-6)


@cases("solve", "run")
def test_a_field_that_is_pinned_everywhere_is_data(method):
    problem = brio.Problem.from_text(with_data(ROD))
    x = problem.points("q")[:, 0]
    for scale in 1, 2:
        problem.set_field("q", scale * x)
        problem["k"] = 3
        getattr(problem, method)()
        assert_near(problem.field("u"), scale * (x - x**3) / 9, 1e-4)
        assert_close(problem.gradient("total", by=["f"])["f"], scale / 72, 1e-9)
    problem["n"] = 4
    with raises(brio.ProblemWarning, "q are dropped"):
        problem.field("q")


def test_a_complex_field():
    problem = shipped("pml-scattering.ini")
    points = problem.points("u")
    problem.set_field("u", points[:, 0] + 2j)
    assert np.median(abs(problem.field("u") - (points[:, 0] + 2j))) == 0
    assert_near(problem.evaluate("imag(u)", points[::50]), problem.field("u").imag[::50], 1e-9)


def test_arrays_outlive_their_mesh_and_their_problem():
    problem = shipped("l-shape.ini")
    problem.solve()
    arrays = [problem.points("u"), problem.field("u"), problem.residual(), problem.jacobian().data]
    copies = [array.copy() for array in arrays]
    assert problem.adapt() and len(problem.field("u")) > len(copies[1])
    problem.solve()
    del problem
    gc.collect()
    shipped("l-shape.ini").solve()
    assert all(map(np.array_equal, arrays, copies))


def test_the_table_is_declared_as_in_its_header():
    header = (SOURCE / "sdk/include/brio/discrete.h").read_text().partition("struct brio_discrete {")[2]
    assert re.findall(r"\(\*(\w+)\)\(", header)[:len(brio._table.MEMBERS)] == brio._table.MEMBERS
