"""Comparing output folders, and running with the writer of meddler.c."""
from pathlib import Path

from harness import BUILD

MEDDLER = {"BRIO_PLUGIN_PATH": str(BUILD / "tests" / "files" / ".libs")}


def contents(folder, but=()):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.name not in but}


def assert_same_results(folder, expected):
    """Byte for byte, but for the summary, which has times, and the checkpoint, which has the settings."""
    ours, theirs = (contents(name, but=("summary.json", "checkpoint.brio")) for name in (folder, expected))
    assert ours["trace.csv"] == theirs["trace.csv"], \
        f"the trace\n{ours['trace.csv'].decode()}is not\n{theirs['trace.csv'].decode()}"
    differing = sorted(name for name in {*ours, *theirs} if ours.get(name) != theirs.get(name))
    assert not differing, f"these differ: {differing}"
