"""Medit's files, as Gmsh and meshio write them."""
from pathlib import Path

from harness import assert_close, cases, fails, run
from models import NUMBERS, assert_has_the_model, in_meshio, make, problem, write


@cases(("plane", "plane.mesh"), ("solid", "solid.mesh"), ("solid", "solid.meshb"))
def test_from_meshio(model, name):
    write(in_meshio(model), name)
    assert_has_the_model(name, NUMBERS)


def test_from_gmsh():
    make("plane", after='Mesh 2; Mesh.SaveElementTagType = 2; Save "plane.mesh";')
    assert_has_the_model("plane.mesh", NUMBERS)


TRIANGLE = """# One triangle under the parabola y = 1 - x^2.
MeshVersionFormatted 1
Dimension
2
Vertices 6
0 0 0   1 0 0   0 1 7
0.5 0 0   0.5 0.75 0   0 0.5 0
Corners 1 3
TrianglesP2
1
1 2 3 4 5 6 5
Edges 1  1 2 9
End
"""


def test_a_curved_triangle_with_a_named_point():
    Path("a.mesh").write_text(TRIANGLE)
    result = run(problem("a.mesh", base="integral = 1; on = 9", top="integral = y; on = point-7"))
    assert_close(result["size"], 2/3, 1e-12)
    assert (result["base"], result["top"]) == (1, 1)


def test_without_edges_the_references_of_vertices_give_boundaries():
    Path("a.mesh").write_text("MeshVersionFormatted 2 Dimension 2 Vertices 3 0 0 0 3 0 4 0 4 4 "
                              "Triangles 1 1 2 3 0")
    assert_close(run(problem("a.mesh", side="integral = 1; on = nodeset-4"))["side"], 5, 1e-12)


@cases(("4 5 6 5", "4 5 8 5", ("line 11", "no vertex 8")), ("TrianglesP2", "TrianglesP3", ("line 9", "P3")),
       ("Vertices 6", "Vertices 5", ("line 7", "count")),
       ("MeshVersionFormatted 1", "MFEM mesh v1.0", "not a Medit"))
def test_a_fault_is_refused(old, new, words):
    Path("a.mesh").write_text(TRIANGLE.replace(old, new))
    fails(2, problem("a.mesh"), saying=words)
