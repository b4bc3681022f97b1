"""Fields, formulas at points, results and the trace, from the C API to NumPy and back."""
import difflib
from collections.abc import Iterable
from ctypes import byref, c_double
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._handle import Handle
from ._library import Array, Doubles, Nodes, Rows, copy_array
from .errors import InputError, UnknownName


def unknown_name(kind: str, name: object, names: Iterable[str]) -> UnknownName:
    names = list(names)
    near = "".join(f' Did you mean "{other}"?' for other in difflib.get_close_matches(str(name), names, 1))
    return UnknownName(f'there is no {kind} "{name}".{near} The {kind}s are: {", ".join(names) or "none"}')


class Results(dict[str, float]):
    def __missing__(self, name: str) -> float:
        raise unknown_name("result", name, self)


class Trace(dict[str, Array]):
    def __missing__(self, name: str) -> Array:
        if not self:
            raise UnknownName("there is no trace yet. Call run() or steps() first.")
        raise unknown_name("column", name, self)


class Field(NamedTuple):
    points: Array
    values: NDArray[Any]
    is_data: bool


def finite_array(what: str, given: ArrayLike, allows_complex: bool = False) -> NDArray[Any]:
    """A copy in C's order."""
    try:
        if np.iscomplexobj(given) and not allows_complex:
            raise TypeError("they are complex")
        array = np.array(given, complex if allows_complex else float, order="C")
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} must be an array of real numbers: {error}") from None
    if not np.isfinite(array).all():
        raise InputError(f"{what} must be finite. Check how they are computed.")
    return array


def read_value(handle: Handle, formula: str) -> float:
    value = c_double()
    handle.call("value", formula, byref(value))
    return value.value


def read_results(handle: Handle) -> Results:
    return Results((name, read_value(handle, name)) for name in handle.names("result_name"))


def read_trace(handle: Handle, only_last: bool = False) -> Trace:
    rows = Rows()
    names = handle.ask("trace", byref(rows))
    if rows.count == 0:
        return Trace()
    numbers = np.ctypeslib.as_array(rows.numbers, (rows.count, rows.width))[-1 if only_last else 0:]
    return Trace((names[i].decode(errors="replace"), numbers[:, i].copy()) for i in range(rows.width))


def read_field(handle: Handle, name: str) -> Field:
    nodes = Nodes()
    handle.call("field", name, byref(nodes))
    values = copy_array(nodes.values, nodes.count, nodes.components)
    values = values.view(complex) if nodes.is_complex else values
    points = copy_array(nodes.points, nodes.count, nodes.dim)
    return Field(points, values[:, 0] if values.shape[1] == 1 else values, nodes.is_data)


def fit_to_field(name: str, field: Field, given: ArrayLike) -> NDArray[Any]:
    """One row serves for every node."""
    values = finite_array(f"the values of {name}", given, np.iscomplexobj(field.values))
    shape = field.values.shape
    if values.shape == (*shape, 1):
        return values.reshape(shape)
    if values.shape not in (shape, shape[1:], ()):
        raise InputError(f"{name} has the shape {shape}, with a row for each node, but the array has "
                         f"{values.shape}.")
    return np.array(np.broadcast_to(values, shape), order="C")


def write_field(handle: Handle, name: str, values: NDArray[Any]) -> None:
    numbers = values.view(float)
    handle.call("set_field", name, numbers.size, numbers.ctypes.data_as(Doubles))


def evaluate(handle: Handle, formula: str, points: Array, is_strict: bool) -> Array:
    """The last axis of `points` has the coordinates."""
    given = Rows(int(np.prod(points.shape[:-1])), points.shape[-1], points.ctypes.data_as(Doubles))
    found = Rows()
    result = handle.ask("evaluate", formula, byref(given), byref(found))
    if is_strict or not found.numbers:
        handle.check(result)
    values = copy_array(found.numbers, found.count, found.width)
    return values.reshape(points.shape[:-1] + ((found.width,) if found.width > 1 else ()))


def evaluate_anyhow(handle: Handle, formula: str, points: ArrayLike, is_strict: bool) -> Array:
    """A flat array is many points of a line, or one point of any other mesh."""
    array = finite_array("the points", points)
    if array.ndim > 1:
        return evaluate(handle, formula, array, is_strict)
    try:
        evaluate(handle, formula, np.empty((0, 1)), is_strict)
    except InputError:
        return evaluate(handle, formula, array.reshape(-1), is_strict)
    return evaluate(handle, formula, array[..., np.newaxis], is_strict)
