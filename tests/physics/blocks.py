"""The blocks mesh: neighbours in every relative orientation, curved edges, and what it refuses."""
import itertools
import math

from harness import SOURCE, assert_close, assert_order, cases, fails, run
from pieces import SMOOTH, marking, norms, poisson, refined, section

# A block's corners, in the order that its line lists them.
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def symmetries(dim):
    """The 8 of a square or the 48 of a cube, as a permutation of the axes and which of them are flipped."""
    return list(itertools.product(itertools.permutations(range(dim)), itertools.product((0, 1), repeat=dim)))


def name_of(point):
    return "P" + "".join(map(str, point))


def block_line(name, origin, symmetry):
    axes, flips = symmetry
    corners = [[start + (corner[axis] ^ flip) for start, axis, flip in zip(origin, axes, flips)]
               for corner in CORNERS[:2**len(origin)]]
    return f"block {name} = {' '.join(map(name_of, corners))}\n"


def grid_of_blocks(counts, turns, skew):
    """Unit blocks in a grid, each listed after its own symmetry. With skew, none is a parallelepiped."""
    text = "[mesh]\nplugin = blocks\n"
    for point in itertools.product(*(range(count + 1) for count in counts)):
        moved = [c + skew * math.sin(1 + k + 2 * sum(point) + 3 * point[0]) for k, c in enumerate(point)]
        text += f"point {name_of(point)} = {', '.join(map(repr, moved))}\n"
    for origin, turn in zip(itertools.product(*map(range, counts)), turns):
        text += block_line("b" + name_of(origin), origin, turn)
    return text


@cases((2, "q1"), (2, "q2"), (2, "q3"), (3, "q1"), (3, "q3"))
def test_orientation_of_a_neighbour_changes_nothing_with_hanging_nodes_in(dim, element):
    """One half of the shared face is finer on one side, and a part of the other half on the other."""
    where = "if(y < 0.5, x > 0.5 && x < 1, x > 1 && x < 1.5" + (" && z < 0.5)" if dim == 3 else ")")
    rest = "refine = 1\n" + marking(where) + poisson(SMOOTH[dim], element)
    turns = symmetries(dim)
    runs = [run(grid_of_blocks((2, 1, 1)[:dim], (turns[5 * k % len(turns)], turn), 0.04) + rest)
            for k, turn in enumerate(turns)]
    assert runs[0].summary["cells"] == 2 * 2**dim + dim * (2**dim - 1)
    for result in runs[1:]:
        assert result.summary["unknowns"] == runs[0].summary["unknowns"]
        assert_close(result["slope_error"], runs[0]["slope_error"], 1e-8)


@cases(*itertools.product((2, 3), (1, 2, 3)))
def test_polynomial_is_exact_on_turned_blocks_that_meet_at_edges_for_dimension_and_degree(dim, degree):
    exact = f"(0.3*x - 0.7*y + 0.5*z + 0.2)^{degree}"
    turns = symmetries(dim)
    for shift in range(0, len(turns), len(turns) // 4):
        mesh = grid_of_blocks((2,) * dim, [turns[(shift + 7 * k) % len(turns)] for k in range(2**dim)], 0)
        near_middle = f"max(x, y, z) < 1 && min(x, y) > 1 - 0.9*{degree}*cell_size"
        result = run(mesh + marking(near_middle, steps=2) + poisson(exact, f"q{degree}"))
        assert len(result.trace) == 3 and result["slope_error"] < 1e-22


DISC = """
[geometry rim]
plugin = circle
centre = 0.1, -0.2
radius = 0.8
[mesh]
plugin = blocks
point a = -0.2, -0.5
point b = 0.4, -0.5
point c = 0.4, 0.1
point d = -0.2, 0.1
curve A B = rim(-3*pi/4), rim(-pi/4)
curve C B = rim(pi/4), rim(-pi/4)
curve C D = rim(pi/4), rim(3*pi/4)
{arc}
block core = a b c d
block south = B b a A
block east = c C B b
block north = C D d c
block west = d a A D
"""
WEST = "curve D A = rim(3*pi/4), rim(5*pi/4)"


@cases(1, 2, 3)
def test_order_on_an_adapted_disc_for_degree(degree):
    problem = DISC.format(arc=WEST) + marking("x > 0.1") + poisson(SMOOTH[2], f"q{degree}")
    assert_order(norms(refined(problem, 2, 3), "value_error"), degree + 1)


@cases(WEST, "curve D A = rim(3*pi/4), rim(-3*pi/4)", "curve A D = rim(-3*pi/4), rim(3*pi/4)",
       "curve A D = rim(5*pi/4), rim(3*pi/4)")
def test_new_nodes_lie_on_the_short_arc_of(arc):
    """With q1 the mesh is the regular polygon of 32 sides."""
    problem = DISC.format(arc=arc) + poisson("0", "q1") + section("quantity area", integral=1)
    result = run(problem + marking("1", steps=3))
    assert_close(result["area"], 16 * 0.8**2 * math.sin(math.pi / 16), 1e-13)


SHELL = """
[geometry inner]
plugin = formula
position = cos(xi1)*cos(xi2), sin(xi1)*cos(xi2), sin(xi2)
[geometry outer]
plugin = formula
position = 1.5*inner(xi1, xi2)
[mesh]
plugin = blocks
surface a b c d = inner(0, 0), inner(0.8, 0), inner(0.8, 0.7), inner(0, 0.7)
surface A B C D = outer(0, 0), outer(0.8, 0), outer(0.8, 0.7), outer(0, 0.7)
surface c b e f = inner(0.8, 0.7), inner(0.8, 0), inner(1.5, 0), inner(1.5, 0.7)
surface E F C B = outer(1.5, 0), outer(1.5, 0.7), outer(0.8, 0.7), outer(0.8, 0)
block first = a b c d A B C D
block second = f F E e c C B b
"""


@cases(1, 2, 3)
def test_order_on_an_adapted_piece_of_a_spherical_shell_for_degree(degree):
    problem = (SHELL + marking("y < x*tan(0.8)") + poisson(SMOOTH[3], f"q{degree}")
               + section("quantity volume", integral=1))
    runs = refined(problem, *((2, 3) if degree == 1 else (1, 2)))
    assert_order(norms(runs, "value_error"), degree + 1, slack=0.3)
    volume = (1.5**3 - 1) / 3 * 1.5 * math.sin(0.7)
    assert_order([abs(result["volume"] - volume) for result in runs], degree + 1)


STRIP = """
[mesh]
plugin = blocks
point A = 0, 0
point B = 3, 0
point C = 3, 1
point D = 0, 1
block strip = A B C D
cells strip = 3, 1
boundary walls = A B, C D
"""


@cases(("refine = 1\n", 7), (marking("1"), 7), (marking("1", steps=2), 39))
def test_new_nodes_between_two_walls_of_one_name_are_free(refinement, unknowns):
    """Linear elements give y (1 - y) exactly at their nodes."""
    result = run(STRIP + refinement + poisson("0", "q1", source="-2", on="walls")
                 + section("quantity middle", value="u", at="0, 0.5"))
    assert result.summary["unknowns"] == unknowns
    assert_close(result["middle"], 0.25, 1e-13)


def test_grading_is_the_ratio_of_the_end_cells():
    problem = (STRIP + "grading D C = 4\n" + poisson("0", "q1")
               + section("quantity first", value="cell_size^2", at="0.01, 0.5")
               + section("quantity last", value="cell_size^2", at="2.99, 0.5"))
    result = run(problem)
    assert_close(result["last"] / result["first"], 4, 1e-12)


def test_a_line_of_blocks_in_either_direction():
    mesh = section("mesh", plugin="blocks") + "".join(
        line + "\n" for line in ("point A = 0", "point B = 0.3", "point C = 1", "block near = A B",
                                 "block far = C B", "cells far = 2"))
    assert_order(norms(refined(mesh + poisson(SMOOTH[1]), 1, 2), "value_error"), 3)


def test_an_edge_on_a_line_and_regions_by_name():
    problem = (section("geometry slope", plugin="line", to="3, 2", **{"from": "0, 1"})
               + STRIP.replace("point C = 3, 1", "curve D C = slope(0), slope(1)") + "region all = strip\n"
               + poisson("0") + section("quantity area", integral=1, on="all")
               + section("quantity length", integral=1, on="walls"))
    result = run(problem)
    assert_close(result["area"], 4.5, 1e-13)
    assert_close(result["length"], 3 + math.sqrt(10), 1e-13)


def test_the_manuals_quarter_circle():
    manual = (SOURCE / "docs" / "meshes-blocks.md").read_text(encoding="utf-8")
    mesh = manual.split("```ini\n")[1].split("```")[0]
    problem = (mesh + "refine = 3\n" + section("geometry wall", plugin="circle", radius=2) + poisson("0")
               + section("quantity arc", integral="dot(position, normal)", on="arc"))
    assert_close(run(problem)["arc"], 2 * math.pi, 1e-6)


def test_a_curve_takes_its_ends_from_their_points():
    named = DISC.format(arc="curve A D = rim")
    placed = DISC.format(arc=WEST).replace("curve C B = rim(pi/4), rim(-pi/4)",
                                           "point C = rim(pi/4)\ncurve C B = rim")
    for mesh in (named, placed):
        result = run(mesh + "refine = 3\n" + poisson("0") + section("quantity area", integral=1))
        assert_close(result["area"], math.pi * 0.8**2, 1e-5)


PAIR = grid_of_blocks((2, 1), symmetries(2)[:1] * 2, 0)


def test_a_face_between_blocks_is_taken_from_the_first():
    problem = (PAIR + "boundary joint = P11 P10\n" + marking("x > 1") + poisson("0")
               + section("quantity across", integral="nx", on="joint")
               + section("quantity outline", integral=1, on="boundary"))
    result = run(problem)
    assert_close(result["across"], 1, 1e-13)
    assert_close(result["outline"], 6, 1e-13)


def test_two_names_for_one_place_make_a_slit():
    mesh = PAIR.replace("P10 P20 P21 P11", "P10 P20 P21 Q") + "point Q = 1, 1\nrefine = 2\n"
    assert_close(run(mesh + poisson("0") + section("quantity outline", integral=1, on="boundary"))["outline"],
                 8, 1e-13)


def test_a_corner_inside_an_edge_is_refused():
    mesh = PAIR.replace("P10 P20 P21 P11", "P10 P20 P21 Q") + "point Q = 1, 0.5\n"
    fails(2, mesh + poisson("0"), saying="corner Q")


@cases(("circle\nradius = -1", "negative"), ("circle\nradius = 1, 2", "ellipse"),
       ("circle\nradius = 1\ncentre = 0", "2 or 3"), ("line\nfrom = 0, 0\nto = 1", "same number"),
       ("formula\nposition = xi, sqrt(-1 - xi^2)", "finite"), ("formula\nposition = xi, x", "no value here"))
def test_refusal_of_the_geometry(keys, words):
    mesh = "[mesh]" + DISC.format(arc=WEST).split("[mesh]")[1]
    fails(2, f"[geometry rim]\nplugin = {keys}\n" + mesh + poisson("0"), saying=["problem.ini:", words])


@cases(("A B C D", "A B D C", "twisted"),
       ("A B C D", "A B C E", 'no point "E"'),
       ("A B C D", "A B C", "2, 4 or 8 corners"),
       ("C = 3, 1", "C = 3, 0", "degenerate"),
       ("C = 3, 1", "C = 3, 1, 0", "coordinates"),
       ("3, 1\nboundary", "3, 0\nboundary", "at least 1"),
       ("A B, C D", "A C", "of any block"),
       ("[mesh]\n", "[mesh]\ncells C D = 2\n", "parallel"),
       ("[mesh]\n", "[mesh]\nblock again = B C D A\n", "same corners"),
       ("[mesh]\n", "[mesh]\ngrading A B = 0\n", "from 1e-6 to 1e6"),
       ("[mesh]\n", "[mesh]\npoint E = 3, 2\npoint F = 0, 2\nblock over = A B E F\n", "over"))
def test_refusal_of(old, new, words):
    fails(2, STRIP.replace(old, new) + poisson("0"), saying=["problem.ini:", words])


@cases(("cells=2, 0", "at least 1"), ("to=1, -1", "the greater"), ("to=1, 1, 1", "directions"),
       ("cells=1e5, 1e5", "at most"), ("map=x", "at least 2"), ("cells=2.5, 2", "whole"),
       ("map=x, y + z", "does not have"), ("map=x*(1 - x), y", "inside out"))
def test_box_refuses(setting, words):
    fails(2, "poisson.ini", f"mesh/{setting}", saying=words)
