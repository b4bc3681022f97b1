"""Periodic seams that are rotations: a sector stands for the whole ring."""
from harness import assert_close, assert_jacobian_agrees, assert_order, cases, fails, run
from pieces import marking, norms, refined, section, squared_error


def sector(parts, cells="3, 3", depth=""):
    """One of so many parts of the ring 1 < r < 2. The angle runs from bottom to top."""
    angle = f"(0.3 + 2*pi*y/{parts})"
    return (section("mesh", plugin="box", cells=cells, periodic="bottom top",
                    map=f"(1 + x)*cos{angle}, (1 + x)*sin{angle}{depth}")
            + section("define", r="sqrt(x^2 + y^2)", a="atan2(y, x)"))


def vector_problem(exact, components=2, on="left, right"):
    """A vector Helmholtz equation with this solution."""
    return (section("field u", element="q2", components=components) + section("define", w=exact)
            + section("equation", plugin="weak-form",
                      residual="dot(grad(u - w), grad(test(u))) + dot(u - w, test(u))")
            + section("dirichlet", on=on, u="w") + squared_error("error", "u - w"))


def swirl(parts):
    return f"r*cos({parts}*a)*x - sin({parts}*a + 1)*y, r*cos({parts}*a)*y + sin({parts}*a + 1)*x"


def couette():
    """The inner wall turns: the speed is (4/r - r)/3, and the torque on the whole ring 16 pi/3."""
    return (section("field u", element="q2", components=2) + section("field p", element="q1")
            + section("equation", plugin="navier-stokes", velocity="u", pressure="p", reynolds=5)
            + section("dirichlet inner", on="left", u="-y, x") + section("dirichlet outer", on="right", u="0, 0")
            + section("dirichlet level", at="cos(0.3), sin(0.3)", p=0)
            + squared_error("error", "u - (4/r^2 - 1)/3*(-y, x)"))


@cases(2, 3, 7)
def test_couette_flow_converges_in_one_part_of(parts):
    assert_order(norms(refined(sector(parts) + couette(), 1, 2), "error"), 3, slack=0.3)


@cases(False, True)
def test_a_swirl_converges_with_hanging_nodes_on_the_seam(hangs):
    problem = sector(5) + vector_problem(swirl(5)) + (marking("a < 0.7") if hangs else "")
    assert_order(norms(refined(problem, 1, 2), "error"), 3, slack=0.3)
    assert_jacobian_agrees(problem)


def test_a_swirl_converges_in_space():
    problem = sector(6, "2, 3, 1", ", z") + vector_problem(swirl(6) + ", z*cos(6*a)", 3)
    assert_order(norms(refined(problem, 0, 1), "error"), 3, slack=0.4)


def test_the_apex_of_a_slice_stays_on_the_axis():
    """A spinning disc in plane strain: u = r (3 - 2 nu - r^2) (1 + nu) (1 - 2 nu) / (8 E (1 - nu))."""
    problem = """
        [geometry rim]
        plugin = circle
        [mesh]
        plugin = blocks
        point O = 0, 0
        point A = 0.5, 0
        point B = 0.5*cos(pi/3), 0.5*sin(pi/3)
        point M = 0.6*cos(pi/6), 0.6*sin(pi/6)
        curve P Q = rim(0), rim(pi/6)
        curve Q R = rim(pi/6), rim(pi/3)
        block core = O A M B
        block lower = A P Q M
        block upper = B M Q R
        boundary first = O A, A P
        boundary second = O B, B R
        cells = 4
        periodic = first second
        [field u]
        element = q2
        components = 2
        [equation]
        plugin = linear-elasticity
        displacement = u
        young = 1
        poisson = 0.3
        body-force = x, y
        [dirichlet]
        at = 1, 0
        u_y = 0
        [quantity rim]
        value = u_x
        at = 1, 0
        [quantity apex]
        value = norm(u)
        at = 0, 0
        """
    result = run(problem)
    assert_close(result["rim"], 1.4 * 1.3 * 0.4 / (8 * 0.7), 1e-4)
    assert result["apex"] < 1e-14


def test_a_matrix_is_turned_on_both_sides():
    problem = (sector(5) + section("field s", element="q2", matrix="symmetric")
               + section("define", w="x*x, x*y, x*y, y*y")
               + section("equation", plugin="weak-form", residual="dot(s - w, test(s))")
               + squared_error("error", "s - w"))
    assert_order(norms(refined(problem, 1, 2), "error"), 3, slack=0.3)


def test_terms_between_cells_are_refused():
    problem = (sector(6) + section("field u", element="dq2")
               + section("equation", plugin="interior-penalty", unknown="u"))
    fails(2, problem, saying="cannot cross a periodic seam that is a rotation")


def test_a_screw_is_refused():
    problem = sector(6, "2, 3, 1", ", z + y/2") + vector_problem("x, y, z", 3)
    fails(2, problem, saying="a translation or a rotation")
