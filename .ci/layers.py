#!/usr/bin/python3
"""Checks that the kernel is in one-way layers: no include points up, and no object files form a circle.

Usage: layers.py OBJECT...   from the top of the source tree, with the object files of libbrio."""
import graphlib
import pathlib
import re
import subprocess
import sys

LAYERS = """base input formula plugin algebra newton mesh space model state evaluate constraints assembly
            read adapt discrete output run api""".split()


def upward_includes() -> list[str]:
    faults = []
    for path in sorted(pathlib.Path("kernel").glob("*/*.[ch]")):
        own = path.parent.name
        allowed = LAYERS[: LAYERS.index(own) + 1] if own in LAYERS else []
        for header in re.findall(r'^#include "(.*)"', path.read_text(), re.MULTILINE):
            if header.split("/")[0] not in allowed:
                faults.append(f"{path} includes {header}, which is not in its layer or below")
    return faults


def symbols(path: str, which: str) -> list[str]:
    command = ["nm", "--extern-only", which, "--format=just-symbols", path]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()


def circles(objects: list[str]) -> list[str]:
    definer = {name: path for path in objects for name in symbols(path, "--defined-only")}
    needs = {path: symbols(path, "--undefined-only") for path in objects}
    uses = {path: {definer[name] for name in needs[path] if name in definer} for path in objects}
    try:
        graphlib.TopologicalSorter(uses).prepare()
    except graphlib.CycleError as error:
        return ["these object files form a circle: " + " <- ".join(error.args[1])]
    return []


def main() -> int:
    faults = upward_includes() + circles(sys.argv[1:])
    print("\n".join(faults) or f"{len(sys.argv) - 1} object files are in one-way layers")
    return 1 if faults or len(sys.argv) < 2 else 0


if __name__ == "__main__":
    sys.exit(main())
