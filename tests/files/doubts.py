"""Input that can be read in two ways gets a warning, and input that can be read in one gets none."""
import math
from pathlib import Path

from harness import assert_close, cases, need_plugin, run_unwarned, warns

# A column of unit height and stiffness under its own weight g sags by g/2.
COLUMN = """\
[parameters]
g = 1e-3
n = 2
[mesh]
plugin = box
cells = 1, 2
[field u]
element = q2
components = 2
[equation]
plugin = pvd
displacement = u
material = hookean
poisson = 0
body-force = 0, -g
[dirichlet]
on = bottom
u = 0, 0
[quantity sag]
value = u_y
at = 0.5, 1
"""

BOX = """\
[parameters]
{parameters}
[mesh]
plugin = box
{mesh}
[field u]
element = q1
[equation]
plugin = poisson
unknown = u
[dirichlet]
on = left
u = 0
[quantity size]
{quantity}
"""


def box(mesh="cells = 2, 2", parameters="", quantity="integral = 1"):
    return BOX.format(mesh=mesh, parameters=parameters, quantity=quantity)


def value(formula, parameters=""):
    return f"[parameters]\na = {formula}\n{parameters}\n[unknown v]\nresidual = v - a\n"


@cases(("0·71", 0, "point"), ("1·5×10³", 5000, "point"), ("1.5 × 10−3", 12, "1.5e-3"),
       ("1.5·10 –3", 12, "1.5e-3"), ("2.1 × 1011", 2123.1, "1.5e-3"), ("10−6", 4, "1.5e-3"),
       ("2*10-3*2", 14, "1.5e-3"), ("max(0.5, 0,1)", 1, "decimal comma"), ("min(2,0,5)", 0, "decimal comma"),
       ("2*max(1,5*2, abs(3))", 20, "decimal comma"), ("max(1,05)", 5, "decimal comma"),
       ("0; -1*pi", 0, "comment"))
def test_a_doubtful_number_keeps_its_value(formula, as_read, saying):
    assert abs(warns(value(formula), saying=["problem.ini:2:", saying])["v"] - as_read) < 1e-9


@cases(("1.5×10⁻³", 1.5e-3), ("1.5·10^-3", 1.5e-3), ("2·10³", 2000), ("2·0.5", 1), ("3 × 100", 300),
       ("10 - 3", 7), ("10-3*2", 4), ("110-3", 107), ("max(0,5)", 5), ("max(max(0,5), 1)", 5), ("2¹⁰", 1024),
       ("-2²", -4), ("sin\u2061(𝜋/2)", 1), ("𝑒𝑥𝑝(1)", math.e), ("¾ ÷ 3", 0.25), ("8 ; 16", 8),
       ("8; metres", 8), ("8; a = 16", 8))
def test_a_plain_number(formula, meant):
    assert_close(run_unwarned(value(formula))["v"], meant, 1e-14)


@cases(("\u00b5", "\u03bc"), ("\u03bc", "\u00b5"), ("\u2126", "\u03a9"), ("\u2206p", "\u0394p"), ("x₀", "x0"),
       ("e\u0301", "\u00e9"), ("c", "\u0441"), ("ϵ", "ε"))
def test_names_that_look_alike(defined, used):
    assert run_unwarned(value(used, f"{defined} = 3"))["v"] == 3
    assert run_unwarned(value(defined, f"{defined} = 3"), f"{used}=4")["v"] == 4


def test_look_alikes_that_are_both_defined_stay_apart():
    assert run_unwarned(value("ϕ - φ + ϖ*cos(π)", "ϕ = 7\nφ = 2\nϖ = 1"))["v"] == 4


def test_a_file_whose_name_has_an_invisible_character():
    Path("se\u200et.ini").write_text("[plugins]\n", encoding="utf-8")
    assert run_unwarned("[plugins]\nsets = se\u200et.ini\n" + value(1))["v"] == 1


@cases(("0, -g", "0; -g"), ("0, -g", "0 ; -1e-3"), ("0, -g", "0,0; -g*x # down"),
       ("cells = 1, 2", "to = 1, 1\ncells = n ; 2*n"),
       ("on = bottom", "on = bottom; top"), ("on = bottom", "on = bottom ; left ; right"),
       ("u = 0, 0", "u = 0 ; u_x = 1"), ("poisson = 0", "poisson = 0; young = 2"),
       ("cells = 1, 2", "cells = 1, 2\nperiodic = left right; bottom top"))
def test_a_semicolon_that_cuts_a_value_short(old, new):
    warns(COLUMN.replace(old, new), saying="; starts a comment")


@cases(("u = 0, 0", "u = 0 ; no slip"), ("u = 0, 0", "u = 0; fixed"), ("u = 0, 0", "u = 0 ; u = 0 at y = 0"),
       ("0, -g", "0, -g ; 0, -2*g"), ("poisson = 0", "poisson = 0 ; 0.3"),
       ("on = bottom", "on = bottom ; bottom"), ("on = bottom", "on = bottom ; top is free"),
       ("components = 2", "components = 2 ; 3"), ("poisson = 0", "poisson = 0 ; ---"))
def test_a_semicolon_that_starts_a_comment(old, new):
    assert_close(run_unwarned(COLUMN.replace(old, new))["sag"], -5e-4, 2e-3)


@cases(("to = 1, 1\ncells = 2 × 3", "8, 4"), ("cells = 2×3", "8, 4"), ("to = 1, 1\ncells = 2*3", "8, 4"),
       ("to = 1, 1\ncells = m × n", "8, 4"), ("to = 2 × 1.5\ncells = 2, 2", "8, 4"),
       ("from = 0\nto = 1,5", "decimal comma"), ("from = 0,5\nto = 1,7\ncells = 4", "decimal comma"))
def test_a_doubtful_box(mesh, saying):
    warns(box(mesh, "m = 2\nn = 3"), saying=saying)


@cases(("to = 1, 5", 5), ("to = 1,5\ncells = 2,2", 5), ("from = 0,0\nto = 1,5", 5), ("cells = 2*3", 1),
       ("to = 2×n\ncells = 2×n", 6))
def test_a_plain_box(mesh, size):
    assert_close(run_unwarned(box(mesh, "n = 3"))["size"], size, 1e-12)


@cases(("A B, B C", "A B; B C", "; starts a comment"), ("cells = 2, 3", "cells = 2 × 3", "8, 4"),
       ("line(1)", "line(1·1)", "product"))
def test_doubtful_blocks(old, new, saying):
    problem = box("point A = 0, 0\npoint B = 1, 0\npoint C = 1, 1\npoint D = 0, 1\nblock all = A B C D\n"
                  "curve A B = line(0), line(1)\nboundary left = A B, B C\ncells = 2, 3")
    problem = problem.replace("box", "blocks") + "[geometry line]\nplugin = formula\nposition = xi, 0\n"
    assert_close(run_unwarned(problem)["size"], 1, 1e-12)
    warns(problem.replace(old, new), saying=saying)


@cases(("nx = 2", "integral = x*nx\non = boundary", "normal"), ("cell_size = 1", "max = cell_size", "mesh"))
def test_a_parameter_that_hides_a_name(parameters, quantity, saying):
    warns(box(parameters=parameters, quantity=quantity), saying=["problem.ini:2:", saying])


def test_a_parameter_that_hides_a_component():
    warns(COLUMN.replace("n = 2", "u_y = 2"), saying=["problem.ini:3:", "component"])


def test_a_name_that_hides_nothing_where_it_is_used():
    problem = box("cells = nx, nx", "nx = 2\nx0 = 0.25", "integral = nx*(x - x0)")
    assert_close(run_unwarned(problem)["size"], 0.5, 1e-12)


def test_a_setting_that_changes_nothing():
    problem = value("2*b", "b = c\nc = 1\nidle = spare\nspare = 1")
    warns(problem, "idle=2", saying=["--set idle", "no formula uses idle"])
    warns(problem, "spare=2", saying=["--set spare", "changes nothing"])
    assert run_unwarned(problem, "c=2")["v"] == 4


def test_a_launcher_of_another_mpi():
    need_plugin("brio-transport")
    warns(value(1), saying="announced 2 ranks", env={"PMI_SIZE": "2", "PMI_RANK": "1"})
