"""Problem files as people save them: each gives the clean file's result, or a message with file and line."""
import codecs
import random
import re
import shutil
from pathlib import Path

from harness import PROBLEMS, cases, fails, run, run_unwarned

CLEAN = """\
# Convection and diffusion
[parameters]
a = 1e-3
b = -2.5

[mesh]
plugin = box
from = 0, 0
to = 1, 1.5
cells = 2, 3

[field u]
element = q2

[equation heat]
plugin = advection-diffusion
unknown = u
pe-st = 1
wind = 1, -0.5
source = b*x^2 - a*u

[dirichlet walls]
on = left, top
u = 0

[quantity total]
integral = u
"""
KEYS = r"(?m)^(plugin|from|to|cells|element|unknown|pe-st|wind|source|on|integral)\b"


def each_line(pattern, replacement):
    return lambda text: re.sub(pattern, replacement, text, flags=re.MULTILINE)


def changed(old, new):
    return lambda text: text.replace(old, new)


EDITS = {
    "tabs": changed(" ", "\t"),
    "no spaces": lambda text: text.replace(" = ", "=").replace(", ", ","),
    "indented keys": each_line(r"^(?=\w)", "    "),
    "indented headings": each_line(r"^\[", "\t["),
    "spaces in headings": each_line(r"^\[(.*)\]$", r"[ \1 ]"),
    "trailing spaces": changed("\n", " \t\n"),
    "no last newline": str.rstrip,
    "no blank lines": changed("\n\n", "\n"),
    "semicolon comments": changed("#", ";"),
    "comments after values": each_line(r"(?<=[\w\]])$", " ; it's x = [1]"),
    "a comment that ends in a backslash": changed("diffusion\n[", "diffusion, in C:\\work\\\n["),
    "double quotes": each_line(r"= (.*)$", r'= "\1"'),
    "single quotes": each_line(r"= (.*)$", r"= '\1'"),
    "typeset quotes": each_line(r"= (.*)$", r"= “\1”"),
    "quoted items": changed("left, top", '"left", "top"'),
    "a quoted section name": changed("[field u]", '[field "u"]'),
    "upper-case sections": each_line(r"^\[\w+", lambda match: match[0].upper()),
    "upper-case keys": each_line(KEYS, lambda match: match[0].upper()),
    "capitalised keys": each_line(KEYS, lambda match: match[0].title()),
    "upper-case plugins": lambda text: text.replace("q2", "Q2").replace("box", "Box"),
    "an underscore for a hyphen": changed("pe-st", "pe_st"),
    "a minus sign from a PDF": each_line(r"(?<= )-|(?<=1e)-", "\N{MINUS SIGN}"),
    "an en dash for a minus": each_line(r"(?<= )-", "\N{EN DASH}"),
    "typeset hyphens in names": each_line(r"(?<=pe)-|(?<=advection)-", "\N{HYPHEN}"),
    "a ligature from a PDF": lambda text: text.replace("ff", "\ufb00").replace("fi", "\ufb01"),
    "no-break spaces": changed(" ", "\N{NO-BREAK SPACE}"),
    "zero-width spaces": changed("= ", "= \N{ZERO WIDTH SPACE}"),
    "marks of direction": each_line(r"^|$|(?<== )", "\N{LEFT-TO-RIGHT MARK}"),
    "soft hyphens": each_line(r"(?<=[a-z]{2})(?=[a-z]{2})", "\N{SOFT HYPHEN}"),
    "an equation editor's products": changed("*", "\N{INVISIBLE TIMES}"),
    "superscripts": lambda text: text.replace("^2", "²").replace("1e-3", "10⁻³"),
    "italic letters": changed("b*x^2 - a*u", "𝑏*𝑥^2 - 𝑎*𝑢"),
    "Cyrillic twins": lambda text: text.replace("a*u", "\u0430*u").replace("top", "t\u043e\u0440"),
    "an italic field": changed("[field u]", "[field 𝑢]"),
    "a subscript": each_line(r"\bb\b", "b₁"),
    "a fraction": changed("0.5", "½"),
    "full-width signs": changed("1, -0.5", "（１，－0.5）"),
    "full-width equals signs": changed("=", "＝"),
    "a multiplication sign": changed("*", "\N{MULTIPLICATION SIGN}"),
    "a Greek parameter": each_line(r"\ba\b", "\N{GREEK SMALL LETTER ALPHA}"),
    "Fortran's exponents": lambda text: text.replace("1e-3", "1d-3").replace("2.5", "2.5D+00").replace("^",
                                                                                                       "**"),
    "other ways with numbers": lambda text: text.replace("1e-3", "+1.E-03").replace("0.5", ".5"),
    "whole numbers with points": changed("2, 3", "2.0, 3."),
    "brackets round a vector": changed("= 1, -0.5", "= (1, -0.5)"),
    "a semicolon after each value": each_line(r"(= .*)$", r"\1;"),
    "a continued line": changed("x^2 - ", "x^2 \\\n    - "),
    "sections in another order": lambda text: "\n\n".join(reversed(text.split("\n\n"))),
}

ENCODINGS = {
    "UTF-8": str.encode,
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "CRLF converted twice": lambda text: text.replace("\n", "\r\r\n").encode(),
    "Notepad's Unicode": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "Latin-1 in a comment": lambda text: "# Température à 20 °C\n".encode("latin-1") + text.encode(),
    "Shift JIS in a comment": lambda text: "# 熱伝導の表\n".encode("shift-jis") + text.encode(),
    "DOS's end of file": lambda text: text.encode() + b"\x1a",
}


def assert_reads_as_clean(content):
    Path("saved.ini").write_bytes(content)
    assert run_unwarned(Path("saved.ini")).trace == run(CLEAN).trace


@cases(*EDITS)
def test_typed_with(edit):
    assert EDITS[edit](CLEAN) != CLEAN
    assert_reads_as_clean(EDITS[edit](CLEAN).encode())


@cases(*ENCODINGS)
def test_saved_with(encoding):
    assert_reads_as_clean(ENCODINGS[encoding](CLEAN))


def test_windows_punctuation_in_its_own_code_page():
    assert_reads_as_clean(EDITS["typeset quotes"](EDITS["an en dash for a minus"](CLEAN)).encode("cp1252"))


@cases(*range(8))
def test_several_habits_at_once(seed):
    chance = random.Random(seed)
    habits = ["a minus sign from a PDF", "Fortran's exponents", "upper-case keys", "upper-case sections",
              "double quotes", "comments after values", "indented keys", "no-break spaces", "trailing spaces"]
    text = CLEAN
    for habit in habits:
        text = EDITS[habit](text) if chance.random() < 0.6 else text
    assert_reads_as_clean(chance.choice(list(ENCODINGS.values()))(text))


@cases("C", "C.UTF-8")
def test_spaces_and_accents_in_paths_under_the_locale(locale):
    folder = Path("Mes problèmes (été)")
    shutil.copytree(PROBLEMS / "sets", folder / "jeux d'été")
    (folder / "géométrie 1").mkdir()
    shutil.copy(PROBLEMS / "meshes" / "cylinder.msh", folder / "géométrie 1" / "maillage #2.msh")
    text = (PROBLEMS / "cylinder-gmsh.ini").read_text(encoding="utf-8").replace("sets/", "jeux d'été/")
    (folder / "écoulement 1.ini").write_text(
        text.replace("meshes/cylinder.msh", '"géométrie 1\\maillage #2.msh"'), encoding="utf-16")
    small = ("refine=0", "viscosity=1")
    result = run(folder / "écoulement 1.ini", *small, out="résultats 1", formats=None, env={"LC_ALL": locale})
    assert result.trace == run("cylinder-gmsh.ini", *small).trace


@cases(("b = -2.5", "b = -2,5", 4, "decimal"),
       ("to = 1, 1.5", "to = 1, 1,5", 9, "decimal"),
       ("wind = 1, -0.5", "wind = 1, -0,5", 19, "decimal"),
       ("b*x^2", "2,5*x^2", 20, "decimal"),
       ("b*x^2", "exp(0,5*x)", 20, "decimal"),
       ("u = 0", "u = 0,5", 24, "decimal"),
       ("b = -2.5", "b = -2.5\nb = 3", 5, "problem.ini:4"),
       ("cells = 2, 3", "cells = 2, 3\nCELLS = 4, 4", 11, "problem.ini:10"),
       ("[quantity total]", "[field u]", 26, "problem.ini:12"),
       ("a = 1e-3\nb = -2.5", "a = b\nb = 2*a", 3, "cycle"),
       ("a = 1e-3", "a: 1e-3", 3, "key = value"),
       ("b*x^2", "2x", 20, "Write * for a product"),
       ("b*x^2", "2(x + 1)", 20, "Write * for a product"),
       ("b*x^2", "(b)x", 20, "Write * for a product"),
       ("b*x^2", "cos²(x)", 20, "cos(x)^2"),
       ("left, top", "left，top", 23, "plain comma"),
       ("b*x^2", "sin(30°)", 20, "radians"),
       ("b*x^2", "x^{2}", 20, "brackets are round"),
       ("b*x^2", "b\N{PLUS-MINUS SIGN}x", 20, "U+00B1"),
       ("cells = 2, 3", "cells = 2x3", 10, "a comma between"),
       ("b = -2.5", "b = 1 000", 4, "000"),
       ("to = 1, 1.5", "to = 1; 1.5", 9, "Commas separate"),
       ("[mesh]", "[mesh", 6, "]"))
def test_what_is_ambiguous_gets_file_and_line(old, new, line, saying):
    fails(2, CLEAN.replace(old, new), saying=[f"problem.ini:{line}:", saying])


@cases(*sorted(ENCODINGS.keys() - {"CRLF converted twice", "Latin-1 in a comment", "Shift JIS in a comment"}))
def test_line_numbers_hold_with(encoding):
    Path("saved.ini").write_bytes(ENCODINGS[encoding](CLEAN.replace("wind", "wnid")))
    fails(2, Path("saved.ini"), saying="saved.ini:19:")


def test_a_cycle_of_plugin_sets():
    Path("one.ini").write_text("[plugins]\nsets = two.ini\n")
    Path("two.ini").write_text("[plugins]\nload = box\nsets = ./one.ini\n")
    fails(2, "[plugins]\nsets = one.ini\n" + CLEAN, saying=["two.ini:3:", "cycle"])
