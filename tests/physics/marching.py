"""The consistent start of a march, and error control: against exact solutions."""
import math

from harness import assert_close, assert_order, cases, fails, run, run_unwarned

BAR = "[mesh]\nplugin = box\ncells = 4\n[field u]\nelement = q2\n"
HEAT = BAR + "[equation bulk]\nplugin = unsteady-heat\nunknown = u\n[quantity heat]\nintegral = u\n"
HEATER = "[equation heater]\nplugin = flux\non = left\nunknown = u\nflux = {}\n"
ORDERS = (("bdf1", 1), ("bdf2", 2), ("bdf4", 4), ("newmark", 2))


def ode(residual, initial, time):
    return f"[unknown a]\ninitial = {initial}\nresidual = {residual}\n[time]\n{time}\n"


@cases(*ORDERS[:3])
def test_full_order_from_a_start_with_a_rate(stepper, order):
    problem = ode("dt(a) + a^2", 1, f"plugin = {stepper}\nstep = 1\nend = 2")
    assert_order([abs(run(problem, f"time/step={1 / n}")["a"] - 1 / 3) for n in (40, 80)], order)


@cases(*ORDERS)
def test_full_order_from_a_start_with_an_acceleration(stepper, order):
    problem = ode("dt(dt(a)) + a", 1, f"plugin = {stepper}\nstep = 1\nend = 2")
    assert_order([abs(run(problem, f"time/step={1 / n}")["a"] - math.cos(2)) for n in (40, 80)], order)


@cases("bdf1", "bdf2", "bdf4")
def test_heat_that_grows_linearly_is_exact(stepper):
    result = run_unwarned(HEAT + HEATER.format(1) + f"[time]\nplugin = {stepper}\nstep = 0.1\nend = 1\n")
    for row in result.trace[1:]:
        assert_close(row["heat"], row["t"], 1e-9)


def test_an_explicit_impulsive_start_is_of_first_order():
    """bdf2 from a history at rest loses half a step of heat in the end."""
    result = run(HEAT + HEATER.format(1) + "[time]\nstart = impulsive\nstep = 0.1\nend = 2\n")
    assert_close(result["heat"], 1.95, 1e-8)


@cases(("sin(t)", math.cos(0.8)), ("min(t, 0.5)", 0), ("t^2/2 + t", 1.8))
def test_a_driven_end_has_its_formulas_speed(motion, speed):
    """A wave u = g(t - x) needs the force g'(t)."""
    problem = BAR + f"""[equation]\nplugin = linear-wave\nunknown = u\n[dirichlet]\non = left\nu = {motion}
[time]\nplugin = newmark\nstep = 0.005\nend = 0.8
[quantity speed]\nvalue = dt(u)\nat = 0\n[quantity force]\nreaction = u\non = left\n"""
    result = run(problem, "mesh/cells=32")
    assert abs(result["speed"] - speed) < 1e-10
    assert abs(result["force"] - speed) < 0.25


@cases(("if(t > 5 && t < 6, 1, 0)", 1), ("100*(abs(t - 7) < 0.001)", 0.2), ("max(0, 1 - abs(t - 12))", 1),
       ("fmod(t, 4) > 3.5", 2.5), ("floor(t/9)*(t < 10)", 1))
def test_error_control_steps_onto_each_switch(flux, gain):
    result = run(HEAT + HEATER.format(flux) + "[time]\nstep = 0.01\nend = 20\ntolerance = 1e-4\n",
                 "field/u/initial=1")
    assert_close(result["heat"], 1 + gain, 2e-3)
    assert len(result.trace) < 1500


def test_error_control_does_not_depend_on_an_offset():
    problem = ode("dt(a) + a - c", "c + 1", "step = 1e-4\nend = 3\ntolerance = 1e-5\n[parameters]\nc = 0")
    results = {offset: run(problem, f"c={offset}") for offset in (0, 300, 1e5)}
    for offset, result in results.items():
        assert_close(result["a"] - offset, math.exp(-3), 5e-3)
        assert abs(len(result.trace) - len(results[0].trace)) <= 2


def test_error_control_does_not_chase_a_decay():
    problem = HEAT + "[dirichlet]\non = boundary\nu = 0\n[time]\nstep = 0.01\nend = 80\ntolerance = 1e-3\n"
    result = run(problem, "field/u/initial=sin(pi*x)")
    assert abs(result["heat"]) < 1e-4 and len(result.trace) < 100


def test_error_control_starts_from_values_that_break_the_conditions():
    """With one end at 1, a cold bar has the heat 1 - the sum of 2 exp(-k^2 t) / k^2, k = pi/2, 3 pi/2..."""
    problem = HEAT + "[dirichlet]\non = left\nu = 1\n[time]\nstep = 0.1\nend = 0.5\ntolerance = 1e-5\n"
    exact = 1 - sum(2 * math.exp(-k * k * 0.5) / k**2 for k in (math.pi / 2, 1.5 * math.pi))
    assert_close(run(problem, "mesh/cells=64")["heat"], exact, 2e-3)


def test_error_control_starts_a_flow_that_is_not_yet_free_of_divergence():
    problem = """[mesh]\nplugin = box\nto = 2, 1\ncells = 4, 2
[field u]\nelement = q2\ncomponents = 2\n[field p]\nelement = q1
[equation]\nplugin = navier-stokes\nvelocity = u\npressure = p\nre = 1\nre-st = 1
[dirichlet walls]\non = top, bottom\nu = 0\n[dirichlet inlet]\non = left\nu = 6*y*(1 - y), 0
[dirichlet outlet]\non = right\nu_y = 0\n[time]\nstep = 0.01\nend = 3\ntolerance = 1e-4
[quantity inlet]\nvalue = p\nat = 0, 0.5\n"""
    assert_close(run_unwarned(problem)["inlet"], 24, 1e-4)


def test_a_step_that_cannot_change_the_time_is_refused():
    fails(2, HEAT + "[time]\nstep = 1e-7\nbegin = 1.7e9\nend = 1.7e9 + 1e-5\n", saying="too small to")


def test_a_solution_that_blows_up_ends_the_run():
    fails(1, ode("dt(a) - a^2", 1, "step = 0.01\nend = 2\ntolerance = 1e-4\nmin-step = 1e-300"), timeout=120)


def test_the_first_row_is_from_the_adapted_mesh():
    problem = HEAT + "[time]\nstep = 1e-4\nend = 2e-4\n[adapt]\nfirst-steps = 6\nmax-error = 1e-4\n"
    result = run(problem, "mesh/cells=2", "field/u/initial=exp(-800*(x - 0.3)^2)")
    for heat in result.column("heat"):
        assert_close(heat, math.sqrt(math.pi / 800), 1e-3)


def test_a_weak_form_that_vanishes_adds_nothing():
    problem = BAR + """[equation a]\nplugin = poisson\nunknown = u\nsource = -8
[equation b]\nplugin = weak-form\nintegrand = dt(u)*test(u)\n[dirichlet]\non = boundary\nu = 0
[quantity middle]\nvalue = u\nat = 0.5\n"""
    assert_close(run_unwarned(problem)["middle"], 1, 1e-12)
