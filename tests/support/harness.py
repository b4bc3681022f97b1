"""What the test scripts share: running the command, reading what it writes, and comparing numbers."""
import csv
import json
import math
import os
import re
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BRIO_BUILD", SOURCE / "build")).resolve()
BRIO = BUILD / "brio"
PROBLEMS = SOURCE / "problems"
PLUGINS = BUILD / "plugins" / ".libs"
SANITIZED = bool(os.environ.get("BRIO_SANITIZED"))
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n"]


class Skip(Exception):
    """Raised by a test that needs something that was not built or is not installed."""


def need_plugin(*names):
    for name in names:
        if not (PLUGINS / f"{name}.so").exists():
            raise Skip(f"{name} was not built")


def may_start_mpi(arguments):
    files = [path.read_text(errors="replace") for path in Path().glob("*.ini") if path.is_file()]
    return re.search("mumps(?!-serial)|superlu-dist|belos|amesos2", " ".join([*map(str, arguments), *files]))


def brio(*arguments, ranks=1, env=None, **options):
    """The finished process of one command, whatever its exit status."""
    if ranks > 1:
        need_plugin("brio-transport")
    launcher = MPIRUN + [str(ranks)] if ranks > 1 else []
    options.setdefault("timeout", 1800)
    is_launched = ranks > 1 or "PMI_SIZE" in (env or {})
    if SANITIZED and (is_launched or may_start_mpi(arguments)):  # Open MPI leaks from modules that it unloads
        env = {"ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":detect_leaks=0", **(env or {})}
    return subprocess.run([*launcher, str(BRIO), *map(str, arguments)], capture_output=True, text=True,
                          errors="replace", stdin=subprocess.DEVNULL, check=False,
                          env={**os.environ, **(env or {})}, **options)


def problem_file(problem):
    """The path of a shipped problem's name, of a path, or of a problem's text, which is written out."""
    if isinstance(problem, Path):
        return problem
    if "\n" not in problem:
        return PROBLEMS / problem
    Path("problem.ini").write_text(problem, encoding="utf-8")
    return Path("problem.ini")


def set_options(settings):
    """--set for each of the NAME=VALUE in a list."""
    return [word for setting in settings for word in ("--set", setting)]


class Run:
    """A run that has succeeded. run["name"] is a line of its standard output."""

    def __init__(self, process, folder):
        self.folder = Path(folder)
        self.stderr = process.stderr
        lines = (line.split(" = ") for line in process.stdout.splitlines())
        self.values = {name: float(value) for name, value in lines}
        self.summary = json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))
        with open(self.folder / "trace.csv", encoding="utf-8") as file:
            self.trace = [{name: float(value) for name, value in row.items()} for row in csv.DictReader(file)]

    def __getitem__(self, name):
        return self.values[name]

    def column(self, name):
        return [row[name] for row in self.trace]


def run(problem, *settings, options=(), out="out", formats="none", threads=1, **how):
    """Solves a problem with some NAME=VALUE. It writes no pictures or meshes unless `formats` asks;
    with formats=None, those that the problem does."""
    settings = [*settings, f"output/formats={formats}"] if formats else settings
    process = brio("run", problem_file(problem), "--out", out, "--threads", threads, *set_options(settings),
                   *options, **how)
    assert process.returncode == 0, f"exit {process.returncode}: {process.stderr[-2000:]}"
    return Run(process, out)


def fails(status, problem, *settings, saying=(), options=(), **how):
    """Asserts that a run ends with the status and that its message has each text. Returns the message."""
    process = brio("run", problem_file(problem), "--out", "out", "--threads", 1, "--quiet",
                   *set_options(settings), *options, **how)
    assert process.returncode == status, f"exit {process.returncode}, not {status}: {process.stderr[-2000:]}"
    for text in [saying] if isinstance(saying, str) else saying:
        assert text in process.stderr, f"{text!r} is not in: {process.stderr}"
    return process.stderr


def warns(problem, *settings, saying=(), **how):
    """Asserts that a quiet run succeeds with one warning that has each text. Returns the run."""
    result = run(problem, *settings, options=["--quiet"], **how)
    texts = [saying] if isinstance(saying, str) else saying
    found = [each for each in result.summary["warnings"] if all(text in each for text in texts)]
    assert len(found) == 1, f"{texts} is not in one of: {result.summary['warnings']}"
    assert f"warning: {found[0]}\n" in result.stderr, result.stderr
    return result


def run_unwarned(problem, *settings, **how):
    result = run(problem, *settings, **how)
    assert result.summary["warnings"] == [], result.summary["warnings"]
    return result


def assert_jacobian_agrees(problem, *settings, options=()):
    process = brio("check", problem_file(problem), "--jacobian", *set_options(settings), *options)
    assert process.returncode == 0 and "agrees" in process.stdout, process.stdout + process.stderr


def assert_close(value, expected, tolerance):
    """The tolerance is relative."""
    assert abs(value - expected) <= tolerance * abs(expected), \
        f"{value!r} is not within {tolerance:g} of {expected!r}"


def assert_order(errors, order, slack=0.2):
    """Asserts that the last of some halvings of h shows at least this order of convergence."""
    seen = math.log2(errors[-2] / errors[-1])
    assert seen >= order - slack, f"order {seen:.2f}, not {order}, from the errors {errors}"


def cases(*values):
    """Runs a test once for each value, or tuple of values."""
    def mark(test):
        test.cases = [value if isinstance(value, tuple) else (value,) for value in values]
        return test
    return mark


def long(test):
    """Leaves a test to `make check-long`."""
    test.is_long = True
    return test
