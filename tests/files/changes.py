"""A restart of a changed problem gives that problem's answer, or says why not."""
import math
from pathlib import Path

from folders import contents
from harness import assert_close, cases, fails, run, run_unwarned

OLD = Path(__file__).with_name("release-1.0")

# u = q x (1 - x) / 2 on [0, 1]
ROD = """
[parameters]
q = 8
[mesh]
plugin = box
cells = 4
[field u]
element = q2
[equation]
plugin = poisson
unknown = u
source = -q
[dirichlet]
on = left, right
u = 0
[quantity middle]
value = u
at = 0.5
[quantity heat]
reaction = u
on = left
"""

# a = (1 + k step)^-n after n steps
DECAY = """
[parameters]
k = 1
[unknown a]
initial = 1
residual = dt(a) + k*a
[time]
plugin = bdf1
step = 1
end = 3
[quantity twice]
value = 2*a
"""

LEVER = """
[parameters]
s = 0
k = 1
[unknown v]
residual = k*v - s
[continuation]
parameter = s
to = 100
step = 50
"""


def first(problem, *settings, **how):
    return run_unwarned(problem, *settings, formats="vtu", **how)


def restart(problem, *settings, **how):
    return run(problem, *settings, options=["--restart", "out", "--quiet"], formats="vtu", **how)


def assert_warned(result, *texts):
    assert len(result.summary["warnings"]) == len(texts), result.summary["warnings"]
    for text, warning in zip(texts, result.summary["warnings"]):
        assert text in warning, warning


@cases(("q=16", 2, 1), ("q=16", 2, 2), ("q=8.00000000008", 1.00000000001, 1), ("equation/source=-24", 3, 1),
       ("dirichlet/u=x", 1.5, 1), ("dirichlet/on=left", 3, 1))
def test_a_finished_solve_is_solved_again_with(setting, middle, ranks):
    first(ROD)
    again = restart(ROD, setting, ranks=ranks)
    for found in again["middle"], again.summary["results"]["middle"], again.trace[-1]["middle"]:
        assert_close(found, middle, 1e-13)
    assert_warned(again)


@cases(ROD, DECAY, LEVER)
def test_with_nothing_changed_every_result_stays(problem):
    before = first(problem)
    after = restart(problem, "output/every=2")
    assert (after.values, after.trace) == (before.values, before.trace)
    assert after.summary["results"] == before.summary["results"]
    assert_warned(after)


@cases((ROD, "middle", 1), (DECAY, "a", 1 / 8))
def test_a_quantity_is_added_to_a_finished_run(problem, formula, value):
    before = first(problem)
    after = restart(problem + f"[quantity more]\nvalue = 3*{formula}\n")
    assert_close(after.summary["results"]["more"], 3 * value, 1e-13)
    assert len(after.trace) == len(before.trace)
    assert_warned(after)


def test_a_changed_solve_adapts_again():
    first(OLD / "layer.ini", "equation/source=1")
    again = restart(OLD / "layer.ini")
    assert again.summary["cells"] == run(OLD / "layer.ini", out="whole").summary["cells"] > 4


@cases(("k=3", 1 / 64), ("unknown/a/initial=8", 1), ("time/step=0.5", 1.5**-6))
def test_a_finished_march_starts_again_with(setting, value):
    first(DECAY)
    before = contents("out")
    again = restart(DECAY, setting)
    assert_close(again["a"], value, 1e-12)
    assert_warned(again, "from the beginning", "checkpoint-kept-1.brio")
    assert contents("out")["checkpoint-kept-1.brio"] == before["checkpoint.brio"]


def test_a_finished_path_finds_the_fold_of_the_changed_problem():
    first(OLD / "bratu.ini")
    again = restart(OLD / "bratu.ini", "equation/source=-2*lambda*exp(u)", ranks=2)
    assert_close(again.summary["fold"], 3.513830719 / 2, 1e-6)


def test_a_failed_restart_keeps_the_keys_that_its_state_solves():
    first(DECAY)
    changed = ["unknown/a/residual=dt(a) + k*a + (t > 3)*100*(1 + a^2) + a", "output/formats=vtu"]
    fails(1, DECAY, *changed, "time/end=4", "time/min-step=0.9", options=["--restart", "out"])
    assert_close(restart(DECAY, *changed)["a"], 1 / 27, 1e-12)


def test_an_end_that_has_passed_is_refused():
    first(DECAY)
    before = contents("out")
    fails(2, DECAY, "time/end=2", options=["--restart", "out"], saying=["end is 2", "t = 3"])
    assert contents("out") == before


def test_an_unfinished_march_may_end_where_it_is():
    broken = "unknown/a/residual=dt(a) + k*a + (t > 2)*100*(1 + a^2)"
    fails(1, DECAY, broken, "time/min-step=0.9")
    ended = restart(DECAY, broken, "time/min-step=0.9", "time/end=2")
    assert_close(ended["a"], 1 / 4, 1e-12)
    assert_warned(ended, "nothing is left to solve")


def test_nodes_that_have_moved_are_reported():
    def write_mesh(end):
        Path("rod.msh").write_text("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                                   f"$Nodes\n3\n1 0 0 0\n2 0.5 0 0\n3 {end} 0 0\n$EndNodes\n"
                                   "$Elements\n2\n1 1 0 1 2\n2 1 0 2 3\n$EndElements\n", encoding="utf-8")
    problem = ROD.replace("box\ncells = 4", "gmsh\nfile = rod.msh").replace("left, right", "boundary")
    problem = problem.replace("on = left", "on = boundary")
    write_mesh(1)
    first(problem)
    write_mesh(1.001)
    again = restart(problem)
    assert_close(again["middle"], 1.002, 1e-12)
    assert_warned(again, "nodes have moved")


def test_a_refinement_that_is_not_taken_is_reported():
    first(ROD)
    assert_warned(restart(ROD, "mesh/refine=1"), "has 4 cells")


def test_a_renamed_quantity_keeps_its_old_column():
    before = first(DECAY)
    for end in 4, 5:
        after = restart(DECAY.replace("twice", "double"), f"time/end={end}")
        assert after.column("twice")[:4] == before.column("twice")
        assert math.isnan(after.column("twice")[-1]) and math.isnan(after.column("double")[0])
    assert restart(DECAY, "time/end=6").column("twice")[6] == 2 / 64


def test_a_path_goes_on_in_a_second_parameter():
    second = ["continuation/parameter=k", "continuation/to=2", "continuation/step=0.25"]
    first(LEVER)
    path = restart(LEVER, *second, "s=100")
    assert path.column("k")[3:] == [1, 1.25, 1.5, 1.75, 2]
    assert path.column("s") == [0, 50] + [100] * 6
    assert_close(path["v"], 50, 1e-12)
    assert_warned(path)
    first(LEVER)
    assert_warned(restart(LEVER, *second), "--set s=100")


def test_a_path_goes_on_with_a_shorter_step():
    first(LEVER)
    assert restart(LEVER, "continuation/to=120", "continuation/step=10").column("s") == [0, 50, 100, 110, 120]


@cases("method=arc-length", "control=middle")
def test_a_path_that_has_failed_at_a_fold_goes_round_it_with(how):
    fails(1, OLD / "bratu.ini", "continuation/method=step", "continuation/min-step=0.1", saying="fold")
    path = restart(OLD / "bratu.ini", "continuation/method=", f"continuation/{how}", "continuation/step=0.2")
    half = math.acosh(math.exp(path["middle"] / 2))  # lambda = 8 half^2 / cosh(half)^2
    assert path["middle"] > 2
    assert_close(path.trace[-1]["lambda"], 8 * (half / math.cosh(half))**2, 1e-5)


@cases("bratu", "layer")
def test_a_checkpoint_of_release_1_0_goes_on_as_the_unbroken_run(name):
    """The steps of the path are the same only if its tangent has been read."""
    resumed = run_unwarned(OLD / f"{name}.ini", options=["--restart", OLD / f"{name}.brio"])
    whole = run(OLD / f"{name}.ini", out="whole")
    assert resumed.column("cells") == whole.column("cells")
    for found, expected in zip(resumed.column("middle"), whole.column("middle")):
        assert_close(found, expected, 1e-7)


def test_a_steady_checkpoint_of_release_1_0_is_solved_again():
    again = run(OLD / "layer.ini", "adapt/steps=2", "a=800", options=["--restart", OLD / "layer.brio"])
    assert_close(again["middle"], 2 * (math.exp(-10) - 0.5), 1e-4)


@cases("step", "cells")
def test_a_quantity_with_the_name_of_a_column(name):
    problem = DECAY.replace("twice", name)
    run_unwarned(problem, formats="vtu")
    longer = restart(problem, "time/end=4")
    assert longer.column("step") == [0, 1, 2, 3, 4]
    assert longer.column(f"{name}.1") == [2, 1, 0.5, 0.25, 0.125]
