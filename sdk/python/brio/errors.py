"""What the package raises, and what it warns with."""
import sys
import warnings


class Error(Exception):
    """Any failure, with Brio's message. The problem can still be used."""


class InputError(Error, ValueError):
    """A mistake in the problem file, in a formula or in an argument."""


class UnknownName(InputError, KeyError):
    """There is no result, column or parameter of that name."""

    def __str__(self) -> str:
        return str(self.args[0])


class SolveError(Error):
    """Newton's method, a linear solver or a study has failed."""


class WriteError(Error):
    """A file could not be written."""


class Stopped(Error):
    """Another thread has called Problem.stop()."""


class ProblemWarning(UserWarning):
    """Something that may make an answer wrong."""


def warn(message: str) -> None:
    """Warns at the line that has called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith(("brio.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ProblemWarning, stacklevel=level)
