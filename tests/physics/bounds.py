"""Fields with a lower or an upper bound."""
import math

from harness import assert_close, cases, fails, run, run_unwarned

# u'' = f above a floor at -d. With a = 1 - sqrt(2 d/f), u = f (|x| - a)^2/2 - d for |x| > a.
STRING = """[parameters]
f = 2
d = 0.25
[mesh]
plugin = box
from = -1
to = 1
cells = 256
[field u]
element = q1
lower = -d
[equation]
plugin = unsteady-heat
unknown = u
source = f
[dirichlet]
on = boundary
u = 0
[quantity height]
value = u
at = 0.75
"""
HEIGHT = -3 / 16


@cases(64, 1024, 4096)
def test_a_string_on_a_floor(cells):
    result = run_unwarned(STRING, f"mesh/cells={cells}")
    assert_close(result["height"], HEIGHT, 1e-9)
    assert result.column("newton")[-1] <= 40


def test_a_ceiling():
    assert_close(run(STRING, "f=-2", "field/u/lower=-infinity", "field/u/upper=d")["height"], -HEIGHT, 1e-9)


def test_adaptation():
    result = run(STRING, "mesh/cells=6", "field/u/element=q2", "adapt/steps=6", "adapt/max-error=1e-5")
    assert_close(result["height"], HEIGHT, 1e-4)


def test_two_ranks():
    assert_close(run(STRING, ranks=2)["height"], HEIGHT, 1e-9)


def test_a_march_settles_on_the_floor():
    result = run(STRING + "[quantity least]\nmin = u\n", "time/step=0.05", "time/end=2")
    assert_close(result["height"], HEIGHT, 1e-7)
    assert min(result.column("least")) >= -0.25 - 1e-12


def test_a_floor_that_rises():
    result = run(STRING, "field/u/lower=t - d - x^2", "time/step=0.05", "time/end=0.5",
                 "quantity/height/at=0")
    assert_close(result["height"], 0.25, 1e-9)


def test_disturbances_vanish_where_the_bound_holds():
    """Each free part has the length 1/2."""
    result = run(STRING + "[eigen]\n")
    assert_close(result["growth_1"], -4 * math.pi ** 2, 1e-3)


def test_gradients():
    """The height is f/32 - sqrt(2 d f)/4."""
    result = run(STRING + "[gradient]\nof = height\nby = f, d\n")
    assert_close(result["height_by_f"], -1 / 32, 1e-4)
    assert_close(result["height_by_d"], -1 / 2, 1e-4)


@cases((1, "field/u/upper=-1", "Check both formulas"), (2, "field/u/lower=height", "cannot follow"),
       (2, "field/u/lower=0, 1", "lower"))
def test_misuse(status, setting, message):
    fails(status, STRING, setting, saying=message)
