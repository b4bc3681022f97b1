#!/usr/bin/python3
"""Prints keys.md from the schemas with which the kernel checks its own sections."""
import ast
import re
import sys
from pathlib import Path

KERNEL = Path(__file__).resolve().parents[1] / "kernel"

# Each section's heading, the file and the name of its schema, and the page that explains it.
SECTIONS = [
    ("[mesh NAME]", "read/meshes.c", "schema", "meshes.md"),
    ("[motion NAME]", "read/motion.c", "schema", "moving-boundaries.md"),
    ("[field NAME]", "read/fields.c", "field_schema", "fields.md#field-name"),
    ("[unknown NAME]", "read/fields.c", "unknown_schema", "fields.md#unknown-name"),
    ("[equation NAME]", "read/equations.c", "schema", "fields.md#equation-name"),
    ("[quantity NAME]", "read/quantities.c", "brio_quantity_schema", "fields.md#quantity-name"),
    ("[time]", "read/clock.c", "schema", "time.md"),
    ("[adapt]", "read/adaptivity.c", "schema", "adaptivity.md"),
    ("[remesh]", "discrete/remeshing.c", "schema", "remeshing.md"),
    ("[newton]", "read/solvers.c", "newton_schema", "newton.md#settings"),
    ("[solver]", "read/solvers.c", "solver_schema", "solvers.md"),
    ("[output]", "output/writers.c", "schema", "output.md#frames"),
    ("[sample NAME]", "output/lines.c", "schema", "output.md#samples-along-a-line"),
    ("[plugins]", "plugin/search-path.c", "schema", "problem-files.md#plugins"),
]

INTRODUCTION = """# Keys

These are the keys that Brio itself reads in each section. A section that chooses a plugin also takes
`plugin`, and [that plugin's keys](plugins.md). The other keys of `[time]`, and those of
`[continuation]`, are listed there [with the studies](plugins.md#study). In `[parameters]`, `[define]`
and `[dirichlet]`, the keys are your own names.

`make update-reference` writes this page from the schemas with which Brio checks a file."""

TYPES = {"TEXT": "text", "NUMBER": "number", "NUMBERS": "numbers", "INTEGER": "whole number",
         "GEOMETRY": "geometry"}

LITERALS = r'(?:"(?:[^"\\]|\\.)*"\s*)+'
TEXT = rf"({LITERALS}|\w+)"
ROW = re.compile(rf"\{{{TEXT},\s*BRIO_OPTION_(\w+),\s*{TEXT},\s*{TEXT}\}}")


def text_of(expression: str, source: str) -> str:
    """The value of C string literals, or of a constant or a macro that stands for some."""
    if expression.startswith('"'):
        return str(ast.literal_eval(f"({expression})"))
    definition = re.search(rf"\b{expression}(?:\[\] =)?\s+({LITERALS})", source)
    if not definition:
        sys.exit(f"make-keys.py: {expression} is no string of the schema's file, or of defaults.h.")
    return text_of(definition[1], source)


def default_of(expression: str, source: str) -> str:
    if expression == "NULL":
        return "required"
    text = text_of(expression, source)
    return f"`{text}`" if text else ""


def table_of(file: str, name: str) -> str:
    source = "".join((KERNEL / each).read_text(encoding="utf-8") for each in (file, "base/defaults.h"))
    schema = re.search(rf"brio_option {name}\[\] = \{{(.*?)\{{0\}}", source, re.DOTALL)
    if not schema or len(ROW.findall(schema[1])) != schema[1].count("BRIO_OPTION_"):
        sys.exit(f"make-keys.py: cannot read every row of {name} in kernel/{file}.")
    lines = ["| key | is | default | meaning |", "|---|---|---|---|"]
    for key, kind, default, meaning in ROW.findall(schema[1]):
        cells = [f"`{text_of(key, source)}`", TYPES[kind], default_of(default, source),
                 text_of(meaning, source).replace("|", r"\|")]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def main() -> None:
    print(INTRODUCTION)
    for heading, file, name, page in SECTIONS:
        print(f"\n## `{heading}`\n\n{table_of(file, name)}\n\nSee [the explanation]({page}).")


if __name__ == "__main__":
    main()
