"""Exodus II files, as meshio and VTK write them, and with side sets as the format's manual numbers them."""
from pathlib import Path

import numpy
from harness import Skip, assert_close, cases, fails, need_plugin, run
from models import assert_has_the_model, in_meshio, problem, write

# The nodes of each side, and a cell whose sides all have different centres.
SIDES = {
    "TRI3": ("12 23 31", [(0, 0), (2, 0), (0, 1)]),
    "QUAD4": ("12 23 34 41", [(0, 0), (2, 0), (2, 1), (0, 1)]),
    "TETRA": ("124 234 143 132", [(0, 0, 0), (2, 0, 0), (0, 1, 0), (0, 0, 3)]),
    "HEX8": ("1265 2376 3487 1584 1432 5678",
             [(x, y, z) for z in (0, 3) for x, y in ((0, 0), (2, 0), (2, 1), (0, 1))]),
    "WEDGE": ("1254 2365 1463 132 456", [(x, y, z) for z in (0, 3) for x, y in ((0, 0), (2, 0), (0, 1))]),
    "PYRAMID5": ("125 235 345 415 1432", [(0, 0, 0), (2, 0, 0), (2, 1, 0), (0, 1, 0), (1, 0.5, 3)]),
}


def need_netcdf():
    need_plugin("exodus")
    try:
        import netCDF4
    except ImportError as error:
        raise Skip("python3-netcdf4 is not installed") from error
    return netCDF4


def write_cell(path, kind, form="NETCDF3_64BIT_OFFSET"):
    """One cell in block 7. Side n is the side set 10 n, and the first has a name."""
    sides, points = SIDES[kind]
    count = len(sides.split())
    with need_netcdf().Dataset(path, "w", format=form) as file:
        for name, length in dict(num_dim=len(points[0]), num_nodes=len(points), num_elem=1, num_el_blk=1,
                                 len_name=33,
                                 num_el_in_blk1=1, num_nod_per_el1=len(points), num_side_sets=count).items():
            file.createDimension(name, length)
        for axis, values in zip("xyz", zip(*points)):
            file.createVariable(f"coord{axis}", "f4", ("num_nodes",))[:] = values
        connect = file.createVariable("connect1", "i4", ("num_el_in_blk1", "num_nod_per_el1"))
        connect[:] = [range(1, len(points) + 1)]
        connect.elem_type = kind
        file.createVariable("eb_prop1", "i4", ("num_el_blk",))[:] = [7]
        file.createVariable("ss_prop1", "i4", ("num_side_sets",))[:] = range(10, 10*count + 1, 10)
        file.createVariable("ss_names", "S1", ("num_side_sets", "len_name"))[0, :5] = list("front")
        for side in range(1, count + 1):
            file.createDimension(f"num_side_ss{side}", 1)
            file.createVariable(f"elem_ss{side}", "i4", (f"num_side_ss{side}",))[:] = [1]
            file.createVariable(f"side_ss{side}", "i4", (f"num_side_ss{side}",))[:] = [side]


@cases(*SIDES)
def test_the_sides_of(kind):
    write_cell("cell.exo", kind)
    sides, points = SIDES[kind]
    measures = {"block": "integral = 1; on = 7"}
    for number in range(1, len(sides.split()) + 1):
        name = "front" if number == 1 else 10*number
        measures |= {f"area{number}": f"integral = 1; on = {name}",
                     f"moment{number}": f"integral = x + 3*y + 7*z; on = {name}"}
    result = run(problem("cell.exo", **measures))
    assert result["block"] == result["size"]
    for number, side in enumerate(sides.split(), 1):
        centre = numpy.mean([points[int(node) - 1] for node in side], axis=0)
        assert_close(result[f"moment{number}"]/result[f"area{number}"], centre @ [1, 3, 7][:len(centre)],
                     1e-9)


def test_from_meshio_with_node_sets_and_results():
    need_netcdf()
    mesh = in_meshio("plane", 2)
    mesh.cells = [block for block in mesh.cells if block.dim == 2]
    mesh.cell_data = {}
    mesh.point_sets = {"left": numpy.flatnonzero(mesh.points[:, 0] == 0),
                       "right": numpy.flatnonzero(mesh.points[:, 0] == 1)}
    mesh.point_data = {"T": mesh.points[:, 0]*mesh.points[:, 1]}
    write(mesh, "plane.e")
    blocks = [str([block.type for block in mesh.cells].index(kind)) for kind in ("quad9", "triangle6")]
    assert_has_the_model("plane.e", (*blocks, "left", "right"))
    text = problem("plane.e", miss="max = abs(T - x*y)") + (
        "[field T]\nelement = p2\nfrom = mesh\n[time]\nend = 1\nstep = 1\n"
        "[equation rest]\nplugin = weak-form\nintegrand = dt(T)*test(T)\n")
    assert run(text)["miss"] < 1e-12


@cases([*range(27)], [*range(12), 16, 17, 18, 19, 12, 13, 14, 15, 26, 24, 25, 20, 21, 22, 23])
def test_a_quadratic_brick_in_meshios_order_and_in_the_manuals(order):
    need_netcdf()
    mesh = in_meshio("layers", 2)
    mesh.cells = [block for block in mesh.cells if block.type == "hexahedron27"]
    mesh.cells[0].data = mesh.cells[0].data[:, order]
    mesh.cell_data = {}
    write(mesh, "brick.e")
    result = run(problem("brick.e"))
    assert_close(result["size"], 0.4, 1e-10)
    assert result["error"] < 1e-10


@cases("NETCDF3_CLASSIC", "NETCDF3_64BIT_DATA", "NETCDF4")
def test_a_file_is_read_whole_and_refused_if_cut(form):
    write_cell("cell.g", "HEX8", form)
    assert_close(run(problem("cell.g"))["size"], 6, 1e-12)
    Path("cell.g").write_bytes(Path("cell.g").read_bytes()[:-5])
    fails(2, problem("cell.g"), saying=["cell.g", "again"])


def test_faults_are_refused():
    write_cell("cell.exo", "TETRA")
    with need_netcdf().Dataset("cell.exo", "a") as file:
        file["side_ss2"][0] = 5
    fails(2, problem("cell.exo"), saying="side set 20 has side 5 of element 1")
    with need_netcdf().Dataset("cell.exo", "a") as file:
        file["connect1"].elem_type = "NFACED"
    fails(2, problem("cell.exo"), saying=["block 7", "NFACED"])
