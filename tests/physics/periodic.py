"""Periodic boundaries and pins at a point, on meshes that are refined and coarsened."""
import itertools

from harness import assert_close, assert_order, cases, fails, run
from pieces import AXES, SIDES, box, corner, marking, norms, refined, section, squared_error

WAVY = {1: "sin(2*pi*x + 0.4)", 2: "sin(2*pi*x + 0.4)*cos(2*pi*y - 0.9)",
        3: "sin(2*pi*x + 0.4)*cos(2*pi*y - 0.9) + sin(2*pi*z + 0.2)"}


def torus(dim, cells=2):
    return box(dim, cells, periodic=", ".join(f"{SIDES[2 * k]} {SIDES[2 * k + 1]}" for k in range(dim)))


def screened(exact, element="q2"):
    return (section("field u", element=element)
            + section("equation", plugin="poisson", unknown="u",
                      source=f"div(grad({exact})) + 1.7*(u - ({exact}))")
            + squared_error("error", f"u - ({exact})"))


def twice_at_the_origin(dim, degree):
    return marking(f"max({', '.join(AXES[:dim])}, 0) < {degree}*cell_size", steps=2)


@cases(*itertools.product((1, 2, 3), (1, 2, 3), (1, 2)))
def test_seams_agree_after_refining_a_corner_for_dimension_degree_and_cells(dim, degree, cells):
    problem = torus(dim, cells) + twice_at_the_origin(dim, degree)
    assert run(problem + screened("2.5", f"q{degree}"))["error"] < 1e-25
    for k, along in itertools.product(range(dim), (0.03, 0.19, 0.41, 0.93)):
        near, far = (", ".join(str(end if j == k else along / (1 + j % 2)) for j in range(dim))
                     for end in (0, 1))
        problem += section(f"quantity jump{k}{round(100 * along)}", value=f"u({near}) - u({far})")
    result = run(problem + screened(WAVY[dim], f"q{degree}"))
    assert len(result.trace) == 3
    assert all(abs(value) < 1e-13 for name, value in result.values.items() if name.startswith("jump"))


@cases(1, 2, 3)
def test_order_with_hanging_nodes_on_the_seams_in_dimension(dim):
    problem = torus(dim) + marking(corner(dim)) + screened(WAVY[dim])
    assert_order(norms(refined(problem, *((1, 2) if dim == 3 else (2, 3))), "error"), 3, slack=0.3)


@cases("z2", "kelly")
def test_a_bump_is_carried_through_the_seam_with(estimator):
    exact = "exp(4*(cos(2*pi*(x - 0.8 - t)) + cos(2*pi*(y - 0.9 - t/2)) - 2))"
    problem = (torus(2, 4) + section("field u", element="q2", initial=exact)
               + section("equation", plugin="advection-diffusion", unknown="u", wind="1, 0.5",
                         diffusivity=0.01,
                         source=f"0.01*div(grad({exact}))")
               + section("adapt", plugin=estimator, max_error=1e-2, min_error=1e-3, first_steps=4)
               + section("time", plugin="bdf2", step=0.01, end=0.4, start="exact")
               + squared_error("error", f"u - {exact}") + squared_error("size", exact))
    result = run(problem)
    assert result["error"] < 0.03**2 * result["size"]
    assert result.summary["cells"] < 1.5 * result.trace[1]["cells"]


def couette(pressure, pin, periodic):
    """Stokes flow between walls, with u = (y + y (1 - y), 0) and p = 0.7 - 3 (y - pin's y)."""
    level = pin.split(",")[1]
    return (box(2, **({"periodic": "left right"} if periodic else {}))
            + section("field u", element="q2", components=2, initial="y*(2 - y), 0")
            + section("field p", element=pressure)
            + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=4,
                      body_force="2, -3")
            + section("dirichlet walls", on="bottom, top" if periodic else "boundary", u="y*(2 - y), 0")
            + section("dirichlet gauge", at=pin, p=0.7)
            + section("time", step=1, end=5)
            + squared_error("error", f"u_x - y*(2 - y), u_y, p - 0.7 + 3*(y - {level})"))


@cases(*itertools.product(("q1", "dp1"), ("0, 0", "1, 0.5", "0, 0.25", "0.5, 0.125", "0.3, 0.2"),
                          (False, True)))
def test_one_pin_remains_through_refining_and_coarsening(pressure, pin, periodic):
    """With no pin the matrix is singular, and with two there is one unknown too few."""
    result = run(couette(pressure, pin, periodic) + marking(f"t < 2.5 && {corner(2)}", joins=True))
    assert max(result.column("error")[1:]) < 1e-22
    assert result.column("cells")[2] > result.column("cells")[1] > result.column("cells")[-1] == 4
    velocities = 2 * 3 * (4 if periodic else 3)
    pressures = 12 if pressure == "dp1" else 6 if periodic else 9
    assert result.summary["unknowns"] == velocities + pressures - 1


@cases("q1", "dp1")
def test_flow_in_a_periodic_square_refined_at_a_corner_with(pressure):
    """Taylor and Green's vortex, held steady by a force; a drag fixes the mean flow."""
    velocity = "(sin(2*pi*x + 0.3)*cos(2*pi*y), -cos(2*pi*x + 0.3)*sin(2*pi*y))"
    exact_pressure = "0.75*(cos(4*pi*x + 0.6) + cos(4*pi*y))"
    problem = (torus(2) + marking(corner(2, 0.25), steps=2)
               + section("field u", element="q2", components=2) + section("field p", element=pressure)
               + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=3,
                         body_force=f"(8*pi^2 + 50)*{velocity} - 50*u")
               + section("dirichlet", at="1, 1", p=exact_pressure)
               + squared_error("error", f"u - {velocity}")
               + section("quantity jump", value="norm((u(0, 0.07) - u(1, 0.07), u(0.1, 0) - u(0.1, 1)))"))
    runs = refined(problem, 1, 2)
    assert_order(norms(runs, "error"), 3)
    assert runs[-1]["jump"] < 1e-13


def test_a_uniform_flow_in_a_periodic_cube_refined_at_a_corner():
    problem = (torus(3) + twice_at_the_origin(3, 2)
               + section("field u", element="q2", components=3) + section("field p", element="q1")
               + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=3,
                         body_force="(0.3, -0.5, 0.7) - u")
               + section("dirichlet", at="1, 0, 1", p=2)
               + squared_error("error", "u - (0.3, -0.5, 0.7), p - 2"))
    result = run(problem)
    assert len(result.trace) == 3 and result["error"] < 1e-22


def test_a_pin_inside_a_cell_holds_the_value_there():
    problem = (torus(2) + marking(corner(2)) + section("field u", element="q2")
               + section("equation", plugin="poisson", unknown="u", source="sin(2*pi*x)")
               + section("dirichlet", at="0.52, 0.13", u=1.5)
               + section("quantity held", value="u(0.52, 0.13)"))
    assert_close(run(problem)["held"], 1.5, 1e-13)


@cases(("left", "pair"), ("left rigth", "right"))
def test_refusal_of_the_seam(pairs, words):
    fails(2, box(2, periodic=pairs) + screened("1"), saying=["problem.ini:4", words])
