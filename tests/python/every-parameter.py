"""A parameter that is changed in place must give the equations that another reading of the file gives."""
import warnings

import numpy as np

from harness import PROBLEMS, Skip, cases, long
from package import assert_near, brio, shipped

STEADY = [path.name for path in sorted(PROBLEMS.glob("*.ini")) if "\n[time]" not in path.read_text()]


def compare(file, name):
    """Returns whether the parameter could be compared."""
    live = shipped(file)
    first = live[name]
    value = first * 1.03 if first else 0.03
    try:
        fresh = shipped(file, **{name: repr(value)})  # text is never live
        state = fresh.unknowns + 1e-4 * np.sin(np.arange(len(fresh.unknowns)))
        fresh.unknowns = state
        expected = fresh.residual()
    except brio.Error:
        return False
    live[name] = first
    live.residual()
    live[name] = value
    live.unknowns = state
    assert_near(live.residual(), expected, 1e-7 * np.abs(expected).max())
    return True


def compare_all(file):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", brio.ProblemWarning)
        try:
            names = list(shipped(file))
        except brio.InputError as error:
            raise Skip(str(error).splitlines()[0]) from None
        faults = {}
        for name in names:
            try:
                compare(file, name)
            except AssertionError as error:
                faults[name] = error
    assert not faults, faults


@cases("fish-free.ini", "convection.ini")
def test_the_parameters_of(file):
    compare_all(file)


@long
@cases(*STEADY)
def test_all_the_parameters_of(file):
    compare_all(file)
