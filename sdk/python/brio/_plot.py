"""Drawing a mesh's values with Matplotlib: a curve, a coloured region or a coloured surface."""
import itertools
from ctypes import POINTER, byref
from typing import Any, NamedTuple

import numpy as np
from matplotlib import pyplot  # type: ignore
from matplotlib.collections import LineCollection  # type: ignore
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection  # type: ignore
from numpy.typing import NDArray

from . import _arrays
from ._handle import Handle
from ._library import Array, Grid, copy_array
from .errors import InputError

Indices = NDArray[np.int64]


class Drawing(NamedTuple):
    """`pieces` has the two nodes of each segment, or the three of each triangle."""
    positions: Array
    undeformed: Array
    pieces: Indices
    arrays: dict[str, Array]


def _cut(grid: Grid, corners: list[int]) -> Indices:
    """The nodes of a cell in each piece of the edge or the face that runs from corners[0] to the others."""
    node_at = {tuple(at): node for node, at in enumerate(copy_array(grid.lattice, grid.nodes_per_cell, 3))}
    origin, *ends = np.rint(np.array(grid.shape.contents.vertices)[corners]).astype(int)
    sides = np.array(ends) - origin
    patterns = [[[0], [1]]] if len(sides) == 1 else [[[0, 0], [1, 0], [0, 1]], [[1, 0], [1, 1], [0, 1]]]
    pieces = [[node_at.get(tuple(at), -1) for at in grid.order * origin + np.add(start, pattern) @ sides]
              for start in itertools.product(range(grid.order), repeat=len(sides)) for pattern in patterns]
    return np.array([piece for piece in pieces if -1 not in piece], np.int64)


def _pieces(grid: Grid) -> Indices:
    """Of every cell; or for cells in space, of their outer faces."""
    shape = grid.shape.contents
    cells = copy_array(grid.cell_nodes, grid.cell_count, grid.nodes_per_cell)
    if shape.dim < 3:
        return cells[:, _cut(grid, list(range(shape.dim + 1)))].reshape(-1, shape.dim + 1)
    outer = cells[copy_array(grid.surface_cells, grid.surface_count)]
    faces = copy_array(grid.surface_faces, grid.surface_count)
    return np.concatenate([outer[faces == face][:, _cut(grid, shape.faces[face][:3])].reshape(-1, 3)
                           for face in range(shape.face_count)])


def _drawing_of(grid: Grid) -> Drawing:
    positions = copy_array(grid.positions, grid.node_count, 3)
    undeformed = copy_array(grid.undeformed or grid.positions, grid.node_count, 3)
    arrays = {array.name.decode(): copy_array(array.values, grid.node_count, array.components)
              for array in grid.arrays[:grid.array_count]}
    dim = 3 if np.any(positions[:, grid.dim:]) else grid.dim  # it may deform into space
    return Drawing(positions[:, :dim], undeformed[:, :grid.dim], _pieces(grid), arrays)


def _drawings(handle: Handle) -> list[Drawing]:
    """One for each mesh, which has a grid for each shape of cell."""
    drawings: list[Drawing] = []
    pointer = POINTER(Grid)()
    for index in itertools.count():
        handle.call("grid", index, byref(pointer))
        if not pointer:
            break
        drawing = _drawing_of(pointer.contents)
        if pointer.contents.first:
            drawing = drawing._replace(pieces=np.concatenate([drawings.pop().pieces, drawing.pieces]))
        drawings.append(drawing)
    return drawings


def _find_values(handle: Handle, what: str) -> list[tuple[Drawing, Array]]:
    """The meshes that have an array of this name; or else the one on which the formula has most values."""
    drawings = _drawings(handle)
    for names in [what], [f"{what}_real", f"{what}_imag"]:
        found = [(drawing, np.hstack([drawing.arrays[name] for name in names]))
                 for drawing in drawings if names[0] in drawing.arrays]
        if found:
            return found
    failure = InputError(f"{what} is not a finite number anywhere. Check the formula.")
    for drawing in drawings:
        try:
            values = _arrays.evaluate(handle, what, np.ascontiguousarray(drawing.undeformed), False)
            found.append((drawing, values.reshape(len(values), -1)))
        except InputError as error:
            failure = error
    found = [pair for pair in found if np.isfinite(pair[1]).any()]
    if not found:
        raise failure
    return [max(found, key=lambda pair: float(np.isfinite(pair[1]).mean()))]


def _draw(axes: Any, drawing: Drawing, values: Array, style: dict[str, Any]) -> Any:
    """Returns what a colour bar would show, or None."""
    points = drawing.positions
    pieces = drawing.pieces[np.isfinite(values[drawing.pieces]).all(axis=1)]
    if len(pieces) == 0 and drawing.pieces.shape[1] == 3:  # it lives on a boundary
        edges = drawing.pieces[:, [[0, 1], [1, 2], [2, 0]]].reshape(-1, 2)
        pieces = edges[np.isfinite(values[edges]).all(axis=1)]
    if points.shape[1] == 1:
        order = np.argsort(points[:, 0])
        axes.plot(points[order, 0], values[order], **style)
        return None
    if points.shape[1] == 2 and pieces.shape[1] == 3:
        filled = np.where(np.isfinite(values), values, values[pieces[0, 0]])
        return axes.tripcolor(*points.T, filled, triangles=pieces, **{"shading": "gouraud", **style})
    limits = style.pop("vmin", None), style.pop("vmax", None)
    if pieces.shape[1] == 3:
        drawn = Poly3DCollection(points[pieces], **{"antialiased": False, **style})
    else:
        drawn = (LineCollection if points.shape[1] == 2 else Line3DCollection)(points[pieces],
                                                                               **{"linewidth": 3, **style})
    drawn.set_array(values[pieces].mean(axis=1))
    drawn.set_clim(*limits)
    axes.add_collection(drawn)
    return drawn


def _frame(axes: Any, points: Array, label: str) -> None:
    dim = points.shape[1]
    axes.set(**{f"{name}label": name for name in "xyz"[:dim]})
    if dim == 1:
        axes.set_ylabel(label)
    elif dim == 2:
        axes.autoscale_view()
        axes.set_aspect("equal")
    else:
        sizes = np.maximum(np.ptp(points, axis=0), np.ptp(points) / 20)
        middle = (points.min(axis=0) + points.max(axis=0)) / 2
        for name, at, size in zip("xyz", middle, sizes):
            axes.set(**{f"{name}lim": (at - size / 2, at + size / 2)})
        axes.set_box_aspect(sizes)


def plot(handle: Handle, what: str, axes: Any, style: dict[str, Any]) -> Any:
    """Several components are drawn as their norm."""
    found = _find_values(handle, what)
    dim = found[0][0].positions.shape[1]
    if axes is None:
        axes = pyplot.figure().add_subplot(projection="3d" if dim == 3 else None)
    elif (axes.name == "3d") != (dim == 3):
        raise InputError(f'{what} needs axes {"with" if dim == 3 else "without"} projection="3d".')
    label = what if found[0][1].shape[1] == 1 else f"|{what}|"
    numbers = [values[:, 0] if label == what else np.linalg.norm(values, axis=1) for _, values in found]
    if dim > 1 and "norm" not in style:  # all the meshes share a scale
        style = {"vmin": np.nanmin(np.hstack(numbers)), "vmax": np.nanmax(np.hstack(numbers)), **style}
    for (drawing, _), values in zip(found, numbers):
        drawn = _draw(axes, drawing, values, dict(style))
    _frame(axes, np.concatenate([drawing.positions for drawing, _ in found]), label)
    if drawn is not None:
        axes.figure.colorbar(drawn, ax=axes, label=label, pad=0.12 if dim == 3 else 0.05)
    return axes
