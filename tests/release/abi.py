"""Today's headers, library and kernel against the record of each release; see docs/abi.md."""
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path

from harness import BUILD, SOURCE, Skip, assert_close, brio, cases, fails, run
from tools import make_variable, succeed

HERE = SOURCE / "tests" / "release"
INCLUDE = SOURCE / "sdk" / "include"
RELEASES = sorted(path.name for path in HERE.glob("abi-*"))

SHORT_PROBLEM = """
[plugins]
path = .
[mesh]
plugin = box
cells = 3
[field u]
element = q2
[equation]
plugin = short
unknown = u
[dirichlet]
on = boundary
u = 0
[quantity middle]
value = u
at = 0.5
"""


def import_layouts():
    if sys.maxsize < 2**32:
        raise Skip("the record is of 64-bit machines")
    try:
        import layouts
    except ImportError as error:
        raise Skip("it needs python3-pyelftools") from error
    return layouts


@cases(*RELEASES)
def test_headers_have_only_grown_since(release):
    layouts = import_layouts()
    found = layouts.breaches(layouts.read(HERE / release / "layouts.txt"), layouts.measure(INCLUDE))
    assert not found, "\n".join(found)


def breaches_after(header, text, replacement, raises_minor):
    """What the comparison says of an edit to today's headers."""
    layouts = import_layouts()
    shutil.copytree(INCLUDE, "include", copy_function=shutil.copyfile)
    edits = [(header, text, replacement), ("plugin.h", "ABI_MINOR ", "ABI_MINOR 1 + ")]
    for name, old, new in edits[:1 + raises_minor]:
        path = Path("include", "brio", name)
        assert old in path.read_text(encoding="utf-8")
        path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    return "\n".join(layouts.breaches(layouts.measure(INCLUDE), layouts.measure("include")))


def test_comparison_allows_a_member_at_the_end():
    assert breaches_after("solver.h", "} brio_solver;", "int more; } brio_solver;", True) == ""


def test_comparison_asks_for_a_new_minor_version():
    assert "must rise" in breaches_after("solver.h", "} brio_solver;", "int more; } brio_solver;", False)


@cases(("solver.h", "bool distributed;", "bool distributed, more;", "within the old size"),
       ("solver.h", "bool distributed;", "", "brio_solver.distributed is gone"),
       ("solver.h", "double tolerance", "float tolerance", "brio_solver.solve was"),
       ("plugin.h", "} brio_option;", "int more; } brio_option;", "frozen"),
       ("plugin.h", "BRIO_KIND_MESH,", "BRIO_KIND_MORE, BRIO_KIND_MESH,", "BRIO_KIND_MESH was"),
       ("discrete.h", "    void (*set)(", "    void (*more)(void), (*set)(", "brio_discrete.set was"),
       ("equation-abi.h", "BRIO_SLOT_STEP = 58", "BRIO_SLOT_STEP = 60", "BRIO_SLOT_STEP was"),
       ("batch.h", '"tables"', '"table"', "BRIO_TABLES was"))
def test_comparison_refuses(header, text, replacement, saying):
    assert saying in breaches_after(header, text, replacement, True)


def describe_library():
    if not shutil.which("abidiff") or platform.machine() != "x86_64":
        raise Skip("it needs abigail-tools and x86-64")
    if "-g" not in make_variable("CFLAGS").split():
        raise Skip("the library has no debugging information")
    return succeed(HERE / "describe.sh", BUILD)


def compare_library(record, description):
    """The report of abidiff if a program would break, or nothing."""
    Path("today.abi").write_text(description, encoding="utf-8")
    process = subprocess.run(["abidiff", "--no-added-syms", record, "today.abi"], capture_output=True,
                             text=True, check=False)
    return f"status {process.returncode}: {process.stdout}{process.stderr}" if process.returncode else ""


@cases(*RELEASES)
def test_library_has_only_grown_since(release):
    report = compare_library(HERE / release / "libbrio.abi", describe_library())
    assert not report, report


def test_comparison_refuses_a_lost_parameter():
    description = describe_library()
    Path("before.abi").write_text(description, encoding="utf-8")
    changed = re.sub(r"<parameter [^>]* name='shown'/>", "", description)
    assert "brio_problem_set_progress" in compare_library("before.abi", changed)


def test_library_exports_only_the_api():
    symbols = succeed("nm", "--dynamic", "--defined-only", "--format=just-symbols",
                      BUILD / ".libs" / "libbrio.so").split()
    header = (INCLUDE / "brio" / "brio.h").read_text(encoding="utf-8")
    assert "brio_problem_run" in symbols
    assert [name for name in symbols if f"{name}(" not in header] == []


@cases(*sorted((path.parents[2].name, path.parent.name) for path in HERE.glob("abi-*/plugins/*/NAME.c")))
def test_plugin_built_with_the_headers_of(release, kind):
    """It still passes the tests that came with it, which compare it with exact results."""
    plugins = HERE / release / "plugins"
    for path in [*(plugins / "common").iterdir(), *(plugins / kind).iterdir()]:
        text = path.read_text(encoding="utf-8").replace("@NAME@", "old")
        Path(path.name.replace("NAME", "old")).write_text(text, encoding="utf-8")
    succeed("cc", "-shared", "-fPIC", f"-I{HERE / release / 'include'}", "old.c", "-o", "old.so", "-lm")
    assert "\nok " in succeed("sh", "check.sh")


def build_short(*flags):
    succeed("cc", "-shared", "-fPIC", f"-I{INCLUDE}", *flags, HERE / "short.c", "-o", "short.so")


def test_shorter_structs_load():
    build_short()
    assert_close(run(SHORT_PROBLEM)["middle"], -1 / 8, 1e-12)  # u = x (x - 1) / 2


@cases((1, 999), (2, 0))
def test_newer_abi_is_refused_by_name(major, minor):
    build_short(f"-DMAJOR={major}", f"-DMINOR={minor}")
    reason = f"built for ABI {major}.{minor}"
    fails(2, SHORT_PROBLEM, saying=["short.so", reason])
    listing = brio("list", env={"BRIO_PLUGIN_PATH": "."})
    assert listing.returncode == 0 and "poisson" in listing.stdout
    assert any("short.so" in line and reason in line for line in listing.stdout.splitlines())


@cases(*RELEASES)
def test_run_goes_on_from_the_checkpoint_of(release):
    problem = HERE / release / "heat.ini"
    restart = ["--restart", HERE / release / "checkpoint.brio"]
    continued = run(problem, "end=0.02", "heat=0", options=restart)
    unbroken = run(problem, "end=0.02", out="unbroken")
    assert continued.column("t")[-1] == unbroken.column("t")[-1]
    assert_close(continued["u_corner"], 0.5, 2e-3)  # age / (age + t)
    assert_close(continued["u_corner"], unbroken["u_corner"], 1e-5)
