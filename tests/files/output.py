"""What a run writes, as VTK, meshio, libpng and Python's own parsers read it."""
import json
import math
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from folders import MEDDLER, assert_same_results
from harness import BUILD, PLUGINS, SANITIZED, Skip, assert_close, cases, need_plugin, run
from meshing import SHAPES, element, poisson, quantities, two_blocks
from readers import interpolate, measure, module, read_csv, read_png, read_vtu

# VTK's numbers for its cells, from vtkCellType.h, and meshio's names, by order.
CELLS = {"line": [(3, "line"), (21, "line3"), (68, "VTK_LAGRANGE_CURVE")],
         "triangle": [(5, "triangle"), (22, "triangle6")],
         "quad": [(9, "quad"), (28, "quad9"), (70, "VTK_LAGRANGE_QUADRILATERAL")],
         "tetrahedron": [(10, "tetra"), (24, "tetra10")],
         "brick": [(12, "hexahedron"), (29, "hexahedron27"), (72, "VTK_LAGRANGE_HEXAHEDRON")]}


def box(value, element="q2", cells="2, 3", more=""):
    """The unit square, on which u has a harmonic value."""
    return (f"[mesh]\nplugin = box\nfrom = 0, 0\nto = 1, 1\ncells = {cells}\n[field u]\nelement = {element}\n"
            f"[equation]\nplugin = poisson\nunknown = u\n[dirichlet]\non = boundary\nu = {value}\n{more}")


@cases(*[(shape, order + 1) for shape in CELLS for order in range(len(CELLS[shape]))])
def test_vtk_interpolates_exactly_in(shape, order):
    """A linear field would survive some wrong orders of nodes, so the volume is checked too, and a square."""
    two_blocks(shape)
    dim, is_product = SHAPES[shape]
    linear = " + ".join(["x", "2*y", "3*z"][:dim])
    square = int(order > 1)
    result = run(poisson(element(shape, order), 2 * square, value=f"{linear} + {square}*x^2"), formats="vtu")
    grid = read_vtu()
    number, name = CELLS[shape][order - 1]
    assert grid.GetNumberOfCells() == result.summary["cells"]
    chance = random.Random(1)
    for cell in range(grid.GetNumberOfCells()):
        assert grid.GetCellType(cell) == number
        local = [chance.random() / (1 if is_product else 3) if k < dim else 0 for k in range(3)]
        (x, y, z), value = interpolate(grid, cell, local, "u")
        assert abs(value - (x + 2*y + 3*z + square*x*x)) < 1e-10

    if (shape, order) != ("brick", 2):  # which VTK 9.1 cannot measure
        assert_close(measure(grid, dim), 1, 1e-6)

    mesh = module("meshio").read("out/solution-0000.vtu")
    assert [block.type for block in mesh.cells] == [name]
    assert abs(mesh.point_data["u"] - mesh.points @ [1, 2, 3] - square * mesh.points[:, 0]**2).max() < 1e-10


def test_curved_cells_stay_curved():
    """With straight edges, 20 cells round the cylinder would miss its radius by 1 part in 100."""
    run("cylinder-gmsh.ini", "refine=0", "viscosity=1", formats="vtu")
    grid = read_vtu()
    points = [interpolate(grid, cell, local, "p")[0] for cell in range(grid.GetNumberOfCells())
              for local in ([0.25, 0, 0], [0, 0.25, 0], [0.25, 0.75, 0])]
    assert_close(min(math.hypot(x - 0.2, y - 0.2) for x, y, _ in points), 0.05, 1e-5)
    assert grid.GetPointData().GetArray("u").GetNumberOfComponents() == 3
    assert grid.GetPointData().GetArray("stress").GetNumberOfComponents() == 9


def test_a_large_file_is_binary_compressed_and_keeps_every_digit():
    """Its arrays have several blocks, of which the field's are too random to be worth packing."""
    run(box("exp(x)*sin(y)", "q1", "200, 200", quantities(probe="value = u; at = 0.5, 0.5")), formats="vtu")
    root = ElementTree.parse("out/solution-0000.vtu").getroot()
    assert root.get("compressor") == "vtkZLibDataCompressor"
    assert {array.get("format") for array in root.iter("DataArray")} == {"binary"}
    assert os.path.getsize("out/solution-0000.vtu") < 201**2 * (3*8 + 8 + 4*4)
    mesh = module("meshio").read("out/solution-0000.vtu")
    assert list(memoryview(read_vtu().GetPointData().GetArray("u"))) == list(mesh.point_data["u"])
    centre = abs(mesh.points - [0.5, 0.5, 0]).sum(axis=1).argmin()
    assert_close(mesh.point_data["u"][centre], read_csv("out/trace.csv")[1][0][-1], 1e-14)


def test_the_collection_lists_each_frame_of_each_mesh():
    result = run("fsi-ring.ini", "refine=1", "wall_cells=4", "end=0.05", "output/every=2", formats="vtu")
    sets = list(ElementTree.parse("out/solution.pvd").iter("DataSet"))
    assert [(float(item.get("timestep")), item.get("name")) for item in sets] == \
        [(time, name) for time in (0, 0.02, 0.04, 0.05) for name in ("ring", "fluid")]
    assert {item.get("file") for item in sets} == {path.name for path in Path("out").glob("*.vtu")}
    for item in sets[-2:]:
        assert_close(read_vtu(Path("out", item.get("file"))).GetBounds()[3], result["R_ctrl"], 1e-12)


def read_zones():
    zones = Path("out/solution-0000.dat").read_text(encoding="ascii").split("ZONE ")
    assert zones[0] == ""
    return [(header, [list(map(float, row.split())) for row in rows])
            for header, *rows in map(str.splitlines, zones[1:])]


@cases(("line", "I=3"), ("quad", "I=3, J=3"), ("brick", "I=3, J=3, K=3"),
       ("triangle", "N=6, E=4, F=FEPOINT, ET=TRIANGLE"),
       ("tetrahedron", "N=10, E=8, F=FEPOINT, ET=TETRAHEDRON"))
def test_tecplot_has_a_zone_for_each(shape, expected_header):
    """The pieces that the zones' order or lists imply must fill the domain, all the same way round."""
    numpy = module("numpy")
    two_blocks(shape)
    dim, is_product = SHAPES[shape]
    result = run(poisson(element(shape, 2), 2, value="x^2"), formats="tecplot")
    zones = read_zones()
    assert len(zones) == result.summary["cells"]
    volume = 0
    for header, rows in zones:
        assert header == expected_header
        count = 3**dim if is_product else (dim + 1) * (dim + 2) // 2
        table = numpy.array(rows[:count])
        assert table.shape == (count, dim + 1) and abs(table[:, dim] - table[:, 0]**2).max() < 1e-10
        points = table[:, :dim]
        if is_product:  # the Jacobian at the centre, which gives the size of these cells
            sizes = [numpy.linalg.det([points[count//2 + 3**k] - points[count//2 - 3**k]
                                       for k in range(dim)])]
        else:
            corners = points[numpy.array(rows[count:], dtype=int) - 1]
            sizes = numpy.linalg.det(corners[:, 1:] - corners[:, :1]) / math.factorial(dim)
        assert min(sizes) > 0
        volume += sum(sizes)
    assert_close(volume, 1, 1e-9)


def test_tecplot_gives_a_flow_as_x_y_u_v_p():
    run("cavity.ini", "mesh/cells=2,2", "Re=1", formats="tecplot")
    lid = [row for _, rows in read_zones() for row in rows if row[:2] == [0.5, 1]]
    assert len(lid) == 2 and all(len(row) == 5 and row[2:4] == [1, 0] for row in lid)


def test_samples_along_a_line_that_leaves_the_mesh():
    run(box("x*y", more="[sample cut]\nfrom = 0, 0.2\nto = 1.2, 1.1\npoints = 7\n"
                        "values = u, grad(u), max(u, 0.1)\n[sample]\nfrom = 0, 1\nto = 1, 1\n"))
    header, rows = read_csv("out/sample-cut.csv")
    assert header == ["distance", "x", "y", "u", "grad(u)_x", "grad(u)_y", "max(u, 0.1)"]
    assert len(rows) == 7 and all(map(math.isnan, rows[-1][3:]))
    for i, row in enumerate(rows[:-1]):
        x, y = 0.2*i, 0.2 + 0.15*i
        assert math.dist(row, [0.25*i, x, y, x*y, y, x, max(x*y, 0.1)]) < 1e-10
    header, rows = read_csv("out/sample.csv")
    assert header[3:] == ["u"] and len(rows) == 101 and all(abs(u - x) < 1e-10 for _, x, _, u in rows)


@cases('<a&b>"c\'', "]]><!--", "../../up", "=1+1,\\u0041", "%s%n é 流 🙂", "x" * 200)
def test_a_name_stays_text(name):
    """As the name of the file, of a mesh and of a sample; and of a quantity, if it is allowed there."""
    folder = Path("a/b/out")
    problem = Path(name.replace("/", "")[:100] + ".ini")
    problem.write_text(box("x").replace("[mesh]", f"[mesh {name}]").replace("[field u]",
                                                                            f"[field u]\nmesh = {name}")
                       + "[mesh other]\nplugin = box\nfrom = 0\nto = 1\ncells = 1\n"
                       + f"[sample {name}]\nfrom = 0, 0\nto = 1, 1\nvalues = -u, +u\n"
                       + quantities(température="integral = u"), encoding="utf-8")
    result = run(problem, out=folder, formats=None)
    assert_close(result.summary["results"]["température"], 0.5, 1e-12)
    assert_close(result.trace[0]["température"], 0.5, 1e-12)
    first, _ = ElementTree.parse(folder / "solution.pvd").iter("DataSet")
    assert first.get("name") == name
    assert read_vtu(folder / first.get("file")).GetNumberOfCells() == 6
    (sample,) = folder.glob("sample*.csv")
    assert read_csv(sample)[0][3:] == ["'-u", "'+u"]  # which a spreadsheet does not compute
    assert {path.parent for path in Path().rglob("*") if path.is_file()} == {Path(), folder}


def test_a_plugins_folder_stays_text_in_the_summary():
    folder = Path('my "plug\\ins"\t<é>').resolve()
    folder.mkdir()
    shutil.copy(PLUGINS / "poisson.so", folder)
    run(box("x"), env={"BRIO_PLUGIN_PATH": str(folder)})
    plugins = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))["plugins"]
    assert str(folder / "poisson.so") in [plugin["file"] for plugin in plugins]


def test_a_picture_shows_the_field_the_right_way_up():
    """The colours grow lighter with the value, which rises with x, and faster with y."""
    need_plugin("png")
    run(box("1 + x + 2*y", more="[output]\nmesh-lines = no\n"), formats="png")
    pixels = read_png("out/u.png")
    height, width, _ = pixels.shape
    assert (pixels[0, 0] == 255).all() and (pixels[-1, -1] == 255).all()
    lightness = [pixels[int(height * down), int(width * across)] @ [2, 7, 1]
                 for down, across in ((0.8, 0.2), (0.8, 0.7), (0.2, 0.2), (0.2, 0.7))]
    assert lightness == sorted(set(lightness))
    assert (pixels[:50].max(axis=2) < 80).sum() > 20, "there is no title"


@cases(("cantilever.ini", "mesh/cells=4,1", {"u", "stress", "trace", "branch"}),
       ("cavity-3d.ini", "mesh/cells=2,2,2", {"u", "p", "stress", "vorticity"}),
       ("ring-buckling.ini", "y_top=0.9", {"R", "trace", "branch"}),
       ("lagged-sphere.ini", "refine=0", {"T", "sample-radius"}))
def test_the_pictures_of(problem, setting, names):
    need_plugin("png")
    run(problem, setting, formats="png")
    assert names <= {path.stem for path in Path("out").glob("*.png")}
    for name in names:
        pixels = read_png(f"out/{name}.png")
        assert (pixels.max(axis=2) - pixels.min(axis=2) > 60).sum() > 500, f"{name} has no colour"


def test_a_solid_with_a_blank_surface_is_cut_open():
    """u is 0 on the walls, which are then of one hue, and the other colours of the bar lie within."""
    need_plugin("png")

    def blue_pixels(*settings):
        run("poisson-3d.ini", "mesh/cells=4,4,4", "equation/source=1", *settings, formats="png")
        pixels = read_png("out/u.png")
        return (pixels[..., 2] > pixels[..., 0] + 20).sum()

    assert blue_pixels() > 3 * blue_pixels("output/cut-away=no")


def decimal_comma():
    """Builds the locale `comma`, and returns the environment in which it is found."""
    Path("comma.txt").write_text(
        'LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\ngrouping 3\nEND LC_NUMERIC\n')
    if shutil.which("localedef"):
        subprocess.run(["localedef", "-c", "-i", "comma.txt", "./comma"], capture_output=True, check=False)
    if not Path("comma/LC_NUMERIC").exists():
        raise Skip("localedef cannot build a locale")
    return {"LOCPATH": os.getcwd()}


def write_problem_with_everything():
    two_blocks("triangle")
    formats = "vtu, tecplot, meddler" + (", png" if (PLUGINS / "png.so").exists() else "")
    Path("all.ini").write_text(
        poisson("p2", "2.5*t", value="0.25*x").replace("mesh.msh", "4.1-ascii.msh")
        + quantities(mean="integral = u")
        + "[time]\nstep = 0.25\nend = 0.5\n[sample]\nfrom = 0, 0.5\nto = 1, 0.5\n"
        + f"[output]\nformats = {formats}\n")
    return run(Path("all.ini"), out="plain", formats=None, env=MEDDLER)


def assert_same_to_the_byte(plain):
    assert_same_results("out", "plain")
    assert Path("out/checkpoint.brio").read_bytes() == Path("plain/checkpoint.brio").read_bytes()
    assert json.loads(Path("out/summary.json").read_text())["results"] == plain.summary["results"]


def test_a_plugin_that_sets_a_decimal_comma_changes_no_byte():
    plain = write_problem_with_everything()
    result = run(Path("all.ini"), formats=None, env={**MEDDLER, **decimal_comma(), "MEDDLER_LOCALE": "comma"})
    assert result.values == plain.values
    assert_same_to_the_byte(plain)


def test_a_users_decimal_comma_changes_no_byte():
    plain = write_problem_with_everything()
    result = run(Path("all.ini"), formats=None,
                 env={**MEDDLER, **decimal_comma(), "LC_ALL": "", "LC_NUMERIC": "comma"})
    assert result.values == plain.values
    assert_same_to_the_byte(plain)


HOST = """
import ctypes, locale, sys
locale.setlocale(locale.LC_NUMERIC, "comma")
brio = ctypes.CDLL(sys.argv[1])
brio.brio_problem_new.restype = ctypes.c_void_p
problem = ctypes.c_void_p(brio.brio_problem_new())
brio.brio_problem_set_output(problem, b"out")
assert brio.brio_problem_load(problem, b"all.ini") == 0 and brio.brio_problem_run(problem) == 0
assert locale.format_string("%.1f", 0.5) == "0,5"
"""


def test_a_host_program_keeps_its_decimal_comma_and_changes_no_byte():
    if SANITIZED:
        raise Skip("Python cannot load a sanitized library")
    plain = write_problem_with_everything()
    subprocess.run([sys.executable, "-c", HOST, BUILD / ".libs" / "libbrio.so"], check=True,
                   env={**os.environ, **MEDDLER, **decimal_comma()})
    assert_same_to_the_byte(plain)
