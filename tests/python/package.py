"""The package of the build tree, and the problems that its tests share."""
import contextlib
import importlib
import os
import sys
import warnings

import numpy as np

from harness import BUILD, PROBLEMS, SANITIZED

if SANITIZED:
    print("1..0 # SKIP a plain interpreter cannot load a sanitized library")
    sys.exit()

ENVIRONMENT = {"PYTHONPATH": str(BUILD / "python"), "MPLBACKEND": "agg", "OPENBLAS_NUM_THREADS": "1",
               "PYTHONDONTWRITEBYTECODE": "1"}
os.environ.update(ENVIRONMENT)
sys.path.insert(0, ENVIRONMENT["PYTHONPATH"])
brio = importlib.import_module("brio")
warnings.simplefilter("error", brio.ProblemWarning)

# u = f x (L - x)/(2 k), whose integral is f L^3/(12 k). Its elements hold it exactly.
ROD = """
[parameters]
L = 1
k = 1
f = 2
n = 8
[mesh]
plugin = box
to = L
cells = n
[field u]
element = q2
[equation]
plugin = unsteady-heat
unknown = u
conductivity = k
source = -f
[dirichlet]
on = boundary
u = 0
[quantity total]
integral = u
"""
COOLING = ROD.replace("f = 2", "f = 0").replace("n = 8", "n = 32") + """
[time]
plugin = bdf2
step = 0.002
end = 0.2
"""


def with_data(text):
    """The rod, with its source times a field q that is pinned everywhere."""
    blocks = "plugin = blocks\npoint A = 0\npoint B = L\nblock rod = A B"
    return text.replace("plugin = box\nto = L", blocks).replace("source = -f", "source = -f*q") + \
        "[field q]\nelement = q2\n[dirichlet data]\non = rod\nq = 0\n"


def shipped(name, **settings):
    return brio.Problem(PROBLEMS / name, **settings)


def assert_near(values, expected, bound):
    assert np.shape(expected) in ((), np.shape(values)), (np.shape(values), np.shape(expected))
    error = np.max(np.abs(np.subtract(values, expected)))
    assert error <= bound, f"the error is {error}, above {bound}"


def count_of(problem, phase):
    """How often the problem has gone through a phase of its profile."""
    return int(next(line for line in problem.profile().splitlines() if line.startswith(phase)).split()[-1])


@contextlib.contextmanager
def raises(kind, *texts):
    try:
        yield
    except kind as error:
        assert all(text in str(error) for text in texts), f"{texts} are not all in: {error}"
    else:
        raise AssertionError(f"there was no {kind.__name__}")
