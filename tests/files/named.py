"""The files of named frames, and plots that are dashed or scattered."""
from xml.etree import ElementTree

from harness import BUILD, cases, need_plugin, run

ROD = """
[mesh {0}]
plugin = box
cells = 3
[field {1}]
mesh = {0}
element = q1
initial = x
[equation {1}]
plugin = unsteady-heat
unknown = {1}
"""


def write(*meshes):
    need_plugin("png")
    text = "".join(ROD.format(*each) for each in meshes) + "[time]\nstep = 0.5\nend = 1\n"
    return run(text, formats="namer", env={"BRIO_PLUGIN_PATH": str(BUILD / "tests/files/.libs")}).folder


@cases(1, 2)
def test_names(count):
    meshes = [("rod", "u"), ("bar", "v")][:count]
    folder = write(*meshes)
    parts = [f"-{mesh}" for mesh, _ in meshes] if count > 1 else [""]
    for stem, numbers in ("mode-1", [""]), ("orbit", ["-0000", "-0001", "-0002"]):
        grids = [stem + part + number for number in numbers for part in parts]
        expected = {grid + ending for grid in grids for ending in (".vtu", ".dat")}
        expected |= {f"{stem}-{field}.png" for _, field in meshes}
        assert {path.name for path in folder.glob(stem + "*")} - {"orbit.pvd"} == expected
    for stem in "solution", "orbit":
        listed = [(float(each.get("timestep")), each.get("file"))
                  for each in ElementTree.parse(folder / f"{stem}.pvd").iter("DataSet")]
        assert listed == [(i / 2, f"{stem}{part}-000{i}.vtu") for i in range(3) for part in parts]


def test_each_style_of_plot_differs():
    folder = write(("rod", "u"))
    styles = "solid", "dashed", "joined", "scattered", "single"
    assert len({(folder / f"{style}.png").read_bytes() for style in styles}) == len(styles)
