"""The meshes that the tests of the readers share. Gmsh makes them, and meshio converts them."""
import contextlib
import functools
import io
import os
import sys
import tempfile
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "files"))

from harness import assert_close, run  # noqa: E402
from meshing import gmsh, quantities, read_mesh, write_mesh  # noqa: E402, F401

# The unit square: a quad in x < 0.4, and triangles beside it.
SQUARE = """
Point(1) = {0, 0, 0}; Point(2) = {0.4, 0, 0}; Point(3) = {1, 0, 0};
Point(4) = {1, 1, 0}; Point(5) = {0.4, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 6}; Line(6) = {6, 1};
Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve {1:7} = 2; Transfinite Surface {1, 2}; Recombine Surface {1};
Mesh.MeshSizeMin = 2;
"""
PLANE = SQUARE + """
Physical Curve("left", 11) = {6}; Physical Curve("right", 12) = {3};
Physical Surface("west", 1) = {1}; Physical Surface("east", 2) = {2};
"""
# The unit cube: a brick and prisms.
LAYERS = SQUARE + """
w[] = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };
e[] = Extrude {0, 0, 1} { Surface{2}; Layers{1}; Recombine; };
Physical Surface("left", 11) = {w[5]}; Physical Surface("right", 12) = {e[3]};
Physical Volume("west", 1) = {w[1]}; Physical Volume("east", 2) = {e[1]};
"""
# The same up to z = 0.5, under a pyramid and tetrahedra.
SOLID = SQUARE + """
w[] = Extrude {0, 0, 0.5} { Surface{1}; Layers{1}; Recombine; };
e[] = Extrude {0, 0, 0.5} { Surface{2}; Layers{1}; Recombine; };
W[] = Extrude {0, 0, 0.5} { Surface{w[0]}; };
E[] = Extrude {0, 0, 0.5} { Surface{e[0]}; };
Physical Surface("left", 11) = {w[5], W[5]}; Physical Surface("right", 12) = {e[3], E[3]};
Physical Volume("west", 1) = {w[1], W[1]}; Physical Volume("east", 2) = {e[1], E[1]};
"""
MODELS = {"plane": (PLANE, 2), "layers": (LAYERS, 3), "solid": (SOLID, 3)}
SERENDIPITY = "Mesh.SecondOrderIncomplete = 1;"


def make(model, order=1, after=""):
    """Saves a model in each of Gmsh's formats."""
    script, dim = MODELS[model]
    gmsh(script, dim, after=f"Mesh.ElementOrder = {order};\n{after}")


@functools.cache
def saved(model, order, after):
    with tempfile.TemporaryDirectory() as folder:
        here = Path.cwd()
        os.chdir(folder)
        try:
            make(model, order, after)
            return Path("2.2-ascii.msh").read_text(encoding="utf-8")
        finally:
            os.chdir(here)


def in_meshio(model, order=1, after=""):
    """A model as meshio has it, with the numbers of the groups as its only array."""
    import meshio
    Path("model.msh").write_text(saved(model, order, after), encoding="utf-8")
    mesh = meshio.gmsh.read("model.msh")
    return meshio.Mesh(mesh.points, mesh.cells, cell_data={"gmsh:physical": mesh.cell_data["gmsh:physical"]})


def write(mesh, path, **options):
    with contextlib.redirect_stderr(io.StringIO()):
        mesh.write(path, **options)


def problem(path, element="p2", mesh="", **measures):
    """A quadratic whose Laplacian is 2. Elements of second order must find it on straight cells."""
    return (f"[mesh]\nplugin = file\nfile = {path}\n{mesh}\n[field u]\nelement = {element}\n"
            "[equation]\nplugin = poisson\nunknown = u\nsource = 2\n"
            "[dirichlet]\non = boundary\nu = x^2 - x*y + y\n"
            + quantities(error="max = abs(u - (x^2 - x*y + y))", size="integral = 1", **measures))


def assert_has_the_model(path, names=("west", "east", "left", "right"), element="p2", mesh=""):
    west, east, left, right = names
    result = run(problem(path, element, mesh, west=f"integral = 1; on = {west}",
                         east=f"integral = x; on = {east}", left=f"integral = nx; on = {left}",
                         right=f"integral = y*nx; on = {right}"))
    for name, expected in {"west": 0.4, "east": 0.42, "left": -1, "right": 0.5}.items():
        assert_close(result[name], expected, 1e-8)
    assert result["error"] < 1e-8, result["error"]
    assert result.summary["warnings"] == [], result.summary["warnings"]
    return result


NUMBERS = ("1", "2", "11", "12")
