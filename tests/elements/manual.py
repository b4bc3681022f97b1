"""The shipped problems of these elements, and the examples in their pages of the manual."""
import math
import re
import runpy
import subprocess
import sys
from pathlib import Path

from harness import SANITIZED, SOURCE, Skip, assert_close, brio, cases, run_unwarned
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


@cases(("{{1, 1}, {1, 1},", "{{1, 0.9}, {1, 1},", "has directions that neighbours can share"),
       ("BRIO_CONTRAVARIANT", "BRIO_COVARIANT", "is as smooth as it says"),
       ("{0.75, 0}}};", "{0.7, 0}}};", "has nodes that lie symmetrically"),
       (".degree = 1", ".degree = 2", "holds each polynomial"),
       (" + c[2] * derivative[1]", "", "has exact first and second derivatives"),
       (", .directions = normals", "", "describes its basis"))
def test_verify_fails_a_vector_element_with_a_change_from(old, new, title):
    if SANITIZED:
        raise Skip("the pages build without the sanitizers")
    assert old in FILES["bdm.c"]
    Path("bdm.c").write_text(FILES["bdm.c"].replace(old, new), encoding="utf-8")
    subprocess.run(["cc", "-shared", "-fPIC", f"-I{SOURCE}/sdk/include", "bdm.c", "-o", "bdm.so"], check=True)
    report = brio("verify", "./bdm.so").stdout
    assert re.search(f"^not ok .* {title}", report, re.MULTILINE), report
