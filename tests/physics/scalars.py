"""The scalar equations' orders in space, with no coefficient 0 or 1, and SUPG."""
import itertools

from harness import assert_close, assert_jacobian_agrees, assert_order, cases, run
from pieces import SMOOTH, box, mesh_of, norms, refined, section, squared_error

WIND = {1: "0.8 + 0.3*x", 2: "0.8 + 0.3*y, -0.6*x", 3: "0.8 + 0.3*y, -0.6*x, 0.4 - 0.2*x*z"}
DIFFUSIVITY = "(0.6 + 0.3*x*x + 0.2*y)"


def equation_for(name, exact, dim):
    """The equation, with the source that its strong form gives for the exact solution."""
    diffusion = f"div({DIFFUSIVITY}*grad({exact}))"
    keys = {"unsteady-heat": dict(capacity="1.7 + x", conductivity=DIFFUSIVITY,
                                  source=f"{diffusion} - (1.7 + x)*dt({exact})"),
            "linear-wave": dict(speed=1.3, source=f"1.69*div(grad({exact})) - dt(dt({exact}))"),
            "advection-diffusion": dict(
                pe=2.5, pe_st=1.7, wind=WIND[dim], diffusivity=DIFFUSIVITY,
                source=f"{diffusion} - 1.7*dt({exact}) - 2.5*dot(({WIND[dim]}), grad({exact}))")}
    return section("equation", plugin=name, unknown="u", **keys[name])


def transient(name, dim, kind):
    """The solution is quadratic in time, so bdf2 adds no error."""
    exact = f"(1 + t + 0.8*t^2)*({SMOOTH[dim]})"
    mesh = mesh_of(kind, dim).replace("steps = 1", "steps = 0\nfirst-steps = 1")
    return (mesh + section("field u", element="q2", initial=exact) + equation_for(name, exact, dim)
            + section("dirichlet", on="boundary", u=exact)
            + section("time", plugin="bdf2", step=0.25, end=0.5, start="exact")
            + squared_error("error", f"u - {exact}"))


def levels(dim):
    return (0, 1) if dim == 3 else (1, 2)


@cases(*itertools.product(("unsteady-heat", "linear-wave", "advection-diffusion"), (1, 2, 3),
                          ("curved", "hanging")))
def test_order_of(name, dim, kind):
    assert_order(norms(refined(transient(name, dim, kind), *levels(dim)), "error"), 3)


@cases(1, 2, 3)
def test_supg_keeps_the_order_and_an_exact_jacobian_in_dimension(dim):
    problem = transient("advection-diffusion", dim, "hanging").replace("pe = ", "supg = yes\npe = ")
    assert_order(norms(refined(problem, *((3, 4) if dim == 1 else levels(dim))), "error"), 3)
    assert_jacobian_agrees(problem, "equation/wind="
                           + ", ".join(["u"] * dim), "equation/diffusivity=2 + sin(u)")


@cases("q1", "q2")
def test_supg_is_consistent_with(element):
    """A solution that the space holds is found exactly. The source is by hand."""
    exact, source = {"q1": ("x*y + t", "-1.7 - 40*(0.8*y - 0.6*x)"),
                     "q2": ("x^2*y + t", "0.6*y - 1.7 - 40*(1.6*x*y - 0.6*x^2)")}[element]
    problem = (box(2, 3) + section("field u", element=element, initial=exact)
               + section("equation", plugin="advection-diffusion", unknown="u", pe=40, pe_st=1.7,
                         wind="0.8, -0.6", diffusivity=0.3, source=source, supg="yes")
               + section("dirichlet", on="boundary", u=exact)
               + section("time", step=0.1, end=0.2, start="exact") + squared_error("error", f"u - ({exact})"))
    assert run(problem)["error"] < 1e-26


def layer(dim, element):
    """u = (exp(Pe x) - 1) / (exp(Pe) - 1), which is 0 but in a layer at x = 1 that the mesh cannot hold."""
    return (box(dim, 10) + section("field u", element=element)
            + section("equation", plugin="advection-diffusion", unknown="u", pe=1000,
                      wind=", ".join("100"[:dim]))
            + section("dirichlet", on="left, right", u="x")
            + section("quantity wiggle", max="abs(u)*(x < 0.65)"))


@cases(*itertools.product((1, 2), ("q1", "q2")))
def test_supg_removes_the_wiggles_ahead_of_a_layer(dim, element):
    assert run(layer(dim, element))["wiggle"] > 0.3
    assert run(layer(dim, element), "equation/supg=yes")["wiggle"] < 0.01


def test_conductivity_may_depend_on_the_temperature():
    """With conductivity 1 + u, u + u^2/2 is linear: u(1/2) = sqrt(5/2) - 1."""
    problem = (box(1, 8) + section("field u", element="q2")
               + section("equation", plugin="unsteady-heat", unknown="u", conductivity="1 + u")
               + section("dirichlet", on="boundary", u="x") + section("quantity middle", value="u", at=0.5))
    result = run(problem)
    assert_close(result["middle"], 2.5**0.5 - 1, 1e-8)
    assert result.trace[0]["newton"] <= 6
