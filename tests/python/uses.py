"""The examples and the manual's programs; the same calls from C; and the package as pip installs it."""
import inspect
import re
import subprocess
import sys
from pathlib import Path

from harness import BUILD, PROBLEMS, SOURCE, Skip, assert_close, long
from package import COOLING, brio


def succeed(*command, **options):
    process = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    assert process.returncode == 0, process.stdout[-2000:] + process.stderr[-2000:]
    return process.stdout


def printed_by(*command):
    lines = (line.split(" = ") for line in succeed(*command).splitlines())
    return {name: float(value) for name, value in lines}


def example(name):
    return printed_by(sys.executable, "-W", "error::UserWarning", SOURCE / "examples" / "python" / name)


def test_the_sweep():
    assert_close(example("sweep.py")["energy at 100"], 0.0188431071889531, 1e-6)  # FEniCSx's, on this mesh
    assert Path("sweep.png").exists()


def test_the_fit():
    found = example("fit.py")
    assert_close(found["k"], 0.5, 2e-3)
    assert_close(found["h"], 2, 2e-3)
    assert found["solves"] < 15


def test_the_controller():
    found = example("control.py")
    assert_close(found["middle"], 1, 1e-4)
    assert_close(found["power"], 8, 1e-4)


def test_the_manual():
    page = (SOURCE / "docs" / "python.md").read_text(encoding="utf-8")
    Path("problems").symlink_to(PROBLEMS)
    names = {}
    exec("".join(re.findall(r"^```python\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)),
         {"print": lambda *_: None}, names)
    assert names["bratu"].results["u_centre"] > 2 and names["rod"]["kappa"] == 0.1


def test_the_reference_has_every_public_name_and_argument():
    page = (SOURCE / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in brio.__all__ if not re.search(rf"`(brio\.)?{name}\b", page)] == []
    for kind in brio.Problem, brio.State:
        reference = page.partition(f"### brio.{kind.__name__}")[2].partition("\n##")[0]
        for name in (name for name in vars(kind) if name[0] != "_"):
            shown = " ".join(re.findall(rf"`(?:Problem\.)?{name}(?:\(.*?\))?`", reference))
            assert shown, f"{name} is missing"
            member = getattr(kind, name)
            arguments = set(inspect.signature(member).parameters) - {"self"} if callable(member) else set()
            assert arguments <= set(re.findall(r"\w+", shown)), f"an argument of {name} is missing"


def test_a_program_in_c():
    succeed("cc", SOURCE / "tests/python/steering.c", f"-I{SOURCE}/sdk/include", f"-L{BUILD}/.libs",
            "-lbrio", "-lm", f"-Wl,-rpath,{BUILD}/.libs", "-o", "steering")
    Path("rod.ini").write_text(COOLING)
    found = printed_by("./steering")
    assert_close(found["middle"], 0.138911, 1e-3)  # exp(-0.2 pi^2)
    assert_close(found["slope"], -1.973921 * 0.138911 * 0.636620, 1e-3)  # its integral's, by k
    assert_close(found["steered"], 0.227537, 6e-3)  # exp(-0.15 pi^2)
    assert (found["rows"], found["refusals"]) == (101, 3)


@long
def test_pip_installs_it_from_git():
    if not (SOURCE / ".git").exists():
        raise Skip("this is no git checkout")
    succeed(sys.executable, "-m", "venv", "--system-site-packages", "env")
    clean = ["env", "-u", "PYTHONPATH", "BRIO_CONFIGURE=--quiet --without-mpi CFLAGS=-O0"]
    succeed(*clean, "env/bin/pip", "install", "--no-index", f"git+file://{SOURCE}")
    assert str(Path.cwd()) in succeed(*clean, "env/bin/python", "-c", "import brio; print(brio.__file__)")
    assert_close(printed_by(*clean, "env/bin/python", SOURCE / "examples/python/fit.py")["k"], 0.5, 2e-3)
