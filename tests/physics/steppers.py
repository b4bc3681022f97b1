"""The time steppers' orders, their starts, and the choice and the retrying of steps."""
import itertools
import math

from harness import assert_close, assert_order, cases, fails, run
from pieces import box, corner, marking, section, squared_error

ORDERS = {"bdf1": 1, "bdf2": 2, "bdf4": 4, "newmark": 2}

# The space holds these exactly, so the error is the stepper's alone.
EXACT = "(1 + x^2)*sin(3*t + 0.5)"
HEAT = section("equation", plugin="unsteady-heat", unknown="u", capacity=1.3, conductivity=0.2,
               source="0.4*sin(3*t + 0.5) - 3.9*(1 + x^2)*cos(3*t + 0.5)")
WAVE = section("equation", plugin="linear-wave", unknown="u", speed=0.7,
               source="(0.98 + 9*(1 + x^2))*sin(3*t + 0.5)")
EQUATIONS = {"heat": HEAT, "wave": WAVE}


def evolution(equation, stepper):
    return (section("parameters", h=0.1) + box(1) + section("field u", element="q2", initial=EXACT)
            + EQUATIONS[equation] + section("dirichlet", on="boundary", u=EXACT)
            + section("time", plugin=stepper, step="h", end=1, start="exact")
            + squared_error("error", f"u - {EXACT}"))


def worst(result, name="error"):
    return math.sqrt(max(result.column(name)))


def steps_of(result):
    times = result.column("t")
    return [later - earlier for earlier, later in zip(times, times[1:])]


@cases(*itertools.product(ORDERS, EQUATIONS))
def test_order_with_fixed_steps(stepper, equation):
    runs = [run(evolution(equation, stepper), f"h={h}") for h in (0.02, 0.01)]
    assert_order([worst(result) for result in runs], ORDERS[stepper], slack=0.1)
    assert len(runs[0].trace) == 51 and runs[0].trace[-1]["t"] == 1


@cases(*itertools.product(ORDERS, EQUATIONS))
def test_order_with_varying_steps(stepper, equation):
    runs = [run(evolution(equation, stepper), f"h={h}", "time/next-step=h*(1 + 0.6*sin(9*t))")
            for h in (0.01, 0.005)]
    assert_order([worst(result) for result in runs], ORDERS[stepper])
    assert max(steps_of(runs[0])) > 3 * min(steps_of(runs[0])[:-1])


@cases("bdf1", "bdf2", "bdf4")
def test_polynomial_of_its_order_is_exact_with_erratic_steps_for(stepper):
    exact = f"(t + 0.5)^{ORDERS[stepper]}"
    problem = (section("unknown a", initial=exact, residual=f"dt(a) - dt({exact})")
               + section("time", plugin=stepper, step=0.1, end=1, start="exact",
                         next_step="0.1 + 0.05*sin(1000*t)"))
    assert_close(run(problem)["a"], 1.5**ORDERS[stepper], 1e-12)


@cases(*itertools.product(ORDERS, EQUATIONS))
def test_order_with_steps_chosen_by_tolerance(stepper, equation):
    """A step's error goes as h^(p+1), so the count of steps as tolerance^(-1/(p+1))."""
    order = ORDERS[stepper]
    loose = {1: 1e-4, 2: 1e-5, 4: 1e-7}[order]
    runs = [run(evolution(equation, stepper), "h=0.003", f"time/tolerance={tolerance}",
                "newton/tolerance=1e-13")
            for tolerance in (loose, loose / 3**(order + 1))]
    growth = len(runs[1].trace) / len(runs[0].trace)
    assert 2 < growth < 4.5, growth
    assert math.log(worst(runs[0]) / worst(runs[1])) / math.log(growth) > order - 0.3


def test_each_field_has_its_own_stepper():
    problem = section("time", plugin="bdf2", step=0.1, end=1, start="exact")
    for stepper in ORDERS:
        problem += section(f"unknown {stepper}", initial="exp(-t)", residual=f"dt({stepper}) + {stepper}",
                           stepper=stepper)
    runs = [run(problem, f"time/step={h}") for h in (0.04, 0.02)]
    for stepper, order in ORDERS.items():
        coarse, fine = (abs(result[stepper] - math.exp(-1)) for result in runs)
        assert abs(math.log2(coarse / fine) - order) < 0.1, stepper


def test_fields_on_one_mesh_have_their_own_steppers():
    both = (evolution("heat", "bdf4") + section("field v", element="q2", initial=EXACT, stepper="newmark")
            + WAVE.replace("[equation]", "[equation wave]").replace("= u\n", "= v\n")
            + section("dirichlet wave", on="boundary", v=EXACT) + squared_error("other", f"v - {EXACT}"))
    result = run(both)
    assert_close(result["error"], run(evolution("heat", "bdf4"))["error"], 1e-8)
    assert_close(result["other"], run(evolution("wave", "newmark"))["error"], 1e-8)


@cases(("impulsive", 1), ("exact", math.exp(0.1)))
def test_history_of_the_start(start, before):
    """One step of bdf2 for a' = -a: (3 a - 4 a0 + a_before) / (2 h) = -a."""
    problem = (section("unknown a", initial="exp(-t)", residual="dt(a) + a")
               + section("time", plugin="bdf2", step=0.1, end=0.1, start=start))
    assert_close(run(problem)["a"], (4 - before) / 3.2, 1e-13)


def test_impulsive_start_keeps_the_initial_value_of_a_driven_boundary():
    """The boundary goes from 0 to 1 in the first step, so bdf2 gives it the rate 3 / (2 h)."""
    problem = (box(1) + section("field u", element="q1")
               + section("equation", plugin="unsteady-heat", unknown="u")
               + section("dirichlet", on="left", u=1)
               + section("time", plugin="bdf2", step=0.1, end=0.1, start="impulsive")
               + section("quantity rate", value="dt(u)", at=0))
    assert_close(run(problem)["rate"], 15, 1e-13)


@cases(*ORDERS)
def test_tolerance_copes_with_an_impulsive_start_with(stepper):
    """The rate jumps at the start, where the history says that it was 0."""
    problem = (section("unknown a", initial=1, residual="dt(a) + a")
               + section("time", plugin=stepper, step=0.1, end=1, tolerance=1e-6))
    result = run(problem)
    assert_close(result["a"], math.exp(-1), 2e-3 if stepper == "bdf1" else 2e-4)
    assert len(result.trace) < 1500


@cases("bdf1", "bdf2", "bdf4")
def test_tolerance_copes_with_a_wall_that_is_heated_suddenly_with(stepper):
    """The series for a rod, 1 - 4/pi exp(-pi^2 t/4) + ..., whose second term is 1e-10 at t = 1."""
    problem = (box(1, 16) + section("field u", element="q2")
               + section("equation", plugin="unsteady-heat", unknown="u")
               + section("dirichlet", on="left", u=1)
               + section("time", plugin=stepper, step=0.01, end=1, tolerance=1e-5)
               + section("quantity far", value="u", at=1))
    assert_close(run(problem)["far"], 1 - 4 / math.pi * math.exp(-math.pi**2 / 4), 2e-3)


def test_newmark_keeps_the_energy_and_damps_if_asked():
    problem = (section("unknown a", initial="cos(2*t)", residual="dt(dt(a)) + 4*a")
               + section("time", plugin="newmark", step=0.3, end=30, start="exact")
               + section("quantity energy", value="dt(a)^2 + 4*a^2"))
    assert_close(run(problem)["energy"], 4, 1e-5)
    assert run(problem, "time/gamma=0.6", "time/beta=0.3025")["energy"] < 0.4


def test_steps_keep_within_their_bounds_and_land_on_the_end():
    result = run(evolution("heat", "bdf2"), "time/tolerance=1e-2", "time/max-step=0.07", "time/begin=0.25")
    assert max(steps_of(result)) < 0.07 + 1e-12
    assert (result.trace[0]["t"], result.trace[-1]["t"]) == (0.25, 1)
    assert run(evolution("heat", "bdf2"), "h=0.3").column("t")[-2:] == [0.3 * 3, 1]
    fails(1, evolution("heat", "bdf1"), "time/tolerance=1e-9", "time/min-step=0.01", saying="min-step")


def test_fixed_steps_at_a_late_time():
    problem = (section("unknown a", residual="dt(a) - 1")
               + section("time", plugin="bdf1", step=1e-3, begin=1e6, end="1e6 + 0.1"))
    result = run(problem)
    assert len(result.trace) == 101
    assert_close(result["a"], 0.1, 1e-6)


def flow_with_a_trap(pressure):
    """The force is NaN at t = 0.4 once the mesh has been refined in that step, which so fails late."""
    force = "if(abs(t - 0.4) < 0.01 && cell_size < 0.1 && x > 0.5, sqrt(-1 - x), sin(3*y + t)), x*u_x"
    return (box(2, 2) + marking(f"if(abs(t - 0.4) < 0.01, 1, {corner(2)} && cell_size > 0.2)", steps=2)
            + section("field u", element="q2", components=2) + section("field p", element=pressure)
            + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=30, body_force=force)
            + section("dirichlet", on="left, right, bottom", u="0, 0")
            + section("time", plugin="bdf2", step=0.2, end=0.5)
            + squared_error("energy", "u") + squared_error("pressure", "p"))


@cases("q1", "dp1")
def test_a_failed_step_leaves_no_trace_with(pressure):
    problem = flow_with_a_trap(pressure)
    retried = run(problem, "time/next-step=0.2")
    direct = run(problem, "time/next-step=if(t < 0.25, 0.1, 0.2)")
    assert "failed; trying a step of 0.1" in retried.stderr and "failed" not in direct.stderr
    assert len(retried.trace) == 4
    for name in ("t", "cells", "unknowns", "energy", "pressure"):
        for value, expected in zip(retried.column(name), direct.column(name), strict=True):
            assert_close(value, expected, 1e-9)


def test_a_step_that_is_too_long_for_newton_is_halved():
    """For a' = a^2 from 1, bdf1 has no solution if 4 h a > 1. With h = 0.2 it gives (1 - sqrt(0.2))/0.4."""
    problem = (section("unknown a", initial=1, residual="dt(a) - a^2")
               + section("time", plugin="bdf1", step=0.4, end=0.4))
    first = run(problem).trace[1]
    assert first["t"] == 0.2
    assert_close(first["a"], (1 - math.sqrt(0.2)) / 0.4, 1e-8)


def test_a_run_that_cannot_go_on_says_when_and_keeps_its_trace():
    problem = (section("unknown a", initial=1, residual="dt(a) - sqrt(0.35 - t)")
               + section("time", step=0.1, end=1))
    fails(1, problem, saying="Newton failed at t = 0.35")
    with open("out/trace.csv", encoding="utf-8") as trace:
        assert_close(float(trace.readlines()[-1].split(",")[1]), 0.35, 1e-2)


@cases(("step=0", "step"), ("end=-1", "end"), ("start=gentle", "impulsive"), ("plugin=bdf3", "bdf2"),
       ("next-step=0.1 - t", "above 0"), ("tolerance=-1", "tolerance"))
def test_refusal_of(setting, words):
    fails(2, evolution("heat", "bdf2"), f"time/{setting}", saying=words)
