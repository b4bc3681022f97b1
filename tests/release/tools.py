"""Running compilers, make and the shell as a plugin's author would."""
import os
import subprocess

from harness import BUILD


def environment(**changes):
    """This process's, without what an enclosing make or the user's own plugins would add."""
    dropped = ("MAKEFLAGS", "MFLAGS", "MAKELEVEL", "BRIO_PLUGIN_PATH")
    kept = {name: value for name, value in os.environ.items() if name not in dropped}
    ordinary = {"HOME": os.getcwd(), "PATH": f"{BUILD}:{kept['PATH']}", "PKG_CONFIG_PATH": BUILD}
    return {name: str(value) for name, value in {**kept, **ordinary, **changes}.items()}


def succeed(*command, **variables):
    """The standard output of a command, which must succeed."""
    process = subprocess.run(list(map(str, command)), env=environment(**variables), capture_output=True,
                             text=True, errors="replace", stdin=subprocess.DEVNULL, check=False)
    assert process.returncode == 0, \
        f"{command[0]} ended with {process.returncode}:\n{process.stdout[-3000:]}{process.stderr[-3000:]}"
    return process.stdout


def make_variable(name):
    """As configure set it."""
    lines = (BUILD / "Makefile").read_text(encoding="utf-8").splitlines()
    return next(line.partition("=")[2].strip() for line in lines if line.startswith(f"{name} ="))
