#!/usr/bin/python3
"""Measures large problems: their memory, the growth of their time, and what a second rank gains.

    scale.py [memory | growth | assembly | replicated]...        by default all four

It prints Markdown tables, and exits with 1 if a figure misses its bound. It needs 6 GB and two idle cores.
"""
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from speed import BRIO, PROBLEMS, ROUNDS, print_heading, print_row


def solve(file, cells, ranks=1, solver="belos"):
    """The summary of one run, with the peak memory of its largest process as "bytes"."""
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(ranks)] if ranks > 1 else []
    settings = ["--set", f"n={cells}", "--set", f"solver/plugin={solver}", "--set", "output/formats=none"]
    with tempfile.TemporaryDirectory() as folder:
        command = [*launcher, BRIO, "run", PROBLEMS / file, "--quiet", "--threads", "1", "--out", folder]
        with subprocess.Popen(command + settings, stdout=subprocess.DEVNULL) as process:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            sys.exit(f"{file} failed with n = {cells} on {ranks} rank(s)")
        summary = json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))
    return {**summary, "bytes": 1024 * usage.ru_maxrss}


def least_seconds(phase, *problem, **how):
    return min(solve(*problem, **how)["seconds"][phase] for _ in range(ROUNDS))


def measure_memory():
    print_heading("problem", "unknowns", "iterations", "seconds", "GB", "at most")
    for file, cells, bound in ("poisson.ini", 1001, 4), ("cavity-3d.ini", 24, 6):
        run = solve(file, cells)
        print_row(f"`{file}`, n = {cells}", f"{run['unknowns']:,}", str(run["linear_iterations"]),
                  f"{run['seconds']['total']:.1f}", f"{run['bytes'] / 1e9:.2f}", str(bound))
        yield run["bytes"] <= bound * 1e9


def measure_growth():
    """The larger mesh of each pair has 10 to 11 times the unknowns; the time is scaled to just 10."""
    print_heading("problem", "seconds", "on the larger mesh", "unknowns grow", "time grows", "for tenfold",
                  "at most")
    pairs = ("poisson.ini", 316, 1001), ("poisson-3d.ini", 20, 43), ("cavity-3d.ini", 11, 24)
    for file, small, large in pairs:
        runs = [[solve(file, cells) for _ in range(ROUNDS)] for cells in (small, large)]
        before, after = (min(run["seconds"]["total"] for run in same) for same in runs)
        growth = runs[1][0]["unknowns"] / runs[0][0]["unknowns"]
        tenfold = after / before * 10 / growth
        print_row(f"`{file}`, n = {small} and {large}", f"{before:.2f}", f"{after:.2f}", f"{growth:.1f}",
                  f"{after / before:.1f}", f"{tenfold:.1f}", "13")
        yield tenfold <= 13


def measure_assembly():
    print_heading("problem", "Jacobians on one rank, ms", "on two", "ratio", "at least")
    for file, cells, solver in ("poisson.ini", 512, "belos"), ("cavity.ini", 128, "mumps"):
        one, two = (least_seconds("jacobian", file, cells, ranks=ranks, solver=solver) for ranks in (1, 2))
        print_row(f"`{file}`, n = {cells}", f"{1e3 * one:.1f}", f"{1e3 * two:.1f}", f"{one / two:.2f}", "1.7")
        yield one >= 1.7 * two


def bytes_per_unknown(file, small, large, ranks):
    """The difference of two runs leaves out the libraries."""
    first, second = (solve(file, cells, ranks) for cells in (small, large))
    return (second["bytes"] - first["bytes"]) / (second["unknowns"] - first["unknowns"])


def measure_replicated():
    """Each of N ranks takes replicated + shared / N, so two values of N give both."""
    print_heading("problem", "bytes an unknown, on every rank", "shared among the ranks")
    for problem in ("poisson.ini", 32, 384), ("cavity-3d.ini", 4, 12):
        two, four = (bytes_per_unknown(*problem, ranks) for ranks in (2, 4))
        print_row(f"`{problem[0]}`, n = {problem[2]}", f"{2 * four - two:.0f}", f"{4 * (two - four):.0f}")
    return []


if __name__ == "__main__":
    PARTS = {"memory": measure_memory, "growth": measure_growth, "assembly": measure_assembly,
             "replicated": measure_replicated}
    sys.exit(not all([holds for part in sys.argv[1:] or PARTS for holds in PARTS[part]()]))
