"""Writes small meshes of second order in Gmsh's format 2.2, with cells, nodes and corners in any order.

A mesh is the unit square or cube, perhaps bent. Its sides have the names of a box's. The regions `west` and
`east` meet at the inner boundary `middle`.
"""
import itertools
import math
from pathlib import Path

SIDES = [("left", "right"), ("bottom", "top"), ("back", "front")]
GROUPS = [*itertools.chain(*SIDES), "middle", "west", "east"]
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
CORNERS = {2: SQUARE, 3: [(*corner, z) for z in (0, 1) for corner in SQUARE]}

# By dimension and number of corners: Gmsh's type, and the corners between which each further node lies.
TYPES = {
    (1, 2): (8, "01"),
    (2, 3): (9, "01 12 20"),
    (2, 4): (10, "01 12 23 30 02"),
    (3, 4): (11, "01 12 20 30 32 31"),
    (3, 8): (12, "01 03 04 12 15 23 26 37 45 47 56 67 02 05 07 16 27 46 06"),
}
# The dimension, whether the cells are simplices, and how many squares or cubes there are to a side.
SHAPES = {"quads": (2, False, 4), "triangles": (2, True, 4),
          "bricks": (3, False, 2), "tetrahedra": (3, True, 2)}


def cut_cube(dim, is_simplex):
    """The corners of each cell in the unit cube."""
    if not is_simplex:
        return [CORNERS[dim]]
    return [[tuple(int(axis in order[:count]) for axis in range(dim)) for count in range(dim + 1)]
            for order in itertools.permutations(range(dim))]


def renumber(corners, dim, random):
    """The same cell or face, from another corner and perhaps of the other hand."""
    if len(corners) == dim + 1:
        return random.sample(corners, len(corners))
    axes = random.sample(range(dim), dim)
    flips = [random.randrange(2) for _ in axes]
    return [corners[CORNERS[dim].index(tuple(corner[axis] ^ flips[axis] for axis in axes))]
            for corner in CORNERS[dim]]


def list_elements(dim, is_simplex, count):
    """Each cell and named face as its group, its dimension and its corners, on a lattice of half cells."""
    for cube in itertools.product(range(count), repeat=dim):
        for cell in cut_cube(dim, is_simplex):
            corners = [tuple(2 * (a + b) for a, b in zip(cube, corner)) for corner in cell]
            is_west = 2 * cube[0] < count
            yield "west" if is_west else "east", dim, corners
            planes = [(SIDES[axis][end], axis, 2 * count * end) for axis in range(dim) for end in (0, 1)]
            for name, axis, level in planes + [("middle", 0, count)] * is_west:
                face = sorted(corner for corner in corners if corner[axis] == level)
                if len(face) == 4:
                    yield name, 2, [face[i] for i in (0, 1, 3, 2)]
                elif len(face) == dim:
                    yield name, dim - 1, face


def bend(point):
    """Curves the bottom, the top and the middle, and leaves the other sides flat."""
    x, y, *rest = point
    wave = math.sin(math.pi * x)
    return (x + 0.06 * wave * y * y, y + wave * (0.15 * y - 0.05) + 0.1 * x * y * (1 + sum(rest)), *rest)


def write_mesh(name, place, random=None):
    """Writes SHAPE.msh or bent-SHAPE.msh. `place` takes each point into space, and `random` reorders."""
    dim, is_simplex, count = SHAPES[name.removeprefix("bent-").removesuffix(".msh")]
    elements = []
    for group, own_dim, corners in list_elements(dim, is_simplex, count):
        corners = renumber(corners, own_dim, random) if random else corners
        kind, pairs = TYPES[own_dim, len(corners)]
        between = [tuple((a + b) // 2 for a, b in zip(corners[int(i)], corners[int(j)]))
                   for i, j in pairs.split()]
        elements.append((kind, GROUPS.index(group) + 1, own_dim, corners + between))
    nodes = list(itertools.product(range(2 * count + 1), repeat=dim))
    if random:
        random.shuffle(nodes)
        random.shuffle(elements)
    tags = {node: tag for tag, node in enumerate(nodes, 1)}

    def coordinates(node):
        point = [index / (2 * count) for index in node]
        return [*place(bend(point) if name.startswith("bent-") else point), 0][:3]

    sections = {
        "PhysicalNames": sorted({(own_dim, group, f'"{GROUPS[group - 1]}"')
                                 for _, group, own_dim, _ in elements}),
        "Nodes": [(tags[node], *coordinates(node)) for node in nodes],
        "Elements": [(tag, kind, 2, group, group, *map(tags.get, own))
                     for tag, (kind, group, _, own) in enumerate(elements, 1)],
    }
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat"]
    for title, rows in sections.items():
        lines += [f"${title}", str(len(rows)), *(" ".join(map(str, row)) for row in rows), f"$End{title}"]
    Path(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
