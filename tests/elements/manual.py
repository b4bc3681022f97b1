"""The shipped problems of these elements, and the examples in their pages of the manual."""
import math
import re
import runpy
import sys

from harness import SANITIZED, SOURCE, Skip, assert_close, cases, run_unwarned
from references import assert_references_hold, runs_of

sys.path.append(str(SOURCE / "tests" / "release"))
MANUAL = runpy.run_path(str(SOURCE / "tests" / "release" / "manual.py"))
FILES = {**MANUAL["files_of"]("docs/elements.md"), **MANUAL["files_of"]("docs/discontinuous.md")}


@cases(*runs_of("elements-and-faces"))
def test_reference(file, settings):
    assert_references_hold(file, settings)


@cases(*[name for name in FILES if name.endswith(".ini")])
def test_example(name):
    exact = MANUAL["EXACT"].findall(FILES[name]) + MANUAL["ALSO_EXACT"].findall(FILES[name])
    result = run_unwarned(FILES[name])
    assert exact
    for quantity, formula in exact:
        assert_close(result[quantity], eval(formula, dict(vars(math))), 1e-4)


def printed_by(page, name):
    if SANITIZED:
        raise Skip("the pages build without the sanitizers")
    text = MANUAL["follow"](MANUAL["read_page"](page))
    return float(re.search(rf"^{name} = (\S+)$", text, re.MULTILINE)[1])


def test_element_of_a_user_holds_the_flow_in_layers():
    assert_close(printed_by("docs/elements.md", "flux_squared"), 5000.5, 1e-10)


def test_equation_of_a_user_radiates_across_a_gap():
    """The slabs have the resistances 1/2 and 1/8."""
    flow = printed_by("docs/discontinuous.md", "flow")
    assert_close((1 - flow / 2)**4 - (flow / 8)**4, flow, 1e-8)
