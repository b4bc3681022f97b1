"""Poses a file of problems/ in a frame of reference and a system of units.

The files are problem files with these words in them:

    L, T, K, S     the units of length, of time, of a scalar field and of a solid's stress
    K0, T0         the zero of the scalar field, and the time at the start
    E1, E2, E3     the frame's axes, as vectors
    POINT(a, b)    the point with these coordinates in the frame, in units of L
    X, Y, Z        those coordinates of x, y, z; X0, Y0 and Z0 are those of x0, y0, z0
    TIME           (t - T0) / T
    GUESS          0, or a smooth function of size 1 for another first guess

Each quantity is a pure number of about 1 that no frame changes, unless its name starts with `raw`.
One whose name starts with `balance` is 0. A file that says "about the y axis" only moves along that,
and one that says "the later wins" keeps the order of its sections.
"""
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from grids import write_mesh

FOLDER = Path(__file__).resolve().parent / "problems"


def read(name):
    return (FOLDER / f"{name}.ini").read_text(encoding="utf-8")


def write_table(name, units):
    """Copies a table into the units. Its header has each column's zero and unit, as in `T0 + T`."""
    header, *rows = (line.split(",") for line in (FOLDER / name).read_text(encoding="utf-8").splitlines())
    columns = [[units.get(word, 0) for word in ["", *heading.replace("+", " ").split()][-2:]]
               for heading in header]
    lines = [",".join(repr(zero + unit * float(cell)) for cell, (zero, unit) in zip(row, columns))
             for row in rows]
    Path(name).write_text("\n".join(lines), encoding="utf-8")


def shuffle_sections(text, random):
    sections = re.split(r"^(?=\[)", text, flags=re.MULTILINE)
    random.shuffle(sections)
    return "".join(sections)


@dataclass
class Frame:
    angles: tuple = (0, 0, 0)  # about z, x and y
    origin: tuple = (0, 0, 0)  # in units of L
    units: dict = field(default_factory=dict)
    guess: str = "0"
    mesh_order: Random | None = None
    section_order: Random | None = None

    def find_axes(self, dim):
        axes = [[float(i == j) for j in range(dim)] for i in range(dim)]
        for i, angle in enumerate(self.angles[:1 if dim == 2 else 3]):
            j = (i + 1) % dim
            cos, sin = math.cos(angle), math.sin(angle)
            for axis in axes:
                axis[i], axis[j] = cos * axis[i] - sin * axis[j], sin * axis[i] + cos * axis[j]
        return axes

    def pose(self, name):
        """Writes the problem's meshes and tables, and returns its text."""
        text = read(name)
        dim = 3 if re.search("E3|bricks|tetrahedra", text) else 2
        units = {"L": 1, "T": 1, "K": 1, "S": 1, "K0": 0, "T0": 0, **self.units}
        axes = self.find_axes(dim)
        origin = [units["L"] * each for each in self.origin[:dim]]
        if "about the y axis" in text:
            axes = Frame().find_axes(dim)
            origin[0] = 0

        def place(point):
            return [origin[i] + units["L"] * sum(a * axis[i] for a, axis in zip(point, axes))
                    for i in range(dim)]

        def spell_point(match):
            terms = [[f"({a})*{axis[i]}" for a, axis in zip(match[1].split(","), axes)] for i in range(dim)]
            return ", ".join(f"{origin[i]} + L*({' + '.join(terms[i])})" for i in range(dim))

        for mesh in re.findall(r"[\w-]+\.msh", text):
            write_mesh(mesh, place, self.mesh_order)
        for table in re.findall(r"[\w-]+\.csv", text):
            write_table(table, units)
        words = {"GUESS": f"({self.guess})", "TIME": "((t - T0)/T)"}
        for i, axis in enumerate(axes):
            words[f"E{i + 1}"] = str(tuple(axis))
            for suffix in ("", "0"):
                terms = (f"({'xyz'[k]}{suffix} - {origin[k]})*{axis[k]}" for k in range(dim))
                words["XYZ"[i] + suffix] = f"(({' + '.join(terms)})/L)"
        words.update({unit: f"({value})" for unit, value in units.items()})
        text = re.sub(r"POINT\(((?:[^()]|\([^()]*\))*)\)", spell_point, re.sub(" *#.*", "", text))
        for word, meaning in words.items():
            text = re.sub(rf"\b{word}\b", meaning, text)
        may_shuffle = self.section_order and "the later wins" not in read(name)
        return shuffle_sections(text, self.section_order) if may_shuffle else text
