"""The commands that the manual shows, and its generated page."""
import math
import re
from pathlib import Path

from harness import BUILD, PROBLEMS, SANITIZED, SOURCE, Skip, assert_close, cases, run
from tools import make_variable, succeed

BLOCK = re.compile(r"^(?:<!-- (?P<mark>[^\n]*?) -->\n+)?```(?P<language>\S*)\n(?P<body>.*?)^```$",
                   re.MULTILINE | re.DOTALL)
EXACT = re.compile(r"^\[(?:quantity|unknown) (\w+)\] +# exact: (.*)$", re.MULTILINE)
ALSO_EXACT = re.compile(r"# prints (\w+), exact: (.*)$", re.MULTILINE)


def script_of(page):
    """One shell script of a page's `sh` blocks and named files, so that a `cd` lasts as a reader's does."""
    lines = []
    for block in BLOCK.finditer(page):
        mark = block["mark"] or ""
        if mark.startswith("file: "):
            name = mark.removeprefix("file: ")
            lines += [f"mkdir -p \"$(dirname '{name}')\"",
                      f"cat >'{name}' <<'END-OF-THE-FILE'\n{block['body']}END-OF-THE-FILE"]
        elif block["language"] == "sh" and mark != "not run":
            lines += [block["body"], "test $? = 0"]  # set -e overlooks a failure in `a && b`
    return "\n".join(lines)


def follow(page):
    """Does what the page says, and returns all that it prints."""
    script = script_of(page)
    assert script, "the page has no commands"
    Path("problems").symlink_to(PROBLEMS)
    Path("build").symlink_to(BUILD)
    return succeed("bash", "-e", "-x", "-c", script)


def read_page(name):
    if not (SOURCE / name).exists():
        raise Skip(f"there is no {name}")
    return (SOURCE / name).read_text(encoding="utf-8")


@cases("README.md", "docs/first-problem.md", "docs/first-plugin.md", "docs/studies.md", "docs/response.md",
       "docs/deflation.md", "docs/orbits.md", "docs/converge.md", "docs/eigenvalues.md")
def test_commands_of(name):
    if SANITIZED:
        raise Skip("the pages build without the sanitizers")
    follow(read_page(name))


def files_of(name):
    """The text of each file that a page shows, by its name."""
    blocks = BLOCK.finditer(read_page(name))
    return {block["mark"].removeprefix("file: "): block["body"] for block in blocks
            if (block["mark"] or "").startswith("file: ")}


RECIPES = {**files_of("docs/recipes.md"), **files_of("docs/coordinates.md"), **files_of("docs/inelastic.md")}


@cases(*[name for name in RECIPES if name.endswith(".ini")])
def test_recipe(name):
    for other, text in RECIPES.items():
        Path(other).write_text(text, encoding="utf-8")
    text = RECIPES[name]
    results = run(text).values
    exact = {result: eval(formula, dict(vars(math)))
             for result, formula in EXACT.findall(text) + ALSO_EXACT.findall(text)}
    assert exact and exact.keys() == results.keys(), "each result needs its exact value"
    for result, value in exact.items():
        assert_close(results[result], value, 1e-4)


def test_stokes_example_builds_by_the_line_shown():
    if SANITIZED:
        raise Skip("the pages build without the sanitizers")
    page = "docs/writing-plugins.md"
    Path("stokes.c").write_text(files_of(page)["stokes.c"], encoding="utf-8")
    line = re.search(r"^    (cc .*)$", read_page(page), re.MULTILINE)[1]
    succeed("bash", "-c", line.replace("mine", "stokes"))
    assert "has exact derivatives" in succeed("brio", "verify", "stokes.so")


def test_links_lead_to_files_that_are_installed():
    pages = [SOURCE / "README.md", *SOURCE.glob("docs/*.md")]
    targets = [(page.parent / link).resolve().relative_to(SOURCE) for page in pages
               for link in re.findall(r"\]\(([^):#]+)[)#]", page.read_text(encoding="utf-8"))]
    outside = [target for target in targets
               if target.parts[0] not in ("README.md", "docs", "examples") or not (SOURCE / target).exists()]
    assert targets and not outside, outside


def test_pages_are_followed_in_order():
    page = ("```sh\nmkdir here && cd here\n```\n<!-- file: a/b.txt -->\n```ini\n$kept\n```\n"
            "<!-- not run -->\n```sh\nfalse\n```\n```\nfalse\n```\n```sh\ncat ../here/a/b.txt\n```\n")
    assert follow(page) == "$kept\n"


@cases("false\ntrue", "false && true")
def test_a_failing_command_is_noticed(commands):
    try:
        follow(f"```sh\n{commands}\n```\n```sh\ntrue\n```\n")
    except AssertionError as error:
        assert "ended with 1" in str(error)
    else:
        raise AssertionError("the page passed")


def test_plugin_reference_is_up_to_date():
    page = read_page("docs/plugins.md")
    if make_variable("LEFT_OUT"):
        raise Skip("not every plugin was built")
    assert page == succeed("brio", "inspect", "--markdown"), "it is stale: run `make update-reference`"
