"""Errors, warnings, Ctrl-C and threads, after each of which the problem must still work."""
import copy
import os
import signal
import subprocess
import sys
import threading
import warnings

import numpy as np

from harness import assert_close, cases
from package import COOLING, ROD, assert_near, brio, count_of, raises

ENDLESS = {"time/end": 1e6}


def assert_works(problem):
    problem.solve()
    assert_close(problem.results["total"], 1 / 6, 1e-10)


@cases(("p['K'] = 2", 'no parameter "K"'), ("p['K']", "The parameters are: L, k"),
       ("p['k'] = float('nan')", "stays as it was"), ("p['k'] = None", "real number"), ("p['k'] = 1j", "1j"),
       ("p['k\\0'] = 1", "NUL"), ("p.results['totl']", 'Did you mean "total"'), ("p.trace['t']", "run()"),
       ("p.field('v')", "The fields are: u"), ("p.set_field('u', [1, 2])", "(17,)"),
       ("p.set_field('u', 1j)", "complex"), ("p.set_field('u', np.inf)", "finite"),
       ("p.evaluate('v', [0.5])", '"v"'), ("p.evaluate('u', [2])", "outside"),
       ("p.evaluate('u', [[0, 0]])", "1 coordinates, not 2"), ("p.evaluate('u', 'x')", "real numbers"),
       ("p.unknowns = [1]", "15 unknowns"), ("p.gradient('total', ['n'])", "read once"),
       ("p.gradient('totl', ['k'])", "totl"), ("p.gradient('total', ['K'])", "no parameter"),
       ("p.run(restart='none.brio')", "none.brio"), ("brio.Problem('none.ini')", "none.ini"),
       ("brio.Problem.from_text('[mesh')", "text:1"))
def test_a_mistake(statement, saying):
    problem = brio.Problem.from_text(ROD)
    problem.solve()
    with raises(brio.InputError, saying):
        exec(statement, {"p": problem, "np": np, "brio": brio})
    assert_works(problem)


def test_a_bad_key_can_be_put_right():
    problem = brio.Problem.from_text(ROD, k=1)
    problem["field/element"] = "q22"
    with raises(brio.InputError, "q22"):
        problem.solve()
    problem["field/element"] = "q2"
    assert_works(problem)
    readings = count_of(problem, "problem file")
    problem["k"] = 1
    assert_works(problem)
    assert count_of(problem, "problem file") == readings


def test_a_failed_solve_leaves_the_values():
    problem = brio.Problem.from_text(ROD, **{"equation/source": "-f*exp(u)"})
    problem.solve()
    before = problem.field("u")
    problem["f"] = 10
    with raises(brio.SolveError, "Newton failed"):
        problem.solve()
    assert_near(problem.field("u"), before, 0)
    with raises(brio.ProblemWarning, "results of a guess"):
        problem.results
    with raises(brio.SolveError, "Newton failed"):
        problem.run()
    problem["equation/source"] = "-f/5"
    assert_works(problem)


def test_a_folder_that_cannot_be_written():
    problem = brio.Problem.from_text(ROD)
    problem.configure(output="/dev/null/out")
    with raises(brio.WriteError, "/dev/null/out"):
        problem.run()
    with raises(TypeError, "copied"):
        copy.copy(problem)
    assert_works(problem)


def test_a_warning_is_pythons_and_points_at_the_caller():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert_works(brio.Problem.from_text(ROD.replace("n = 8", "n = 8\nspare = 1"), spare=2))
    assert [(each.category, "spare" in str(each.message), each.filename) for each in caught] == \
        [(brio.ProblemWarning, True, __file__)], [vars(each) for each in caught]


def once_it_runs(problem, action):
    """This thread could do nothing if a run held the interpreter's lock."""
    def wait():
        while not (os.path.exists("out/trace.csv") and os.path.getsize("out/trace.csv") > 200):
            os.sched_yield()
        action()
    problem.configure(output="out")
    threading.Thread(target=wait, daemon=True).start()


@cases("Ctrl-C", "stop")
def test_a_run_is_ended_by(how):
    problem = brio.Problem.from_text(COOLING, **ENDLESS, **{"output/formats": "none"}, f=2)
    once_it_runs(problem, problem.stop if how == "stop" else lambda: os.kill(os.getpid(), signal.SIGINT))
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell ignores it for a job in the background
    with raises(brio.Stopped if how == "stop" else KeyboardInterrupt):
        problem.run()
    assert len(problem.trace["t"]) > 1
    problem.configure(output=None)
    problem["time/end"], problem["time/step"] = 3, 0.1
    problem.run()
    assert_close(problem.results["total"], 1 / 6, 1e-6)


def test_threads_solve_problems_of_their_own():
    totals = {}

    def sweep(length):
        problem = brio.Problem.from_text(ROD, L=length)
        for k in range(1, 20):
            problem["k"] = k
            problem.solve()
            totals[length, k] = problem.results["total"] * 6 * k / length**3
    threads = [threading.Thread(target=sweep, args=[length]) for length in (1, 2, 3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert_near(list(totals.values()), np.ones(57), 1e-10)


def test_a_program_ends_quietly_in_the_middle_of_a_march():
    text = COOLING.replace("n = 32", "n = 32\nspare = 1")
    script = f"import brio; steps = brio.Problem.from_text({text!r}, spare=2).steps(); print(next(steps).t)"
    process = subprocess.run([sys.executable, "-W", "ignore", "-c", script], capture_output=True, text=True,
                             timeout=600, check=False)
    assert (process.returncode, process.stdout, process.stderr) == (0, "0.002\n", ""), process
