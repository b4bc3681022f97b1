"""What `brio check` tells of a mesh."""
import re
from pathlib import Path

import numpy
from harness import assert_close, brio, cases, need_plugin, problem_file
from models import make, write_mesh

FILE = "[mesh]\nplugin = file\nfile = mesh.msh\n"


def check(text, *options, status=0):
    process = brio("check", problem_file(text), *options)
    assert process.returncode == status, process.stderr
    return process.stdout + process.stderr


def test_cells_and_names_are_listed():
    make("plane", after='Physical Point("tip", 30) = {4};')
    lines = check(FILE + "refine = 1\n").splitlines()
    assert sorted(re.findall(r"\d+ \w+", lines[1].partition(":")[2])) == ["1 quad", "2 triangles"]
    assert lines[2:8] == ["  region east = 2: 2 cells", "  region west = 1: 1 cell",
                          "  boundary left = 11: 1 face",
                          "  boundary right = 12: 1 face", "  boundary boundary: 6 faces, the whole outside",
                          "  points and curves: 30, tip"]


H = 3**0.5/2


@cases((2, [(0, 0, 0), (1, 0, 0), (0.5, H, 0)], 1), (2, [(0, 0, 0), (1, 0, 0), (0, 1, 0)], H),
       (3, [(0, 0, 0), (3, 0, 0), (3, 0, 1), (0, 0, 1)], 0.6),
       (4, [(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1)], 1),
       (6, [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (0.5, H))], 1),
       (7, [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0.5, 0.5, 0.5**0.5)], 1))
def test_the_quality_of(kind, points, quality):
    write_mesh(dict(enumerate(points, 1)), [(1, kind, 1, range(1, len(points) + 1))])
    assert_close(float(re.search(r"worst quality: (\S+),", check(FILE))[1]), quality, 1e-3)


def count_pixels(path, colour):
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOImage import vtkPNGReader
    reader = vtkPNGReader()
    reader.SetFileName(path)
    reader.Update()
    return numpy.all(vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars())[:, :3] == colour,
                     axis=1).sum()


def test_a_picture_has_a_stroke_for_each_boundary():
    need_plugin("png")
    make("plane")
    Path("pictures").mkdir()
    check(FILE, "--picture", "pictures/my mesh.png")
    for colour in (0x1f, 0x77, 0xc4), (0xe8, 0x59, 0x0c):
        assert 2000 < count_pixels("pictures/my mesh.png",
                                   colour) < 5000  # 720 long, and 5 wide less its fringe
    assert ".png" in check(FILE, "--picture", "mesh.pdf", status=2)
    assert "absent" in check(FILE, "--picture", "absent/mesh.png", status=1)


def test_each_mesh_has_its_picture():
    need_plugin("png")
    make("solid")
    check(FILE.replace("[mesh]", "[mesh solid]") + "[mesh rod]\nplugin = box\ncells = 3\n", "--picture",
          "a.png")
    assert sorted(path.name for path in Path().glob("*.png")) == ["a-rod.png", "a-solid.png"]
