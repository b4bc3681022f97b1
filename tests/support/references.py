"""Comparing the shipped problems with tests/references/values.csv.

A row's figure is NAME (a line of standard output), NAME@T (the trace at time T), most:NAME (the largest
in the trace) or summary:KEY. Its tolerance is relative, or "max" for a bound.
"""
import csv

from harness import SOURCE, assert_close, need_plugin, run

with open(SOURCE / "tests" / "references" / "values.csv", encoding="utf-8") as table:
    ROWS = list(csv.DictReader(table))


def runs_of(*groups):
    """Each different problem and settings in the groups."""
    return list(dict.fromkeys((row["file"], row["set"]) for row in ROWS if row["group"] in groups))


def measure(result, figure):
    kind, _, name = figure.rpartition(":")
    name, _, time = name.partition("@")
    if kind:
        return result.summary[name] if kind == "summary" else max(result.column(name))
    if time:
        return next(row[name] for row in result.trace if abs(row["t"] - float(time)) < 1e-9)
    return result[name]


def assert_references_hold(file, settings, **how):
    need_plugin(*(word.split("=")[1] for word in settings.split() if word.startswith("solver/plugin=")))
    result = run(file, *settings.split(), **how)
    for row in (row for row in ROWS if (row["file"], row["set"]) == (file, settings)):
        value = measure(result, row["figure"])
        if row["tolerance"] == "max":
            assert value <= float(row["expected"]), f"{row['figure']} is {value}, over {row['expected']}"
        else:
            assert_close(value, float(row["expected"]), float(row["tolerance"]))
