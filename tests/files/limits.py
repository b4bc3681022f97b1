"""Input beyond the limits is refused by a process that has 1 GB, and large input below them is read."""
import resource
import struct
from pathlib import Path

from harness import PROBLEMS, SANITIZED, assert_close, cases, fails, run
from meshing import poisson, quantities

SQUARE = (PROBLEMS / "poisson.ini").read_text(encoding="utf-8").replace("n = 16", "n = 2")

# The sanitizer reserves terabytes of addresses.
CAPPED = {} if SANITIZED else {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_AS,
                                                                        (1 << 30, 1 << 30))}


@cases(("poisson.ini", "mesh/refine=40"), ("poisson.ini", "mesh/refine=12"), ("poisson.ini", "n=1e6"),
       ("poisson-3d.ini", "mesh/cells=2e9,2e9,2e9"), ("fish.ini", "refine=40"),
       ("fish.ini", "mesh/cells=1e5"),
       ("lagged-sphere.ini", "refine=40"), ("beam.ini", "mesh/refine=40"))
def test_too_many_cells(problem, setting):
    fails(2, problem, setting, saying="50000000", **CAPPED)


@cases("mesh/refine=1000", "mesh/refine=1e300", "mesh/refine=-1", "field/u/components=1e9",
       "mesh/quadrature=1e6")
def test_a_number_out_of_range(setting):
    fails(2, SQUARE, setting, saying=setting.split("=")[0], **CAPPED)


@cases(10**12, 10**9)
def test_a_mesh_header_that_claims_too_much(count):
    binary = b"$MeshFormat\n4.1 1 8\n" + struct.pack("<i", 1) + b"\n$EndMeshFormat\n"
    for section in "Nodes", "Elements":
        for content in [f"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section}\n{count}\n1 0 0 0\n".encode(),
                        f"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n${section}\n1 {count} 1 {count}\n".encode(),
                        binary + f"${section}\n".encode() + struct.pack("<4Q", 1, count, 1, count)]:
            Path("mesh.msh").write_bytes(content)
            fails(2, poisson("p1"), saying=f"claims {count} {section.lower()}", **CAPPED)


def test_huge_tags_take_no_memory():
    tags = [10**18, 2**32 + 1, 1]
    Path("mesh.msh").write_text(
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 3 1 {0}\n2 1 0 3\n{0}\n{1}\n{2}\n"
        "0 0 0\n1 0 0\n0 1 0\n"
        "$EndNodes\n$Elements\n1 1 {0} {0}\n2 1 2 1\n{0} {0} {1} {2}\n$EndElements\n".format(*tags))
    result = run(poisson("p1", value=4, mesh="refine = 2") + quantities(total="integral = u"),
                 "solver/plugin=dense", **CAPPED)
    assert_close(result["total"], 2, 1e-12)


def test_a_problem_file_that_is_too_large_or_endless():
    fails(2, SQUARE + "#" * (16 << 20), saying="limit of 16 MB", **CAPPED)
    fails(2, Path("/dev/zero"), saying="limit of 16 MB", **CAPPED)
    fails(2, poisson("p1"), "mesh/file=/dev/zero", saying="not an ordinary file", **CAPPED)


def with_value(formula, parameters=""):
    return SQUARE.replace("n = 2", "n = 2\n" + parameters
                          + "\n#") + f"[quantity v]\nvalue = {formula}\nat = 1, 1\n"


NESTS = {"brackets": lambda depth: with_value("(" * depth + "x" + ")" * depth),
         "calls": lambda depth: with_value("abs(" * depth + "x" + ")" * depth),
         "powers": lambda depth: with_value("x^" * depth + "x"),
         "signs": lambda depth: with_value("-" * depth + "x"),
         "parameters": lambda depth: with_value(
             "a0", "".join(f"a{i} = a{i + 1}\n" for i in range(depth)) + f"a{depth} = 1")}


@cases(*NESTS)
def test_deep(nest):
    assert run(NESTS[nest](90))["v"] == 1
    fails(2, NESTS[nest](100000), saying=["problem.ini:", "200"], **CAPPED)


def test_a_formula_of_many_terms():
    count = 20000
    assert run(with_value(" + ".join(f"{i}*x" for i in range(count))))["v"] == count * (count - 1) / 2


def test_many_parameters_each_from_the_one_before():
    count = 20000
    parameters = "a0 = 0\n" + "".join(f"a{i + 1} = a{i} + 1\n" for i in range(count))
    assert run(with_value(f"a{count}*x", parameters))["v"] == count


def test_definitions_that_double_do_not_explode():
    """Written out, the last of these objects would have 2^60 terms."""
    objects = "[geometry g0]\nplugin = formula\nposition = xi\n" + "".join(
        f"[geometry g{i + 1}]\nplugin = formula\nposition = g{i}(xi) + g{i}(xi)\n" for i in range(60))
    assert_close(run(with_value("g60(x)") + objects)["v"], 2.0**60, 1e-14)
