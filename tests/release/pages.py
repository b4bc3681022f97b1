"""The examples in the manual's pages on physics, Gmsh and the C API, against their exact answers."""
import math
import shutil
from pathlib import Path

from harness import SANITIZED, Skip, assert_close, cases, run_unwarned
from manual import ALSO_EXACT, EXACT, files_of, follow, read_page

PAGES = ("moving-boundaries", "solids", "helmholtz", "contact", "meshes-gmsh", "c-api")
FILES = {name: text for page in PAGES for name, text in files_of(f"docs/{page}.md").items()}


@cases(*[name for name in FILES if name.endswith(".ini")])
def test_example(name):
    if ".geo" in FILES[name] and not shutil.which("gmsh"):
        raise Skip("it needs gmsh")
    for other, text in FILES.items():
        Path(other).write_text(text, encoding="utf-8")
    results = run_unwarned(FILES[name]).values
    exact = dict(EXACT.findall(FILES[name]) + ALSO_EXACT.findall(FILES[name]))
    assert exact and exact.keys() == results.keys(), "each result needs its exact value"
    for result, formula in exact.items():
        assert_close(results[result], eval(formula, dict(vars(math))), 1e-4)


def test_program_follows_the_lower_branch_of_bratu():
    """u(1/2) = 2 log cosh(q/4), where q = sqrt(2 lambda) cosh(q/4)."""
    if SANITIZED:
        raise Skip("the pages build without the sanitizers")
    rows = [line.split() for line in follow(read_page("docs/c-api.md")).splitlines()]
    assert len(rows) == 3
    for strength, middle in rows:
        stretch = math.exp(float(middle) / 2)
        assert_close(4 * math.acosh(stretch), math.sqrt(2 * float(strength)) * stretch, 1e-3)
