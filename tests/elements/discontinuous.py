"""The interior penalty and upwind methods."""
import itertools
import math
import re

from cells import (DIM, SMOOTH, assert_orders, box, corner, grid, halvings, marking, polynomial,
                   section, squared)
from harness import PROBLEMS, assert_close, assert_jacobian_agrees, cases, fails, long, run, run_unwarned

WIND = {2: "1 + 0.3*y, 0.5 - 0.9*x", 3: "1 + 0.3*y, 0.5 - 0.9*x, 0.4"}


def diffusion(exact, element, k="1 + x*y", on="boundary", source=None, **keys):
    own = {"plugin": "interior-penalty", "unknown": "u"}
    return (section("field u", element=element)
            + section("equation", conductivity=k, source=source or f"div(({k})*grad({exact}))", **own, **keys)
            + section("equation wall", on=on, value=exact, **own)
            + squared("value", f"u - ({exact})", 7) + squared("slope", f"grad(u - ({exact}))", 7))


def advection(exact, element, wind):
    own = {"plugin": "upwind", "unknown": "u"}
    return (section("field u", element=element)
            + section("equation bulk", wind=wind, **own,
                      source=f"u - ({exact}) - dot(({wind}), grad({exact}))")
            + section("equation inflow", on="boundary", value=exact, **own)
            + squared("value", f"u - ({exact})", 7))


def check_diffusion(kind, shape, element, level):
    """Arnold, Brezzi, Cockburn and Marini 2002, table 6.1: the symmetric method is optimal in both norms."""
    degree = int(element[2])
    runs = halvings(kind, shape, diffusion(SMOOTH[DIM[shape]], element), level)
    assert_orders(runs, value=degree + 1, slope=degree)


def check_advection(kind, shape, element, level):
    """Johnson and Pitkaranta 1986: at least p + 1/2 on any mesh."""
    runs = halvings(kind, shape, advection(SMOOTH[DIM[shape]], element, WIND[DIM[shape]]), level)
    assert_orders(runs, 0, value=int(element[2]) + 0.5)


KINDS = ("distorted", "unstructured", "hanging")
PLANE = [*itertools.product(KINDS, ["triangle"], ("dp1", "dp2")),
         *itertools.product(KINDS, ["quad"], ("dq1", "dq2")), ("distorted", "quad", "dp2"),
         ("hanging", "mixed-plane", "dq2")]
SPACE = [*itertools.product(KINDS, ["tetrahedron"], ("dp1", "dp2")),
         *itertools.product(KINDS, ["brick"], ("dq1", "dq2")), ("distorted", "mixed-space", "dq1"),
         ("distorted", "mixed-space", "dq2")]


@cases(*PLANE)
def test_order_in_the_plane(kind, shape, element):
    check_diffusion(kind, shape, element, 3)
    check_advection(kind, shape, element, 2)


@long
@cases(*SPACE)
def test_order_in_space(kind, shape, element):
    check_diffusion(kind, shape, element, 1 if element == "dq2" and kind != "distorted" else 2)
    check_advection(kind, shape, element, 1 + (shape == "tetrahedron"))


@cases("tetrahedron", "brick", "prism")
def test_polynomial_is_exact_across_hanging_faces_of_a(shape):
    mesh = grid(shape, bend=0) + marking(corner(3))
    assert run(mesh + diffusion(polynomial(3, 2), "dp2", k=2))["slope"] < 1e-20
    assert run(mesh + advection(polynomial(3, 2), "dp2", "1, 0.5, -0.3"))["value"] < 1e-22


@cases("dp2", "dq2")
def test_polynomial_is_exact_on_mixed_shapes_with(element):
    """Pyramids are not split, so their neighbours hang."""
    mesh = grid("mixed-space", bend=0) + marking("x < 0.5")
    assert run(mesh + diffusion(polynomial(3, 2), element, k=2))["slope"] < 1e-20


@cases(*itertools.product(("x < 0.5", "x <= 0.5"), (1e-6, 30)))
def test_conductivity_that_jumps(where, ratio):
    exact = f"y + if({where}, x - 0.5, (x - 0.5)/{ratio})*{min(ratio, 1)}"
    problem = grid("triangle", 4, bend=0) + diffusion(exact, "dp1", f"if({where}, 1, {ratio})", source="0")
    assert run_unwarned(problem)["value"] < 1e-18


@cases("no", "yes")
def test_wave_goes_round_a_periodic_box(simplices):
    exact = "1 + sin(2*pi*(x - t))*cos(2*pi*(y + t/2))"
    problem = (box(2, periodic="left right, bottom top", simplices=simplices)
               + marking(corner(2), max_level=3) + section("field u", element="dq2", initial=exact)
               + section("equation", plugin="upwind", unknown="u", wind="1, -0.5")
               + section("time", plugin="bdf4", step=0.01, end=0.2, start="exact")
               + section("quantity mass", integral="u") + squared("value", f"u - ({exact})"))
    result = run(problem, "mesh/refine=2")
    assert result["value"] < 3e-3**2
    assert_close(result["mass"], result.column("mass")[5], 1e-5)


def test_diffusion_across_a_periodic_seam():
    problem = diffusion("sin(2*pi*x + 1)*exp(y)", "dp2", k=1, on="bottom, top")
    assert_orders([run(grid("triangle", n, periodic="left right") + problem) for n in (8, 16)], value=3)


def test_jacobian_with_coefficients_of_the_field_on_a_moving_mesh():
    problem = (box(2, 2, map="x*(1 + a*y), y + a*x^2") + section("motion", plugin="macro-element")
               + section("unknown a", initial=0.1, residual="a - 0.1*total")
               + section("quantity total", integral="u") + section("time", step=0.1, end=0.1)
               + diffusion("x + y", "dq1", k="1 + u^2", source="1")
               + section("equation stream", plugin="upwind", unknown="u", wind="1 + u, 0.5"))
    assert_jacobian_agrees(problem, "field/u/initial=x*y + 0.2")


def test_plane_wave_is_exact_on_a_mesh_that_moves():
    exact = "1 + x - 2*y - 0.2*t"
    problem = (box(2, 3, map="x + 0.2*t*x*(1 - x)*y, y") + section("motion", plugin="macro-element")
               + advection(exact, "dq1", "1, 0.4") + section("time", step=0.1, end=0.3, start="exact"))
    assert run(problem, f"field/u/initial={exact}", "equation/bulk/source=0")["value"] < 1e-22


def test_typed_form_is_the_plugin():
    """On squares of side 1/4, sigma = 2 (1 + 1)^2 4."""
    plugin = grid("quad", 4, bend=0) + diffusion(SMOOTH[2], "dq1", k=1)
    cells = f"dot(grad(u), grad(test(u))) + div(grad({SMOOTH[2]}))*test(u)"
    faces = ("(32*jump(u) - dot(mean(grad(u)), normal))*jump(test(u))"
             " - jump(u)*dot(mean(grad(test(u))), normal)")
    typed = (section("equation cells", plugin="weak-form", integrand=cells)
             + section("equation faces", plugin="weak-form", on="inner-faces", integrand=faces))
    without = re.sub(r"\[equation\][^[]*", typed, plugin)
    assert_close(run(without)["value"], run(plugin)["value"], 1e-9)


@cases((3, 0.1, 50), (0.01, 7, 1e-3))
def test_contact_with(k1, k2, contact):
    result = run_unwarned("dg-contact.ini", f"k1={k1}", f"k2={k2}", f"H={contact}")
    assert_close(result["flow"], 1 / (0.5 / k1 + 1 / contact + 0.5 / k2), 1e-9)


@cases((5, 3), (-1, 20))
def test_decay_is_a_pade_approximant_with(s, n):
    z = -s / n
    assert_close(run("dg-upwind.ini", f"s={s}", f"n={n}")["outflow"],
                 ((1 + z / 3) / (1 - 2 * z / 3 + z * z / 6))**n, 1e-11)
    constant = run("dg-upwind.ini", f"s={s}", f"n={n}", "field/u/element=dp0")
    assert_close(constant["outflow"], (1 - z)**-n, 1e-11)


def test_age_of_water_in_layers():
    """The wind is a Darcy flux of 1 in one half and 3 in the other, so water leaves at the ages 1 and 1/3."""
    settings = ("K2=3", "field/q/initial=1,0")
    problem = ((PROBLEMS / "darcy.ini").read_text(encoding="utf-8") + section("field c", element="dp1")
               + section("equation ageing", plugin="upwind", unknown="c", wind="q", source=-1)
               + section("equation fresh", plugin="upwind", unknown="c", on="boundary")
               + section("quantity age", integral="c", on="right"))
    assert_close(run_unwarned(problem, *settings)["age"], 2 / 3, 1e-10)


def test_two_ranks_agree():
    problem = grid("triangle", 4) + marking(corner(2)) + diffusion(SMOOTH[2], "dp2")
    assert_close(run(problem, ranks=2)["slope"], run(problem)["slope"], 1e-7)


def test_interior_penalty_refuses_constants():
    fails(2, box(2) + diffusion("x", "dp0"), saying="dp0")


def test_heat_decays_about_an_axis():
    """The slowest mode of a cylinder is J0(2.4048 r) exp(-2.4048^2 t)."""
    root = 2.404825557695773
    problem = (box(2, 4, coordinates="axisymmetric") + diffusion("0", "dq2", k=1, on="right", capacity=1)
               + section("time", plugin="bdf4", step=0.01, end=0.2)
               + section("quantity u0", value="u", at="0, 0.4"))
    assert_close(run(problem, f"field/u/initial=j0({root}*x)")["u0"], math.exp(-0.2 * root**2), 1e-3)
