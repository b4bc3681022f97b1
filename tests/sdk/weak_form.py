"""weak-form, against the compiled equations and exact solutions."""
from harness import assert_close, assert_jacobian_agrees, assert_order, cases, fails, run

SQUARE = """
[parameters]
n = 3
[mesh]
plugin = box
cells = n, n
map = x + 0.1*x*y, y + 0.2*x*x
[field u]
element = q2
[quantity size]
integral = dot(u, u)
[quantity probe]
value = norm(u)
at = 0.6, 0.7
"""
FLOOR = "[dirichlet floor]\non = bottom\nu = x\n"
LAPLACIAN = "dot(grad(u), grad(test(u)))"


def typed(integrand, name="typed", on=None):
    place = f"on = {on}\n" if on else ""
    return f"[equation {name}]\nplugin = weak-form\nintegrand = {integrand}\n{place}"


def assert_same(common, compiled, by_hand, *settings):
    expected = run(common + compiled, *settings)
    found = run(common + by_hand, *settings)
    for name, value in expected.values.items():
        assert_close(found[name], value, 1e-9)
    assert_jacobian_agrees(common + by_hand, *settings)


def test_nonlinear_poisson():
    assert_same(SQUARE + FLOOR, "[equation]\nplugin = poisson\nunknown = u\nsource = y + exp(u)\n",
                typed(LAPLACIAN + " + (y + exp(u))*test(u)"))


def test_faces():
    common = SQUARE + FLOOR + "[equation bulk]\nplugin = poisson\nunknown = u\n"
    assert_same(common, "[equation wall]\nplugin = flux\nunknown = u\non = top, right\nflux = nx - u^3\n",
                typed("(u^3 - nx)*test(u)", on="top, right"))


def test_navier_stokes():
    common = SQUARE + "[field p]\nelement = q1\n[dirichlet walls]\non = left, bottom, top\nu = y*y, x/2\n"
    convection = "20*dot(u_x*dx(u) + u_y*dy(u), test(u))"
    viscosity = LAPLACIAN + " + dot(dx(u), grad(test(u_x))) + dot(dy(u), grad(test(u_y)))"
    assert_same(common, "[equation]\nplugin = navier-stokes\nvelocity = u\npressure = p\nre = 20\n",
                typed(f"{convection} + {viscosity} - p*div(test(u)) - div(u)*test(p)"),
                "field/u/components=2")


@cases(("unsteady-heat", "dt(u)", "bdf2"), ("linear-wave", "dt(dt(u))", "newmark"))
def test_time_derivatives(plugin, derivative, stepper):
    common = SQUARE + FLOOR + f"[time]\nplugin = {stepper}\nstep = 0.05\nend = 0.2\n"
    assert_same(common, f"[equation]\nplugin = {plugin}\nunknown = u\n",
                typed(f"{derivative}*test(u) + {LAPLACIAN}"), "field/u/initial=x + sin(3*y)")


def test_moving_mesh():
    common = SQUARE + FLOOR + """
[motion]
plugin = algebraic
position = x, y*(1 + t*(1 + x))
[time]
step = 0.05
end = 0.2
"""
    assert_same(common, "[equation]\nplugin = unsteady-heat\nunknown = u\n",
                typed(f"dt(u)*test(u) + {LAPLACIAN}"), "field/u/initial=x + sin(3*y)")


def test_lagrange_multiplier():
    """With no flux through the sides, -lap u + m = 3 + 2 pi^2 v for v = cos(pi x) cos(pi y) has the
    solution u = v, m = 3, if the mean of u is held at 0."""
    exact = "cos(pi*x)*cos(pi*y)"
    problem = SQUARE + f"[unknown m]\n[quantity error2]\nintegral = (u - {exact})^2\nquadrature = 9\n" + \
        typed(f"{LAPLACIAN} + (m - 3 - 2*pi^2*{exact})*test(u) + u*test(m)")
    runs = [run(problem, "mesh/map=x, y", f"n={n}") for n in (4, 8)]
    assert_order([each["error2"] ** 0.5 for each in runs], 3)
    assert_close(runs[-1]["m"], 3, 1e-9)
    assert_jacobian_agrees(problem)


def test_nitsche():
    """A consistent method reproduces the harmonic x^2 - y^2, which q2 holds."""
    gap = "(u - x^2 + y^2)"
    problem = SQUARE + typed(LAPLACIAN) + typed(
        f"(20/cell_size*{gap} - dot(normal, grad(u)))*test(u) - {gap}*dot(normal, grad(test(u)))",
        "wall", on="boundary")
    assert_close(run(problem, "mesh/map=x, y")["probe"], 0.7 ** 2 - 0.6 ** 2, 1e-10)


BEAM = """
[mesh]
plugin = box
cells = 4
[field u]
element = hermite
[dirichlet]
on = boundary
u = 0
[quantity middle]
value = u
at = 0.5
""" + typed("dx(dx(u))*dx(dx(test(u))) - test(u)")


def test_second_derivatives():
    """A simply supported beam under a unit load sags by 5/384, and Hermite's nodal values are exact."""
    assert_close(run(BEAM)["middle"], 5 / 384, 1e-10)


def test_rough_element_is_refused():
    fails(2, BEAM, "field/u/element=q2", saying=["problem.ini:", "not smooth enough"])


@cases(("u", "test function"), ("test(u) + 1", "test function"), ("test(u)*test(u)", "test function"),
       ("sin(test(u))", "test function"), ("u/test(u)", "test function"), ("0*test(u)", "no equation tests"),
       ("test(dx(u))", "dx(test(u))"), ("test(x)", "takes a field"), ("test(w)", '"w"'),
       ("grad(test(u))", "2"), ("nx*test(u)", "boundar"), ("dt(test(u))", "test"))
def test_bad_integrand_is_refused(integrand, saying):
    fails(2, SQUARE + FLOOR + "[time]\nstep = 1\nend = 1\n" + typed(integrand),
          saying=["problem.ini:", saying])


def test_only_an_integrand_has_test_functions():
    fails(2, SQUARE + FLOOR + "[equation]\nplugin = poisson\nunknown = u\nsource = test(u)\n",
          saying="belongs in the integrand")
