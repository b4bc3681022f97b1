"""Gmsh's named points and curves in `on`."""
from harness import assert_close, cases, fails, run_unwarned
from meshing import FORMATS, gmsh, poisson, quantities, write_mesh

# Four unit squares in two regions. Node 5 is in the middle, and node 8 in the middle of the top.
NODES = {3 * j + i + 1: (i, j, 0) for j in range(3) for i in range(3)}
ELEMENTS = [(1, 3, 1, [1, 2, 5, 4]), (2, 3, 2, [2, 3, 6, 5]), (3, 3, 1, [4, 5, 8, 7]),
            (4, 3, 2, [5, 6, 9, 8]), (5, 1, 3, [1, 4]), (6, 1, 3, [4, 7]),
            (7, 15, 4, [5]), (8, 15, 5, [8]), (9, 15, 6, [3]), (10, 15, 6, [9]), (11, 15, 3, [6])]
NAMES = [(2, 1, "west"), (2, 2, "east"), (1, 3, "left"),
         (0, 4, "centre"), (0, 5, "top, middle"), (0, 6, "corners"), (0, 3, "left")]

CUBE = """
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Point(21) = {0.3, 0.5, 0.2}; Point(22) = {0.6, 0.5, 0.6}; Point(23) = {0.5, 0.2, 0.8};
Line(21) = {21, 22};
Mesh.MeshSizeMin = 0.4; Mesh.MeshSizeMax = 0.5;
Physical Volume("cube") = {1}; Physical Curve("wire") = {21}; Physical Point("spot") = {23};
"""
EMBED = "Curve{21} In Volume{1}; Point{23} In Volume{1};"
ADAPT = "[adapt]\nsteps = 2\nmax-error = 1e-2\n"


def source(where):
    return f"[equation source]\nplugin = weak-form\n{where}\nintegrand = -test(u)\n"


@cases("", ADAPT)
def test_a_named_point_is_the_point_at_its_place(adapt):
    write_mesh(NODES, ELEMENTS, NAMES)
    problem = poisson("q2", fixed="left", mesh="refine = 1") + adapt
    problem += quantities(probe="value = u; at = 2, 0.3", out="reaction = u; on = left")
    named = run_unwarned(problem + source("on = centre"))
    assert_close(named["out"], -1, 1e-10)
    assert_close(named["probe"], run_unwarned(problem + source("at = 1, 1"))["probe"], 1e-10)


def test_sums_over_points_and_words_that_clash():
    write_mesh(NODES, ELEMENTS, NAMES)
    sums = {"centre": 11, "4": 11, '"top, middle"': 21, "corners": 24, "corners, centre, 4": 35,
            "left": 20, "3": 20, "point-left": 12, "point-3": 12}
    result = run_unwarned(poisson("q2", mesh="refine = 2") + quantities(
        normal="integral = ny; on = 5",
        **{f"q{i}": f"integral = x + 10*y; on = {on}" for i, on in enumerate(sums)}))
    assert {on: round(result[f"q{i}"], 9) for i, on in enumerate(sums)} == sums
    assert_close(result["normal"], 1, 1e-12)


@cases(1, 2)
def test_pinned_points_share_a_load(ranks):
    write_mesh(NODES, ELEMENTS, NAMES)
    problem = poisson("q2", fixed="corners", mesh="refine = 1")
    problem += "[equation load]\nplugin = flux\nunknown = u\non = centre\nflux = 3\n"
    result = run_unwarned(problem + quantities(out="reaction = u; on = corners"), ranks=ranks)
    assert_close(result["out"], -3, 1e-10)


def test_a_spring_under_traction_at_a_point():
    write_mesh(NODES, ELEMENTS, NAMES)
    problem = ("[mesh]\nplugin = gmsh\nfile = mesh.msh\n[field u]\nelement = q1\ncomponents = 2\n"
               "[equation bulk]\nplugin = weak-form\nintegrand = dot(grad(u), grad(test(u)))\n"
               "[equation spring]\nplugin = weak-form\non = 5\nintegrand = 2*dot(u, test(u))\n"
               "[equation load]\nplugin = traction\nunknown = u\non = 5\ntraction = 0, 3\n")
    assert_close(run_unwarned(problem + quantities(rise="value = u_y; at = 0, 0"))["rise"], 1.5, 1e-10)


@cases(("", "p2"), ("Mesh.ElementOrder = 2;", "p1"), ("Mesh.SubdivisionAlgorithm = 2;", "q1"))
def test_a_wire_and_a_spot_within_a_cube(option, element):
    gmsh(CUBE + EMBED + option, 3)
    problem = poisson(element) + source("on = wire, spot")
    problem += quantities(out="reaction = u; on = boundary", moment="integral = z; on = wire")
    for name in FORMATS:
        result = run_unwarned(problem, f"mesh/file={name}", f"mesh/refine={int(name == '4.1-ascii.msh')}")
        assert_close(result["out"], -1.5, 1e-9)
        assert_close(result["moment"], 0.2, 1e-10)


def test_a_pinned_wire_in_an_adapted_mesh():
    gmsh(CUBE + EMBED, 3)
    problem = poisson("p1", fixed="wire", value="z") + source("on = spot") + ADAPT
    problem += quantities(out="reaction = u; on = wire", miss="integral = abs(u - z); on = wire")
    result = run_unwarned(problem)
    assert_close(result["out"], -1, 1e-9)
    assert result["miss"] < 1e-12


def test_a_wire_that_is_not_embedded():
    gmsh(CUBE, 3)
    run_unwarned(poisson("p1"))
    fails(2, poisson("p1", fixed="wire"), saying="In Volume")


@cases(("centr", "", 'Did you mean "centre"'), ("centre, left", "", "a section apart"),
       ("corners", "keep = west", "no cell of the mesh touches"), ("centre & left", "", "points or curves"))
def test_refusal_of(on, mesh, text):
    write_mesh(NODES, ELEMENTS, NAMES)
    fails(2, poisson("q1", fixed=on, mesh=mesh), saying=text)
