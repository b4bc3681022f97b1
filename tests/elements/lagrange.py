"""Lagrange and serendipity elements: h^(p+1) in the value and h^p in the slope, on each shape."""
import itertools
import math

from cells import (DIM, SMOOTH, assert_orders, box, corner, grid, halvings, marking, polynomial, section,
                   squared)
from harness import assert_close, cases, long, run

# High degrees need shorter waves, or their errors are those of rounding.
WAVY = {2: "sin(11.3*x + 0.4)*exp(0.7*y) + cos(9.9*y)", 3: SMOOTH[3]}


def poisson(exact, element):
    degree = min(2 * int(element[1]) + 3, 19)
    return (section("field u", element=element)
            + section("equation", plugin="poisson", unknown="u", source=f"div(grad({exact}))")
            + section("dirichlet", on="boundary", u=exact)
            + squared("value", f"u - ({exact})", degree) + squared("slope", f"grad(u - ({exact}))", degree))


def check_order(kind, shape, element, level):
    degree = int(element[1])
    exact = WAVY[DIM[shape]] if degree > 4 else SMOOTH[DIM[shape]]
    runs = halvings(kind, shape, poisson(exact, element), level)
    assert_orders(runs, 0.5 if degree > 4 else 0.3, value=degree + 1, slope=degree)


@cases(*itertools.product(["distorted"], ("triangle", "quad"), ("p3", "p4", "q5", "q6", "q7", "q8", "s2")),
       *itertools.product(["distorted"], ["mixed-plane"], ("q1", "p2", "q3", "p4", "s2")),
       *itertools.product(["hanging"], ("triangle", "quad", "mixed-plane"), ("p3", "q4", "s2")))
def test_order_in_the_plane(kind, shape, element):
    check_order(kind, shape, element, 3 if kind == "distorted" or element == "s2" else 2)


@long
@cases(*itertools.product(("triangle", "quad"), ("p3", "p4", "q5", "q6", "q7", "q8", "s2")))
def test_order_on_an_unstructured_mesh_of(shape, element):
    check_order("unstructured", shape, element, 3 if element == "s2" else 1 if shape == "quad" else 2)


@long
@cases(*itertools.product(("distorted", "unstructured"), ("tetrahedron", "brick"), ("p3", "q4", "s2")),
       ("hanging", "tetrahedron", "p3"), ("hanging", "brick", "q4"), ("hanging", "brick", "s2"),
       *itertools.product(["distorted"], ("prism", "pyramid", "mixed-space"), ("q1", "p2", "p3", "q4", "s2")),
       *itertools.product(["hanging"], ["prism"], ("p2", "q3")),
       *itertools.product(["distorted"], ("tetrahedron", "brick"), ("q5", "q6")))
def test_order_in_space(kind, shape, element):
    """The first split of a tetrahedron makes worse shapes, and the later ones do not."""
    is_split = shape == "tetrahedron" and kind != "distorted"
    check_order(kind, shape, element, 2 if int(element[1]) < 3 or is_split else 1)


def check_polynomial(mesh, shape, element):
    result = run(mesh + poisson(polynomial(DIM[shape], int(element[1])), element))
    assert result["slope"] < 1e-20, result["slope"]


@cases(("tetrahedron", "q5"), ("brick", "p4"), ("brick", "s2"), ("mixed-plane", "q8"),
       *itertools.product(["mixed-space"], ("p1", "q2", "p3", "q4", "s2")))
def test_neighbours_agree_so_a_polynomial_is_exact_on(shape, element):
    check_polynomial(grid(shape, bend=0), shape, element)


@long
@cases(*itertools.product(("brick", "mixed-space"), ("q6", "q7", "q8")))
def test_polynomial_of_high_degree_is_exact_on(shape, element):
    check_polynomial(grid(shape, bend=0), shape, element)


@cases(("triangle", "p4"), ("quad", "q7"), ("quad", "s2"), ("tetrahedron", "p3"), ("brick", "q4"),
       ("brick", "s2"), ("prism", "p3"), ("mixed-space", "q3"))
def test_polynomial_is_exact_with_hanging_nodes_on(shape, element):
    check_polynomial(grid(shape, bend=0) + marking(corner(DIM[shape])), shape, element)


@cases(("triangle", "p4"), ("quad", "q5"))
def test_periodic_seams_on(shape, element):
    exact = "sin(2*pi*x + 0.3)*cos(2*pi*y + 0.8)"
    problem = (section("field u", element=element) + squared("value", f"u - {exact}", 13)
               + section("equation", plugin="poisson", unknown="u", source=f"u - (1 + 8*pi^2)*{exact}"))
    runs = [run(grid(shape, n, periodic="left right, bottom top") + problem) for n in (4, 8)]
    assert runs[0].summary["unknowns"] == (4 * int(element[1]))**2
    assert_orders(runs, value=int(element[1]) + 1)


@cases(("mixed-plane", "q5"), ("mixed-space", "s2"))
def test_adapted_march_restarts_and_runs_on_two_ranks_on(shape, element):
    """The polynomial grows in proportion to the time, which the elements and the stepper hold."""
    exact = f"(1 + t)*{polynomial(DIM[shape], int(element[1]))}"
    problem = (grid(shape, bend=0) + marking("abs(x - t) < 0.4", joins=True, max_level=1)
               + section("field u", element=element, initial=exact) + squared("value", f"u - {exact}")
               + section("equation", plugin="unsteady-heat", unknown="u",
                         source=f"div(grad({exact})) - dt({exact})")
               + section("dirichlet", on="boundary", u=exact) + section("time", step=0.5, end=1.5))
    run(problem, "time/end=0.5", formats="vtu")
    result = run(problem, options=["--restart", "out/checkpoint.brio"])
    assert result["value"] < 1e-22 and result.column("cells")[-1] < max(result.column("cells"))
    assert run(problem, ranks=2)["value"] < 1e-18


@cases("triangle", "quad")
def test_frame_has_the_field_of_degree_5_on(shape):
    import meshio
    run(grid(shape, bend=0) + poisson(polynomial(2, 5), "q5"), formats="vtu")
    frame = meshio.read("out/solution-0000.vtu")
    assert len(frame.points) >= 7**2
    for (x, y, _), value in zip(frame.points, frame.point_data["u"].flat):
        assert abs(value - (0.3 + 0.5 * x - 0.7 * y)**5) < 1e-6


@cases((2, 8), (3, 20))
def test_serendipity_cell_has_so_many_nodes(dim, count):
    problem = (box(dim, 1) + section("field u", element="s2")
               + section("equation", plugin="poisson", unknown="u", source="u - 1"))
    assert run(problem).summary["unknowns"] == count


def test_nodes_of_degree_4_are_gauss_lobatto_points():
    """They are 0, +-sqrt(3/7) and +-1 on [-1, 1] (Abramowitz and Stegun, table 25.6)."""
    node = (1 + math.sqrt(3 / 7)) / 2
    problem = (box(1, 1) + section("field u", element="q4", initial="exp(5*x)")
               + section("equation", plugin="weak-form", integrand="dt(u)*test(u)")
               + section("time", step=1, end=1) + section("quantity u4", value="u", at=node))
    assert_close(run(problem)["u4"], math.exp(5 * node), 1e-13)


@cases(*itertools.product(("dp2", "dq1", "dq2"), ("triangle", "quad")),
       ("dp2", "brick"), ("dp2", "prism"), ("dq2", "mixed-space"))
def test_order_of_a_projection_onto(element, shape):
    exact = SMOOTH[DIM[shape]]
    problem = (section("field u", element=element) + squared("value", f"u - ({exact})", 7)
               + section("equation", plugin="weak-form", integrand=f"(u - ({exact}))*test(u)"))
    assert_orders(halvings("distorted", shape, problem, 5 - DIM[shape]), value=int(element[2]) + 1)
