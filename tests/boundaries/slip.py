"""Slip walls, against flows that lie in the discrete space."""
from harness import assert_jacobian_agrees, cases, run
from parts import (TURN, TURNED_X, assert_near, assert_vanish, ball, box, dirichlet, disc_slice, elastic,
                   faceted_ring, fluid, from_gmsh, measure, refine_near, ring, section)

TILT = "x*cos(a) - y*sin(a), x*sin(a) + y*cos(a)"
CHANNEL = (section("parameters", "a = pi/6") + box(f"to = 4, 1; cells = 4, 2; map = {TILT}") +
           fluid(keys="re = 1") +
           dirichlet(inlet="on = left; u = cos(a), sin(a)", slip="on = top, bottom; u = symmetry"))
PLUG_ERROR = "max = norm(u - (cos(a), sin(a)))"
TURNING_BOX = box("cells = 2, 2") + section("motion", "plugin = algebraic; position = " +
                                            TILT.replace("(a)", "(t)"))
HUB = dirichlet(drive="on = inner; u = -y, x", slip="on = outer; u = symmetry", gauge="at = 1, 0; p = 0")
LEAK = "integral = dot(u, normal); on = outer"


def test_fluid_turns_rigidly_in_a_round_wall():
    assert_vanish(ring() + fluid() + HUB, error="max = norm(u - (-y, x))", leak=LEAK)


@cases(8, 24)
def test_a_round_wall_of_facets_slips(count):
    assert_vanish(faceted_ring(count) + fluid() + HUB, error="max = norm(u - (-y, x))", leak=LEAK)


def test_the_first_guess_plays_no_part():
    assert_vanish(CHANNEL, "field/u/initial=1, 0", error=PLUG_ERROR)


@cases(("step", "0.4"), ("step", "pi/6"), ("step", "pi/2"), ("arc-length", "0.4"))
def test_a_continuation_turns_the_wall(method, step):
    path = section("continuation", f"parameter = a; to = 3.5; step = {step}; method = {method}")
    assert_vanish(CHANNEL + path, "a=0", error=PLUG_ERROR, tolerance=1e-7)


@cases(0.001, 0.1, 0.45, 0.5, 3, -0.3)
def test_water_is_still_over_a_kink(rise):
    mesh = box(f"from = -1, 0; to = 1, 4; cells = 4, 3; map = x, y + {rise}*abs(x)*(1 - y/4)")
    assert_vanish(mesh + fluid(keys="body-force = 0, -1000") +
                  dirichlet(walls="on = left, right, bottom; u = symmetry"), speed="max = norm(u)")


@cases(("q", "no"), ("p", "yes"))
def test_nothing_leaks_through_a_wavy_wall_with_hanging_nodes(family, simplices):
    mesh = box(f"cells = 2, 2, 1; simplices = {simplices}; map = x, y*(1 + 0.2*sin(3*x + z)), z")
    walls = dirichlet(inlet="on = left; u = y*(1 + 0.2*sin(z) - y)*z*(1 - z), 0, 0",
                      walls="on = top, bottom, back, front; u = symmetry")
    assert_vanish(mesh + fluid(3, family) + walls + refine_near(1, 1, 0),
                  leak="integral = dot(u, normal); on = top, bottom, back, front; quadrature = 8")


@cases(("q", "no"), ("p", "yes"))
def test_a_uniform_pressure_drives_no_flow_along_a_wavy_wall(family, simplices):
    mesh = box(f"cells = 2, 2, 2; simplices = {simplices}; "
               "map = x, y*(1 + 0.2*sin(3*x + z)), z")
    load = section("equation load", "plugin = traction; on = left; unknown = u; pressure = 1000")
    assert_vanish(mesh + fluid(3, family) + load +
                  dirichlet(walls="on = top, bottom, back, front, right; u = symmetry"),
                  speed="max = norm(u)")


def test_fluid_turns_in_a_ball():
    problem = ball(0.5) + fluid(3, "p", "body-force = (-y, x, 0) - u")
    assert_vanish(problem + dirichlet(wall="on = boundary; u = symmetry", gauge="at = 0, 0, 1; p = 1000"),
                  error="max = norm(u - (-y, x, 0))", tolerance=4e-3)


@cases(False, True)
def test_a_uniform_pressure_drives_no_flow_in_a_ball(adapts):
    problem = ball(0.7) + fluid(3, "p", "body-force = -u") + refine_near(0, 0, 1) * adapts
    assert_vanish(problem + dirichlet(wall="on = boundary; u = symmetry", gauge="at = 0, 0, 1; p = 1000"),
                  speed="max = norm(u)", tolerance=1e-6)


@cases(("q", "no"), ("p", "yes"))
def test_plug_flow_in_a_turned_duct_with_hanging_nodes(family, simplices):
    mesh = box(f"cells = 2, 1, 1; simplices = {simplices}; map = {TURN}")
    walls = dirichlet(inlet=f"on = left; u = {TURNED_X}", walls="on = top, bottom, back, front; u = symmetry")
    result = assert_vanish(mesh + fluid(3, family) + walls + refine_near(1, 1, 1),
                           error=f"max = norm(u - {TURNED_X})")
    assert result.summary["cells"] > (12 if family == "p" else 2)


def pipe():
    return from_gmsh("""SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};
        Physical Volume("pipe") = {1}; Physical Surface("wall") = {1};
        Physical Surface("outlet") = {2}; Physical Surface("inlet") = {3};
        Mesh.MeshSizeMin = 0.5; Mesh.MeshSizeMax = 0.5; Mesh.ElementOrder = 2;""", 3)


@cases("u = symmetry", "u_z = 0", "u = 0")
def test_a_uniform_pressure_drives_no_flow_in_a_can(ends):
    walls = dirichlet(ends=f"on = inlet, outlet; {ends}", wall="on = wall; u = symmetry",
                      gauge="at = 1, 0, 0; p = 1000")
    assert_vanish(pipe() + fluid(3, "p", "body-force = -u") + walls, speed="max = norm(u)", tolerance=1e-6)


def test_plug_flow_in_a_round_pipe_of_tetrahedra():
    walls = dirichlet(wall="on = wall; u = symmetry", inlet="on = inlet; u = 0, 0, 1")
    assert_vanish(pipe() + fluid(3, "p") + walls, error="max = norm(u - (0, 0, 1))", tolerance=2e-3)


@cases(1, 5, 30, 90, 170)
def test_the_apex_of_a_slice_is_held(degrees):
    load = section("equation load", "plugin = traction; on = rim; unknown = u; pressure = 1")
    assert_vanish(disc_slice(degrees) + elastic(2, "p2") + load +
                  dirichlet(cuts="on = flat, slant; u = symmetry"), error="max = norm(u + position)")


def test_the_edge_of_a_thin_wedge_slides_along_itself():
    mesh = from_gmsh("""Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 0.05, 0};
        Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1}; Curve Loop(1) = {1, 2, 3};
        Plane Surface(1) = {1};
        e[] = Extrude {0, 0, 1} { Surface{1}; }; Physical Volume("wedge") = {e[1]};
        Physical Surface("cuts") = {1, e[2], e[4]}; Physical Surface("loaded") = {e[0], e[3]};
        Mesh.MeshSizeMin = 0.5; Mesh.MeshSizeMax = 0.5;""", 3)
    load = section("equation load", "plugin = traction; on = loaded; unknown = u; pressure = 1")
    assert_vanish(mesh + elastic(3, "p2") + load + dirichlet(cuts="on = cuts; u = symmetry"),
                  error="max = norm(u + position)")


@cases(0, 0.5)
def test_a_piston_displaces_fluid(angle):
    place = "(x + t*(1 - x)/2)"
    motion = section("motion", f"plugin = algebraic; position = {place}*cos(a) - y*sin(a), "
                               f"{place}*sin(a) + y*cos(a)")
    problem = (section("parameters", f"a = {angle}") + box("cells = 2, 2") + motion + fluid() +
               dirichlet(walls="on = left, top, bottom; u = symmetry"))
    assert_vanish(problem + section("time", "step = 0.25; end = 1"),
                  error="max = norm(u - (cos(a), sin(a))/2)")


@cases("pi/10", "pi/2")
def test_a_channel_with_pinned_ends_turns_through_a_full_circle(step):
    along = "mesh_velocity + (cos(t), sin(t))"
    walls = dirichlet(ends=f"on = left, right; u = {along}", slip="on = top, bottom; u = symmetry")
    drag = section("equation", "plugin = weak-form; integrand = dot(grad(u - mesh_velocity), grad(test(u)))")
    problem = TURNING_BOX + section("field u", "element = q2; components = 2") + drag + walls
    assert_vanish(problem + section("time", f"step = {step}; end = 2*pi"), tolerance=1e-7,
                  error=f"max = norm(u - ({along}))")


@cases(False, True)
def test_a_box_turns_through_a_full_circle(has_lid):
    """The error is that of the mesh's velocity, which comes from differences."""
    lid = dirichlet(lid="on = top; u = symmetry", gauge="at = 0, 0; p = 0") if has_lid else ""
    problem = TURNING_BOX + fluid() + dirichlet(slip="on = left, right, bottom; u = symmetry") + lid
    result = run(problem + section("time", "plugin = bdf4; step = pi/40; end = 2*pi") +
                 section("quantity error", "max = norm(u - (-y, x))"))
    assert max(result.column("error")[6:]) < 1e-4


def bent_by_unknowns(dim, family):
    rest = ", z*(1 + b*x*y)" if dim == 3 else ""
    return (box(f"cells = 2, 1{', 1' * (dim - 2)}; simplices = {int(family == 'p')}") +
            section("motion", f"plugin = algebraic; position = x, y*(1 + a*x*x) + b*x{rest}") +
            section("unknown a", f"initial = 0.1; residual = a - 0.2*u_x(0.5{', 0.5' * (dim - 1)})") +
            section("unknown b", "initial = 0.2; residual = b - a - 0.1") +
            fluid(dim, family, "re = 1", "1 + y, x" + ", z" * (dim - 2)) +
            dirichlet(inlet="on = left; u = 1, 0" + ", 0" * (dim - 2),
                      walls="on = top, bottom" + ", back, front" * (dim - 2) + "; u = symmetry"))


@cases((2, "q"), (2, "p"), (3, "q"), (3, "p"))
def test_the_jacobian_follows_a_wall_that_unknowns_move(dim, family):
    assert_jacobian_agrees(bent_by_unknowns(dim, family))
    assert_jacobian_agrees(bent_by_unknowns(dim, family) + section("time", "step = 0.1; end = 0.1"))


def test_nothing_leaks_through_a_wall_that_unknowns_move():
    result = measure(bent_by_unknowns(2, "q"), leak="integral = dot(u, normal); on = bottom",
                     net="integral = dot(u, normal); on = boundary")
    assert_near(result, net=0)
    assert result.trace[-1]["newton"] <= 6


def test_a_periodic_wavy_wall_does_not_leak():
    mesh = box("cells = 4, 2; periodic = left right; map = x, y*(1 + 0.1*sin(2*pi*x + 1))")
    walls = dirichlet(floor="on = bottom; u = 1, 0", slip="on = top; u = symmetry",
                      gauge="at = 0, 0; p = 1000")
    assert_vanish(mesh + fluid() + walls, leak="integral = dot(u, normal); on = top")
    assert_vanish(mesh + fluid() + walls, "dirichlet/floor/u=0", speed="max = norm(u)")
