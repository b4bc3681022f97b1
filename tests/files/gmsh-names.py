"""Gmsh's groups, whatever their names and numbers."""
import math
from pathlib import Path

from harness import assert_close, cases, fails, run, run_unwarned, warns
from meshing import FORMATS, gmsh, poisson, quantities, write_mesh

# Two cells, of areas 6 and 15, whose groups all differ in size.
NODES = {1: (0, 0, 0), 2: (2, 0, 0), 3: (7, 0, 0), 4: (0, 3, 0), 5: (2, 3, 0), 6: (7, 3, 0)}
ELEMENTS = [(1, 3, 1, [1, 2, 5, 4]), (2, 3, 9, [2, 3, 6, 5]),
            (3, 1, 1, [1, 2]), (4, 1, 2, [1, 4]), (5, 1, 3, [2, 3])]
SMALL, LARGE = 6, 15            # the regions 1 and 9
SHORT, LEFT, LONG = 2, 3, 5     # the boundaries 1, 2 and 3
OUTSIDE = 20


def write_named(*names):
    write_mesh(NODES, ELEMENTS, names)


def assert_sizes(sizes, mesh=""):
    """`sizes` maps the text after `on =` to a length or an area. Returns the progress report."""
    sections = [f"[quantity q{i}]\nintegral = 1\non = {on}\n" for i, on in enumerate(sizes)]
    result = run(poisson("q2", mesh=mesh) + "".join(sections))
    assert {on: round(result[f"q{i}"], 9) for i, on in enumerate(sizes)} == sizes
    return result.stderr


def test_named_groups_also_go_by_number():
    write_named((1, 1, "floor"), (1, 2, "side"), (1, 3, "floor"), (2, 1, "steel"), (2, 9, "air"))
    report = assert_sizes({"floor": SHORT + LONG, "1": SHORT, "3": LONG, "1, side, 2": SHORT + LEFT,
                           "9": LARGE, "region-1": SMALL, "steel, 9": SMALL + LARGE})
    assert "warning" not in report
    fails(2, poisson("q2", fixed="4"), saying="It has: air, floor, side, steel, 1, 2, 3, 9, region-1")


def test_a_region_with_no_name_keeps_its_number():
    write_named((1, 1, "floor"))
    assert "boundary-1" in assert_sizes({"1": SMALL, "boundary-1": SHORT, "floor": SHORT})
    assert "warning" not in assert_sizes({"region-1": SMALL, "floor": SHORT})


def test_a_name_comes_before_another_group_s_number():
    write_named((1, 1, "2"), (1, 2, "9"), (1, 3, "3"), (2, 9, "air"))
    assert_sizes({"2": SHORT, "9": LEFT, "3": LONG, "boundary-2": LEFT, "region-9": LARGE})


@cases("entrée", "cœur – 5 €", "Ø")
def test_a_name_in_windows_1252(name):
    write_named((1, 2, name), (2, 9, name + " 2"))
    Path("mesh.msh").write_bytes(Path("mesh.msh").read_text(encoding="utf-8").encode("cp1252"))
    assert_sizes({name: LEFT, name + " 2": LARGE})


def test_names_in_an_unknown_encoding_stay_apart():
    write_named((1, 2, "first"), (1, 3, "second"))
    text = Path("mesh.msh").read_bytes()
    Path("mesh.msh").write_bytes(text.replace(b"first", b"\x81\xe8").replace(b"second", b"\x81\xe9"))
    assert_sizes({"2": LEFT, "3": LONG})
    assert "\ufffd" not in fails(2, poisson("q2", fixed="4"), saying=["è", "é"])


def test_several_sections_of_names():
    write_named((1, 2, "side"), (1, 3, "draft"))
    with open("mesh.msh", "a", encoding="utf-8") as file:
        file.write('$PhysicalNames\n2\n2 9 "air"\n1 3 "floor"\n$EndPhysicalNames\n'
                   '$PhysicalNames\n0\n$EndPhysicalNames\n')
    assert_sizes({"side": LEFT, "air": LARGE, "floor": LONG, "2": LEFT})


def test_a_boundary_called_boundary():
    write_named((1, 2, "boundary"), (2, 9, "boundary"))
    assert_sizes({"boundary": LEFT, "region-boundary": LARGE})


def test_a_region_called_boundary():
    write_named((2, 9, "boundary"))
    assert "region-boundary" in assert_sizes({"boundary": OUTSIDE, "region-boundary": LARGE, "9": LARGE})
    assert_sizes({"region-boundary": LARGE, "boundary": 2 * (LONG + LEFT)}, mesh="keep = boundary")


def test_points_called_boundary():
    write_mesh(NODES, [*ELEMENTS, (6, 15, 4, [6])], [(0, 4, "boundary")])
    assert "whole outside" in assert_sizes({"boundary": OUTSIDE})


def test_a_name_that_is_also_a_list():
    write_named((1, 1, "a"), (1, 2, "b"), (1, 3, "a , b"), (2, 1, "steel"))
    assert "a list of other groups" in assert_sizes({'"a , b"': SHORT + LEFT, '"a , b",': LONG})


@cases("wall, hot", "wall,hot", "a; b # c")
def test_a_quoted_name(name):
    write_named((1, 2, name), (1, 1, "wall"), (2, 9, "air, " + name))
    assert "warning" not in assert_sizes({f'"{name}"': LEFT, f'wall, "{name}"': SHORT + LEFT,
                                          f'"air, {name}"': LARGE})


def test_an_accent_that_is_saved_apart_from_its_letter():
    write_named((1, 2, "entre\u0301e"))
    assert_sizes({"entr\u00e9e": LEFT})


def test_groups_that_are_no_region_or_boundary():
    write_mesh({**NODES, 7: (6, 2, 0)}, [*ELEMENTS, (6, 15, 4, [7])], [(0, 4, "pin"), (1, 8, "lost")])
    run_unwarned(poisson("q2"))
    fails(2, poisson("q2", fixed="pin"), saying="at = 6, 2")
    fails(2, poisson("q2", fixed="lost"), saying="no elements")


def test_a_model_whose_cells_are_in_no_group():
    gmsh("disc.geo", 2, after='Physical Curve("rim") = {1}; Physical Point("end") = {2};')
    warns(poisson("p1", fixed="end"), saying="only the lines of a 2D model")


@cases("7", "bord,  côté", '"bord, côté"')
def test_a_tied_boundary_called(typed):
    gmsh("disc.geo", 2, after='Physical Curve("bord,  côté", 7) = {1:3}; Physical Surface("disc") = {1};')
    problem = ("[geometry circle]\nplugin = circle\nradius = 1\n"
               + poisson("p2", mesh=f"boundary {typed} = circle") + quantities(area="integral = 1"))
    for name in FORMATS:
        Path(name).write_bytes(Path(name).read_bytes().replace("côté".encode(), "côté".encode("cp1252")))
        assert_close(run(problem, f"mesh/file={name}")["area"], math.pi, 1e-3)
