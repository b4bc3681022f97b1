"""Small sound files for each reader, which the fuzzers start from. Each is written in the present folder."""
from pathlib import Path

from abaqus import ASSEMBLY, GENERATED
from exodus import write_cell
from medit import TRIANGLE
from models import SERENDIPITY, in_meshio, make, write


def converted(model, order, name, **options):
    write(in_meshio(model, order), name, **options)
    return Path(name).read_bytes()


def gmsh():
    make("plane", 3, 'Periodic Curve {3} = {-6} Translate {1, 0, 0}; Mesh 2; PartitionMesh 2; '
         'Mesh.MshFileVersion = 4.0; Save "4.0.msh";')
    return [Path(name).read_bytes() for name in ("4.0.msh", "2.2-binary.msh", "4.1-ascii.msh",
                                                 "4.1-binary.msh")]


def abaqus():
    make("layers", 2, SERENDIPITY + 'Mesh 3; Mesh.SaveGroupsOfNodes = 1; Save "a.inp";')
    return [ASSEMBLY.encode(), GENERATED.encode(), Path("a.inp").read_bytes()]


def vtk():
    return [converted("plane", 2, "a.vtu", binary=False), converted("solid", 1, "a.vtu"),
            converted("plane", 1, "a.vtk"), converted("solid", 1, "a.vtk", file_format="vtk42", binary=False)]


def medit():
    return [TRIANGLE.encode(), converted("solid", 1, "a.mesh"), converted("plane", 1, "a.meshb")]


def exodus():
    write_cell("a.exo", "WEDGE")
    write_cell("b.exo", "QUAD4", "NETCDF3_64BIT_DATA")
    return [Path("a.exo").read_bytes(), Path("b.exo").read_bytes()]


SAMPLES = {maker.__name__: maker for maker in (gmsh, abaqus, vtk, medit, exodus)}
