"""The commands that the manual shows, and its generated page."""
import re
from pathlib import Path

from harness import BUILD, PROBLEMS, SANITIZED, SOURCE, Skip, cases
from tools import make_variable, succeed

BLOCK = re.compile(r"^(?:<!-- (?P<mark>[^\n]*?) -->\n+)?```(?P<language>\S*)\n(?P<body>.*?)^```$",
                   re.MULTILINE | re.DOTALL)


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


@cases("README.md", "docs/first-problem.md", "docs/first-plugin.md")
def test_commands_of(name):
    if SANITIZED:
        raise Skip("the pages build without the sanitizers")
    follow(read_page(name))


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
