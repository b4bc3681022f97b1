"""The part of the table of <brio/discrete.h> that the package uses."""
import contextlib
import ctypes
from collections.abc import Iterator
from ctypes import POINTER, byref, c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from typing import TYPE_CHECKING, Any

from ._handle import Handle, error_of
from ._library import Array, Doubles, Integers, copy_array
from .errors import InputError

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix  # type: ignore

UNKNOWNS = 0  # a kind of vector

# The table's functions in their order, as far as the last that is used.
MEMBERS = """
    overview view_field new_vector free_vector keep local_array copy axpby dot scaled_norm get set
    set_parameter set_parameter_rate change_pinned save restore free_snapshot fingerprint value gradient start
    begin_step step_error get_step_weights next_switch set_time get_rate store_rates set_rate residual
    jacobian free_jacobian multiply parameter_derivative expand pull_back weigh visit_pinned factor solve
    newton view_jacobian new_factors free_factors factor_sparse can_solve solve_sparse new_variant
    free_variant run_variant take_meshes take_state set_wave find_study observe go_on adapt accept reject
    variable has_changed add_result add_summary result_name write_table plot show write_frame say fail message
""".split()


class Members(ctypes.Structure):
    _fields_ = [("size", c_size_t), *((name, c_void_p) for name in MEMBERS)]


class Overview(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("unknown_count", c_int64), ("cell_count", c_int64), ("time", c_double),
                ("past_count", c_int), ("steps", Doubles), ("has_history", c_bool), ("iterations", c_int),
                ("adaptations", c_int), ("first_adaptations", c_int), ("seconds", c_double),
                ("newton_tolerance", c_double), ("refinement", c_int), ("is_variant", c_bool),
                ("is_steady", c_bool), ("has_accepted", c_bool), ("quantity_count", c_int),
                ("starts_steady", c_bool), ("has_point_state", c_bool)]


class Sparse(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("order", c_int64), ("row_starts", Integers), ("columns", Integers),
                ("entries", Doubles), ("symmetric", c_bool), ("is_complex", c_bool)]


# For each function: its result, and its arguments after the table.
PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "overview": (POINTER(Overview),),
    "new_vector": (c_void_p, c_int),
    "free_vector": (None, c_void_p),
    "local_array": (Doubles, c_void_p, Integers),
    "get": (None, c_int, c_void_p),
    "set": (None, c_void_p),
    "set_parameter": (c_int, c_char_p, c_double),
    "residual": (c_int, c_void_p),
    "jacobian": (c_int, c_double, POINTER(c_void_p)),
    "free_jacobian": (None, c_void_p),
    "view_jacobian": (c_int, c_void_p, POINTER(Sparse)),
    "message": (c_char_p,),
}


class Table:
    """It serves until the problem is next read, so it is never kept."""

    def __init__(self, handle: Handle) -> None:
        self._address = handle.ask("discrete")
        if not self._address:
            raise InputError(handle.ask("message").decode(errors="replace"))

    def ask(self, name: str, *arguments: Any) -> Any:
        result, *types = PROTOTYPES[name]
        address = getattr(Members.from_address(self._address), name)
        return ctypes.CFUNCTYPE(result, c_void_p, *types)(address)(self._address, *arguments)

    def call(self, name: str, *arguments: Any) -> None:
        result = self.ask(name, *arguments)
        if result:
            raise error_of(result, self.ask("message"))

    @property
    def marches(self) -> bool:
        return bool(self.ask("overview").contents.past_count > 0)

    @property
    def has_point_state(self) -> bool:
        return bool(self.ask("overview").contents.has_point_state)

    @contextlib.contextmanager
    def _vector(self) -> Iterator[int]:
        vector = self.ask("new_vector", UNKNOWNS)
        try:
            yield vector
        finally:
            self.ask("free_vector", vector)

    def _entries(self, vector: int) -> Array:
        count = c_int64()
        return copy_array(self.ask("local_array", vector, byref(count)), count.value)

    def unknowns(self) -> Array:
        with self._vector() as vector:
            self.ask("get", 0, vector)
            return self._entries(vector)

    def set_unknowns(self, values: Array) -> None:
        with self._vector() as vector:
            count = c_int64()
            entries = self.ask("local_array", vector, byref(count))
            if values.shape != (count.value,):
                raise InputError(f"there are {count.value} unknowns, but the array has the shape "
                                 f"{values.shape}.")
            ctypes.memmove(entries, values.ctypes.data, values.nbytes)
            self.ask("set", vector)

    def residual(self) -> Array:
        with self._vector() as vector:
            self.call("residual", vector)
            return self._entries(vector)

    def jacobian(self, shift: float) -> "csr_matrix":
        from scipy.sparse import csr_matrix
        matrix = c_void_p()
        view = Sparse(size=ctypes.sizeof(Sparse))
        self.call("jacobian", shift, byref(matrix))
        try:
            self.call("view_jacobian", matrix, byref(view))
            starts = copy_array(view.row_starts, view.order + 1)
            arrays = copy_array(view.entries, starts[-1]), copy_array(view.columns, starts[-1]), starts
            return csr_matrix(arrays, shape=(view.order, view.order))
        finally:
            self.ask("free_jacobian", matrix)
