"""What the SDK's tests share: making plugin projects, building them, and reading their TAP."""
import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import SOURCE, Skip, brio

KINDS = ["equation", "element", "geometry", "node-update", "estimator", "solver", "mesh", "time-stepper",
         "material", "writer", "study", "eigensolver", "mesher"]

# Whatever would tell a project where Brio is, or how the build that runs the tests was made.
INHERITED = re.compile(r"BRIO$|BRIO_PLUGIN_PATH|SDK|PKG_CONFIG|MAKE|LD_LIBRARY_PATH|\w+FLAGS$")


def need_program(*names):
    for name in names:
        if not shutil.which(name):
            raise Skip(f"{name} is not installed")


def command(*words, env=None):
    """A finished command that has had nothing of Brio's in its environment but `env`."""
    clean = {name: value for name, value in os.environ.items() if not INHERITED.match(name)}
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, check=False,
                          stdin=subprocess.DEVNULL, timeout=1800, env={**clean, **(env or {})})


def make(folder, *words, env=None):
    need_program("make", "pkg-config")
    return command("make", "-s", "--no-print-directory", "-C", folder, *words, env=env)


def new_project(kind, name):
    process = brio("new", kind, name)
    assert process.returncode == 0, process.stderr
    return Path(name)


def edit(path, *changes):
    """Replaces each text, which must be there, by the one after it."""
    text = path.read_text(encoding="utf-8")
    for old, new in zip(changes[::2], changes[1::2]):
        assert old in text, f"{old!r} is not in {path}"
        text = text.replace(old, new)
    path.write_text(text, encoding="utf-8")


def build_changed(kind, *changes):
    """The project `trial` of a kind, with changes to its code, built quickly. Returns the plugin."""
    source = new_project(kind, "trial") / "trial.c"
    edit(source, *changes)
    plugin = source.with_suffix(".so")
    process = command("cc", "-shared", "-fPIC", "-O0", "-w", "-I", SOURCE / "sdk" / "include", source,
                      "-o", plugin, "-lm")
    assert process.returncode == 0, process.stderr
    return plugin


def read_tap(process):
    """Each test's title -> "ok", "skip" or "not ok", once the plan and the exit status are seen to fit."""
    report = process.stdout + process.stderr
    plans = re.findall(r"^1\.\.(\d+)$", process.stdout, re.MULTILINE)
    tests = re.findall(r"^(ok|not ok) (\d+) - (.*?)( # SKIP .*)?$", process.stdout, re.MULTILINE)
    assert len(plans) == 1 and [int(test[1]) for test in tests] == list(range(1, int(plans[0]) + 1)), report
    assert all(re.match(r"ok |not ok |1\.\.|#", line) for line in process.stdout.splitlines()), report
    assert (process.returncode == 0) == all(test[0] == "ok" for test in tests), report
    return {title: "skip" if skip else result for result, _, title, skip in tests}


def assert_passes(process):
    results = read_tap(process)
    assert process.returncode == 0 and results, process.stdout + process.stderr
    return results
