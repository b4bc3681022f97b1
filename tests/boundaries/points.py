"""Terms, pins, integrals and reactions at points, and where boundaries meet."""
import math

from harness import assert_close, assert_jacobian_agrees, cases, fails, run_unwarned

POISSON = """
[parameters]
X = 0.3
[mesh]
plugin = box
cells = {cells}
[field u]
element = {element}
[equation bulk]
plugin = poisson
unknown = u
[equation source]
plugin = weak-form
integrand = -test(u)
"""


def poisson(cells, rest, element="q2"):
    return POISSON.format(cells=cells, element=element) + rest.replace("; ", "\n")


def green(x, y, source_x, source_y):
    """Of the unit square, as a series in y."""
    a, b = sorted((x, source_x))
    return sum(2 * math.sin(k * y) * math.sin(k * source_y)
               * math.sinh(k * a) * math.sinh(k * (1 - b)) / (k * math.sinh(k))
               for k in (m * math.pi for m in range(1, 40)))


HELD = "; [dirichlet]; on = boundary; u = 0; "


@cases(("q2", "no", 1), ("p2", "yes", 1), ("q2", "no", 2))
def test_a_source_between_nodes(element, simplices, ranks):
    problem = poisson("16, 16", "at = X, 0.6" + HELD + "[quantity probe]; value = u; at = 0.75, 0.25; "
                      "[quantity out]; reaction = u; on = boundary", element)
    result = run_unwarned(problem, f"mesh/simplices={simplices}", ranks=ranks)
    assert_close(result["probe"], green(0.75, 0.25, 0.3, 0.6), 2e-4)
    assert_close(result["out"], -1, 1e-10)


def test_a_source_draws_the_mesh_to_it_and_keeps_its_strength():
    problem = poisson("4, 4", "at = X, 0.6" + HELD + "[quantity probe]; value = u; at = 0.75, 0.25; "
                      "[adapt]; steps = 6; max-error = 1e-3")
    assert_close(run_unwarned(problem)["probe"], green(0.75, 0.25, 0.3, 0.6), 2e-3)


def test_a_source_that_a_continuation_moves():
    problem = poisson("10", "at = X" + HELD + "[quantity slope]; value = dx(u); at = 0; [continuation]; "
                      "parameter = X; to = 0.9; step = 0.13")
    for row in run_unwarned(problem).trace:
        assert_close(row["slope"], 1 - row["X"], 1e-10)


def test_the_place_of_a_source_is_solved_for():
    problem = poisson("10", "at = place" + HELD + "[quantity slope]; value = dx(u); at = 0; "
                      "[unknown place]; initial = 0.33; residual = slope - 0.26")
    assert_close(run_unwarned(problem)["place"], 0.74, 1e-9)
    assert_jacobian_agrees(problem, "equation/source/integrand=-(1 + u*x)*test(u) + 0.1*dx(test(u))")


def test_a_point_load_on_a_plate():
    """Navier's series for a simply supported square."""
    exact = 4 / math.pi ** 4 * sum(1 / (m * m + n * n) ** 2 for m in range(1, 400, 2) for n in range(1, 400,
                                                                                                     2))
    problem = poisson("16, 16", "at = 0.5, 0.5" + HELD + "[quantity centre]; value = u; at = 0.5, 0.5",
                      "hermite")
    problem = problem.replace("plugin = poisson\nunknown = u",
                              "plugin = weak-form\nintegrand = dot(grad(grad(u)), grad(grad(test(u))))")
    assert_close(run_unwarned(problem)["centre"], exact, 1e-3)


@cases(0.5, 0.437)
def test_the_reaction_of_a_pin_is_the_source_that_it_stands_for(x):
    forced = run_unwarned(poisson("5, 5", f"at = {x}, 0.5" + HELD + f"[quantity there]; value = u; "
                                  f"at = {x}, 0.5"))
    pinned = poisson("5, 5", "at = 0.1, 0.1" + HELD + f"[dirichlet pin]; at = {x}, 0.5; "
                     f"u = {forced['there']!r}; "
                     f"[quantity force]; reaction = u; at = {x}, 0.5")
    assert_close(run_unwarned(pinned, "equation/source/integrand=0")["force"], 1, 1e-9)


@cases(("0, 0", 1), ("0.5, 0", math.pi))
def test_about_an_axis_a_point_is_a_ring(point, strength):
    problem = poisson("4, 4", f"at = {point}; [dirichlet]; on = top; u = 0; [quantity out]; reaction = u; "
                      f"on = top")
    assert_close(run_unwarned(problem, "mesh/coordinates=axisymmetric")["out"], -strength, 1e-10)


@cases("no", "yes")
def test_integrals_where_boundaries_meet(simplices):
    problem = poisson("2, 3, 2", "on = top & right; [dirichlet]; on = left; u = 0; [quantity out]; "
                      "reaction = u; on = left; "
                      "[quantity length]; integral = 1; on = top & right, top & front; "
                      "[quantity moment]; integral = z^2*ny; on = top & right; "
                      "[quantity corner]; integral = x + y + z; on = top & right & front",
                      "p2" if simplices == "yes" else "q2")
    result = run_unwarned(problem, f"mesh/simplices={simplices}", "mesh/to=1,2,3", "mesh/refine=1")
    for name, exact in {"out": -3, "length": 4, "moment": 9, "corner": 6}.items():
        assert_close(result[name], exact, 1e-10)


def test_an_edge_is_pinned_and_has_a_reaction():
    problem = poisson("2, 2, 2", "[dirichlet]; on = top & right; u = 0; [quantity out]; reaction = u; "
                      "on = top & right; "
                      "[quantity most]; max = abs(u); on = top; [adapt]; steps = 2; max-error = 1e-2")
    result = run_unwarned(problem)
    assert_close(result["out"], -1, 1e-10)
    assert result["most"] > 0.1


MENISCUS = """
[mesh]
plugin = box
to = 0.5, 1
cells = 8, 4
[field h]
element = q2
on = top
[motion]
plugin = spine
height = 1 + h(x, 1)
[field u]
element = q2
components = 2
[field p]
element = q1
[unknown pe]
residual = volume - 0.5
[quantity volume]
integral = 1
[equation fluid]
plugin = navier-stokes
velocity = u
pressure = p
[equation surface]
plugin = free-surface
on = top
velocity = u
height = h
outside-pressure = pe
[equation angle]
plugin = weak-form
on = right & top
integrand = -cos(pi/3)*test(u_y)
[dirichlet sides]
on = left, right
u_x = 0
[dirichlet floor]
on = bottom
u = 0, 0
[dirichlet gauge]
at = 0, 0
p = 0
"""


def test_a_contact_line_pulls_a_meniscus():
    assert_close(run_unwarned(MENISCUS)["pe"], 1, 1e-5)
    assert_jacobian_agrees(MENISCUS, "equation/angle/integrand=y*nx*h*dx(test(u_y)) + test(h)*u_y")


@cases(("at = 2, 0", ["problem.ini:15", "outside the mesh"]), ("at = 0.5", ["2 components are needed"]),
       ("on = left & right", ["do not meet"]), ("on = left & boundary", ["whole faces"]),
       ("on = left & tpo", ['Did you mean "top"']))
def test_refusal_of(where, texts):
    fails(2, poisson("2, 2", where + HELD), saying=texts)


def test_an_equation_of_cells_cannot_hold_at_a_point():
    fails(2, poisson("2, 2", HELD), "equation/bulk/at=0.5,0.5", saying="cannot hold at a point")
