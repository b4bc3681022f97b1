"""A problem: describing it, solving it and reading it."""
import contextlib
import enum
import math
import numbers
import os
import weakref
from collections.abc import Generator, Iterable, Iterator, Sequence
from ctypes import byref, c_bool, c_double
from typing import TYPE_CHECKING, Any, NoReturn, SupportsFloat, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays
from ._handle import Handle
from ._job import Job
from ._library import Array, Watcher
from ._reading import Reading
from ._table import Table
from .errors import Error, InputError, warn
from .state import State

if TYPE_CHECKING:
    from matplotlib.axes import Axes  # type: ignore
    from scipy.sparse import csr_matrix  # type: ignore

Setting = str | SupportsFloat | os.PathLike[str] | Sequence[str | SupportsFloat]
FileName = str | os.PathLike[str]


class Origin(enum.Enum):
    """Where the present values have come from."""
    GUESS = enum.auto()
    SOLVE = enum.auto()
    RUN = enum.auto()
    STEPS = enum.auto()  # a run that is under way, or that the program has changed or cut short


def _is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) or (isinstance(value, np.ndarray) and value.ndim == 0)


def _text_of(name: str, value: Any) -> str:
    """As it would be typed in a problem file."""
    if isinstance(value, (str, os.PathLike)):
        return str(os.fspath(value))
    if isinstance(value, (list, tuple)) or np.ndim(value) == 1:
        return ", ".join(_text_of(name, item) for item in value)
    if not (_is_number(value) or isinstance(value, np.bool_)) or math.isnan(value):
        raise InputError(f"{name} cannot be {value!r}, and stays as it was. Give a real number or a formula.")
    return repr(float(value)).removesuffix(".0")


def _list_of(names: str | Iterable[str]) -> list[str]:
    return [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names)


class Problem:
    """A problem file with its present solution. Each setting is as in `problem[name] = value`."""

    def __init__(self, path: FileName, /, **settings: Setting) -> None:
        self._open(settings, "load", os.path.abspath(path))

    @classmethod
    def from_text(cls, text: str, /, **settings: Setting) -> "Problem":
        """The problem that this text describes. File names in it are relative to the present folder."""
        problem = cls.__new__(cls)
        problem._open(settings, "load_text", os.path.abspath("text"), text)
        return problem

    def _open(self, settings: dict[str, Setting], load: str, *source: str) -> None:
        self._handle = Handle()
        weakref.finalize(self, self._handle.close)
        self._reading = Reading(self._handle)
        self._path = source[0]
        self._origin = Origin.GUESS
        self._was_run = False  # last, and not solved
        self._declared: set[str] = set()  # parameters that are live in a run too
        self._results: _arrays.Results | None = None  # of a run, which another reading would lose
        self._trace = _arrays.Trace()
        with self._access():
            self._handle.call(load, *source)
            self._reading.make_live([])
            for name, value in settings.items():
                self[name] = value
            self._reading.read()

    @contextlib.contextmanager
    def _access(self, reads: bool = False) -> Iterator[Handle]:
        """Calls of several threads take turns."""
        with self._handle.lock:
            try:
                if reads:
                    self._reading.read()
                yield self._handle
            finally:
                self._handle.pass_on_warnings()

    @property
    def _is_running(self) -> bool:
        return self._handle.job is not None and self._handle.job.is_paused

    def _note_change(self) -> None:
        self._origin = Origin.STEPS if self._is_running else Origin.GUESS
        self._results = None

    def __repr__(self) -> str:
        return f"<brio.Problem {self._path}>"

    def __reduce__(self) -> NoReturn:
        raise TypeError("a brio.Problem cannot be copied or pickled. Make another from its file.")

    # Describing it

    def _check_parameters(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._reading.parameters:
                raise _arrays.unknown_name("parameter", name, self._reading.parameters)

    def __getitem__(self, name: str) -> float:
        """The present value of a parameter."""
        with self._access(reads=True) as handle:
            self._check_parameters([name])
            return _arrays.read_value(handle, name)

    def __setitem__(self, name: str, value: Setting) -> None:
        """As `--set`: `name` is a parameter, "kind/key" or "kind/name/key". The solution stays as a guess."""
        text = _text_of(name, value)
        with self._access() as handle:
            if _is_number(value) and name in self._reading.parameters:
                self._reading.set_number(name, float(text), self._is_running)
            else:
                handle.call("set", name, text)
                self._reading.forget_keys(name)
            self._note_change()

    def __iter__(self) -> Iterator[str]:
        """The names of the parameters."""
        with self._access():
            return iter(self._reading.parameters)

    def put(self, section: str, key: str, value: Setting) -> None:
        """Adds or replaces a key, in a section such as "quantity drag", which is added if need be."""
        with self._access() as handle:
            handle.call("put", section, key, _text_of(key, value))
            self._reading.forget_keys(key)
            self._note_change()

    def configure(self, *, output: FileName | None = None, threads: int = 1, progress: bool = False) -> None:
        """Sets where runs write their files, how many threads work, and whether progress is shown."""
        if not 0 <= threads <= 1024:
            raise InputError("threads is a number from 1 to 1024, or 0 for one on each processor.")
        with self._access() as handle:
            if self._is_running:
                raise InputError("a run is under way. Call configure() before steps().")
            handle.ask("set_output", None if output is None else os.path.abspath(output))
            handle.ask("set_threads", threads)
            handle.ask("set_progress", progress)

    def vary(self, *parameters: str) -> None:
        """Declares parameters before a run, so that the first gradient() by them need not repeat it."""
        with self._access():
            self._check_parameters(parameters)
            self._declared.update(parameters)

    # Solving it

    def solve(self) -> None:
        """One solve by Newton's method from the present values. After a failure they are as they were."""
        with self._access(reads=True) as handle:
            if self._is_running:
                raise InputError("a run is under way. Leave the loop over steps() before solve().")
            handle.work("solve")
            if self._origin is not Origin.RUN:
                self._note_change()
                self._origin = Origin.SOLVE
            self._was_run = self._origin is Origin.RUN
            self._reading.starts.clear()
            self._reading.is_at_start = False
            if Table(handle).has_point_state:
                warn("this problem remembers its loading, but solve() takes one step and adds nothing to "
                     "that history. To load it in turn, add [time] and set the loads in a loop over steps().")

    def adapt(self) -> bool:
        """Adapts the meshes once, as [adapt] says, and returns whether they have changed."""
        with self._access(reads=True) as handle:
            changed = c_bool()
            handle.call("adapt", byref(changed))
            if changed:
                self._note_change()
                self._reading.is_at_start = False
            return changed.value

    @contextlib.contextmanager
    def _running(self, live: Iterable[str], restart: FileName | None) -> Iterator[Job]:
        """A run from the beginning. However it ends, its trace and the parameters that it moved are kept."""
        handle = self._handle
        with self._access():
            handle.end_job()
            handle.ask("watch", Watcher(0), None)
            self._note_change()
            self._reading.rewind(live)
            first = {name: self[name] for name in self._reading.parameters}
            if restart is not None:
                handle.call("restart", os.path.abspath(restart))
            self._reading.is_at_start = False
            self._was_run = True
            job = self._run = handle.new_job("run")
        try:
            yield job
        finally:
            if handle.is_open and self._run is job and (job.result is not None or job.is_paused):
                self._end_run(first)

    def _end_run(self, first: dict[str, float]) -> None:
        with self._access() as handle:
            handle.end_job()
            self._trace = _arrays.read_trace(handle)
            self._reading.moved = {name: self[name] for name in first
                                   if name in self._trace and self[name] != first[name]}

    def run(self, *, restart: FileName | None = None) -> None:
        """All the studies of the file, as `brio run`: from the beginning, or from a checkpoint."""
        with self._access() as handle, self._running(self._declared, restart) as job:
            handle.advance(job)
            self._origin = Origin.RUN
            self._results = _arrays.read_results(handle)

    def steps(self, *, vary: str | Iterable[str] | None = None,
              restart: FileName | None = None) -> Generator[State, None, None]:
        """As run(), but it waits after each step, while the program reads the problem and sets its fields.

        The program may also set the parameters in `vary`, by default all that are not read once.
        """
        live = list(self) if vary is None else _list_of(vary)
        self._check_parameters(live)
        with self._running(self._declared.union(live), restart) as job:
            watcher = Watcher(lambda _: job.pause())
            self._handle.ask("watch", watcher, None)
            while (state := self._step(job)) is not None:
                if state.step > 0 or not Table(self._handle).marches:
                    yield state
            self._results = _arrays.read_results(self._handle)

    def _step(self, job: Job) -> State | None:
        """The next state that the run records; None at its end."""
        with self._access() as handle:
            if job.is_cancelled:
                raise Error("this loop over steps() cannot go on, since another run has begun.")
            handle.advance(job)
            self._origin = Origin.STEPS
            row = _arrays.read_trace(handle, only_last=True)
            return State({name: float(column[0]) for name, column in row.items()}) if job.is_paused else None

    def stop(self) -> None:
        """From another thread: makes the solve or the run that is under way raise Stopped."""
        self._handle.stop()

    def gradient(self, of: str, by: str | Iterable[str]) -> dict[str, float]:
        """The derivatives of a result, or a formula in results, by parameters. It solves first if need be."""
        names = list(dict.fromkeys(_list_of(by)))
        with self._access(reads=True) as handle:
            self.vary(*names)
            if self._origin is Origin.STEPS:
                raise InputError("there is no gradient after steps(), since the program may have steered the "
                                 "run. Call run() first.")
            if self._origin is Origin.GUESS or not self._reading.live.issuperset(names) or \
                    not handle.ask("is_solved"):
                self._solve_with(names)
            derivatives = (c_double * len(names))()
            if names:
                handle.work("gradient", of, ", ".join(names), derivatives)
            return dict(zip(names, derivatives))

    def _solve_with(self, names: list[str]) -> None:
        """Solves in the way that was last used, with these parameters live."""
        self._reading.make_live(self._reading.live.union(names))
        self._reading.read()
        for name in set(names) & set(self._reading.read_once):
            self._declared.discard(name)
            raise InputError(f"there is no gradient by {name}. {self._reading.read_once[name]}")
        if self._was_run or Table(self._handle).marches:
            self.run()
        else:
            self.solve()

    # Reading it

    @property
    def results(self) -> dict[str, float]:
        """The quantities, the global unknowns and the results of studies: all that `brio run` prints."""
        with self._access(reads=True) as handle:
            if self._origin is Origin.GUESS:
                warn("these are the results of a guess, since the problem has not been solved as it is now. "
                     "Call solve() or run() first.")
            return _arrays.Results(self._results or _arrays.read_results(handle))

    @property
    def trace(self) -> dict[str, Array]:
        """The columns of trace.csv, for the last run or the one that is under way."""
        with self._access() as handle:
            if self._is_running:
                return _arrays.read_trace(handle)
            return _arrays.Trace((name, column.copy()) for name, column in self._trace.items())

    def points(self, name: str) -> Array:
        """Where the nodes of a field are now, a row for each."""
        with self._access(reads=True) as handle:
            return _arrays.read_field(handle, name).points

    def field(self, name: str) -> NDArray[Any]:
        """The values of a field at those nodes: a number for each, or a row of components."""
        with self._access(reads=True) as handle:
            return _arrays.read_field(handle, name).values

    def set_field(self, name: str, values: ArrayLike) -> None:
        """Writes a field: a guess for solve(), the initial state for a run, or data.

        Pinned nodes keep the values of their conditions, unless all are pinned: such a field is data.
        """
        with self._access(reads=True) as handle:
            field = _arrays.read_field(handle, name)
            fitted = _arrays.fit_to_field(name, field, values)
            self._note_change()
            _arrays.write_field(handle, name, fitted)
            if not self._is_running:
                (self._reading.data if field.is_data else self._reading.starts)[name] = fitted

    @overload
    def evaluate(self, formula: str) -> float: ...

    @overload
    def evaluate(self, formula: str, points: ArrayLike, *, strict: bool = True) -> Array: ...

    def evaluate(self, formula: str, points: ArrayLike | None = None, *,
                 strict: bool = True) -> float | Array:
        """A formula at each of the points, or without them one that needs none.

        A point outside the mesh is an error; or with `strict=False`, it gives NaN.
        """
        with self._access(reads=True) as handle:
            if points is None:
                return _arrays.read_value(handle, formula)
            return _arrays.evaluate_anyhow(handle, formula, points, strict)

    @property
    def unknowns(self) -> Array:
        """The values that no condition holds, in the order of residual() and jacobian(). It can be set."""
        with self._access(reads=True) as handle:
            return Table(handle).unknowns()

    @unknowns.setter
    def unknowns(self, values: ArrayLike) -> None:
        with self._access(reads=True) as handle:
            if self._is_running:
                raise InputError("a run is under way. Use set_field(), which moves the history too.")
            Table(handle).set_unknowns(_arrays.finite_array("the unknowns", values))
            self._note_change()
            self._reading.is_at_start = False

    def residual(self) -> Array:
        """F at the present values."""
        with self._access(reads=True) as handle:
            return Table(handle).residual()

    def jacobian(self, shift: float = 0) -> "csr_matrix":
        """dF/du + shift dF/d(du/dt) + shift^2 dF/d(d2u/dt2), at the present values."""
        with self._access(reads=True) as handle:
            if shift != 0 and not Table(handle).marches and not self._is_running:
                handle.call("keep_rates", True)
                self._reading.read()
            return Table(handle).jacobian(shift)

    def plot(self, what: str, ax: "Axes | None" = None, **style: Any) -> "Axes":
        """Draws a field, an equation's output or a formula with Matplotlib, and returns the axes."""
        from ._plot import plot
        with self._access(reads=True) as handle:
            return plot(handle, what, ax, style)

    def profile(self) -> str:
        """A table of where the time has gone."""
        with self._access() as handle:
            return str(handle.ask("profile").decode())
