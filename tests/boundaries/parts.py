"""Pieces of problem files for the tests of boundaries."""
import math
import sys

from harness import SOURCE, run_unwarned

sys.path.append(str(SOURCE / "tests" / "files"))
from meshing import gmsh, quantities  # noqa: E402

GMSH = "[mesh]\nplugin = gmsh\nfile = mesh.msh\n"

# A rotation about no special axis, and where it takes the x axis.
TURN = "(2*x - y + 2*z)/3, (2*x + 2*y - z)/3, (-x + 2*y + 2*z)/3"
TURNED_X = "(2/3, 2/3, -1/3)"


def section(title, body):
    """The body has "; " between its lines."""
    return f"[{title}]\n" + body.replace("; ", "\n") + "\n"


def box(body):
    return section("mesh", f"plugin = box; {body}")


def from_gmsh(script, dim=2):
    gmsh(script, dim)
    return GMSH


def ring(cells=4, inner=1, outer=2):
    """An annulus with the boundaries inner and outer, in four blocks."""
    text = section("geometry hub", f"plugin = circle; radius = {inner}")
    text += section("geometry rim", f"plugin = circle; radius = {outer}")
    text += section("mesh", f"plugin = blocks; cells = {cells}")
    for i in range(4):
        j = (i + 1) % 4
        text += (f"curve a{i} a{j} = hub({i}*pi/2), hub({i + 1}*pi/2)\n"
                 f"curve b{i} b{j} = rim({i}*pi/2), rim({i + 1}*pi/2)\n"
                 f"block part{i} = a{i} b{i} b{j} a{j}\n")
    return text + "boundary inner = a0 a1, a1 a2, a2 a3, a3 a0\nboundary outer = b0 b1, b1 b2, b2 b3, b3 b0\n"


def faceted_ring(count):
    """The same, between two regular polygons."""
    text = section("mesh", "plugin = blocks")
    pairs = [(i, (i + 1) % count) for i in range(count)]
    for i, j in pairs:
        x, y = math.cos(2 * math.pi * i / count), math.sin(2 * math.pi * i / count)
        text += f"point a{i} = {x}, {y}\npoint b{i} = {2 * x}, {2 * y}\nblock part{i} = a{i} b{i} b{j} a{j}\n"
    text += "boundary inner = " + ", ".join(f"a{i} a{j}" for i, j in pairs)
    return text + "\nboundary outer = " + ", ".join(f"b{i} b{j}" for i, j in pairs) + "\n"


def disc_slice(degrees):
    return from_gmsh(f"""a = {degrees}*Pi/180;
        Point(1) = {{0, 0, 0, 0.3}}; Point(2) = {{1, 0, 0, 0.3}}; Point(3) = {{Cos(a), Sin(a), 0, 0.3}};
        Line(1) = {{1, 2}}; Circle(2) = {{2, 1, 3}}; Line(3) = {{3, 1}};
        Curve Loop(1) = {{1, 2, 3}}; Plane Surface(1) = {{1}}; Physical Surface("slice") = {{1}};
        Physical Curve("rim") = {{2}}; Physical Curve("flat") = {{1}}; Physical Curve("slant") = {{3}};
        Mesh.ElementOrder = 2;""")


def ball(size):
    return from_gmsh(f"""SetFactory("OpenCASCADE"); Sphere(1) = {{0, 0, 0, 1}};
        Physical Volume("ball") = {{1}};
        Mesh.MeshSizeMin = {size}; Mesh.MeshSizeMax = {size}; Mesh.ElementOrder = 2;""", 3)


def fluid(dim=2, family="q", keys="re = 0", initial=0):
    return (section("field u", f"element = {family}2; components = {dim}; initial = {initial}") +
            section("field p", f"element = {family}1") +
            section("equation fluid", f"plugin = navier-stokes; velocity = u; pressure = p; {keys}"))


def elastic(dim=2, element="q2"):
    """A linear solid whose stress is its strain."""
    return (section("field u", f"element = {element}; components = {dim}") +
            section("equation solid",
                    "plugin = weak-form; integrand = dot(grad(u) + transpose(grad(u)), grad(test(u)))/2"))


def poisson(element="q2", source=0):
    return (section("field u", f"element = {element}") +
            section("equation bulk", f"plugin = poisson; unknown = u; source = {source}"))


def dirichlet(**bodies):
    return "".join(section(f"dirichlet {name}", body) for name, body in bodies.items())


def refine_near(*point):
    """Adaptation that leaves hanging nodes round a point, whatever the solution."""
    centre = ", ".join(map(str, point))
    return section("adapt", f"flux = exp(-8*norm(position - ({centre}))); max-error = 0.03; min-error = 0; "
                            "steps = 2; max-level = 2")


def measure(problem, *settings, **bodies):
    """Runs a problem with a quantity for each name. It must give no warning."""
    return run_unwarned(problem + quantities(**bodies), *settings)


def assert_near(result, tolerance=1e-9, **expected):
    """The tolerance is absolute."""
    found = {name: result[name] for name in expected}
    assert all(abs(found[name] - expected[name]) <= tolerance for name in found), f"{found}, not {expected}"


def assert_vanish(problem, *settings, tolerance=1e-9, **bodies):
    """Asserts that each quantity is 0 in every row of the trace, but for the initial state."""
    result = measure(problem, *settings, **bodies)
    worst = {name: max(map(abs, result.column(name)[1:] + [result[name]])) for name in bodies}
    assert all(value <= tolerance for value in worst.values()), worst
    return result
