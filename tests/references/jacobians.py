"""The Jacobian of every shipped problem against finite differences."""
from harness import PROBLEMS, assert_jacobian_agrees, cases

# fluid-load leaves out the reaction times the second derivative of the wall's position, which a turn has.
INEXACT = {"jeffery-orbit.ini"}


@cases(*sorted({path.name for path in PROBLEMS.glob("*.ini")} - INEXACT))
def test_jacobian_of(file):
    assert_jacobian_agrees(file)
