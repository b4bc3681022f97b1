"""Other programs' readers, for the files that the writers make."""
import csv
import importlib

from harness import Skip


def module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        raise Skip(f"Python has no {name}") from None


def read_with_vtk(reader, path):
    complaints = []
    for event in "ErrorEvent", "WarningEvent":
        reader.AddObserver(event, lambda *_: complaints.append(path))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints, f"VTK complains of {path}"
    return reader.GetOutput()


def read_vtu(path="out/solution-0000.vtu"):
    return read_with_vtk(module("vtkmodules.vtkIOXML").vtkXMLUnstructuredGridReader(), path)


def read_png(path):
    """[row from the top][column][red, green, blue]"""
    image = read_with_vtk(module("vtkmodules.vtkIOImage").vtkPNGReader(), path)
    width, height, _ = image.GetDimensions()
    pixels = module("numpy").array(memoryview(image.GetPointData().GetScalars()))
    return pixels.reshape(height, width, 3)[::-1].astype(int)


def interpolate(grid, cell, local, name):
    """The position and the value that VTK's shape functions give at a point of a cell."""
    cell = grid.GetCell(cell)
    position, weights = [0.0] * 3, [0.0] * cell.GetNumberOfPoints()
    cell.EvaluateLocation(module("vtkmodules.vtkCommonCore").reference(0), local, position, weights)
    values = grid.GetPointData().GetArray(name)
    return position, sum(weight * values.GetValue(cell.GetPointId(n)) for n, weight in enumerate(weights))


def measure(grid, dim):
    """The length, area or volume of all the cells."""
    sizes = module("vtkmodules.vtkFiltersVerdict").vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    return sum(memoryview(sizes.GetOutput().GetCellData().GetArray(["Length", "Area", "Volume"][dim - 1])))


def read_csv(path):
    with open(path, encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file, strict=True)
    assert all(len(row) == len(header) for row in rows)
    return header, [list(map(float, row)) for row in rows]
