"""Meshes for the tests: those that Gmsh makes from the .geo files here, and small ones written out."""
import shutil
import subprocess
from pathlib import Path

from harness import Skip

HERE = Path(__file__).resolve().parent
FORMATS = {"2.2-ascii.msh": (2.2, 0), "2.2-binary.msh": (2.2, 1),
           "4.1-ascii.msh": (4.1, 0), "4.1-binary.msh": (4.1, 1)}

# Each cell's dimension, and whether it is a product of lines.
SHAPES = {"line": (1, True), "triangle": (2, False), "quad": (2, True),
          "tetrahedron": (3, False), "brick": (3, True)}


def gmsh(geometry, dim, before="", after=""):
    """Meshes a .geo file, or the text of one, between two more pieces of script. Saves it in all FORMATS."""
    if not shutil.which("gmsh"):
        raise Skip("gmsh is not installed")
    text = (HERE / geometry).read_text(encoding="utf-8") if str(geometry).endswith(".geo") else geometry
    saves = [f'Mesh.MshFileVersion = {version}; Mesh.Binary = {binary}; Save "{name}";'
             for name, (version, binary) in FORMATS.items()]
    Path("model.geo").write_text("\n".join([before, text, after, f"Mesh {dim};", *saves, ""]), "utf-8")
    process = subprocess.run(["gmsh", "-v", "1", "model.geo", "-parse_and_exit"], capture_output=True,
                             text=True, check=False)
    assert process.returncode == 0, process.stdout + process.stderr
    shutil.copy("4.1-binary.msh", "mesh.msh")


def two_blocks(shape, order=1, after=""):
    """The unit line, square or cube of two-blocks.geo."""
    dim, is_product = SHAPES[shape]
    gmsh("two-blocks.geo", dim, f"dim = {dim}; product = {int(is_product)};",
         f"Mesh.ElementOrder = {order};\n{after}")


def element(shape, order):
    return f"{'q' if SHAPES[shape][1] else 'p'}{order}"


def write_mesh(nodes, elements, names=(), path="mesh.msh"):
    """Writes format 2.2. Nodes are {tag: (x, y, z)}, elements (tag, type, group, node tags), and names
    (dimension, group, name)."""
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$PhysicalNames", len(names),
             *(f'{dim} {group} "{name}"' for dim, group, name in names), "$EndPhysicalNames",
             "$Nodes", len(nodes), *(f"{tag} {x!r} {y!r} {z!r}" for tag, (x, y, z) in nodes.items()),
             "$EndNodes", "$Elements", len(elements),
             *(f"{tag} {kind} 2 {group} 1 {' '.join(map(str, tags))}" for tag, kind, group, tags in elements),
             "$EndElements", ""]
    Path(path).write_text("\n".join(map(str, lines)), encoding="utf-8")


def read_mesh(path="2.2-ascii.msh"):
    """The arguments of write_mesh, from a file that Gmsh wrote."""
    text = Path(path).read_text(encoding="utf-8")

    def rows(section):
        body = text.partition(f"${section}\n")[2].partition(f"$End{section}")[0]
        return [line.split() for line in body.splitlines()[1:]]

    nodes = {int(tag): tuple(map(float, point)) for tag, *point in rows("Nodes")}
    elements = [(int(row[0]), int(row[1]), int(row[3]), list(map(int, row[5:]))) for row in rows("Elements")]
    names = [(int(dim), int(group), name.strip('"')) for dim, group, name in rows("PhysicalNames")]
    return nodes, elements, names


def quantities(**bodies):
    """A [quantity] for each name, with "; " between the lines of its body."""
    return "".join(f"[quantity {name}]\n" + body.replace("; ", "\n") + "\n" for name, body in bodies.items())


def poisson(element, source=0, fixed="boundary", value=0, mesh=""):
    """laplacian(u) = source on mesh.msh."""
    return (f"[mesh]\nplugin = gmsh\nfile = mesh.msh\n{mesh}\n[field u]\nelement = {element}\n"
            f"[equation bulk]\nplugin = poisson\nunknown = u\nsource = {source}\n"
            f"[dirichlet fixed]\non = {fixed}\nu = {value}\n")
