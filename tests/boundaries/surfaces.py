"""Fields that live on a boundary."""
import math

from harness import assert_close, assert_jacobian_agrees, assert_order, cases
from parts import TURN, assert_near, assert_vanish, ball, box, measure, refine_near, ring, section

HEAT = "plugin = unsteady-heat; unknown = G"
WEAK = "plugin = weak-form; integrand = dt(G)*test(G) + dot(grad(G), grad(test(G)))"


def surface(on, equation, initial=0, element="q2"):
    return (section("field G", f"element = {element}; on = {on}; initial = {initial}") +
            section("equation surface", f"on = {on}; {equation}"))


def weak(integrand):
    return f"plugin = weak-form; integrand = {integrand}"


def skew_ring(cells):
    """The outer circle is turned against the inner one."""
    twist = "0.6*(hypot(x, y) - 1)"
    return ring(cells) + section("motion", f"plugin = algebraic; position = x*cos({twist}) - y*sin({twist}), "
                                           f"x*sin({twist}) + y*cos({twist})")


def test_a_constant_has_no_gradient():
    problem = box("cells = 4, 4") + surface("top", weak("dot(grad(G), grad(test(G))) + (G - 1)*test(G)"))
    assert_vanish(problem, error="max = abs(G - 1); on = top", slope="max = norm(grad(G)); on = top")


@cases(HEAT, WEAK)
def test_diffusion_on_a_circle_of_skew_cells(equation):
    march = section("time", "plugin = bdf4; step = 0.1; end = 1")
    errors = [measure(skew_ring(cells) + surface("outer", equation, "x*y") + march,
                      error="integral = (G - x*y*exp(-t))^2; on = outer")["error"] ** 0.5 for cells in (3, 6)]
    assert_order(errors, 3)
    assert errors[-1] < 3e-3


@cases(HEAT, WEAK)
def test_diffusion_on_a_sphere(equation):
    problem = ball(0.4) + surface("boundary", equation, "1 + z", "p2")
    problem += section("time", "step = 0.025; end = 0.25")
    result = measure(problem, total="integral = G; on = boundary", mode="integral = G*z; on = boundary")
    assert_close(result["mode"], 4 * math.pi / 3 * math.exp(-0.5), 2e-3)
    assert_close(result["total"], result.column("total")[0], 1e-9)


@cases(("q2", "no"), ("p2", "yes"))
def test_poisson_on_a_face_of_skew_cells_with_hanging_nodes(element, simplices):
    mesh = box(f"cells = 2, 2, 1; simplices = {simplices}; map = x + y/3 + z/2, y - z/3, z + x")
    exact = "(x + z)^2 + y"
    problem = (mesh + surface("back", "plugin = poisson; unknown = G; source = 4", element=element) +
               section("dirichlet", f"on = left, right, bottom, top; G = {exact}") + refine_near(0, 0, 0))
    assert_vanish(problem, error=f"max = abs(G - ({exact})); on = back",
                  slope="max = norm(grad(G) - (2*(x + z), 1, 2*(x + z)) + ny*normal); on = back")


def test_second_derivatives_on_a_turned_face():
    problem = box(f"cells = 1, 1, 1; map = {TURN}")
    problem += surface("back", weak("(G - dot(position, position))*test(G)"))
    assert_vanish(problem, laplacian="max = abs(div(grad(G)) - 4); on = back",
                  area="max = abs(surface_div(position) - 2); on = back")


def test_the_surface_divergence_of_the_normal_is_the_curvature():
    result = measure(skew_ring(8) + surface("outer", weak("(G - 1)*test(G)")),
                     turn="integral = surface_div(G*normal); on = outer")
    assert_close(result["turn"], 2 * math.pi, 3e-3)


@cases(0, 1)
def test_a_surfactant_on_an_expanding_circle(spin):
    """The nodes may slide along the circle, which changes nothing."""
    motion = section("motion", f"plugin = algebraic; position = (1 + t)*(x*cos({spin}*t) - y*sin({spin}*t), "
                               f"x*sin({spin}*t) + y*cos({spin}*t))")
    equation = weak("(dt(G) + surface_div(G*position/(1 + t)))*test(G)")
    problem = (ring("1, 8") + motion + surface("inner", equation, "2 + x") +
               section("time", "plugin = bdf4; step = 0.05; end = 1"))
    assert_vanish(problem, error="max = abs(G - (2 + x/(1 + t))/(1 + t)); on = inner", tolerance=1e-3)


def test_a_surfactant_in_a_velocity_of_the_bulk():
    flow = (section("field u", "element = q2; components = 2; initial = position") +
            section("equation flow", weak("dot(u - position/(1 + t), test(u))")))
    problem = (ring("1, 4", "1 + t", "3 + t") + flow +
               surface("inner", weak("(dt(G) + surface_div(G*u))*test(G)"), 1) +
               section("time", "plugin = bdf4; step = 0.05; end = 1"))
    assert_vanish(problem, error="max = abs(G - 1/(1 + t)); on = inner", tolerance=1e-4)
    assert_jacobian_agrees(problem)


def height(dim, integrand, initial=0):
    at, lid = ("x, 1", "top") if dim == 2 else ("x, y, 1", "front")
    return (box("cells = 2" + ", 2" * (dim - 1)) +
            section("field h", f"element = q2; on = {lid}; initial = {initial}") +
            section("motion", f"plugin = spine; height = 1 + h({at})") +
            section("equation", f"on = {lid}; {weak(integrand)}"))


def test_the_slope_of_a_height():
    assert_vanish(height(2, "(h - x/2)*test(h)"), slope="max = abs(dx(h) - 0.5); on = top",
                  along="max = norm(grad(h) - (0.4, 0.2)); on = top")


def test_the_slopes_of_a_height_in_space():
    assert_vanish(height(3, "(h - x*x/2 - x*y/3)*test(h)"),
                  slope_x="max = abs(dx(h) - x - y/3); on = front",
                  slope_y="max = abs(dy(h) - x/3); on = front", bend="max = abs(dx(dx(h)) - 1); on = front",
                  twist="max = abs(dx(dy(h)) - 1/3); on = front")


def test_a_height_obeys_the_kinematic_condition():
    problem = (height(2, "(dt(h) + 2*dx(h) - 0.3)*test(h)", "x*x/10") +
               section("time", "step = 0.1; end = 0.5"))
    assert_vanish(problem, error="max = abs(h - (x - 2*t)^2/10 - 0.3*t); on = top",
                  rate="max = abs(dt(h) + 0.4*(x - 2*t) - 0.3); on = top", tolerance=1e-2)
    assert_jacobian_agrees(problem)


def test_a_height_diffuses_over_the_unmoved_boundary():
    problem = height(2, "dx(h)*dx(test(h))*ny + test(h)*ny") + section("dirichlet", "on = left, right; h = 0")
    assert_vanish(problem, error="max = abs(h - x*(x - 1)/2); on = top", tolerance=1e-7)


def test_a_field_on_two_sides_of_a_corner():
    problem = (box("cells = 2, 2") + surface("top, right", "plugin = poisson; unknown = G") +
               section("dirichlet a", "at = 0, 1; G = 0") + section("dirichlet b", "at = 1, 0; G = 2"))
    assert_near(measure(problem, corner="value = G; at = 1, 1",
                        slope="integral = norm(grad(G)); on = top, right"),
                corner=1, slope=2)


def test_a_derivative_at_a_point_of_the_boundary():
    problem = box("cells = 2, 2; map = x + y/2, y") + surface("top", weak("(G - 3*x)*test(G)"))
    assert_near(measure(problem, along="value = dx(G); at = 0.8, 1", across="value = dy(G); at = 0.8, 1"),
                along=3, across=0)
