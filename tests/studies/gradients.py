"""[gradient] and [optimise] at steady states, against exact answers and differences of whole runs."""
import json
import subprocess
import time
from math import cosh, pi, sqrt, tanh
from pathlib import Path
from signal import SIGINT

from harness import (BRIO, PROBLEMS, SOURCE, assert_close, brio, cases, fails, long, need_plugin,
                     problem_file, run, run_unwarned, set_options)
from references import assert_references_hold, runs_of

# -(k u')' = f on a rod, where f is data. A unit of f at x adds x (L - x)/(2 k) to `heat`.
ROD = """
[parameters]
L = 1
k = 1
n = 100
start = 0
[mesh]
plugin = blocks
point A = 0
point B = L
block rod = A B
cells = n
[field u]
element = q2
[field f]
element = q2
[equation]
plugin = weak-form
integrand = k*dx(u)*dx(test(u)) - f*test(u)
[dirichlet ends]
on = boundary
u = 0
[dirichlet control]
on = rod
f = start
[quantity heat]
integral = u
[quantity effort]
integral = f^2/2
[quantity total]
integral = f
[quantity f_middle]
value = f
at = L/2
"""

# Its lowest frequency is pi/(L sqrt(f)).
STRING = ROD.replace("- f*test(u)", "+ f*dt(dt(u))*test(u)").replace("start = 0", "start = 1")
STRING += "[eigen]\ncount = 1\n"

ROSENBROCK = """
[parameters]
a = -1.2
b = 1
[unknown gap]
residual = gap - (b - a^2)
[optimise]
minimise = 100*gap^2 + (1 - a)^2
vary = a, b
"""

BRATU = """
[parameters]
lambda = 3
[mesh]
plugin = box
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
[quantity peak]
value = u
at = 0.5
"""


def gradient(of, by):
    return [f"gradient/of={of}", f"gradient/by={by}"]


def optimise(problem, keys, *settings, **how):
    need_plugin("optimise")
    return run_unwarned(f"{problem}[optimise]\n{keys}\n", *settings, **how)


def assert_like_differences(problem, of, values, *settings, tolerance=1e-6, **how):
    result = run(problem, *settings, *gradient(", ".join(of), ", ".join(values)), **how)
    for name, value in values.items():
        ahead, behind = (run(problem, *settings, f"{name}={value * (1 + step)!r}") for step in (1e-4, -1e-4))
        for each in of:
            slope = (ahead[each] - behind[each]) / (2e-4 * value)
            assert_close(result[f"{each}_by_{name}"], slope, tolerance)


@cases(*runs_of("gradient", "optimise"))
def test_reference(file, settings):
    need_plugin("krylov-schur", "optimise")
    assert_references_hold(file, settings)


@long
@cases(*runs_of("gradient", "optimise"))
def test_reference_on_two_ranks(file, settings):
    need_plugin("krylov-schur", "optimise")
    assert_references_hold(file, settings, ranks=2)


@cases((1, 1), (1e-6, 1e5), (1e4, 1e-9))
def test_parameters_and_a_field_in_any_units(length, k):
    result = run_unwarned(ROD, f"L={length}", f"k={k}", "start=3", *gradient("heat, heat/total", "L, k, f"))
    assert_close(result["heat_by_L"], 3 * length**2 / (4 * k), 1e-9)
    assert_close(result["heat_by_k"], -length**3 / (4 * k**2), 1e-9)
    assert_close(result["formula_2_by_L"], length / (6 * k), 1e-9)
    assert_close(result["heat_by_f_norm"], sqrt(length**5 / 120) / k, 1e-9)


def test_the_density_is_in_the_frames():
    run(ROD, *gradient("heat", "f"), formats="vtu")
    assert b"heat_by_f" in max(Path("out").glob("**/*.vtu")).read_bytes()


def test_by_the_values_on_a_boundary():
    """By Green's identity, the density of the integral of u is the flux of x (1 - x)/2, which is 1/2."""
    problem = BRATU.replace("cells = 32", "from = 0, 0\nto = 1, 3\ncells = 4, 5")
    problem = problem.replace("at = 0.5", "at = 0.5, 1")
    problem = problem.replace("on = boundary", "on = left, right") + "[quantity heat]\nintegral = u\n"
    result = run_unwarned(problem, "lambda=0", *gradient("heat", "u"))
    assert_close(result["heat_by_u_norm"], sqrt(6 / 4), 1e-9)


def test_of_a_reaction():
    problem = ROD + "[quantity loss]\nreaction = u\non = boundary\n"
    result = run_unwarned(problem, "start=3", "L=2", *gradient("abs(loss)", "L, start, f"))
    assert_close(result["formula_1_by_L"], 3, 1e-9)
    assert_close(result["formula_1_by_start"], 2, 1e-9)
    assert_close(result["formula_1_by_f_norm"], sqrt(2), 1e-9)


def test_on_an_adapted_mesh_that_moves():
    assert_like_differences("fish-free.ini", ["Yc", "u_integral"], {"k": 1}, "adapt_steps=1")


def test_through_hermite_cells():
    assert_like_differences("shell.ini", ["bulge"], {"length": 2, "h": 0.05}, "n=4")


@cases("umfpack", "superlu", "mumps-serial", "amesos2", "belos")
def test_an_unsymmetric_problem_with(solver):
    need_plugin(solver)
    assert_like_differences("cavity.ini", ["energy"], {"Re": 100}, "n=6", f"solver/plugin={solver}",
                            tolerance=1e-5)


def test_a_frequency_by_a_field():
    """The density is -pi sin(pi x)^2."""
    need_plugin("krylov-schur")
    result = run_unwarned(STRING, *gradient("frequency_1", "f, L, k"))
    assert_close(result["frequency_1_by_f_norm"], pi * sqrt(3 / 8), 1e-6)
    assert_close(result["frequency_1_by_L"], -pi, 1e-6)
    assert_close(result["frequency_1_by_k"], pi / 2, 1e-6)


@cases((1e-6, 1e9), (1e5, 1e-8))
def test_a_frequency_in_other_units(length, k):
    need_plugin("krylov-schur")
    result = run_unwarned(STRING, f"L={length}", f"k={k}", *gradient("frequency_1", "f"))
    assert_close(result["frequency_1_by_f_norm"], pi * sqrt(k * 3 / 8 / length**3), 1e-6)


@cases(("capillary-wave.ini", {"depth": 0.5, "density": 100}, "n=4"),
       ("ring-mode.ini", {"alpha2": 200, "h": 0.05}, "refine=1 wall_cells=8"))
def test_a_damped_mode_on_a_moving_mesh(problem, values, settings):
    need_plugin("krylov-schur")
    assert_like_differences(problem, ["growth_1", "frequency_1"], values, *settings.split())


def test_a_normal_mode():
    """Heat in a unit square decays at 2 pi^2 + k^2."""
    need_plugin("krylov-schur")
    problem = BRATU.replace("cells = 32", "from = 0, 0\nto = 1, 1\ncells = 4, 4")
    problem = problem.replace("at = 0.5", "at = 0.5, 0.5")
    problem = problem.replace("-lambda*exp(u)", "dt(u)") + "[eigen]\ncount = 1\nwavenumber = lambda\n"
    assert_close(run_unwarned(problem, *gradient("growth_1", "lambda"))["growth_1_by_lambda"], -6, 1e-7)
    fails(2, problem, *gradient("growth_1", "u"), saying="by parameters only")


def test_a_critical_value():
    """It is k pi^2/L^2."""
    need_plugin("krylov-schur")
    problem = ROD.replace("- f*test(u)", "- start*u*test(u)") + "[eigen]\ncount = 1\nparameter = start\n"
    result = run_unwarned(problem, *gradient("critical_1", "L, k"))
    assert_close(result["critical_1"], pi**2, 1e-8)
    assert_close(result["critical_1_by_L"], -2 * pi**2, 1e-5)
    assert_close(result["critical_1_by_k"], pi**2, 1e-5)


def test_a_double_eigenvalue_has_none():
    """Its twin is not among the modes that are asked for."""
    need_plugin("krylov-schur")
    fails(1, "drum.ini", "refine=2", "eigen/count=2", "gradient/of=frequency_2, frequency_1",
          saying="frequency_2 belongs to a double eigenvalue")
    results = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))["results"]
    assert "frequency_1_by_radius" in results and "frequency_2_by_radius" not in results


@cases(("gradient/of=Jay", "Jay"), ("gradient/by=c", 'no parameter "c"'), ("gradient/by=a, a", "twice"),
       ("gradient/of=u", "of"))
def test_mistake(setting, text):
    fails(2, "shape-gradient.ini", setting, saying=text)


def test_two_sections_at_the_end_of_a_continuation():
    """With peak = 2 log cosh(c), lambda = 8 c^2/cosh(c)^2."""
    c = 0.9
    problem = BRATU + f"[continuation]\nparameter = lambda\nstep = 0.5\nto = {8 * c**2 / cosh(c)**2!r}\n"
    problem += "[gradient one]\nof = peak\nby = lambda\n[gradient two]\nof = 2*peak\nby = lambda\n"
    result = run_unwarned(problem, "lambda=0")
    slope = 2 * tanh(c) * cosh(c)**2 / (16 * c * (1 - c * tanh(c)))
    assert_close(result["one_peak_by_lambda"], slope, 1e-5)
    assert_close(result["two_formula_1_by_lambda"], 2 * slope, 1e-5)
    assert brio("check", "problem.ini", "--gradient").stdout.count("of order 2.0") == 2


def test_a_state_that_is_nearly_at_rest_gets_no_warning():
    run_unwarned(ROD.replace("f = start", "f = start - 0.3"), "start=0.1 + 0.2", *gradient("heat", "start"))


def test_a_count_has_none():
    need_plugin("krylov-schur")
    fails(2, STRING, *gradient("unstable", "L"), saying="unstable has no gradient")


def test_check_shows_the_order():
    process = brio("check", PROBLEMS / "shape-gradient.ini", "--gradient")
    assert process.returncode == 0 and "J: Taylor's remainder is of order 2.00" in process.stdout, process


def test_check_finds_a_kink():
    options = set_options(gradient("abs(lambda - 3)", "lambda"))
    process = brio("check", problem_file(BRATU), "--gradient", *options)
    assert process.returncode == 1 and "remainder is 1.00" in process.stderr, process


@cases("1", "a^2 - 1")
def test_rosenbrock_from(first):
    """Both are free, even if the first value of one is a formula in the other."""
    need_plugin("optimise")
    result = run_unwarned(ROSENBROCK, f"b={first}")
    assert_close(result["a"], 1, 1e-4)
    assert_close(result["b"], 1, 1e-4)


def test_rosenbrock_in_a_disc():
    need_plugin("optimise")
    result = run_unwarned(ROSENBROCK + "subject-to = 1 >= a^2 + b^2, b <= 5\n")
    assert_close(result["a"], 0.7864151542, 1e-6)
    assert_close(result["b"], 0.6176983125, 1e-6)


@cases("a=0.2 b=4 price=0.5", "a=4.9 b=0.11 price=0.5", "a=0.1 b=0.1 price=0.5", "a=5 b=5 price=0.5")
def test_the_best_ellipse_from_afar(settings):
    """It is that of the price 2, turned and twice as large."""
    need_plugin("optimise")
    result = run_unwarned("best-ellipse.ini", "mesh/refine=1", *settings.split())
    assert_close(result["b"], 2 * 1.2464860411, 1e-4)


def test_constraints_that_cannot_hold():
    need_plugin("optimise")
    fails(1, ROSENBROCK + "subject-to = a >= 3\nbounds a = -2, 2\n", saying="breaks the constraints")


def test_an_objective_without_a_least_value():
    need_plugin("optimise")
    fails(1, ROSENBROCK, "optimise/minimise=gap", saying="missing bound")


@cases(("subject-to=a + b", "not one comparison"), ("maximise=a", "give one of"),
       ("bounds c=0, 1", "not varied"), ("bounds a=1, 0", "the lesser first"),
       ("subject-to=c <= 1", '"c"'))
def test_mistake_in_optimise(setting, text):
    need_plugin("optimise")
    fails(2, ROSENBROCK, f"optimise/{setting}", saying=text)


def test_a_step_beyond_a_fold_is_shortened():
    """With peak = 2 log cosh(c), lambda = 8 c^2/cosh(c)^2."""
    result = optimise(BRATU, "minimise = (peak - 2*log(cosh(1.1)))^2\nvary = lambda")
    assert_close(result["lambda"], 8 * 1.1**2 / cosh(1.1)**2, 1e-6)


def test_a_field_that_steps_beyond_a_fold():
    problem = ROD.replace("- f*test(u)", "- f*exp(u)*test(u)")
    problem += "[quantity miss]\nintegral = (u - 4*x*(1 - x))^2\n"
    result = optimise(problem, "minimise = miss + 1e-9*effort\nvary = f\ntolerance = 1e-5", "start=3.1")
    assert_close(result["heat"], 2 / 3, 1e-3)


@cases((10, 1, 1, 0), (100, 1, 1, 0), (100, 1e-5, 1e4, 0), (10, 1e3, 1e-4, 0), (10, 1, 1, 1e-6),
       (100, 1, 1, 1e-6), (100, 1, 1, 1e3))
def test_a_field_with_a_constraint(cells, length, k, start):
    """The best f is a multiple of x (L - x)."""
    result = optimise(ROD, "minimise = effort\nvary = f\nsubject-to = heat >= 1", f"n={cells}", f"L={length}",
                      f"k={k}", f"start={start}")
    assert_close(result["effort"], 60 * k**2 / length**5, 1e-6)
    assert_close(result["f_middle"], 15 * k / length**3, 1e-5)


@cases(20, 100)
def test_a_field_with_bounds_and_a_budget(cells):
    """The best f is 1 on the middle half, and 0 elsewhere."""
    result = optimise(ROD, "maximise = heat\nvary = f\nbounds f = 0, 1\nsubject-to = total <= 0.5",
                      f"n={cells}")
    assert_close(result["heat"], 11 / 192, 1e-3)
    assert_close(result["total"], 0.5, 1e-6)


def test_a_first_design_outside_the_bounds():
    """Without them the best f is x (1 - x)/2."""
    result = optimise(ROD, "maximise = heat - effort\nvary = f\nbounds f = 0.01, 0.1")
    assert_close(result["f_middle"], 0.1, 1e-12)


@cases("1", "1e-3")
def test_a_step_that_inverts_the_mesh_is_shortened(start):
    """The best L is near 0, and nothing bounds it."""
    result = optimise(ROD, "minimise = log(heat/1e-9)^2\nvary = L", f"start={start}", "n=4")
    assert_close(result["L"], (12e-9 / float(start))**(1 / 3), 1e-6)


def test_tuning_a_string():
    need_plugin("krylov-schur")
    result = optimise(STRING, "maximise = L\nvary = L\nsubject-to = frequency_1 >= 2", "n=20",
                      *gradient("frequency_1", "L"))
    assert_close(result["L"], pi / 2, 1e-6)
    assert_close(result["frequency_1"], 2, 1e-7)
    assert_close(result["frequency_1_by_L"], -4 / pi, 1e-6)


def test_a_field_on_an_adapted_mesh():
    need_plugin("optimise")
    result = run("best-heating.ini", "n=4", "adapt/max-error=2e-3", "adapt/steps=2")
    assert result.summary["cells"] > 16
    assert_close(result["J"], 0.035048410342, 1e-3)
    assert_close(result["f_probe"], 10.04415886, 2e-3)


def test_a_search_that_is_cut_short_goes_on():
    need_plugin("optimise")
    fails(1, "best-heating.ini", "n=8", "optimise/max-steps=1", saying='Raise "max-steps"')
    whole = run("best-heating.ini", "n=8", out="whole")
    for _ in range(2):
        result = run_unwarned("best-heating.ini", "n=8", options=["--restart", "out"], formats=None)
        assert_close(result["f_probe"], whole["f_probe"], 1e-6)


def test_a_search_that_is_interrupted_goes_on():
    need_plugin("optimise")
    file = problem_file(ROD + "[optimise]\nminimise = effort\nvary = f\nsubject-to = heat >= 1\n")
    trace = Path("out/trace.csv")
    with subprocess.Popen([BRIO, "run", file, "--out", "out", "--quiet", "--set", "n=2000"],
                          stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not (trace.exists() and trace.read_bytes().count(b"\n") > 3):
            time.sleep(0.002)
        process.send_signal(SIGINT)
    assert_close(run(file, "n=2000", options=["--restart", "out"])["effort"], 60, 1e-6)


def test_the_manual_has_the_numbers_that_are_printed():
    page = (SOURCE / "docs" / "gradients.md").read_text(encoding="utf-8")
    result = run("shape-gradient.ini")
    assert all(f"{name} = {result[name]:.6f}" in page for name in ("J_by_a", "J_by_b", "probe_by_a"))


def test_optimise_passes_the_checks_of_a_study():
    need_plugin("optimise")
    process = brio("verify", "optimise", *set_options(["minimise=(q - 0.1)^2", "vary=a", "max-steps=50"]))
    assert process.returncode == 0 and "SKIP" not in process.stdout, process.stdout
