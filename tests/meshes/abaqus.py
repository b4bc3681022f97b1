"""Input files of Abaqus and CalculiX."""
import math
from pathlib import Path

import numpy
from harness import assert_close, cases, fails, run, run_unwarned, warns
from models import SERENDIPITY, assert_has_the_model, make, problem


@cases(("plane", 2, ""), ("layers", 2, SERENDIPITY), ("layers", 1, ""))
def test_from_gmsh(model, order, option):
    make(model, order, option + 'Mesh 3; Mesh.SaveGroupsOfNodes = 1; Save "model.inp";')
    assert_has_the_model("model.inp")
    assert_has_the_model("model.inp", ("west", "east", "nodeset-left", "nodeset-right"))


# The nodes of each face, from the manual of CalculiX, and a cell whose faces all have different centres.
FACES = {
    "CPS3": ("12 23 31", [(0, 0), (2, 0), (0, 1)]),
    "CAX4R": ("12 23 34 41", [(0, 0), (2, 0), (2, 1), (0, 1)]),
    "C3D4": ("123 142 243 341", [(0, 0, 0), (2, 0, 0), (0, 1, 0), (0, 0, 3)]),
    "DC3D8": ("1234 5876 1562 2673 3784 4851",
              [(x, y, z) for z in (0, 3) for x, y in ((0, 0), (2, 0), (2, 1), (0, 1))]),
    "C3D6": ("123 456 1254 2365 3146", [(x, y, z) for z in (0, 3) for x, y in ((0, 0), (2, 0), (0, 1))]),
}


def nodes(points, card="*NODE"):
    return f"{card}\n" + "".join(f"{n}, {', '.join(map(str, point))}\n" for n, point in enumerate(points, 1))


def measure(text, mesh="", **measures):
    Path("a.inp").write_text(text, encoding="utf-8", newline="")
    return run_unwarned(problem("a.inp", mesh=mesh, **measures))


@cases(*FACES)
def test_the_faces_of(kind):
    faces, points = FACES[kind]
    text = nodes(points) + f"*Element, type={kind}\n9, {', '.join(map(str, range(1, len(points) + 1)))}\n"
    measures = {}
    for n in range(1, len(faces.split()) + 1):
        text += f"*Surface, name=F{n}\n9, S{n}\n"
        measures |= {f"area{n}": f"integral = 1; on = F{n}",
                     f"moment{n}": f"integral = x + 3*y + 7*z; on = F{n}"}
    result = measure(text, **measures)
    for n, face in enumerate(faces.split(), 1):
        centre = numpy.mean([points[int(node) - 1] for node in face], axis=0)
        assert_close(result[f"moment{n}"]/result[f"area{n}"], centre @ [1, 3, 7][:len(centre)], 1e-9)


ASSEMBLY = """*Heading
** Job name: plates
*Part, name=Plate
*Node
  1, 0., 0.
  2, 2., 0.
  3, 2., 1.
  4, 0., 1.
*Element, type=CPS4R
1, 1, 2, 3, 4
*Nset, nset=Steel, generate
 1, 4, 1
*Elset, elset=Steel
 1,
*Solid Section, elset=Steel, material=S
,
*End Part
*Assembly, name=Assembly
*Instance, name=Plate-1, part=Plate
*End Instance
*Instance, name=Plate-2, part=PLATE
  2., 1., 0.
  3., 1., 0., 3., 1., 1., 180.
*End Instance
*Node
  1, 9., 9., 0.
*Nset, nset="Far end", instance=Plate-2
 1, 4
*Nset, nset=Tip
 Plate-2.1
*Elset, elset=_Load_S1, internal, instance=Plate-2
 1,
*Surface, type=ELEMENT, name=Load
_Load_S1, S1
*Surface, name=Skin
Plate-1.Steel,
*End Assembly
*Step, name=Step-1
*Node Output
U
*End Step
"""


def test_parts_are_placed_as_their_instances_say():
    """The second plate is moved to x from 2 to 4 and y from 1 to 2, and then turned about (3, 1)."""
    result = measure(ASSEMBLY, "merge = yes", steel="integral = 1; on = Steel",
                     second="integral = x*y; on = Plate-2.Steel",
                     end="integral = x; on = Far end", tip="integral = x + y; on = Tip",
                     load="integral = y; on = Load", skin="integral = 1; on = Skin")
    for name, expected in dict(steel=4, second=3, end=4, tip=5, load=2, skin=5).items():
        assert_close(result[name], expected, 1e-12)
    warns(problem("a.inp"), saying="2 pieces")
    Path("a.inp").write_text(ASSEMBLY.replace("*End Assembly", "*Tie, name=glue\nLoad, Skin\n*End Assembly"))
    warns(problem("a.inp"), saying=["line 37", "tie"])


def test_a_missing_element_gets_a_warning():
    Path("a.inp").write_text(ASSEMBLY.replace("elset=Steel\n 1,", "elset=Steel\n 1, 2"))
    warns(problem("a.inp", mesh="merge = yes"), saying=["element 2", "hole"])


def test_a_quarter_turn_is_anticlockwise():
    Path("a.inp").write_text(ASSEMBLY.replace("180.", "90."))
    result = run(problem("a.inp", mesh="merge = no", tip="integral = x + 10*y; on = Tip"))
    assert_close(result["tip"], 3, 1e-12)


def test_includes_case_continuation_and_old_line_endings():
    Path("mesh").mkdir()
    Path("mesh/nodes.txt").write_text(nodes(FACES["DC3D8"][1], "** none").replace("3\n", "0.3D1\n"))
    Path("mesh/all.msh").write_text("*node, nset=Nall,\n input=nodes.txt\n"
                                    "* ELEMENT , TYPE = c3d8i , ELSET = Eall\n1,\t1, 2, 3, 4,\n5, 6, 7, 8\n")
    text = "*include, input=mesh\\all.msh\r*nset,nset=top,generate\r5,999999999\r*NSET,NSET=Again\rTOP\r"
    result = measure(text, top="integral = z; on = Again", all="integral = 1; on = Eall")
    assert_close(result["top"], 6, 1e-12)
    assert_close(result["all"], 6, 1e-12)


GENERATED = ("*SYSTEM\n1, 0, 0, 1, 1, 0\n*NODE, SYSTEM=C\n1, 1, 0\n4, 2, 0\n31, 1, 90\n34, 2, 90\n"
             "*NGEN, NSET=A\n1, 4\n*NGEN, NSET=B\n31, 34\n*NFILL, BIAS=2\nA, B, 3, 10\n"
             "*ELEMENT, TYPE=CPE4\n1, 1, 2, 12, 11\n*ELGEN, ELSET=ALL\n1, 3, 1, 1, 3, 10, 3\n"
             "*ELSET, ELSET=FIRST, GENERATE\n1, 3\n")


def test_generated_nodes_and_elements():
    result = measure(GENERATED, first="integral = 1; on = FIRST", a="integral = y; on = A",
                     b="integral = x; on = B")
    assert result.summary["cells"] == 9
    for name, expected in dict(size=1.5, first=1.5*4/7, a=1.5, b=-0.5).items():
        assert_close(result[name], expected, 1e-12)


@cases(("1, 2, 3, 3, 5, 6, 7, 7", 3), ("1, 2, 3, 4, 5, 5, 5, 5", 2), ("1, 2, 3, 3, 5, 5, 5, 5", 1))
def test_a_collapsed_brick(listed, volume):
    text = nodes(FACES["DC3D8"][1]) + f"*ELEMENT, TYPE=C3D8\n1, {listed}\n*SURFACE, NAME=base\n1, S1\n"
    result = measure(text, base="integral = 1; on = base")
    assert_close(result["size"], volume, 1e-12)
    assert_close(result["base"], 2 if volume == 2 else 1, 1e-12)


def test_what_a_set_of_nodes_spans():
    grid = "*NODE\n1\n4, 3\n31, 0, 3\n34, 3, 3\n*NGEN, NSET=A\n1, 4\n*NGEN, NSET=B\n31, 34\n"
    grid += "*NFILL\nA, B, 3, 10\n"
    grid += "*ELEMENT, TYPE=S4R\n1, 1, 2, 12, 11\n*ELGEN\n1, 3, 1, 1, 3, 10, 3\n"
    sets = dict(inner="2, 12, 22, 32", block="12, 13, 22, 23", corners="1, 34", ragged="1, 2, 3, 33")
    text = grid + "".join(f"*NSET, NSET={name}\n{members}\n" for name, members in sets.items())
    result = measure(text, inner="integral = x; on = inner", block="integral = x; on = block",
                     corners="integral = x; on = corners", points="integral = x; on = point-ragged")
    for name, expected in dict(inner=3, block=1.5, corners=3, points=5).items():
        assert_close(result[name], expected, 1e-12)
    ragged = warns(problem("a.inp", length="integral = 1; on = ragged"), saying="leaves out 1 of its")
    assert_close(ragged["length"], 2, 1e-12)


def test_a_curved_beam_has_its_middle_node_second():
    text = nodes([(0, 0), (0.5, 0.25),
                  (1, 1)]) + "*ELEMENT, TYPE=B22\n1, 1, 2, 3\n*ELEMENT, TYPE=MASS\n2, 3\n"
    Path("a.inp").write_text(text)
    length = run(problem("a.inp", mesh="refine = 3"))["size"]
    assert_close(length, math.sqrt(5)/2 + math.asinh(2)/4, 1e-8)


@cases(("1, 1, 2, 3, 4", "1, 1, 2, 3, 5", ("line 10", "node 5")),
       ("1, 1, 2, 3, 4", "1, 1, 2, 3", ("line 10", "3 nodes")),
       ("CPS4R", "U17", ("line 9", "U17")), ("2, 2., 0.", "2, 2. 0.", ("line 6", "Commas")),
       ("_Load_S1, S1", "_Load_S1, S5", ("line 34", "S5")), ("part=PLATE", "part=Beam", ("line 21", "BEAM")),
       ("*Heading", "*Include, input=a.inp", "include itself"), ("*Heading", "*NMAP", "*NMAP"),
       (" Plate-2.1", " Nobody", ("line 30", "Nobody")),
       ("*Solid Section", "*Elgen\n1, 99999, 1, 1, 99999\n*Solid Section", ("line 16", "far more")))
def test_a_fault_is_refused(old, new, words):
    Path("a.inp").write_text(ASSEMBLY.replace(old, new))
    fails(2, problem("a.inp"), saying=words)
