"""Formulas that join equations, regions, unknowns and the mesh, and spines that follow them."""
import math

from harness import assert_close, assert_jacobian_agrees, assert_order, cases, run
from pieces import SMOOTH, box, corner, marking, norms, poisson, refined, section, squared_error


def test_a_mean_value_fixes_pure_neumann_in_place_of_a_pin():
    """The multiplier takes up the mean of the source, 2, which leaves u = 3 - cos(pi x) / pi^2."""
    problem = (box(2, 8) + marking(corner(2)) + section("field u", element="q2")
               + section("unknown excess", residual="mean - 3") + section("quantity mean", integral="u")
               + section("equation", plugin="poisson", unknown="u", source="cos(pi*x) + 2 - excess")
               + section("quantity edge", value="u(0, 0.7)"))
    result = run(problem)
    assert_close(result["excess"], 2, 1e-8)
    assert_close(result["edge"], 3 - 1 / math.pi**2, 1e-5)


def test_an_unknown_pressure_drives_a_given_flow_rate():
    """Poiseuille flow carries the drop in pressure over 12."""
    problem = (box(2, periodic="left right") + marking(corner(2))
               + section("field u", element="q2", components=2) + section("field p", element="dp1")
               + section("unknown drop", residual="rate - 0.5")
               + section("quantity rate", integral="dot(u, normal)", on="right")
               + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=9,
                         body_force="drop, 0")
               + section("dirichlet walls", on="bottom, top", u=0)
               + section("dirichlet gauge", at="1, 1", p=0))
    assert_close(run(problem)["drop"], 6, 1e-10)
    assert_jacobian_agrees(problem)


def test_two_regions_conduct_in_series():
    """Conductivities 2 and 6 share the drop in temperature as 3 to 1."""
    problem = ("[mesh]\nplugin = blocks\n"
               + "".join(f"point P{x}{y} = {x}, {y}\n" for x in range(3) for y in range(2))
               + "block poor = P00 P10 P11 P01\nblock good = P21 P11 P10 P20\n"
               + "boundary ends = P00 P01, P20 P21\n" + marking("x < 1", steps=2)
               + section("field u", element="q2") + section("dirichlet", on="ends", u="2*x")
               + section("equation poor", plugin="unsteady-heat", unknown="u", on="poor", conductivity=2)
               + section("equation good", plugin="unsteady-heat", unknown="u", on="good", conductivity=6)
               + section("quantity joint", value="u(1, 0.3)"))
    assert_close(run(problem)["joint"], 3, 1e-12)


def test_fields_of_different_degrees_drive_each_other():
    exact = SMOOTH[2]
    problem = (box(2) + marking(corner(2)) + poisson(exact, "q2", f"div(grad({exact})) + u*(v - exp(x*y))")
               + section("field v", element="q3") + section("dirichlet other", on="boundary", v="exp(x*y)")
               + section("equation other", plugin="poisson", unknown="v",
                         source=f"(x^2 + y^2)*exp(x*y) + 0.7*dy(u - ({exact}))"))
    assert_order(norms(refined(problem, 1, 2), "value_error"), 3)
    assert_jacobian_agrees(problem)


@cases("q1", "q2")
def test_spines_fan_out_to_a_geometry_object_with(element):
    """From the circle of radius 1 to that of radius 2, where log r is harmonic."""
    problem = (section("geometry wall", plugin="circle", radius=2) + box(2)
               + section("motion", plugin="spine", base="wall(1 - x)/2", direction="wall(1 - x)/2",
                         height="norm(wall(1 - x)) - 1")
               + marking("x0 < 0.5") + poisson("log(hypot(x, y))", element, "0")
               + section("quantity area", integral=1))
    runs = refined(problem, 1, 2)
    assert_order(norms(runs, "value_error"), int(element[1]) + 1)
    assert_order([abs(result["area"] - 1.5) for result in runs], 2 * int(element[1]))


@cases(2, 3)
def test_the_height_of_spines_is_solved_for_in_dimension(dim):
    """With u'' = -2 between walls a height H apart, the integral of u is H^3 / 6."""
    walls = "bottom, top" if dim == 2 else "back, front"
    problem = (box(dim) + marking(corner(dim)) + section("motion", plugin="spine", height="H")
               + section("unknown H", initial=1, residual="content - 0.5")
               + section("field u", element="q2", initial="y*(1 - y)" if dim == 2 else "z*(1 - z)")
               + section("equation", plugin="poisson", unknown="u", source=-2)
               + section("dirichlet", on=walls, u=0) + section("quantity content", integral="u"))
    result = run(problem)
    assert_close(result["H"], 3**(1 / 3), 1e-10)
    assert result.trace[0]["newton"] <= 6
    assert_jacobian_agrees(problem)


def test_heat_diffuses_at_its_order_on_spines_that_wave():
    exact = "exp(-0.3*5*t)*sin(x + 2*y)"
    problem = (box(2) + section("motion", plugin="spine", height="1 + 0.3*x*sin(4*t)")
               + section("field u", element="q3", initial=exact)
               + section("equation", plugin="unsteady-heat", unknown="u", conductivity=0.3)
               + section("dirichlet", on="boundary", u=exact)
               + section("time", step=1, end=0.5, start="exact")
               + squared_error("error", f"u - {exact}"))
    assert_order(norms([run(problem, "mesh/refine=2", f"time/step={h}") for h in (0.05, 0.025)], "error"), 2)
