"""The Jacobian of every shipped problem against finite differences."""
from harness import PROBLEMS, assert_jacobian_agrees, cases


@cases(*sorted(path.name for path in PROBLEMS.glob("*.ini")))
def test_jacobian_of(file):
    assert_jacobian_agrees(file)
