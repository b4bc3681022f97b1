"""The gmsh mesh: every format and cell, groups, untidy files, tied boundaries, and what it refuses."""
import math
import random
from pathlib import Path

from harness import PROBLEMS, assert_close, assert_jacobian_agrees, assert_order, cases, fails, long, run
from meshing import FORMATS, SHAPES, element, gmsh, poisson, quantities, read_mesh, two_blocks, write_mesh

SERENDIPITY = "Mesh.SecondOrderIncomplete = 1;"
KINDS = [(shape, order, "") for shape in SHAPES for order in (1, 2)]
KINDS += [("quad", 2, SERENDIPITY), ("brick", 2, SERENDIPITY)]

MEASURES = quantities(west="integral = 1; on = west", east="integral = 1; on = east",
                      left="integral = nx; on = left", right="integral = nx; on = right",
                      joint="integral = x; on = joint")
CIRCLE = "[geometry circle]\nplugin = circle\nradius = radius\n[parameters]\nradius = 1\n"
RIM = 'Physical Curve("rim") = {1:3}; Physical Surface("disc") = {1};'


def harmonic(shape):
    """A quadratic whose Laplacian is 2, in the coordinates that the shape has."""
    return ["x^2 - x/3", "x^2 - x*y + y", "x^2 - x*y + y*z - z"][SHAPES[shape][0] - 1]


def patch_test(shape):
    """Second-order elements hold a quadratic exactly, so on straight cells they must find it."""
    exact = harmonic(shape)
    return poisson(element(shape, 2), 2,
                   value=exact) + MEASURES + quantities(error=f"max = abs(u - ({exact}))")


def assert_patch_test_holds(result):
    for name, expected in {"west": 0.4, "east": 0.6, "left": -1, "right": 1, "joint": 0.4}.items():
        assert_close(result[name], expected, 1e-10)
    assert result["error"] < 1e-9


@cases(*KINDS)
def test_every_format_of(shape, order, option):
    two_blocks(shape, order, option)
    results = [run(patch_test(shape), f"mesh/file={name}") for name in FORMATS]
    for result in results:
        assert_patch_test_holds(result)
    assert len({(result.summary["cells"], result.summary["unknowns"]) for result in results}) == 1


@cases(*[kind for kind in KINDS if kind[1] == 2 and kind[0] != "line"])
def test_curved_cells_follow_their_own_map(shape, order, option):
    """x -> x + (y^2 + z^2)/5 + yz/7 is in every second-order cell's space, and keeps volumes."""
    two_blocks(shape, order, option)
    nodes, elements, names = read_mesh()
    write_mesh({tag: (x + (y*y + z*z)/5 + y*z/7, y, z) for tag, (x, y, z) in nodes.items()}, elements, names)
    result = run(poisson(element(shape, 2), mesh="refine = 1") + quantities(
        volume="integral = 1", miss="max = abs(x - 1 - (y^2 + z^2)/5 - y*z/7); on = right"))
    assert_close(result["volume"], 1, 1e-10)
    assert result["miss"] < 1e-10


@cases("triangle", "brick")
def test_parametric_nodes_and_other_sections_are_passed_over(shape):
    two_blocks(shape, 2, "Mesh.SaveParametric = 1;")
    for name in FORMATS:
        with open(name, "ab") as file:
            file.write(b"$Comments\n$Nodes are above\n$EndComments\n")
        assert_patch_test_holds(run(patch_test(shape), f"mesh/file={name}"))


def test_a_mesh_that_has_been_through_windows():
    two_blocks("triangle")
    for name in "2.2-ascii.msh", "4.1-ascii.msh":
        Path("mesh.msh").write_bytes(b"\xef\xbb\xbf" + Path(name).read_bytes().replace(b"\n", b"\r\n"))
        assert_patch_test_holds(run(patch_test("triangle")))


def test_a_surface_and_a_curve_in_two_groups_count_once():
    two_blocks("triangle", after='Physical Surface("all") = {1, 2}; Physical Curve("ends") = {3, 6};')
    problem = patch_test("triangle") + quantities(
        whole="integral = 1", named="integral = 1; on = all", both="integral = 1; on = all, west",
        ends="integral = 1; on = ends, left")
    for name in FORMATS:
        result = run(problem, f"mesh/file={name}")
        assert_patch_test_holds(result)
        for quantity, expected in {"whole": 1, "named": 1, "both": 1, "ends": 2}.items():
            assert_close(result[quantity], expected, 1e-12)


def test_names_with_spaces_commas_and_accents():
    two_blocks("triangle", after='Physical Curve("entrée d air") = {6}; Physical Curve("a, b") = {3, 6};')
    result = run(poisson("p1") + quantities(one="integral = 1; on = entrée d air",
                                            two='integral = 1; on = joint, "a, b"'))
    assert [round(result[name], 12) for name in ("one", "two")] == [1, 3]


@cases(1, 2, 3)
def test_sparse_unordered_and_huge_tags_change_nothing(seed):
    two_blocks("triangle", 2)
    problem = poisson("p2", "exp(x + y)") + quantities(mean="integral = u")
    expected = run(problem, "mesh/file=2.2-ascii.msh")
    nodes, elements, names = read_mesh()
    chance = random.Random(seed)
    tags = {tag: chance.randrange(1, 2**63) for tag in chance.sample(list(nodes), len(nodes))}
    chance.shuffle(elements)
    write_mesh({new: nodes[old] for old, new in tags.items()},
               [(chance.randrange(1, 2**63), kind, group, [tags[tag] for tag in old])
                for _, kind, group, old in elements], names)
    assert run(problem).trace == expected.trace


def test_without_groups_entities_go_by_number_and_a_stray_node_has_no_unknown():
    gmsh("disc.geo", 2)
    nodes, elements, _ = read_mesh()
    used = {tag for _, kind, _, tags in elements if kind == 2 for tag in tags}
    rim = {tag for _, kind, _, tags in elements if kind == 1 for tag in tags}
    assert len(used) == len(nodes) - 1
    for name in FORMATS:
        result = run(poisson("p1", fixed="1, 2, 3", value="x") + quantities(
            error="max = abs(u - x)", chord="integral = nx; on = 2"), f"mesh/file={name}")
        assert result.summary["unknowns"] == len(used - rim)
        assert result["error"] < 1e-12
        assert_close(result["chord"], -math.sqrt(3), 1e-12)


def test_groups_without_names_go_by_number():
    gmsh("disc.geo", 2, after="Physical Curve(7) = {2}; Physical Surface(7) = {1};")
    for name in FORMATS:
        result = run(poisson("p1", fixed=7, value=3) + quantities(
            chord="integral = nx; on = 7", least="min = u; on = region-7"), f"mesh/file={name}")
        assert_close(result["chord"], -math.sqrt(3), 1e-12)
        assert_close(result["least"], 3, 1e-12)


@cases(*KINDS)
def test_left_handed_cells_keep_their_names_and_outward_normals(shape, order, option):
    """The mirror image in x = 1/2 has the groups left and right changed over."""
    two_blocks(shape, order, option)
    nodes, elements, names = read_mesh()
    write_mesh({tag: (1 - x, y, z) for tag, (x, y, z) in nodes.items()}, elements, names)
    result = run(patch_test(shape))
    for name, expected in {"west": 0.4, "east": 0.6, "left": 1, "right": -1, "joint": 0.6}.items():
        assert_close(result[name], expected, 1e-10)
    assert result["error"] < 1e-9


@cases(("triangle", 1), ("triangle", 2), ("quad", 1), ("quad", 2))
def test_one_clockwise_surface_beside_an_anticlockwise_one(shape, order):
    two_blocks(shape, order, "ReverseMesh Surface {2};")
    assert_patch_test_holds(run(patch_test(shape), "mesh/refine=1"))


def test_a_surface_in_space():
    """On a flat sheet, however it is tilted, a linear function is harmonic."""
    two_blocks("triangle")
    nodes, elements, names = read_mesh()
    write_mesh({tag: (x, y, 0.75*x) for tag, (x, y, _) in nodes.items()}, elements, names)
    result = run(poisson("p2", value="y + z") + quantities(area="integral = 1", error="max = abs(u - y - z)"))
    assert_close(result["area"], 1.25, 1e-12)
    assert result["error"] < 1e-10


SQUARE = {1: (0, 0, 0), 2: (1, 0, 0), 3: (1, 1, 0), 4: (0, 1, 0), 5: (2, 0, 0), 6: (2, 1, 0)}


@cases(([(11, 3, 1, [1, 2, 3, 4]), (77, 3, 1, [2, 5, 3, 6])], ("element 77", "bow-tie")),
       ([(11, 2, 1, [1, 2, 3]), (77, 2, 1, [1, 2, 5])], ("element 77", "flat")),
       ([(11, 2, 1, [1, 2, 3]), (77, 2, 1, [1, 2, 4])], ("11", "77", "overlap")),
       ([(77, 2, 1, [1, 2, 9])], ("element 77", "node 9")),
       ([(77, 15, 1, [1])], ("no cells", "physical group")),
       ([(11, 3, 1, [1, 2, 3, 4]), (77, 9, 1, [2, 5, 3, 6, 1, 4])], ("element 77", "Mesh.ElementOrder")),
       ([(77, 34, 1, [1, 2, 3])], ("line 18", "type 34")))
def test_a_bad_element_is_refused(elements, words):
    write_mesh(SQUARE, elements)
    fails(2, poisson("q1"), saying=["problem.ini:3", "mesh.msh", *words])


def test_other_files_are_refused_by_name():
    gmsh("disc.geo", 2, after='Mesh 2; Save "model.vtk";')
    Path("odd.msh").write_text("$MeshFormat\n3 0 8\n$EndMeshFormat\n")
    fails(2, poisson("p1"), "mesh/file=odd.msh", saying=["format 3", "Mesh.MshFileVersion = 4.1"])
    fails(2, poisson("p1"), "mesh/file=model.vtk", saying=["not a Gmsh mesh", "plugin = file"])
    fails(2, poisson("p1"), "mesh/file=absent.msh", saying=["absent.msh", "No such file"])
    fails(2, poisson("p1", fixed="inlet"), saying=['boundary "inlet"', "1, 2, 3"])


def test_a_file_cut_anywhere_is_refused():
    two_blocks("triangle")
    chance = random.Random(1)
    for name in FORMATS:
        whole = Path(name).read_bytes()
        for length in chance.sample(range(len(whole) - 1), 8):
            Path("mesh.msh").write_bytes(whole[:length])
            fails(2, poisson("p1"), saying="mesh.msh")


@cases(("triangle", 1), ("triangle", 2), ("quad", 1))
def test_new_nodes_land_on_a_tied_circle(shape, order):
    """laplacian(u) = -4 in the unit disc has u = 1 - r^2, whose integral is pi/2."""
    quads = "Mesh.SubdivisionAlgorithm = 1;" if shape == "quad" else ""
    gmsh("disc.geo", 2, after=f"{RIM} Mesh.ElementOrder = {order}; {quads}")
    problem = CIRCLE + poisson(element(shape, 2), -4,
                               mesh="boundary rim = circle") + quantities(mean="integral = u")
    assert_order([abs(run(problem, f"mesh/refine={level}")["mean"] - math.pi/2) for level in (1, 2)], 4, 0.3)


BALL = """SetFactory("OpenCASCADE"); Sphere(1) = {0, 0, 0, 1};
Physical Surface("skin") = {1}; Physical Volume("ball") = {1}; Mesh.MeshSizeMin = 0.6;"""
SPHERE = "[geometry sphere]\nplugin = formula\nposition = sin(xi1)*cos(xi2), sin(xi1)*sin(xi2), cos(xi1)\n"
PIPE = """SetFactory("OpenCASCADE"); Cylinder(1) = {0, 0, 0, 0, 0, 1, 1};
Physical Surface("skin") = {1}; Physical Volume("pipe") = {1}; Mesh.MeshSizeMin = 0.6;"""
TUBE = "[geometry tube]\nplugin = formula\nposition = cos(xi1), sin(xi1), xi2\n"


@cases(("sphere", 1), ("sphere", 2), ("tube", 1))
def test_new_nodes_land_on_a_tied(surface, order):
    """The sphere's coordinates have poles and a seam; the tube has flat ends, which must stay flat.
    u is 1 only if every node there has the radius 1. Quadratic faces lie within h^3 of a surface."""
    model, geometry, radius, volume = {"sphere": (BALL, SPHERE, "norm(position)", 4*math.pi/3),
                                       "tube": (PIPE, TUBE, "hypot(x, y)", math.pi)}[surface]
    gmsh(model, 3, after=f"Mesh.ElementOrder = {order};")
    problem = (geometry + poisson("p2", fixed="skin", value=radius, mesh=f"boundary skin = {surface}")
               + quantities(volume="integral = 1", miss="max = abs(u - 1)"))
    results = [run(problem, f"mesh/refine={level}") for level in (0, 1)]
    assert results[-1]["miss"] < 1e-9
    assert_order([abs(result["volume"] - volume) for result in results], 3)


def test_a_boundary_far_from_its_object_is_refused():
    gmsh("disc.geo", 2, after=RIM)
    fails(2, CIRCLE + poisson("p2", mesh="boundary rim = circle"), "radius=1.2",
          saying=["problem.ini:9", "0.2 away"])
    fails(2, CIRCLE + poisson("p2", mesh="boundary rin = circle"), saying=["problem.ini:9", "rin", "rim"])


def test_a_tied_boundary_can_be_free():
    """The disc in which u = R^2 - r^2 has the integral 0.6 pi has R^4 = 1.2."""
    gmsh("disc.geo", 2, after=RIM)
    problem = ("[unknown R]\ninitial = 1\nresidual = total - 0.6*pi\n[geometry circle]\nplugin = circle\n"
               "radius = R\n[motion]\nplugin = macro-element\n"
               + poisson("p2", -4, mesh="boundary rim = circle\nrefine = 1")
               + quantities(total="integral = u"))
    assert_jacobian_agrees(problem)
    assert_close(run(problem)["R"], 1.2**0.25, 1e-4)


def test_the_cylinder_on_curved_triangles():
    """Schaefer and Turek's benchmark 2D-1, to the tolerances that cylinder.ini meets."""
    result = run("cylinder-gmsh.ini")
    assert_close(result["drag"], 5.57953523384, 1e-3)
    assert_close(result["lift"], 0.010618948146, 1e-2)
    assert_close(result["dp"], 0.11752016697, 2e-3)


def test_the_lagged_sphere():
    """Radial conduction: a layer's resistance is (1/a - 1/b) / (k times the solid angle)."""
    coarse, fine = (run("lagged-sphere.ini", f"refine={level}") for level in (0, 1))
    assert_close(coarse["loss"], math.pi/4, 1e-3)
    assert_close(fine["loss"], math.pi/4, 1e-4)
    assert_close(fine["T_joint"], 5/6, 1e-4)


@long
@cases(("cylinder-gmsh.ini", "cylinder.geo", 2, "drag"),
       ("lagged-sphere.ini", "lagged-sphere.geo", 3, "loss"))
def test_a_shipped_mesh_is_that_of_its_geometry(problem, geometry, dim, figure):
    gmsh(PROBLEMS / "meshes" / geometry, dim)
    assert_close(run(problem, "mesh/file=mesh.msh")[figure], run(problem)[figure], 1e-3)
