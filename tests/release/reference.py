"""The manual's pages on problem files: their examples, the messages that they quote, and their keys."""
import math
import re
import runpy
import sys
from pathlib import Path

from harness import SOURCE, assert_close, cases, fails, run_unwarned
from tools import succeed

MANUAL = runpy.run_path(str(SOURCE / "tests" / "release" / "manual.py"))
read_page = MANUAL["read_page"]

PAGES = ["problem-files", "formulas", "tables", "meshes", "fields", "time", "continuation", "adaptivity",
         "boundaries", "flows"]
FILES = {name: text for page in PAGES for name, text in MANUAL["files_of"](f"docs/{page}.md").items()}
NEWTON = read_page("docs/newton.md")
BRATU = NEWTON.split("```ini\n")[1].split("```")[0]


@cases(*[name for name in FILES if name.endswith(".ini")])
def test_example(name):
    for other, text in FILES.items():
        Path(other).write_text(text, encoding="utf-8")
    results = run_unwarned(FILES[name]).values
    exact = dict(MANUAL["EXACT"].findall(FILES[name]) + MANUAL["ALSO_EXACT"].findall(FILES[name]))
    assert exact and exact.keys() == results.keys(), "each result needs its exact value"
    for result, formula in exact.items():
        assert_close(results[result], eval(formula, dict(vars(math))), 1e-4)


def test_the_example_with_no_solution_fails_and_leaves_a_picture():
    fails(1, BRATU, saying="Newton failed")
    assert Path("out/failure.vtu").exists() and Path("out/failure-u_residual.png").exists()


def line(source, more=""):
    """u'' = source, with no condition unless `more` has one."""
    return ("[mesh]\nplugin = box\ncells = 4\n[field u]\nelement = q2\n"
            f"[equation]\nplugin = poisson\nunknown = u\nsource = {source}\n{more}")


PIN = "[dirichlet]\non = left\nu = 0\n"
TWO_PIECES = line(1, PIN).replace("plugin = box", "plugin = blocks\npoint A = 0\npoint B = 1\npoint C = 2\n"
                                  "point D = 3\nblock a = A B\nblock b = C D\nboundary left = A")

# Each message, with a problem that has the cause which the page gives for it.
CAUSES = {
    "is fixed only up to a constant; pin it at one point": line(1),
    "is fixed only up to a constant on the piece of the mesh": TWO_PIECES,
    "where the terms that fix the level of": line("u^4 - 1"),
    "No equation tests": line(1, PIN + "[unknown a]\nresidual = a^2 - 1\n"),
    "No equation depends on": line("1 + a*u", PIN + "[unknown a]\nresidual = u(1) - 1\n"),
    "it has not converged in": line("exp(u)", PIN + "[newton]\nmax-iterations = 1\n"),
    "the line search found no step that leads nearer to a solution": BRATU + "[newton]\nline-search = yes\n",
    "is NaN or infinite at": line("log(u)", PIN),
    "the Jacobian is NaN or infinite in the equation for": line("asin(1 + u)", PIN),
    "the initial value of": line(1, PIN).replace("q2", "q2\ninitial = sqrt(x - 0.5)"),
}


@cases(*CAUSES)
def test_a_cause_gives_the_message(words):
    assert f"`{words}`" in NEWTON
    fails(1, CAUSES[words], "output/formats=none", saying=words)


def test_each_quoted_message_is_in_the_kernel():
    tables = re.findall(r"^\| the message says .*?\n\n", NEWTON, re.MULTILINE | re.DOTALL)
    first_cells = re.findall(r"^\| (`.*?) \|", "".join(tables), re.MULTILINE)
    quoted = re.findall(r"`(.*?)`", " ".join(first_cells))
    code = "".join(path.read_text(encoding="utf-8") for path in SOURCE.glob("kernel/*/*.c"))
    joined = re.sub(r'"\s+"', "", code)
    assert quoted and not [words for words in quoted if words not in joined]


def test_the_page_of_keys_is_up_to_date():
    made = succeed(sys.executable, SOURCE / "docs" / "make-keys.py")
    assert read_page("docs/keys.md") == made, "it is stale: run `make update-reference`"


@cases("field v", "unknown a", "quantity q", "newton", "sample s", "plugins")
def test_the_command_takes_the_keys_that_are_listed_for(heading):
    table = read_page("docs/keys.md").split(f"## `[{heading.split()[0]}")[1].split("##")[0]
    message = fails(2, f"{line(1, PIN)}[{heading}]\nnonsense = 1\n", saying="takes: ")
    taken = message.split("takes: ")[1].strip().split(", ")
    assert sorted(taken) == sorted(re.findall(r"^\| `(.*?)`", table, re.MULTILINE))
