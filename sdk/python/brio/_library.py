"""Loading libbrio, and the declarations of <brio/brio.h> and <brio/writer.h> for ctypes."""
import ctypes
from ctypes import POINTER, c_bool, c_char_p, c_double, c_int, c_int64, c_longlong, c_size_t, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Doubles = POINTER(c_double)
Integers = POINTER(c_int64)
Watcher = ctypes.CFUNCTYPE(c_bool, c_void_p)


class Rows(ctypes.Structure):
    _fields_ = [("count", c_longlong), ("width", c_int), ("numbers", Doubles)]


class Nodes(ctypes.Structure):
    _fields_ = [("count", c_longlong), ("dim", c_int), ("components", c_int), ("is_complex", c_bool),
                ("is_data", c_bool), ("points", Doubles), ("values", Doubles)]


class Shape(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("dim", c_int), ("vertex_count", c_int),
                ("vertices", c_double * 3 * 8), ("face_count", c_int), ("face_shapes", c_void_p * 6),
                ("faces", c_int * 4 * 6)]


class GridArray(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("role", c_char_p), ("components", c_int), ("values", Doubles)]


class Grid(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("name", c_char_p), ("shape", POINTER(Shape)), ("dim", c_int),
                ("order", c_int), ("nodes_per_cell", c_int), ("lattice", POINTER(c_int)),
                ("node_count", c_int64), ("positions", Doubles), ("undeformed", Doubles),
                ("cell_count", c_int64), ("cell_nodes", Integers),
                ("surface_count", c_int64), ("surface_cells", Integers), ("surface_faces", POINTER(c_int)),
                ("array_count", c_int), ("arrays", POINTER(GridArray)), ("cell_array_count", c_int),
                ("cell_arrays", POINTER(GridArray)), ("first", c_void_p)]


# For each brio_problem_NAME: its result, and its arguments after the problem.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "free": (None,),
    "message": (c_char_p,),
    "load": (c_int, c_char_p),
    "load_text": (c_int, c_char_p, c_char_p),
    "put": (c_int, c_char_p, c_char_p, c_char_p),
    "set": (c_int, c_char_p, c_char_p),
    "set_number": (c_int, c_char_p, c_double),
    "vary": (c_int, c_char_p, c_bool),
    "keep_rates": (c_int, c_bool),
    "parameter_name": (c_char_p, c_int),
    "set_output": (None, c_char_p),
    "set_threads": (None, c_int),
    "set_progress": (None, c_bool),
    "set_warnings": (None, c_bool),
    "watch": (None, Watcher, c_void_p),
    "restart": (c_int, c_char_p),
    "reset": (c_int,),
    "run": (c_int,),
    "solve": (c_int,),
    "adapt": (c_int, POINTER(c_bool)),
    "stop": (None,),
    "go_on": (c_int,),
    "gradient": (c_int, c_char_p, c_char_p, Doubles),
    "discrete": (c_void_p,),
    "is_solved": (c_bool,),
    "value": (c_int, c_char_p, Doubles),
    "evaluate": (c_int, c_char_p, POINTER(Rows), POINTER(Rows)),
    "field": (c_int, c_char_p, POINTER(Nodes)),
    "set_field": (c_int, c_char_p, c_longlong, Doubles),
    "trace": (POINTER(c_char_p), POINTER(Rows)),
    "grid": (c_int, c_int, POINTER(POINTER(Grid))),
    "result_name": (c_char_p, c_int),
    "warning": (c_char_p, c_int),
    "profile": (c_char_p,),
}


def _load() -> ctypes.CDLL:
    """The build writes the way to its library, from this folder, into the file library-path."""
    folder = Path(__file__).absolute().parent
    try:
        loaded = ctypes.CDLL(str(folder / (folder / "library-path").read_text(encoding="utf-8").strip()))
    except OSError as error:
        raise ImportError(f"Brio's library was not loaded: {error}. Use the package that `make` has put in "
                          "build/python, or one that has been installed.") from None
    loaded.brio_version.restype = c_char_p
    loaded.brio_problem_new.restype = c_void_p
    for name, (result, *arguments) in PROTOTYPES.items():
        function = getattr(loaded, f"brio_problem_{name}")
        function.restype = result
        function.argtypes = [c_void_p, *arguments]
    return loaded


def copy_array(pointer: Any, *shape: int) -> NDArray[Any]:
    """Every array that leaves the package is such a copy, so none can outlive its memory."""
    if 0 in shape:
        return np.empty(shape, pointer._type_)
    return np.array(np.ctypeslib.as_array(pointer, shape))


# ctypes releases the interpreter's lock for each call of it.
library = _load()
