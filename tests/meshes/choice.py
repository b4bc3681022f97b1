"""How the mesh `file` finds a reader."""
from pathlib import Path

from harness import BUILD, assert_close, cases, fails, run
from models import problem

TRIANGLE = "*NODE\n1, 0, 0\n2, 2, 0\n3, 0, 3\n*ELEMENT, TYPE=CPS3\n1, 1, 2, 3\n"


@cases(("a.INP", "utf-8-sig"), ("a.inp", "utf-16"), ("all.msh", "utf-8"), ("nameless", "utf-8"))
def test_by_ending_or_by_contents(name, encoding):
    Path(name).write_text(TRIANGLE, encoding)
    result = run(problem(name))
    assert_close(result["size"], 3, 1e-12)
    assert "abaqus" in str(result.summary["plugins"])


@cases(("a.stn", "0 1 4"), ("a.mesh", "stations 0 1 4"))
def test_a_strangers_reader_is_found(name, text):
    Path(name).write_text(text)
    assert_close(run(problem(name) + f"[plugins]\npath = {BUILD}/tests/meshes/.libs\n")["size"], 4, 1e-12)


def test_what_no_reader_takes_is_refused():
    Path("a.cgns").write_text("?")
    fails(2, problem("a.cgns"), saying=["problem.ini:3", "a.cgns", "abaqus (inp)", "gmsh (msh geo)"])
    fails(2, problem("absent.vtu"), saying=["absent.vtu", "No such file"])
    fails(2, problem("."), saying="not an ordinary file")
    Path("a.inp").write_text(TRIANGLE)
    fails(2, problem("a.inp") + "[plugins]\nload = file, p2, poisson\n", saying=["plugin abaqus", "load"])
