"""Reading a problem with the right parameters live, and keeping what another reading would lose.

A live parameter changes in place. Any other change makes the library read the description again, which keeps
the solution as a guess, but neither the fields that were given nor the parameters that a study has moved.
"""
from collections.abc import Iterable
from ctypes import byref
from typing import Any

from numpy.typing import NDArray

from . import _arrays
from ._handle import Handle
from ._library import Rows
from ._table import Table
from .errors import InputError, warn


class Reading:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self.live: set[str] = set()
        self.read_once: dict[str, str] = {}  # parameters that cannot be live, with the library's reason
        self.moved: dict[str, float] = {}
        self.data: dict[str, NDArray[Any]] = {}  # fields that conditions would give all their values
        self.starts: dict[str, NDArray[Any]] = {}  # the others, as a run starts from them
        self.is_at_start = True

    @property
    def parameters(self) -> list[str]:
        return self.handle.names("parameter_name")

    @property
    def is_read(self) -> bool:
        return bool(self.handle.ask("trace", byref(Rows())))

    def make_live(self, names: Iterable[str]) -> None:
        """These and no others, as far as they can be."""
        self.live = set(names) - set(self.read_once)
        for name in self.parameters:
            self.handle.call("vary", name, name in self.live)

    def _try(self, names: list[str]) -> InputError | None:
        self.make_live(names)
        try:
            _arrays.read_value(self.handle, "0")
        except InputError as error:
            return error
        return None

    def _admit(self, admitted: list[str], group: list[str], refused: dict[str, str]) -> list[str]:
        """Adds those of a group with which the problem can be read, by bisection."""
        error = self._try(admitted + group)
        if not error or not group:
            return admitted + group
        if len(group) == 1:
            refused[group[0]] = str(error)
            return admitted
        admitted = self._admit(admitted, group[:len(group) // 2], refused)
        return self._admit(admitted, group[len(group) // 2:], refused)

    def _read_description(self) -> None:
        wanted = sorted(self.live)
        refused: dict[str, str] = {}
        error = self._try(self._admit([], wanted, refused))
        if error:  # so the fault is not that a parameter is live
            self.make_live(wanted)
            raise error
        self.read_once.update(refused)

    def _give(self, fields: dict[str, NDArray[Any]]) -> None:
        for name, values in list(fields.items()):
            try:
                _arrays.write_field(self.handle, name, values)
            except InputError as error:
                del fields[name]
                warn(f"the values that set_field() gave {name} are dropped: {error} Set them again.")

    def read(self) -> None:
        """Makes sure that the library has read the description as it is now."""
        if self.is_read:
            return
        self._read_description()
        for name, value in self.moved.items():
            Table(self.handle).ask("set_parameter", name.encode(), value)  # fails if its study has gone
        self._give(self.data)
        if self.is_at_start:
            self._give(self.starts)

    def rewind(self, live: Iterable[str]) -> None:
        """Goes to the initial state, for a run."""
        self.moved.clear()
        self.is_at_start = True
        self.make_live(live)
        if self.handle.ask("reset"):
            self._read_description()
            self.handle.call("reset")
        self._give(self.data)
        self._give(self.starts)

    def set_number(self, name: str, number: float, is_running: bool) -> None:
        if not is_running:
            self.make_live(self.live | {name})
        elif name not in self.live:
            reason = self.read_once.get(name, "Add it to the `vary` of steps().")
            raise InputError(f"{name} cannot change during a run. {reason}")
        self.handle.call("set_number", name, number)
        self.moved.pop(name, None)
        if self.is_read and not is_running:
            self._give(self.data)  # their conditions may use the parameter

    def forget_keys(self, name: str) -> None:
        """After a change of text, which may change which parameters are read once."""
        self.read_once.clear()
        self.moved.pop(name, None)
        self.make_live(self.live - {name})
