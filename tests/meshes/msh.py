"""Gmsh's meshes: mixed shapes, any order, old and partitioned files, periodic sides, and scripts."""
import math
from pathlib import Path

from harness import assert_close, assert_order, cases, fails, long, run, run_unwarned, warns
from models import (NUMBERS, PLANE, SERENDIPITY, assert_has_the_model, gmsh, make, problem, quantities,
                    read_mesh,
                    write_mesh)

FORMATS = "2.2-ascii.msh", "2.2-binary.msh", "4.1-ascii.msh", "4.1-binary.msh"


@cases(("plane", 1, ""), ("plane", 10, ""), ("plane", 5, SERENDIPITY), ("solid", 1, ""), ("solid", 5, ""),
       ("solid", 4, SERENDIPITY))
def test_the_nodes_of_straight_cells_are_in_order(model, order, option):
    """A node out of its place would bend a cell, and a quadratic would no longer be exact."""
    make(model, order, option)
    assert_has_the_model("mesh.msh", element="p3")


@long
@cases(*[(order, option) for order in range(2, 10) for option in ("", SERENDIPITY)])
def test_every_order(order, option):
    for model in "plane", "solid":
        make(model, order, option)
        assert_has_the_model("mesh.msh", element="p4")


@cases(("plane", 4, ""), ("plane", 3, SERENDIPITY), ("solid", 3, ""), ("solid", 2, SERENDIPITY))
def test_curved_and_mirrored_cells_follow_their_own_map(model, order, option):
    """x -> -x - y^order/5 is in every cell's space, keeps volumes, and makes every cell left-handed."""
    make(model, order, option)
    nodes, elements, names = read_mesh()
    write_mesh({tag: (-x - y**order/5, y, z) for tag, (x, y, z) in nodes.items()}, elements, names)
    result = run(problem("mesh.msh", f"p{order + 1}", miss=f"max = abs(x + 1 + y^{order}/5); on = right",
                         moment="integral = x; on = west", flux="integral = nx; on = right"))
    assert_close(result["size"], 1, 1e-9)
    assert_close(result["moment"], -0.08 - 0.08/(order + 1), 1e-9)
    assert_close(result["flux"], -1, 1e-9)
    assert result["miss"] < 1e-9


def test_formats_1_and_4_0():
    make("solid", 2, 'Mesh 3; Mesh.MshFileVersion = 4.0; Save "4.0.msh"; '
         'Mesh.MshFileVersion = 1; Save "1.msh";')
    assert_has_the_model("4.0.msh")
    assert_has_the_model("1.msh", NUMBERS)


def test_a_partitioned_mesh_is_whole_and_a_piece_of_one_gets_a_warning():
    saves = [f'Mesh.MshFileVersion = {version}; Mesh.Binary = {binary}; Save "{version}-{binary}.msh";'
             for version, binary in ((2.2, 0), (2.2, 1), (4.0, 0), (4.1, 0), (4.1, 1))]
    make("plane", after="Transfinite Curve {1:7} = 5; Mesh 2; PartitionMesh 3;" + "".join(saves)
         + 'Mesh.PartitionSplitMeshFiles = 1; Save "piece.msh"; '
         'Mesh.PartitionSplitMeshFiles = 0; Delete Meshes;')
    assert "$PartitionedEntities" in Path("4.1-0.msh").read_text()
    for save in saves:
        assert assert_has_the_model(save.split('"')[1]).summary["cells"] == 48
    warns(problem("piece_2.msh"), saying="only partition 2")


WAVE = ("[mesh]\nplugin = gmsh\nfile = mesh.msh\nrefine = 2\n[field u]\nelement = p3\n"
        "[equation]\nplugin = weak-form\nintegrand = dot(grad(u), grad(test(u))) + (u - {0})*test(u)\n")


def test_periodic_sides_are_joined_only_on_request():
    make("plane", after="Periodic Curve {3} = {-6} Translate {1, 0, 0}; "
         "Periodic Curve {5, 4} = {-1, -2} Translate {0, 1, 0};"
         "Physical Curve(13) = {1, 2, 4, 5};")
    wave = WAVE.format("(1 + 8*pi^2)*sin(2*pi*(x + y))")
    wave += quantities(error="max = abs(u - sin(2*pi*(x + y)))")
    for name in FORMATS:
        assert run_unwarned(wave, f"mesh/file={name}", "mesh/join-periodic=yes")["error"] < 0.02
    assert warns(wave, saying=["$Periodic", "join-periodic"])["error"] > 0.5
    assert run_unwarned(wave, "mesh/join-periodic=no")["error"] > 0.5
    run_unwarned(wave, "mesh/periodic=left right")
    make("plane")
    fails(2, wave, "mesh/join-periodic=yes", saying="pairs no boundaries")


def test_a_sector_is_joined_by_its_rotation():
    """r^4 cos(4 theta + 1) is harmonic, and has no symmetry about the sector's sides."""
    gmsh("""Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {0, 2, 0};
            Point(5) = {0, 1, 0}; Line(1) = {2, 3}; Line(2) = {3, 4}; Line(3) = {5, 4}; Line(4) = {2, 5};
            Curve Loop(1) = {1, 2, -3, -4}; Plane Surface(1) = {1}; Mesh.MeshSizeMin = 0.5;
            Periodic Curve {3} = {1} Rotate {{0, 0, 1}, {0, 0, 0}, Pi/2};""", 2)
    exact = "(x^2 + y^2)^2*cos(4*atan2(y, x) + 1)"
    text = problem("mesh.msh", "p4", "join-periodic = yes", rim="integral = 1; on = boundary")
    result = run_unwarned(text.replace("x^2 - x*y + y", exact).replace("source = 2", "source = 0"))
    assert_close(result["rim"], 18**0.5, 1e-10)
    assert result["error"] < 1e-8


def test_a_half_turn_is_not_taken_for_a_translation():
    """The two sides are also translates of each other. x^2 - y^2 + xy is harmonic, and even."""
    gmsh("""Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Point(3) = {0, 2, 0}; Point(4) = {-2, 0, 0};
            Point(5) = {-1, 0, 0}; Point(6) = {0, 1, 0}; Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4};
            Line(4) = {5, 4}; Line(5) = {5, 6}; Line(6) = {6, 1}; Curve Loop(1) = {1, 2, 3, -4, 5, 6};
            Plane Surface(1) = {1}; Periodic Curve {4} = {1} Rotate {{0, 0, 1}, {0, 0, 0}, Pi};""", 2)
    text = problem("mesh.msh", mesh="join-periodic = yes").replace("source = 2", "source = 0")
    assert run_unwarned(text.replace("x^2 - x*y + y", "x^2 - y^2 + x*y"))["error"] < 1e-9


def test_a_reflection_is_not_joined():
    make("plane", after="Periodic Curve {3} = {-6} Affine {-1,0,0,1, 0,1,0,0, 0,0,1,0, 0,0,0,1};")
    fails(2, WAVE.format(1), "mesh/join-periodic=yes", saying="reflects")


def test_a_script_is_meshed_with_the_parameters():
    Path("parts").mkdir()
    Path("parts/sizes.geo").write_text("DefineConstant[ width = 1 ]; // unused\n")
    Path("parts/plate.geo").write_text('Include "sizes.geo"; SetFactory("OpenCASCADE");\n'
                                       "Rectangle(1) = {0, 0, 0, width, height}; Mesh.MeshSizeMin = 1;\n")
    plate = problem("parts/plate.geo") + "[parameters]\nwidth = 2\nheight = width/8\n"
    assert_close(run_unwarned(plate, "width=3")["size"], 9/8, 1e-12)
    Path("parts/sizes.geo").write_text("width = 1;\n")
    fails(2, plate, saying=["sets width to 1", "DefineConstant[width = 1]"])
    Path("parts/sizes.geo").write_text("\nPoint(1) = {0, 0;\n")
    fails(2, plate, saying=["sizes.geo", "line 2"])
    fails(2, plate, env={"PATH": "/nowhere"}, saying="needs the program gmsh")


def test_a_view_gives_initial_values():
    make("plane", 2)
    nodes, _, _ = read_mesh()
    rows = "".join(f"{tag} {x*y} {x} 0\n" for tag, (x, y, _) in nodes.items())
    with open("2.2-ascii.msh", "a", encoding="utf-8") as file:
        file.write(f'$NodeData\n1\n"v"\n1\n0\n3\n0\n3\n{len(nodes)}\n{rows}$EndNodeData\n')
    text = problem("2.2-ascii.msh", mesh="refine = 1", miss="max = abs(v_x - x*y) + abs(v_y - x)")
    text += ("[field v]\nelement = p2\ncomponents = 2\nfrom = mesh\n[time]\nend = 1\nstep = 1\n"
             "[equation rest]\nplugin = weak-form\nintegrand = dot(dt(v), test(v))\n")
    assert run(text)["miss"] < 1e-12


def test_a_slit_gets_a_warning_or_is_closed():
    corners = [(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1), (1, 0)]
    write_mesh({n: (x, y, 0) for n, (x, y) in enumerate(corners, 1)},
               [(n, 2, 1, [1, n, n + 1]) for n in range(2, 6)])
    text = problem("mesh.msh", rim="integral = 1; on = boundary")
    assert_close(warns(text, saying=["(1, 0, 0)", "merge = yes"])["rim"], 2 + 32**0.5, 1e-10)
    assert_close(run_unwarned(text, "mesh/merge=no")["rim"], 2 + 32**0.5, 1e-10)
    assert_close(run_unwarned(text, "mesh/merge=yes")["rim"], 32**0.5, 1e-10)


CYLINDER = ('[geometry wall]\nplugin = formula\nposition = cos(xi1), sin(xi1), xi2\n')


def test_prisms_and_bricks_are_tied_to_a_cylinder():
    gmsh("disc.geo", 3, after="Mesh.RecombinationAlgorithm = 0; Recombine Surface {1};"
         "v[] = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };"
         'Physical Surface("side") = {v[2], v[3], v[4]}; Physical Volume("all") = {v[1]};')
    assert 6 in {kind for _, kind, _, _ in read_mesh()[1]}
    text = problem("mesh.msh", mesh="boundary side = wall") + CYLINDER
    assert_order([abs(run(text, f"mesh/refine={level}")["size"] - math.pi) for level in (0, 1)], 4, 0.3)


def test_pyramids_are_tied_by_their_bases():
    gmsh("disc.geo", 3, after="v[] = Extrude {0, 0, 1} { Surface{1}; }; Transfinite Curve {:} = 3;"
         "Transfinite Surface {v[2], v[3], v[4]}; Recombine Surface {v[2], v[3], v[4]};"
         'Physical Surface("side") = {v[2], v[3], v[4]}; Physical Volume("all") = {v[1]};')
    assert 7 in {kind for _, kind, _, _ in read_mesh()[1]}
    text = problem("mesh.msh", mesh="boundary side = wall") + CYLINDER
    assert abs(run(text, "field/u/element=p4")["size"] - math.pi) < 1e-4


def test_a_script_with_no_parameters_gives_its_groups():
    Path("plane.geo").write_text(PLANE)
    assert_has_the_model("plane.geo")
