"""Brio, a finite-element framework for coupled nonlinear problems with moving boundaries.

    problem = brio.Problem("cavity.ini", Re=100)
    problem.solve()
    problem.results["energy"]

The manual's page python.md has examples and a reference.
"""
from ._library import library
from .errors import Error, InputError, ProblemWarning, SolveError, Stopped, UnknownName, WriteError
from .problem import Problem
from .state import State

__version__: str = library.brio_version().decode()
__all__ = ["Error", "InputError", "Problem", "ProblemWarning", "SolveError", "State", "Stopped",
           "UnknownName", "WriteError"]
