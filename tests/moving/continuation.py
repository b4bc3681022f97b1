"""[continuation], on paths that are known in closed form or from the literature."""
import math

from harness import assert_close, cases, fails, run

BRATU_FOLD = 6.808124423  # the published value for the unit square

LINE = """
[parameters]
lambda = 0
length = 1
[mesh]
plugin = box
to = length
cells = 32
[field u]
element = q2
[equation]
plugin = poisson
unknown = u
source = -lambda*exp(u)
[dirichlet]
on = boundary
u = 0
[quantity top]
max = u
[quantity middle]
value = u
at = length/2
[continuation]
parameter = lambda
step = 0.5
"""


def gelfand(middle):
    """lambda length^2 for Bratu's problem on a line, from Gelfand's closed form."""
    return 8 * math.exp(-middle) * math.acosh(math.exp(middle / 2))**2


LINE_FOLD = max(gelfand(1.18 + i * 1e-6) for i in range(20000))

# v^3 - 3 v = lambda, an S whose folds are at lambda = 2 and -2.
CUBIC = LINE.replace("-lambda*exp(u)", "v").replace("lambda = 0", "lambda = -18") + """
method = arc-length
[unknown v]
initial = -3
residual = v^3 - 3*v - lambda
"""


def assert_on_branch(result):
    for row in result.trace[1:]:
        assert_close(row.get("lambda", 1) * row.get("length", 1)**2, gelfand(row["middle"]), 1e-5)


def test_bratus_fold_is_found_and_passed():
    result = run("bratu.ini", "output/every=0", formats="png")
    assert abs(result.summary["fold"] - BRATU_FOLD) < 1e-5
    assert max(result.column("lambda")) == result.summary["fold"]
    assert result["u_centre"] > 4 and result.trace[-1]["lambda"] < 4
    assert (result.folder / "branch.png").read_bytes().startswith(b"\x89PNG")


def test_bratus_fold_is_found_on_a_mesh_that_adapts():
    result = run("bratu.ini", "n=4", "adapt/max-error=1e-4", "adapt/steps=2",
                 "continuation/stop=u_centre > 2")
    assert abs(result.summary["fold"] - BRATU_FOLD) < 1e-4
    assert result.stderr.count("fold at") == 1
    assert result.column("u_centre") == sorted(result.column("u_centre"))


def test_parameter_is_stepped_to_its_end():
    result = run(LINE, "continuation/to=3.2")
    assert result.column("lambda") == [0, 0.5, 1, 1.5, 2, 2.5, 3, 3.2]
    assert_on_branch(result)


def test_parameter_is_stepped_down_whatever_the_sign_of_the_step():
    assert run(LINE, "lambda=2", "continuation/to=1").column("lambda") == [2, 1.5, 1]


def test_stepping_past_a_fold_says_what_to_do_and_keeps_the_path():
    fails(1, LINE, "continuation/to=4", saying=["fold", "arc-length", "lambda = 3.51"])
    with open("out/trace.csv", encoding="utf-8") as trace:
        assert_close(float(trace.readlines()[-1].split(",")[-1]), LINE_FOLD, 1e-3)


def test_control_passes_the_fold():
    result = run(LINE, "continuation/control=middle", "continuation/to=4")
    assert [round(value, 9) for value in result.column("middle")] == [i / 2 for i in range(9)]
    assert_on_branch(result)


@cases(0.05, 0.5, 3, 20)
def test_arc_length_passes_the_fold_with_any_step(step):
    result = run(LINE, "continuation/method=arc-length", f"continuation/step={step}",
                 "continuation/stop=top > 3")
    assert_close(result.summary["fold"], LINE_FOLD, 1e-6)
    assert result.column("top")[-2] <= 3 < result["top"]
    assert_on_branch(result)


@cases(0.3, 2, 10)
def test_both_folds_of_an_s_are_found_on_the_way_to_the_end(step):
    result = run(CUBIC, "continuation/to=18", f"continuation/step={step}")
    assert result.stderr.count("fold at") == 2, result.stderr
    assert_close(result.summary["fold"], -2, 1e-9)
    assert_close(result["v"], 3, 1e-9)
    assert result.column("v") == sorted(result.column("v"))


def test_end_just_short_of_a_fold_is_not_missed():
    result = run(CUBIC, "continuation/to=1.999", "continuation/step=2")
    assert result.trace[-1]["lambda"] == 1.999 and -1.1 < result["v"] < -1


def test_path_can_stop_at_the_fold():
    assert_close(run(CUBIC, "continuation/stop-at-fold=yes")["v"], -1, 1e-6)


def test_easy_steps_grow_up_to_the_limit():
    values = run(LINE, "continuation/to=3", "continuation/step=0.01",
                 "continuation/max-step=0.5").column("lambda")
    steps = [after - before for before, after in zip(values, values[1:])]
    assert_close(steps[0], 0.01, 1e-9)
    assert_close(max(steps), 0.5, 1e-9)


def test_hard_steps_shrink():
    result = run("cantilever.ini", "gravity=3e-3", "mesh/cells=10, 1", "continuation/step=1",
                 "newton/max-iterations=6")
    assert 0 < result.column("share")[1] < 1
    assert_close(result["tip_y"], run("cantilever.ini", "gravity=3e-3", "mesh/cells=10, 1")["tip_y"], 1e-7)


@cases("method=arc-length", "control=middle")
def test_size_of_the_domain_has_a_fold_too(how):
    result = run(LINE, "lambda=1", "continuation/parameter=length", f"continuation/{how}",
                 "continuation/step=0.2",
                 "continuation/stop=middle > 2.5")
    assert_on_branch(result)
    if how == "method=arc-length":
        assert_close(result.summary["fold"], math.sqrt(LINE_FOLD), 1e-6)


@cases("step", "arc-length")
def test_fish_grows_as_in_separate_solves(method):
    mesh = ["refine=2", "adapt_steps=0"]
    path = run("fish.ini", *mesh, "continuation/parameter=Yc", f"continuation/method={method}",
               "continuation/to=0.3", "continuation/step=0.1")
    assert path.trace[-1]["Yc"] == 0.3
    for row in path.trace:
        alone = run("fish.ini", *mesh, f"Yc={row['Yc']!r}")
        assert_close(row["u_ctrl"], alone["u_ctrl"], 1e-9)
        assert_close(row["area"], alone["area"], 1e-12)


def test_adapted_fish_is_controlled_to_where_the_spring_holds_it():
    free = run("fish-free.ini", "adapt_steps=6")
    path = run("fish.ini", "adapt_steps=6", "continuation/parameter=Yc", "continuation/control=u_ctrl - Yc",
               "continuation/to=0", "continuation/step=0.04")
    assert_close(path.trace[-1]["Yc"], free["Yc"], 1e-3)


def test_shell_can_be_lengthened():
    """The parameter is in the extent of Hermite cells, and in the point of a quantity."""
    path = run("shell.ini", "n=4", "continuation/parameter=length", "continuation/to=3",
               "continuation/step=0.5")
    assert_close(path["bulge"], run("shell.ini", "n=4", "length=3")["bulge"], 1e-8)


def test_parameter_of_a_moving_mesh_can_be_followed():
    settings = ["mesh/cells throat=4, 3", "mesh/cells upstream=1, 3", "mesh/cells downstream=3, 3", "Re=20"]
    path = run("spine-channel.ini", *settings, "A=0", "continuation/parameter=A", "continuation/to=0.5",
               "continuation/method=arc-length", "continuation/step=0.2", "continuation/max-step=2")
    assert_close(path["p_inlet"], run("spine-channel.ini", *settings, "A=0.5")["p_inlet"], 1e-8)


@cases("method=arc-length", "control=middle")
def test_path_goes_on_from_a_checkpoint_as_if_unbroken(how):
    settings = [f"continuation/{how}", "continuation/stop=middle > 2", "mesh/cells=2", "adapt/max-error=1e-4"]
    whole = run(LINE, *settings, out="whole")
    run(LINE, *settings, "continuation/max-steps=3", out="first", formats="vtu")
    resumed = run(LINE, *settings, options=["--restart", "first/checkpoint.brio"], formats="vtu")
    assert resumed.trace == whole.trace


def test_path_that_does_not_arrive_says_so():
    fails(1, LINE, "continuation/method=arc-length", "continuation/to=4", "continuation/max-steps=20",
          saying=["has not reached 4", "max-steps"])


@cases(("parameter=lamda", "lamda"), ("step=0", "step"), ("method=arclength", "arc-length"),
       ("method=control", "control"), ("plot=u", "quantity"), ("stop=nothing > 1", "nothing"),
       ("max-steps=-1", "max-steps"))
def test_bad_key_is_refused(setting, word):
    fails(2, LINE, "continuation/to=1", f"continuation/{setting}", saying=word)


def test_count_of_cells_cannot_be_followed():
    fails(2, "bratu.ini", "n=2", "continuation/parameter=n", "continuation/to=4", "continuation/step=1",
          saying="cells")
