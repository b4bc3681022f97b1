"""Studies that are written from the SDK alone, against exact answers; and misuses of their table."""
from math import cos, cosh, exp, pi, sin, tanh
from pathlib import Path

from harness import BUILD, assert_close, assert_order, brio, cases, fails, need_plugin, run

FOLDER = BUILD / "tests" / "studies" / ".libs"


def rod(terms, sections, initial="0", ends="0", element="q3"):
    """terms - d2u/dx2 = 0 on [0, 1]."""
    return f"""
[plugins]
path = "{FOLDER}"
[parameters]
a = 1
k = 1
[mesh]
plugin = box
cells = 16
[field u]
element = {element}
initial = {initial}
[equation]
plugin = weak-form
integrand = ({terms})*test(u) + dot(grad(u), grad(test(u)))
[dirichlet]
on = boundary
u = {ends}
[quantity middle]
value = u(0.5)
{sections}"""


def square(rate):
    """The unit square, with a source that draws the refinement into one corner."""
    text = rod(f"{rate} - exp(-50*((x - 0.2)^2 + (y - 0.2)^2))", "[adapt]\nsteps = 0\n[mode]", element="q2")
    return text.replace("cells = 16", "cells = 8, 8").replace("u(0.5)", "u(0.5, 0.5)")


def assert_restart_agrees(problem, shorter, *settings):
    """A run that `shorter` ends early, taken further, gives the bytes of an unbroken one."""
    whole = run(problem, *settings, out="whole", formats="vtu")
    part = run(problem, *settings, shorter, formats="vtu")
    assert len(part.trace) < len(whole.trace)
    resumed = run(problem, *settings, formats="vtu", options=["--restart", "out"])
    assert Path("out/trace.csv").read_bytes() == Path("whole/trace.csv").read_bytes()
    assert resumed.values == whole.values
    return resumed


@cases(("dt(u)", pi**4), ("dt(dt(u))", -pi**2), ("7*dt(u) + dt(dt(u))", ((7 - (49 - 4 * pi**2)**0.5) / 2)**2))
def test_lowest_eigenvalue(rate, s_squared):
    assert_close(run(rod(rate, "[mode]"))["s_squared"], s_squared, 1e-7)


@cases("hermite", "q2")
def test_eigenvalue_after_a_march(element):
    result = run(rod("dt(u) - 1", "[mode]\n[time]\nstep = 0.1\nend = 0.3", element=element))
    assert_close(result["s_squared"], pi**4, 1e-5)
    assert_close(result.trace[-1]["t"], 0.3, 1e-12)


@cases(("dt(u)", 4 * pi**4, 1), ("dt(dt(u))", -2 * pi**2, 1), ("dt(dt(u))", -2 * pi**2, 2))
def test_eigenvalue_on_adapted_meshes(rate, s_squared, ranks):
    result = run(square(rate), "mode/adaptations=2", "adapt/max-error=1e-4", "adapt/min-error=0", ranks=ranks)
    cells = result.column("cells")[1:]
    assert cells[0] < cells[1] < cells[2] < 16 * cells[0], "the meshes should have hanging nodes"
    # The spaces are nested, so by Rayleigh's principle the eigenvalues fall towards the exact one.
    ratios = [each / s_squared for each in result.column("s_squared")[1:]]
    assert 1 + 1e-4 > ratios[0] > ratios[1] > ratios[2] > 1, ratios


def test_a_constrained_dof_has_the_rate_of_its_masters():
    """With u = w at the right end and w'' = -u_x there, the end carries a unit mass: k tan(k) = 1."""
    mass = "[unknown w]\nresidual = dt(dt(w)) + pull\n[quantity pull]\nvalue = dx(u)\nat = 1\n"
    result = run(rod("dt(dt(u))", mass + "[mode]", ends="w*x"))
    assert_close(result["s_squared"], -0.8603335890193798**2, 1e-5)


def test_a_shifted_jacobian_is_known_to_be_symmetric():
    need_plugin("cholmod")
    assert_close(run(rod("dt(u)", "[mode]"), "solver/plugin=cholmod")["s_squared"], pi**4, 1e-7)


def test_a_singular_jacobian_is_refused():
    """With no condition at the ends a march is well posed, but J(0) has the constants in its null space."""
    problem = rod("dt(u) - 1", "[time]\nstep = 1\nend = 1\n[mode]")
    fails(1, problem.replace("[dirichlet]\non = boundary\nu = 0\n", ""), saying="only up to a constant")


def test_restart_in_the_second_study():
    result = assert_restart_agrees(square("dt(u)"), "mode/adaptations=1", "mode/adaptations=2")
    assert result.stderr.count("the mode took") == 1 and "solved in" not in result.stderr


HEAT = rod("dt(u)", "[sdirk]\nstep = 0.1\nend = 1", initial="cos(x)", ends="exp(-t)*cos(x)")
WAVE = rod("dt(dt(u))", "[study sdirk]\nstepper = newmark\nstep = 0.1\nend = 0.4", initial="sin(pi*x)")


@cases(("heat", exp(-1) * cos(0.5)), ("wave", cos(0.4 * pi)))
def test_runge_kutta_has_order_two(name, exact):
    problem, section = {"heat": (HEAT, "sdirk"), "wave": (WAVE, "study")}[name]
    results = [run(problem, f"{section}/step={step}") for step in (0.02, 0.01)]
    assert_order([abs(result["middle"] - exact) for result in results], 2)
    assert_close(results[1]["middle"], exact, 1e-3)
    assert 0 < results[1]["estimate"] < results[0]["estimate"]
    assert results[1].summary["estimate_order"] == 2


def test_runge_kutta_decays_by_its_stability_function():
    z, g = -pi**2 * 0.1, 1 - 0.5**0.5
    result = run(rod("dt(u)", "[sdirk]\nstep = 0.1\nend = 0.5", initial="sin(pi*x)"))
    assert_close(result["middle"], ((1 + (1 - 2 * g) * z) / (1 - g * z)**2)**5, 1e-6)


def test_runge_kutta_on_a_moving_mesh():
    moving = "[motion]\nplugin = algebraic\nposition = x0 + 0.1*sin(t)*x0\n"
    problem = HEAT.replace("value = u(0.5)", "value = u\nat = 0.5") + "\n" + moving
    results = [run(problem, f"sdirk/step={step}") for step in (0.04, 0.02)]
    assert_order([abs(result["middle"] - exp(-1) * cos(0.5)) for result in results], 2)


def test_runge_kutta_stops_at_a_switch():
    problem = rod("dt(u)", "[sdirk]\nstep = 0.1\nend = 1\n[unknown w]\nresidual = dt(w) - if(t > 0.33, 1, 0)")
    assert_close(run(problem)["w"], 0.67, 1e-12)


def test_runge_kutta_restarts():
    assert_restart_agrees(WAVE, "study/end=0.2")


def test_runge_kutta_says_which_step_failed():
    fails(1, HEAT, "equation/integrand=(dt(u) + log(0.25 - t))*test(u)", saying="step 3 failed")


def fit(k, a):
    """-u'' + k^2 u = a has u = a (1 - cosh(k (x - 1/2)) / cosh(k/2)) / k^2."""
    middle = a * (1 - 1 / cosh(k / 2)) / k**2
    mean = a * (1 - 2 * tanh(k / 2) / k) / k**2
    return middle, f"""[quantity mean]\nintegral = u
[study fit]
first-parameter = a
second-parameter = k
first-zero = middle - {middle!r}
second-zero = k*mean - {k * mean!r}
"""


@cases(1, 2)
def test_border_of_two_parameters(ranks):
    middle, sections = fit(k=3, a=2)
    result = run(rod("k^2*u - a", sections), ranks=ranks)
    assert_close(result.trace[-1]["k"], 3, 1e-7)
    assert_close(result.trace[-1]["a"], 2, 1e-7)
    assert result.trace[-1]["newton"] <= 7
    assert_close(result["middle"], middle, 1e-10)
    assert_close(result["slope"], middle / 2, 1e-7)
    assert_close(result["difference"], middle / 2, 1e-6)
    assert result["miss"] < 1e-11


@cases(("before", 1), ("after", 3))
def test_studies_run_in_the_order_of_the_file(where, k):
    mode = "[study lowest]\nplugin = mode\n"
    sections = fit(k=3, a=2)[1]
    result = run(rod("dt(u) + k^2*u - a", mode + sections if where == "before" else sections + mode))
    assert_close(result["s_squared"], (pi**2 + k**2)**2, 1e-7)
    assert len(result.trace) == 3


def test_restart_after_the_last_study_changes_nothing():
    problem = rod("dt(u) + k^2*u - a", fit(k=3, a=2)[1] + "[mode]")
    first = run(problem, formats="vtu")
    again = run(problem, formats="vtu", options=["--restart", "out"])
    assert again.values == first.values and len(again.trace) == len(first.trace)


def test_a_restart_with_other_targets_fits_again():
    run(rod("k^2*u - a", fit(k=3, a=2)[1]), formats="vtu")
    result = run(rod("k^2*u - a", fit(k=2, a=5)[1]), options=["--restart", "out"])
    assert_close(result.trace[-1]["a"], 5, 1e-7)
    assert len(result.trace) == 3


def test_two_studies_cannot_both_start():
    fails(2, HEAT + "\n[time]\nstep = 1\nend = 1", saying="[sdirk] or [time], not both")


def test_a_missing_parameter_key_is_reported():
    fails(2, rod("k^2*u - a", fit(k=3, a=2)[1]), "study/first-parameter=", saying="first-parameter")


@cases("mode", "sdirk")
def test_verify_passes(name):
    process = brio("verify", FOLDER / f"{name}.so")
    assert process.returncode == 0 and "SKIP" not in process.stdout, process.stdout


@cases(*"""axpby dot scaled_norm copy get keep set free_vector residual gradient parameter_derivative set_rate
           multiply factor solve newton adapt value add_result variable begin_step step_error get_rate
           set_time""".split())
def test_misuse_of(function):
    sections = f"[adapt]\nsteps = 0\nmax-error = 1e-9\n[misuse]\nmistake = {function}"
    problem = rod("dt(u) - a*exp(9*x)", sections)
    fails(2, problem, saying=["problem.ini:", f"misused `{function}`, which needs"])


@cases("leave-state", "leave-rate")
def test_only_accepted_states_last(mistake):
    sections = f"[misuse]\nmistake = {mistake}\n"
    assert_close(run(rod("dt(u) - a", sections))["middle"], 1 / 8, 1e-12)
    result = run(rod("dt(u) + k^2*u - a", sections + fit(k=3, a=2)[1]))
    assert_close(result.trace[-1]["a"], 2, 1e-7)


# Every cell is split each time, and the third mesh is the first that is large enough for belos.
CUBE = """
[mesh]
plugin = box
cells = 8, 8, 8
[field u]
element = q1
[equation]
plugin = poisson
unknown = u
source = -3*sin(x)*sin(y)*sin(z)
[dirichlet]
on = boundary
u = sin(x)*sin(y)*sin(z)
[quantity middle]
value = u(0.5, 0.5, 0.5)
[adapt]
max-error = 1e-12
steps = 2
"""


@cases("a second adaptation", "a restart")
def test_belos_is_first_borrowed_after(event):
    need_plugin("belos")
    options = []
    if event == "a restart":
        assert "belos" not in run(CUBE, "adapt/steps=1", formats="vtu").stderr
        options = ["--restart", "out"]
    result = run(CUBE, options=options)
    assert "belos" in result.stderr and result.column("cells") == [8**3, 16**3, 32**3]
    assert_close(result["middle"], sin(0.5)**3, 1e-4)
