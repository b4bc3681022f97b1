"""Gradients of a march, against exact discrete answers and differences of whole runs."""
from math import exp, sin

from harness import PROBLEMS, assert_close, cases, fails, need_plugin, run, run_unwarned, warns
from references import assert_references_hold, runs_of

DECAY = """
[parameters]
k = 1.5
A = 2
[unknown c]
initial = A*exp(-k*t)
residual = dt(c) + k*c
[time]
plugin = bdf1
step = 0.1
end = 1
[gradient]
of = c
by = k, A
"""

# Each parameter acts in another way: k in the equation, A at first, b on a pinned value, L on the nodes.
ROD = """
[parameters]
k = 0.5
A = 2
b = 0.3
L = 1.5
[mesh]
plugin = box
to = L
cells = 6
[field u]
element = q2
initial = A*sin(pi*x/L)*exp(-k*t)
[unknown dose]
residual = dt(dose) - square
[equation]
plugin = weak-form
integrand = (dt(u) + u^3/10)*test(u) + k*dot(grad(u), grad(test(u)))
[dirichlet]
on = boundary
u = b*x*sin(3*t)
[time]
step = 0.05
end = 0.42
[quantity square]
integral = u^2
[quantity warming]
integral = x*dt(u)
[gradient]
of = square, dose, warming
by = k, A, b, L
"""
STRING = ROD.replace("(dt(u) +", "(dt(dt(u)) + dt(u)/5 +")
VALUES = {"k": 0.5, "A": 2, "b": 0.3, "L": 1.5}


def gradients(result):
    return {name: value for name, value in result.values.items() if "_by_" in name}


def assert_like_differences(problem, *settings, values=None, tolerance=2e-6, **how):
    """Along one combination of the parameters, in which none could hide."""
    values = values or VALUES
    settings = (*settings, "newton/tolerance=1e-11")
    found = run_unwarned(problem, *settings, **how)
    changes = {name: 1e-5 * (value or 1) * (1 + sin(i) / 2) for i, (name, value) in enumerate(values.items())}
    plain = problem.split("[gradient]")[0]
    up, down = (run(plain, *settings, *(f"{name}={values[name] + sign * changes[name]!r}" for name in values))
                for sign in (1, -1))
    results = {name.split("_by_")[0] for name in gradients(found)}
    assert results
    for result in results:
        terms = [found[f"{result}_by_{name}"] * changes[name] for name in values]
        difference = (up[result] - down[result]) / 2
        assert abs(sum(terms) - difference) < tolerance * sum(map(abs, terms)), (result, terms, difference)
    return found


def assert_same_gradients(result, expected, tolerance=1e-7):
    assert gradients(expected)
    for name, value in gradients(expected).items():
        assert_close(result[name], value, tolerance)


@cases(*runs_of("adjoint"))
def test_reference(file, settings):
    assert_references_hold(file, settings)


def test_backward_euler_exactly():
    result = run_unwarned(DECAY)
    assert_close(result["c_by_A"], 1.15**-10, 1e-10)
    assert_close(result["c_by_k"], -2 * 1.15**-11, 1e-10)


def test_march_of_no_steps():
    result = run_unwarned(DECAY, "time/begin=1")
    assert_close(result["c_by_k"], -2 * exp(-1.5), 1e-9)


@cases(*[(f"bdf{order}", start) for order in (1, 2, 4) for start in ("consistent", "exact", "impulsive")])
def test_first_order(stepper, start):
    assert_like_differences(ROD, f"time/plugin={stepper}", f"time/start={start}")


@cases(*[(name, start) for name in ("newmark", "bdf2") for start in ("consistent", "exact", "impulsive")])
def test_second_order(stepper, start):
    assert_like_differences(STRING, f"time/plugin={stepper}", f"time/start={start}")


@cases(["unknown/dose/stepper=bdf1"], ["field/u/stepper=newmark", "time/plugin=bdf4"],
       ["time/next-step=0.02 + t/5"], ["time/end=0.05"], ["field/u/element=hermite"])
def test_steps_and_steppers(settings):
    assert_like_differences(STRING, *settings)


def test_error_control():
    """The steps of a linear problem do not depend on its amplitude, so the gradient by that is exact."""
    result = run_unwarned(DECAY, "time/plugin=bdf4", "time/tolerance=1e-8")
    assert_close(result["c_by_A"], result["c"] / 2, 1e-7)
    assert_close(result["c_by_k"], -2 * exp(-1.5), 1e-5)


@cases("0", "1e-20", "1e-9")
def test_parameter_whose_value_is_no_scale(value):
    result = run_unwarned(DECAY.replace("A*exp(-k*t)", "1 + sin(1000*A)"), f"A={value}")
    assert_close(result["c_by_A"], 1000 * 1.15**-10, 1e-6)


def test_parameter_in_the_formula_of_another():
    result = run_unwarned(DECAY.replace("A = 2", "A = k + 0.5"))
    assert_close(result["c_by_k"], 1.15**-10 - 2 * 1.15**-11, 1e-9)
    assert_close(result["c_by_A"], 1.15**-10, 1e-9)


def test_moving_mesh():
    problem = ROD.replace("to = L", "to = L + b*t + dose/10").replace("u = b*x*sin(3*t)", "u = mesh_velocity")
    assert_like_differences(problem)


@cases(("fsi-ring.ini", "R_ctrl", {"alpha2": 200, "pcos": 1e-5, "h": 0.05}, "refine=1 wall_cells=6 end=0.06"),
       ("oscillating-ring.ini", "energy", {"amplitude": 0.1}, "refine=1 adapt_steps=0 time/end=0.1"))
def test_fluid_with_a_moving_wall(file, result, values, settings):
    problem = (PROBLEMS / file).read_text(encoding="utf-8").replace("sets/", f"{PROBLEMS}/sets/")
    problem += f"[gradient]\nof = {result}\nby = {', '.join(values)}\n"
    assert_like_differences(problem, *settings.split(), values=values)


def test_reaction_and_held_values():
    problem = ROD.replace("b*x*sin(3*t)", "pinned").replace("A*sin(pi*x/L)", "A*cos(b*x)")
    assert_like_differences(problem.replace("integral = x*dt(u)", "reaction = u\non = right"))


SPOT = ROD.replace("to = L\ncells = 6", "to = L, 1\ncells = 3, 2").replace("end = 0.42", "end = 0.3")
SPOT = SPOT.replace("u^3/10", "u^3/10 - 50*exp(-60*((x - 4*t)^2 + (y - 0.4)^2))")
ADAPT = ["adapt/max-error=0.02", "adapt/min-error=0.005", "adapt/max-level=2", "adapt/steps=2"]


@cases([], ["adapt/steps=0", "adapt/first-steps=2"])
def test_adapting_mesh(settings):
    found = assert_like_differences(SPOT, *ADAPT, *settings)
    assert found.trace[-1]["cells"] > 6
    assert settings or len(set(found.column("cells"))) > 2


@cases((STRING, ["time/step=0.01", "time/plugin=newmark"]), (ROD, ["time/tolerance=1e-3"]), (SPOT, ADAPT))
def test_little_memory_and_restarts(problem, settings):
    whole = run(problem, *settings)
    settings = [*settings, "time/gradient-memory=0.005"]
    assert_same_gradients(run_unwarned(problem, *settings, formats="vtu"), whole)
    assert_same_gradients(run_unwarned(problem, *settings, options=["--restart", "out"]), whole)


def test_restart_with_a_later_end():
    whole = run(ROD)
    run(ROD, "time/end=0.2", formats="vtu")
    assert_same_gradients(run_unwarned(ROD, options=["--restart", "out"]), whole)


def test_restart_with_another_parameter_warns():
    run(DECAY, "time/end=0.5", formats="vtu")
    assert "unbroken march" in run(DECAY, "k=1", options=["--restart", "out"]).stderr


def test_jump_that_a_parameter_moves_warns():
    warns(DECAY.replace("k*c", "c*(t < k/3)"), saying="jumps at t = 0.5")
    run_unwarned(DECAY.replace("k*c", "c*min(t, k/3)"))
    run_unwarned(DECAY.replace("k*c", "k*c*(t < 0.5)"))


def test_source_field():
    """Taylor's remainder, with marches that are taken again."""
    problem = ROD.replace("u^3/10", "u^3/10 - f") + "[field f]\nelement = q1\n"
    problem += "[dirichlet source]\non = rod\nf = x\n"
    problem = problem.replace("box\nto = L", "blocks\npoint O = 0\npoint E = L\nblock rod = O E")
    run_unwarned(problem, "gradient/by=f, u, k", "gradient/check=yes")


def test_adapting_a_moving_mesh_is_refused():
    fails(1, SPOT.replace("to = L, 1", "to = L + t, 1"), *ADAPT, saying="first-steps")


@cases("umfpack", "mumps", "belos")
def test_solver(solver):
    need_plugin(solver)
    assert_same_gradients(run(ROD, f"solver/plugin={solver}"), run(ROD), 1e-6)


def test_two_ranks():
    assert_same_gradients(run(SPOT, *ADAPT, ranks=2), run(SPOT, *ADAPT))


def test_fit_of_a_rate():
    """Backward Euler gives c = 2 (1 + k/10)^-10. A restart finds the same optimum."""
    need_plugin("optimise")
    problem = DECAY + "[optimise]\nminimise = (c - 1)^2\nvary = k\n"
    fails(1, problem, "optimise/max-steps=2", saying="no optimum")
    for options in (["--restart", "out"], []):
        result = run_unwarned(problem, options=options)
        assert_close(result["k"], 10 * (2**0.1 - 1), 1e-6)
        assert_close(result["c_by_A"], 0.5, 1e-6)


def test_best_source_field():
    """An insulated rod is to reach 1 + x^2 (3 - 2 x). The balance of heat gives the best source's mean."""
    need_plugin("optimise")
    result = run_unwarned("""
[mesh]
plugin = blocks
point O = 0
point E = 1
block rod = O E
cells = 4
[field u]
element = q3
[field f]
element = q1
[dirichlet]
on = rod
f = 0
[equation]
plugin = weak-form
integrand = (dt(u) - f)*test(u) + dot(grad(u), grad(test(u)))/10
[time]
step = 0.05
end = 0.25
[quantity miss]
integral = (u - 1 - x^2*(3 - 2*x))^2
[quantity mean]
integral = f
[optimise]
minimise = miss
vary = f
""")
    assert_close(result["mean"], 1.5 / 0.25, 1e-6)


def test_error_bar_of_a_gradient():
    result = run_unwarned(DECAY, "converge/levels=3")
    assert 1 < result["c_by_k_error"] / abs(result["c_by_k"] + 2 * exp(-1.5)) < 2


def test_eigenvalue_is_refused():
    fails(2, DECAY, "eigen/count=1", "gradient/of=growth_1", saying="no gradient in a march")
