"""The shipped problems against other programs' answers, exact ones and published ones."""
from harness import cases, long
from references import assert_references_hold, runs_of


@cases(*runs_of("core", "fluids", "solids", "moving", "surfaces", "tutorials"))
def test_reference(file, settings):
    assert_references_hold(file, settings)


@long
@cases(*runs_of("scale", "large-surfaces"))
def test_large_reference(file, settings):
    assert_references_hold(file, settings)
