"""A brio_problem of the C API, whose results become exceptions and whose warnings become Python's."""
import functools
import itertools
import re
import threading
from typing import Any

from ._job import Job
from ._library import library
from .errors import Error, InputError, SolveError, Stopped, WriteError, warn

ERRORS: dict[int, type[Error]] = {2: InputError, 3: WriteError, 4: Stopped}


def error_of(result: int, message: bytes) -> Error:
    """The advice of a message names Python's methods and arguments in place of C's and the command's."""
    text = re.sub(r"brio_problem_(\w+\(\))", r"Problem.\1", message.decode(errors="replace"))
    text = re.sub(r"add --restart (.*)", r'call run(restart="\1")', text)
    return ERRORS.get(result, SolveError)(text)


def encode(argument: Any) -> Any:
    if not isinstance(argument, str):
        return argument
    if "\0" in argument:
        raise InputError(f"{argument!r} has a NUL character. Remove it.")
    return argument.encode(errors="surrogateescape")


class Handle:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.job: Job | None = None
        self._address = library.brio_problem_new()
        self._warning_count = 0
        self.ask("set_warnings", False)

    def close(self) -> None:
        if self.job:
            self.job.cancel()
        if self.lock.acquire(blocking=False):  # or else the interpreter is ending under another thread
            library.brio_problem_free(self._address)
            self._address = None
            self.lock.release()

    @property
    def is_open(self) -> bool:
        return self._address is not None

    def _bind(self, name: str, *arguments: Any) -> "functools.partial[Any]":
        if not self.is_open:
            raise Error("the problem has been freed, since the interpreter is ending.")
        function = getattr(library, f"brio_problem_{name}")
        return functools.partial(function, self._address, *map(encode, arguments))

    def ask(self, name: str, *arguments: Any) -> Any:
        """What brio_problem_NAME returns."""
        if self.job and not self.job.is_paused:
            self.end_job()  # a second Ctrl-C has left it running
        return self._bind(name, *arguments)()

    def check(self, result: int | None) -> None:
        if result:
            raise error_of(result, self.ask("message"))

    def call(self, name: str, *arguments: Any) -> None:
        self.check(self.ask(name, *arguments))

    def names(self, name: str, first: int = 0) -> list[str]:
        """All that a function of an index gives before NULL."""
        found = itertools.takewhile(bool, (self.ask(name, index) for index in itertools.count(first)))
        return [text.decode(errors="replace") for text in found]

    def stop(self) -> None:
        self._bind("stop")()

    def new_job(self, name: str, *arguments: Any) -> Job:
        self.end_job()
        return Job(self._bind(name, *arguments), self.stop)

    def advance(self, job: Job) -> None:
        """Lets a job go on until it pauses or ends. Ctrl-C stops it, and is then raised."""
        self.job = job
        try:
            job.advance()
            if job.result is not None:
                self.job = None
                self.check(job.result)
        finally:
            if not job.is_paused:
                self.end_job()

    def end_job(self) -> None:
        if self.job:
            self.job.cancel()
        self.job = None
        self._bind("go_on")()  # forgets a request to stop that has come too late

    def work(self, name: str, *arguments: Any) -> None:
        """As call(), for a function that may take long."""
        self.advance(self.new_job(name, *arguments))

    def pass_on_warnings(self) -> None:
        if self.job and not self.job.is_paused:
            return
        for text in self.names("warning", self._warning_count):
            self._warning_count += 1
            warn(text)
