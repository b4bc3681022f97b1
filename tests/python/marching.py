"""Marches from Python: whole, a step at a time, and steered."""
import numpy as np

from harness import assert_close, run
from package import COOLING, assert_near, brio, raises, shipped, with_data


def cooling(**settings):
    """u = sin(pi x) exp(-pi^2 k t)"""
    return brio.Problem.from_text(COOLING, **{"field/initial": "sin(pi*x/L)", **settings})


def test_steps_are_those_of_a_run():
    problem = cooling(**{"time/tolerance": 1e-4})
    states = list(problem.steps())
    command = run(COOLING, "field/initial=sin(pi*x/L)", "time/tolerance=1e-4")
    assert_near([state.t for state in states], command.column("t")[1:], 1e-9)
    assert_near([state["total"] for state in states], command.column("total")[1:], 1e-9)
    assert list(problem.trace["t"][1:]) == [state.t for state in states]
    assert_close(problem.results["total"], 2 / np.pi * np.exp(-0.2 * np.pi**2), 5e-3)


def test_a_parameter_changes_between_steps():
    problem = cooling()
    for state in problem.steps():
        assert state.t == problem.evaluate("t") == problem.trace["t"][-1]
        if state.step == 50:
            problem["k"] = 0.5
            with raises(brio.InputError, "n cannot change", "read once"):
                problem["n"] = 4
            with raises(brio.InputError, "under way"):
                problem["time/end"] = 4
    assert_close(problem.results["total"], 2 / np.pi * np.exp(-0.15 * np.pi**2), 6e-3)
    with raises(brio.InputError, "no gradient after steps"):
        problem.gradient("total", by=["k"])


def test_a_field_is_the_initial_state_of_each_run():
    problem = brio.Problem.from_text(COOLING)
    problem.set_field("u", np.sin(np.pi * problem.points("u")[:, 0]))
    for k in 1, 0.5:
        problem["k"] = k
        problem.run()
        total = 2 / np.pi * np.exp(-0.2 * k * np.pi**2)
        assert_close(problem.results["total"], total, 5e-4)
        assert_close(problem.gradient("total", by=["k"])["k"], -0.2 * np.pi**2 * total, 1e-3)


def test_a_field_that_jumps_between_steps_is_no_rate():
    problem = cooling()
    for state in problem.steps():
        if state.step == 50:
            problem.set_field("u", 2 * problem.field("u"))
    assert_close(problem.results["total"], 4 / np.pi * np.exp(-0.2 * np.pi**2), 6e-3)


def test_two_marches_go_in_step():
    """The second rod is heated by the first one's temperature, so its own is t sin(pi x) exp(-pi^2 t)."""
    first = cooling()
    second = brio.Problem.from_text(with_data(COOLING), f=1)
    following = second.steps()
    for _ in first.steps():
        second.set_field("q", first.evaluate("u", second.points("q")))
        next(following)
    assert_close(second.results["total"], 0.2 * first.results["total"], 1e-2)


def test_a_loop_can_be_left_and_taken_up_from_its_checkpoint():
    problem = cooling(**{"output/formats": "none"})
    problem.configure(output="out")
    for state in problem.steps():
        if state.step == 10:
            break
    assert problem.results["total"] == state["total"] == problem.trace["total"][-1]
    assert next(problem.steps(restart="out/checkpoint.brio")).step == 11
    problem.configure(output=None)
    forgotten = problem.steps()
    next(forgotten)
    problem.run()
    with raises(brio.Error, "another run"):
        next(forgotten)
    assert len(problem.trace["t"]) == 101


def test_the_gradient_of_a_march():
    problem = shipped("transient-gradient.ini")
    problem.run()
    results = problem.results
    for _ in range(2):
        found = problem.gradient("dose", by=["L", "kappa"])
        assert_close(found["kappa"], results["dose_by_kappa"], 1e-12)
        assert_close(found["L"], results["dose_by_L"], 1e-12)
    assert problem.results == results
