"""VTK's files, as VTK, meshio and Brio write them; and what Brio writes of a mesh that mixes shapes."""
import itertools
from pathlib import Path

import numpy
from harness import assert_close, cases, fails, need_plugin, run, run_unwarned
from models import NUMBERS, SERENDIPITY, assert_has_the_model, in_meshio, make, problem, write
from vtkmodules import vtkCommonDataModel as data, vtkIOLegacy as legacy, vtkIOXML as xml
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints, vtkStringArray
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter


def read(path, kind=xml.vtkXMLUnstructuredGridReader):
    reader = kind()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def save(grid, path, kind=xml.vtkXMLUnstructuredGridWriter, *settings):
    writer = kind()
    writer.SetInputData(grid)
    writer.SetFileName(path)
    for setting in settings:
        getattr(writer, setting)()
    assert writer.Write()
    return path


def points_of(rows):
    points = vtkPoints()
    points.SetData(numpy_to_vtk(numpy.array(rows, float), deep=True))
    return points


@cases(("a.vtu", dict(binary=False)), ("a.vtu", dict(compression=None)), ("a.vtu", dict(compression="lzma")),
       ("a.vtk", dict(file_format="vtk42", binary=False)), ("a.vtk", dict(file_format="vtk42")),
       ("a.vtk", {}))
def test_from_meshio(name, options):
    write(in_meshio("solid"), name, **options)
    assert_has_the_model(name, NUMBERS)


@cases(("layers", ""), ("layers", SERENDIPITY))
def test_quadratic_cells_from_gmsh(model, option):
    make(model, 2, option + 'Mesh 3; Save "a.vtk";')
    assert run(problem("a.vtk", "p3"))["error"] < 1e-8


def test_every_encoding_of_vtk():
    write(in_meshio("plane", 2), "a.vtu")
    grid = read("a.vtu")
    words = vtkStringArray()
    words.SetName("words")
    for _ in range(grid.GetNumberOfCells()):
        words.InsertNextValue("two words")
    grid.GetCellData().AddArray(words)
    grid.GetPoints().GetData().GetRange(-1)  # which adds metadata
    for settings in (["EncodeAppendedDataOff", "SetCompressorTypeToLZ4"], ["SetByteOrderToBigEndian"],
                     ["SetDataModeToBinary", "SetHeaderTypeToUInt64"],
                     ["EncodeAppendedDataOff", "SetCompressorTypeToNone"]):
        assert_has_the_model(save(grid, "b.vtu", xml.vtkXMLUnstructuredGridWriter, *settings), NUMBERS)
    for setting in "SetFileTypeToASCII", "SetFileTypeToBinary":
        assert_has_the_model(save(grid, "b.vtk", legacy.vtkUnstructuredGridWriter, setting), NUMBERS)


@cases(("Triangle", 28, 1/2), ("Quadrilateral", 25, 1), ("Tetra", 84, 1/6), ("Hexahedron", 125, 1),
       ("Wedge", 126, 1/2))
def test_a_lagrange_cell(name, count, size):
    cell = getattr(data, f"vtkLagrange{name}")()
    cell.GetPointIds().SetNumberOfIds(count)
    cell.GetPoints().SetNumberOfPoints(count)
    if hasattr(cell, "SetUniformOrderFromNumPoints"):
        cell.SetUniformOrderFromNumPoints(count)
    cell.Initialize()
    grid = data.vtkUnstructuredGrid()
    grid.SetPoints(points_of(numpy.reshape(cell.GetParametricCoords(), (count, 3))))
    grid.InsertNextCell(cell.GetCellType(), count, list(range(count)))
    result = run(problem(save(grid, "a.vtu"), "p7"))
    assert_close(result["size"], size, 1e-9)
    assert result["error"] < 1e-7


def test_structured_and_polygonal_data():
    grid = data.vtkStructuredGrid()
    grid.SetDimensions(3, 2, 2)
    grid.SetPoints(points_of([(x + y, y, 3*z) for z, y, x in itertools.product((0, 1), (0, 1), (0, 1, 2))]))
    axes = data.vtkRectilinearGrid()
    axes.SetDimensions(3, 2, 1)
    for axis, values in zip("XYZ", ([0., 1, 3], [1., 3], [0.])):
        getattr(axes, f"Set{axis}Coordinates")(numpy_to_vtk(values, deep=True))
    image = data.vtkImageData()
    image.SetDimensions(4, 3, 1)
    polygons = data.vtkPolyData()
    polygons.SetPoints(points_of([(x, y, 0) for x in (0, 1, 3) for y in (0, 2)]))
    polygons.Allocate()
    polygons.InsertNextCell(data.VTK_POLYGON, 4, [0, 2, 3, 1])
    polygons.InsertNextCell(data.VTK_TRIANGLE_STRIP, 4, [2, 3, 4, 5])
    names = [save(each, f"{n}.vtk", legacy.vtkDataSetWriter) for n,
             each in enumerate([grid, axes, image, polygons])]
    names += [save(grid, "a.vts", xml.vtkXMLStructuredGridWriter),
              save(axes, "a.vtr", xml.vtkXMLRectilinearGridWriter),
              save(polygons, "a.vtp", xml.vtkXMLPolyDataWriter)]
    for name in names:
        assert_close(run_unwarned(problem(name))["size"], 6, 1e-12)


def test_the_pieces_of_a_parallel_file_are_merged():
    import meshio
    for piece in range(2):
        square = [(piece + x, y, 0.) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
        write(meshio.Mesh(square, [("quad", [[0, 1, 2, 3]])], cell_data={"zone": [[piece - 1]]}),
              f"{piece}.vtu")
    Path("a.pvtu").write_text('<VTKFile type="PUnstructuredGrid"><PUnstructuredGrid><Piece Source="0.vtu"/>'
                              '<Piece Source="1.vtu"/></PUnstructuredGrid></VTKFile>')
    text = problem("a.pvtu", mesh="labels = zone", rim="integral = 1; on = boundary",
                   first="integral = x; on = -1")
    result = run_unwarned(text)
    assert_close(result["rim"], 6, 1e-12)
    assert_close(result["first"], 0.5, 1e-12)
    fails(2, text, "mesh/labels=zones", saying=['no array "zones"', "have: zone"])


AGAIN = ("[mesh]\nplugin = file\nfile = first/solution.pvd\n[field u]\nelement = p{0}\nfrom = mesh\n"
         "[time]\nend = 1\nstep = 1\n[equation]\nplugin = weak-form\nintegrand = dt(u)*test(u)\n"
         "[quantity error]\nmax = abs(u - (x^2 - x*y + y))\n[quantity size]\nintegral = 1\n")


@cases(("plane", 2), ("plane", 3), ("solid", 2), ("layers", 3))
def test_brios_output_reads_back_with_its_fields(model, order):
    write(in_meshio(model), "a.vtu")
    first = run(problem("a.vtu", f"p{order}"), out="first", formats="vtu")
    again = run_unwarned(AGAIN.format(order))
    assert again.summary["cells"] == first.summary["cells"]
    assert_close(again["size"], 1, 1e-10)
    assert again["error"] < 1e-9


def test_an_adapted_mesh_is_refused():
    Path("a.vtk").write_text("# vtk DataFile Version 2.0\n\nASCII\nDATASET POLYDATA\nPOINTS 8 float\n"
                             "0 0 0 2 0 0 2 2 0 0 2 0 3 0 0 3 1 0 3 2 0 2 1 0\n"
                             "POLYGONS 3 15\n4 0 1 2 3 4 1 4 5 7 4 7 5 6 2\n")
    fails(2, problem("a.vtk"), saying=["hang", "(2, 1, 0)", "from = FOLDER"])
    assert_close(run_unwarned(problem("a.vtk", mesh="merge = no"))["size"], 6, 1e-12)


@cases(1, 2, 3)
def test_mixed_shapes_are_written_as_one_file(order):
    write(in_meshio("solid"), "a.vtu")
    result = run(problem("a.vtu", f"p{order}"), formats="vtu, tecplot")
    assert sorted(path.name for path in result.folder.glob("solution-*")) == ["solution-0000.dat",
                                                                              "solution-0000.vtu"]
    grid = read("out/solution-0000.vtu")
    assert grid.GetNumberOfCells() == result.summary["cells"]
    for cell in map(grid.GetCell, range(grid.GetNumberOfCells())):
        if "Pyramid" not in cell.GetClassName():  # each other cell is an affine image of VTK's own
            local = numpy.reshape(cell.GetParametricCoords(), (-1, 3))
            rows = numpy.c_[local, numpy.ones(len(local))]
            points = vtk_to_numpy(cell.GetPoints().GetData())
            assert abs(rows @ numpy.linalg.lstsq(rows, points, rcond=None)[0] - points).max() < 1e-9
    if order != 2:  # VTK 9.1 has wrong volumes for its triquadratic cells
        sizes = vtkCellSizeFilter()
        sizes.SetInputData(grid)
        sizes.Update()
        volumes = vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume"))
        assert volumes.min() > 0
        assert_close(volumes.sum(), 1, 1e-9)

    volume = 0
    for zone in Path("out/solution-0000.dat").read_text().split("ZONE")[1:]:
        header, *rows = zone.strip().splitlines()
        if "TETRAHEDRON" in header:
            count = int(header[2:].partition(",")[0])
            points = numpy.loadtxt(rows[:count])[:, :3]
            corners = points[numpy.loadtxt(rows[count:], int, ndmin=2) - 1]
            parts = numpy.linalg.det(corners[:, 1:] - corners[:, :1])/6
            assert parts.min() > 0
            volume += parts.sum()
    assert_close(volume, 0.8, 1e-9)  # all but the brick


@cases("plane", "solid")
def test_mixed_shapes_are_drawn_as_one_picture(model):
    need_plugin("png")
    write(in_meshio(model), "a.vtu")
    assert [path.name for path in run(problem("a.vtu"), formats="png").folder.glob("*.png")] == ["u.png"]


def test_faults_are_refused():
    write(in_meshio("plane"), "a.vtu", binary=False)
    text = Path("a.vtu").read_text()
    for changed, words in ((text[:len(text)//2], "cut short"), (text.replace("\n9\n", "\n42\n"), "type 42"),
                           (text.replace("\n9\n", "\nnine\n"), ("line", '"types"')),
                           (text.replace('"UnstructuredGrid"', '"ImageData"'), "ImageData")):
        Path("a.vtu").write_text(changed)
        fails(2, problem("a.vtu"), saying=words)


@cases("plane", "solid")
def test_a_march_on_mixed_shapes_is_animated(model):
    """The solid has one value all over its surface, so its pictures have a corner cut away."""
    need_plugin("png")
    write(in_meshio(model), "a.vtu")
    text = ("[mesh]\nplugin = file\nfile = a.vtu\n[field u]\nelement = p2\n[time]\nend = 2\nstep = 0.125\n"
            "[equation]\nplugin = unsteady-heat\nunknown = u\nsource = 1\n"
            "[dirichlet]\non = boundary\nu = 0\n")
    assert (run(text, formats="png").folder / "u.gif").read_bytes().startswith(b"GIF89a")
