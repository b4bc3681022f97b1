"""The time steppers that have stages."""
import itertools
import math

from harness import assert_close, assert_order, cases, fails, run, run_unwarned
from pieces import box, corner, marking, section, squared_error

ORDERS = {"sdirk2": 2, "sdirk4": 4, "esdirk4": 4}


def errors_of(problem, name, exact, *steps):
    return [abs(run_unwarned(problem, f"time/step={step}")[name] - exact) for step in steps]


def test_sdirk2_has_its_stability_function_and_its_stage_times():
    problem = (section("unknown u", initial=1, residual="dt(u) + 3*u")
               + section("unknown clock", residual="dt(clock) - 2*t")
               + section("time", plugin="sdirk2", step=0.25, end=1))
    gamma, z = 1 - math.sqrt(0.5), -0.75
    result = run_unwarned(problem)
    assert_close(result["u"], ((1 + (1 - 2 * gamma) * z) / (1 - gamma * z)**2)**4, 1e-12)
    assert_close(result["clock"], 1, 1e-12)


@cases(*ORDERS)
def test_a_stiff_mode_is_gone_in_one_step_of(stepper):
    problem = (section("unknown u", initial=1, residual="dt(u) + 1e9*(t > 1)*u")
               + section("time", plugin=stepper, step=1, end=3))
    assert abs(run(problem).column("u")[2]) < 1e-7


@cases(*ORDERS)
def test_order_with_a_constraint_and_uneven_steps(stepper):
    """a' = -b with b = a^2 gives a = 1/(1 + t). The constraint holds at the end of every step."""
    problem = (section("parameters", h=1) + section("unknown a", initial=1, residual="dt(a) + b")
               + section("unknown b", initial=1, residual="b - a^2") + section("newton", tolerance=1e-13)
               + section("time", plugin=stepper, step="h", next_step="h*(1 + 0.5*sin(5*t))", end=2))
    runs = [run(problem, f"h={h}") for h in (0.04, 0.02)]
    assert_order([abs(result["b"] - 1 / 9) for result in runs], ORDERS[stepper], 0.3)
    assert max(abs(row["b"] - row["a"]**2) for row in runs[0].trace) < 1e-12


@cases(*itertools.product(ORDERS, (("consistent", "cos"), ("exact", "sin"))))
def test_order_with_second_derivatives(stepper, start):
    problem = (section("unknown a", initial=f"{start[1]}(2*t)", residual="dt(dt(a)) + 4*a")
               + section("time", plugin=stepper, step=1, end=1, start=start[0]))
    assert_order(errors_of(problem, "a", getattr(math, start[1])(2), 0.1, 0.05), ORDERS[stepper])


def heated(exact, **mesh):
    """The space holds the solution, so the error is the stepper's alone."""
    return (box(1, 2, **mesh) + section("field u", element="q2", initial=exact)
            + section("equation", plugin="unsteady-heat", unknown="u", conductivity=0.05,
                      source=f"0.05*dx(dx({exact})) - dt({exact})")
            + section("dirichlet", on="boundary", u=exact) + squared_error("error", f"u - {exact}"))


def assert_heat_order(problem, stepper, order):
    problem += section("time", plugin=stepper, step=1, end=1)
    assert_order([math.sqrt(run(problem, f"time/step={h}")["error"]) for h in (0.025, 0.0125)], order)


@cases(*ORDERS)
def test_order_with_pinned_values_that_change(stepper):
    assert_heat_order(heated("(1 + x^2)*sin(3*t + 0.5)"), stepper, ORDERS[stepper])


@cases(("sdirk2", 2), ("sdirk4", 2), ("esdirk4", 3))
def test_order_on_a_moving_mesh(stepper, order):
    """The velocity of the mesh is only as good as a stage."""
    problem = heated("(1 + x^2)*sin(3*t + 0.5)", map="x*(1 + 0.3*sin(2*t))")
    assert_heat_order(problem + section("motion", plugin="macro-element"), stepper, order)


@cases(*ORDERS)
def test_order_of_an_incompressible_flow(stepper):
    """A shear flow between fixed walls, which a pressure holds against a force across it."""
    problem = (box(2, 2) + section("field u", element="q2", components=2, initial="y*(1 - y), 0")
               + section("field p", element="q1")
               + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=20,
                         body_force="2*cos(3*t) - 60*y*(1 - y)*sin(3*t), t^2")
               + section("dirichlet", on="top, bottom", u="0, 0")
               + section("dirichlet ends", on="left, right", u="y*(1 - y)*cos(3*t), 0")
               + section("dirichlet level", at="0, 0", p=0) + section("newton", tolerance=1e-12)
               + section("time", plugin=stepper, step=0.1, end=0.5)
               + squared_error("error", "u_x - y*(1 - y)*cos(3*t)")
               + section("quantity top", value="p", at="0, 1"))
    result = run(problem)
    assert math.sqrt(result["error"]) < 1e-3
    assert_close(result["top"], 0.25, 0.02)


@cases(*ORDERS)
def test_steps_follow_the_tolerance_and_land_on_a_switch(stepper):
    problem = (section("unknown a", residual="dt(a) + a - (t < 1)") + section("newton", tolerance=1e-13)
               + section("time", plugin=stepper, step=0.5, end=4))
    exact = (1 - math.exp(-1)) * math.exp(-3)
    order = ORDERS[stepper]
    loose = {2: 1e-5, 4: 1e-8}[order]
    runs = [run(problem, f"time/tolerance={tolerance}") for tolerance in (loose, loose / 3**(order + 1))]
    assert 2 < len(runs[1].trace) / len(runs[0].trace) < 4.5 and len(runs[0].trace) < 70
    assert abs(runs[0]["a"] - exact) < 5 * loose
    assert abs(runs[1]["a"] - exact) < abs(runs[0]["a"] - exact) / 2**order
    assert min(abs(t - 1) for t in runs[0].column("t")) < 1e-12


def adapted_wave(stepper):
    """The space holds the solution on every mesh, and a refined patch moves across."""
    exact = "(1 + x^2 + x*y)*cos(3*t)"
    return (box(2, 2) + marking(f"if(t < 0.3, {corner(2)}, x > 0.5) && cell_size > 0.2", joins=True)
            + section("field u", element="q2", initial=exact)
            + section("equation", plugin="linear-wave", unknown="u", speed=0.2,
                      source=f"0.04*div(grad({exact})) - dt(dt({exact}))")
            + section("dirichlet", on="boundary", u=exact) + squared_error("error", f"u - {exact}")
            + section("time", plugin=stepper, step=0.05, end=0.6))


@cases(*ORDERS)
def test_order_through_adaptation(stepper):
    runs = [run(adapted_wave(stepper), f"time/step={h}") for h in (0.05, 0.025)]
    assert len(set(runs[0].column("cells"))) > 1
    assert_order([math.sqrt(result["error"]) for result in runs], ORDERS[stepper], 0.4)


@cases(*ORDERS)
def test_a_restart_changes_nothing_with(stepper):
    whole = run(adapted_wave(stepper))
    run(adapted_wave(stepper), "time/end=0.35", formats="vtu", out="part")
    assert_close(run(adapted_wave(stepper), options=["--restart", "part"], out="part")["error"],
                 whole["error"], 1e-6)


@cases(*itertools.product(ORDERS, ("", "1e-4")))
def test_gradient_goes_back_through_the_stages_of(stepper, tolerance):
    """With error control the steps do not depend on the amplitude."""
    problem = (section("parameters", k=4, A=2)
               + section("unknown a", initial="A", residual="dt(dt(a)) + 0.3*dt(a) + k*a")
               + section("time", plugin=stepper, step=0.25, end=1,
                         **({"tolerance": tolerance} if tolerance else {})))
    result = run(problem + section("gradient", of="a", by="k, A"))
    assert_close(result["a_by_A"], result["a"] / 2, 1e-8)
    above, below = (run(problem, f"k={k}")["a"] for k in (4.0001, 3.9999))
    assert_close(result["a_by_k"], (above - below) / 2e-4, 1e-3 if tolerance else 1e-7)


@cases(("sdirk2", "bdf2"), ("bdf2", "sdirk2"), ("sdirk2", "sdirk4"))
def test_refusal_to_mix(stepper, other):
    problem = (section("unknown a", residual="dt(a) - 1", stepper=other)
               + section("time", plugin=stepper, step=1, end=1))
    fails(2, problem, saying="must step the whole problem")
