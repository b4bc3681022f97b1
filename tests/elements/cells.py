"""Meshes of the unit square or cube whose cells are distorted, and list their vertices in random orders."""
import itertools
import math
import random
import sys

from harness import SOURCE, assert_order, run

sys.path += [str(SOURCE / "tests" / "files"), str(SOURCE / "tests" / "physics")]

from meshing import gmsh, read_mesh, write_mesh  # noqa: E402
from pieces import SIDES, SMOOTH, box, corner, marking, norms, poisson, section  # noqa: E402, F401

LINE, TRIANGLE, QUAD, TETRAHEDRON, BRICK, PRISM, PYRAMID = range(1, 8)
DIM = {"triangle": 2, "quad": 2, "mixed-plane": 2,
       "tetrahedron": 3, "brick": 3, "prism": 3, "pyramid": 3, "mixed-space": 3}

# Permutations of a cell's vertices, in Gmsh's order, that generate its rotations.
TURNS = {TRIANGLE: [(1, 2, 0)], QUAD: [(1, 2, 3, 0)], TETRAHEDRON: [(1, 2, 0, 3), (1, 0, 3, 2)],
         BRICK: [(1, 2, 3, 0, 5, 6, 7, 4), (3, 2, 6, 7, 0, 1, 5, 4)],
         PRISM: [(1, 2, 0, 4, 5, 3), (3, 5, 4, 0, 2, 1)], PYRAMID: [(1, 2, 3, 0, 4)]}

# The faces of a brick, anticlockwise from inside; the first two lie across z. Vertex 8 is its centre.
WALLS = [(0, 1, 2, 3), (4, 7, 6, 5), (0, 4, 5, 1), (1, 5, 6, 2), (2, 6, 7, 3), (3, 7, 4, 0)]
CORNERS = [(0, 0, 0), (2, 0, 0), (2, 2, 0), (0, 2, 0), (0, 0, 2), (2, 0, 2), (2, 2, 2), (0, 2, 2), (1, 1, 1)]
CUTS = {"quad": [(QUAD, (0, 1, 2, 3))], "triangle": [(TRIANGLE, (0, 1, 2)), (TRIANGLE, (0, 2, 3))],
        "brick": [(BRICK, range(8))], "prism": [(PRISM, (0, 1, 2, 4, 5, 6)), (PRISM, (0, 2, 3, 4, 6, 7))],
        "tetrahedron": [(TETRAHEDRON, (0, a, b, 6)) for a, b in itertools.pairwise((1, 2, 3, 7, 4, 5, 1))],
        "pyramid": [(PYRAMID, (*wall, 8)) for wall in WALLS],
        "joint": [(PYRAMID, (*wall, 8)) for wall in WALLS[2:]]
        + [(TETRAHEDRON, (*half, 8)) for half in ((0, 1, 2), (0, 2, 3), (4, 6, 5), (4, 7, 6))]}
FACES = {TRIANGLE: [(0, 1), (1, 2), (2, 0)], QUAD: [(0, 1), (1, 2), (2, 3), (3, 0)],
         TETRAHEDRON: list(itertools.combinations(range(4), 3)), BRICK: WALLS,
         PRISM: [(0, 1, 2), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)],
         PYRAMID: [(0, 1, 2, 3), (0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)]}

# A sixth of a ring, whose straight sides are a periodic seam.
SECTOR = box(2, 4, map="(1 + x)*cos(pi*y/3), (1 + x)*sin(pi*y/3)", periodic="bottom top", element="q2")


def shuffled(elements, dim):
    chance = random.Random(1)
    for tag, kind, group, vertices in elements:
        is_cell = kind in TURNS and (kind > QUAD) == (dim == 3)
        for _ in range(chance.randrange(12) if is_cell else 0):
            vertices = [vertices[v] for v in chance.choice(TURNS[kind])]
        yield tag, kind, group, vertices


def cut_of(shape, i, j, k):
    if shape == "mixed-plane":
        return CUTS[("quad", "triangle")[(i + j) % 2]]
    if shape == "mixed-space":
        return CUTS[(("brick", "pyramid"), ("prism", "joint"))[(i + j) % 2][k % 2]]
    return CUTS[shape]


def distorted(point, dim, bend):
    """A smooth map of the box onto itself, under which opposite sides still match."""
    x, y, z = point
    swell = bend * math.sin(math.pi * x) * math.sin(math.pi * y) * (math.sin(math.pi * z) if dim == 3 else 1)
    return x + swell, y - 0.7 * swell, z + 0.5 * swell * (dim == 3)


def grid(shape, n=2, bend=0.08, **keys):
    """Writes n squares or cubes a side, cut into the shape, with the sides of a box. Returns its section."""
    dim = DIM[shape]
    tags = {}
    found = []
    for i, j, k in itertools.product(range(n), range(n), range(n if dim == 3 else 1)):
        for kind, vertices in cut_of(shape, i, j, k):
            points = [tuple(2 * a + b for a, b in zip((i, j, k), CORNERS[v])) for v in vertices]
            found.append((kind, 9, [tags.setdefault(point, len(tags) + 1) for point in points]))
            for face, side in itertools.product(FACES[kind], range(2 * dim)):
                if all(points[v][side // 2] == 2 * n * (side % 2) for v in face):
                    found.append((len(face) - 1, side + 1, [tags[points[v]] for v in face]))
    nodes = {tag: distorted([a / (2 * n) for a in point], dim, bend) for point, tag in tags.items()}
    names = [(dim - 1, side + 1, SIDES[side]) for side in range(2 * dim)] + [(dim, 9, "body")]
    write_mesh(nodes, list(shuffled([(tag, *each) for tag, each in enumerate(found, 1)], dim)), names)
    return section("mesh", plugin="gmsh", file="mesh.msh", **keys)


def unstructured(shape, **keys):
    """Writes a mesh by Gmsh. Its quads and bricks come from cutting up triangles and tetrahedra."""
    dim = DIM[shape]
    solid = "Rectangle(1) = {0, 0, 0, 1, 1};" if dim == 2 else "Box(1) = {0, 0, 0, 1, 1, 1};"
    division = {"quad": 1, "brick": 2}.get(shape, 0)
    gmsh(f'SetFactory("OpenCASCADE"); {solid} MeshSize{{:}} = {0.4 if dim == 2 else 2};'
         f'Physical {"Surface" if dim == 2 else "Volume"}("body") = {{1}};'
         f"Mesh.SubdivisionAlgorithm = {division};", dim)
    nodes, elements, names = read_mesh()
    write_mesh(nodes, list(shuffled(elements, dim)), names)
    return section("mesh", plugin="gmsh", file="mesh.msh", **keys)


def halvings(kind, shape, problem, level):
    """Runs on a `distorted`, `unstructured` or `hanging` mesh of 2^level cells a side, and of twice that."""
    if kind == "distorted":
        return [run(grid(shape, 2**each) + problem) for each in (level, level + 1)]
    mesh = unstructured(shape) if kind == "unstructured" else grid(shape) + marking(corner(DIM[shape], 0.6))
    return [run(mesh + problem, f"mesh/refine={each - 1}") for each in (level, level + 1)]


def assert_orders(runs, slack=0.3, **orders):
    for name, order in orders.items():
        assert_order(norms(runs, name), order, slack)


def squared(name, difference, degree=9):
    return section(f"quantity {name}", integral=f"dot(({difference}), ({difference}))", quadrature=degree)


def polynomial(dim, degree):
    """One that has every monomial up to the degree."""
    return f"(0.3 + 0.5*x - 0.7*y{' + 0.4*z' * (dim == 3)})^{degree}"
