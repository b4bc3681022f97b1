"""The projects of examples/ and of brio new, built outside the tree against the SDK alone."""
import shutil
from pathlib import Path

from harness import BUILD, SANITIZED, SOURCE, Skip, cases, long
from projects import KINDS, assert_passes, command, make, need_program

EXAMPLES = sorted(path.parent.name for path in (SOURCE / "examples").glob("*/check.sh"))


def copy_examples():
    shutil.copytree(SOURCE / "examples", "examples", ignore=shutil.ignore_patterns("*.so", "*.out", "study"))
    command("chmod", "-R", "u+w", "examples")


def check_example(name, sdk, optimisation=""):
    flags = f"{optimisation} -Wall -Wextra -Werror"
    assert_passes(make(f"examples/{name}", "check", f"CFLAGS={flags}", f"CXXFLAGS={flags}",
                       env={"PKG_CONFIG_PATH": str(sdk)}))


@cases(*EXAMPLES)
def test_against_the_build_tree(name):
    if name == "minimal-surface":
        need_program("g++")
    if name == "bratu-study" and SANITIZED:
        raise Skip("a plain program cannot link a sanitized library")
    copy_examples()
    check_example(name, BUILD, "-O0")


@long
def test_against_an_installed_brio():
    need_program("g++")
    prefix = Path("prefix").resolve()
    installed = make(BUILD, "install", f"prefix={prefix}")
    assert installed.returncode == 0, installed.stderr
    sdk = next(prefix.rglob("brio-sdk.pc")).parent
    assert str(SOURCE) not in (sdk / "brio-sdk.pc").read_text() + (sdk / "brio.pc").read_text()

    copy_examples()
    for name in EXAMPLES:
        check_example(name, sdk)
    for kind in KINDS:
        assert command(prefix / "bin" / "brio", "new", kind, f"my-{kind}").returncode == 0
        assert str(BUILD) not in Path(f"my-{kind}/Makefile").read_text()
        assert_passes(make(f"my-{kind}", "check"))
