"""The elements' orders: h^(p+1) in the value and h^p in the slope (Ciarlet, theorems 3.2.2 and 3.2.5)."""
import itertools

from harness import assert_close, assert_order, cases, run
from pieces import (AXES, SMOOTH, box, corner, marking, mesh_of, norms, poisson, refined, section,
                    squared_error)

# The Laplacians of SMOOTH, by hand.
LAPLACIAN = {1: "-5.29*sin(2.3*x + 0.4)",
             2: "-4.8*sin(2.3*x + 0.4)*exp(0.7*y) - 3.61*cos(1.9*y)",
             3: "-4.8*sin(2.3*x + 0.4)*exp(0.7*y) - 5.3*cos(1.9*y - 1.3*z)"}


@cases(*itertools.product((1, 2, 3), (1, 2, 3), ("even", "curved", "hanging")))
def test_order_for_dimension_and_degree(dim, degree, kind):
    first = 2 if dim < 3 else 1 if degree == 1 else 0
    problem = mesh_of(kind, dim) + poisson(SMOOTH[dim], f"q{degree}", LAPLACIAN[dim])
    runs = refined(problem, first, first + 1)
    assert_order(norms(runs, "value_error"), degree + 1)
    assert_order(norms(runs, "slope_error"), degree)
    assert (runs[0].trace[-1]["cells"] > runs[0].trace[0]["cells"]) == (kind == "hanging")


@cases(*itertools.product((1, 2, 3), (1, 2, 3)))
def test_polynomial_is_exact_across_three_levels_for_dimension_and_degree(dim, degree):
    exact = "*".join(f"({axis} + 0.{k + 3})^{degree}" for k, axis in enumerate(AXES[:dim]))
    nested = f"max({', '.join(AXES[:dim])}, 0) < {degree}*cell_size"
    result = run(box(dim) + marking(nested, steps=3) + poisson(exact, f"q{degree}"))
    assert result.column("cells") == [2**dim + level * (2**dim - 1) for level in range(4)]
    assert result["slope_error"] < 1e-22


@cases(*itertools.product((1, 2, 3), (0, 1)))
def test_discontinuous_projection_for_dimension_and_degree(dim, degree):
    problem = (mesh_of("even", dim) + section("field u", element=f"dp{degree}")
               + section("equation", plugin="weak-form", integrand=f"(u - ({SMOOTH[dim]}))*test(u)")
               + squared_error("error", f"u - ({SMOOTH[dim]})"))
    runs = refined(problem, 1, 2)
    assert_order(norms(runs, "error"), degree + 1)
    assert runs[0].summary["unknowns"] == 4**dim * (1 + degree * dim)


@cases(1, 2, 3)
def test_flux_and_robin_conditions_in_dimension(dim):
    exact = SMOOTH[dim]
    problem = (mesh_of("hanging", dim) + poisson(exact, on="right")
               + section("equation robin", plugin="flux", unknown="u", on="boundary",
                         flux=f"dot(grad({exact}), normal) - 1.7*(u - ({exact}))"))
    assert_order(norms(refined(problem, *((0, 1) if dim == 3 else (2, 3))), "value_error"), 3)


def test_flux_is_the_outward_slope():
    """u'' = 0 with u(0) = 0 and u'(1) = 2.5 gives u(1) = 2.5."""
    problem = (box(1) + poisson("0", source="0", on="left")
               + section("equation end", plugin="flux", unknown="u", on="right", flux=2.5)
               + section("quantity end", value="u", at=1))
    assert_close(run(problem)["end"], 2.5, 1e-13)


@cases("q1", "q2", "q3")
def test_nonlinear_source_on_hanging_nodes_with(element):
    exact = SMOOTH[2]
    source = f"{LAPLACIAN[2]} + 0.6*(u^3 - ({exact})^3) + 0.3*dx(u - ({exact}))*u"
    runs = refined(box(2) + marking(corner(2)) + poisson(exact, element, source), 1, 2)
    assert_order(norms(runs, "value_error"), int(element[1]) + 1)
    assert max(runs[-1].column("newton")) <= 6
