"""Conditions that meet: all the independent ones hold, in any order of sections."""
from itertools import permutations

from harness import cases, warns
from parts import (TURN, assert_near, assert_vanish, box, dirichlet, disc_slice, elastic, measure, poisson,
                   refine_near, section)


def orders(**bodies):
    return [dirichlet(**dict(order)) for order in permutations(bodies.items())]


def pressure_on(boundaries):
    return section("equation load", f"plugin = traction; on = {boundaries}; unknown = u; pressure = 1")


@cases((2, "u_y = 0"), (30, "u_y = 0"), (150, "u_y = 0"), (2, "u = symmetry"), (150, "u = symmetry"))
def test_two_cuts_hold_the_apex(degrees, flat):
    body = disc_slice(degrees) + elastic(2, "p2") + pressure_on("rim")
    for cuts in orders(flat=f"on = flat; {flat}", slant="on = slant; u = symmetry"):
        assert_vanish(body + cuts, error="max = norm(u + position)")


def test_a_pin_and_two_skew_walls_meet():
    body = box("cells = 1, 1, 1; map = x + y/2 + z/3, y + z/4, z") + elastic(3)
    body += pressure_on("right, top, front")
    for walls in orders(a="on = left; u = symmetry", b="on = bottom; u = symmetry", c="on = back; u_z = 0"):
        assert_vanish(body + walls, error="max = norm(u + position)")


def test_a_pin_that_is_not_zero_meets_a_wall():
    body = box("cells = 2, 2; map = x + y/2, y") + elastic()
    for walls in orders(wall="on = left; u = symmetry", push="on = bottom; u_y = 2"):
        assert_vanish(body + walls, error="max = norm(u - (1, 2))")


@cases(("q2", "2", ["0.2", "0.3"]), ("q2", "2", ["0.2", "0.25", "0.6"]), ("hermite", "2", ["0.2", "0.3"]),
       ("q1", "2, 2", ["0.1, 0.2", "0.3, 0.4", "0.5, 0.3"]),
       ("q2", "1, 1, 1", ["0.1, 0.2, 0.3", "0.3, 0.2, 0.1"]))
def test_pins_at_points_of_one_cell(element, cells, points):
    for pins in orders(**{f"pin{i}": f"at = {point}; u = {i + 1}" for i, point in enumerate(points)}):
        assert_vanish(box(f"cells = {cells}") + poisson(element) + pins,
                      **{f"miss{i}": f"value = u - {i + 1}; at = {point}" for i, point in enumerate(points)})


def test_pins_at_points_among_hanging_nodes():
    points = [f"{x}, {y}" for x, y in [(0.5, 0.125), (0.48, 0.2), (0.26, 0.1), (0.125, 0.5), (0.03, 0.03)]]
    pins = dirichlet(**{f"pin{i}": f"at = {point}; u = {i}" for i, point in enumerate(points)})
    assert_vanish(box("cells = 2, 2") + poisson() + pins + refine_near(0, 0),
                  **{f"miss{i}": f"value = u - {i}; at = {point}" for i, point in enumerate(points)})


@cases("0.5, 0.25", "0.4, 0.2", "0.4, 0.3")
def test_a_pin_at_a_point_on_or_near_a_slip_wall(point):
    body = box("cells = 2, 2; map = x, y + x/2") + elastic()
    for component in "u_x = 2", "u_y = 1":
        for pins in orders(wall="on = bottom; u = symmetry", pin=f"at = {point}; {component}"):
            assert_vanish(body + pins, error="max = norm(u - (2, 1))")


def test_pins_at_points_of_a_turned_slip_plane():
    body = box(f"cells = 1, 1, 1; map = {TURN}") + elastic(3)
    for pins in orders(wall="on = back; u = symmetry", one="at = 0.1, 0.4, 0.1; u_x = 1; u_y = 4",
                       two="at = 0.4, 0.7, -0.05; u_z = 1"):
        assert_vanish(body + pins, error="max = norm(u - (1, 4, 1))")


def test_a_pin_at_a_point_beside_a_wall_that_turns():
    problem = (section("parameters", "a = 0.2") + box("from = -1, -0.1; to = 1, 1; cells = 2, 2; "
               "map = x*cos(a) - y*sin(a), x*sin(a) + y*cos(a)") + elastic() +
               dirichlet(wall="on = bottom; u = symmetry", pin="at = 0, 0; u_x = cos(a)") +
               section("continuation", "parameter = a; to = 1.4; step = 0.3"))
    assert_vanish(problem, error="max = norm(u - (cos(a), sin(a)))", tolerance=1e-7)


def test_the_later_of_two_that_contradict_wins():
    body = box("cells = 2, 2") + elastic() + dirichlet(lid="on = top; u = 0")
    wall, push = "on = bottom; u = symmetry", "on = left; u = 0, 1"
    corner = "value = u_y; at = 0, 0"
    assert_near(measure(body + dirichlet(wall=wall, push=push), corner=corner), corner=1)
    assert_near(measure(body + dirichlet(push=push, wall=wall), corner=corner), corner=0)


def test_a_pin_with_nothing_left_to_set_warns():
    warns(box("cells = 1") + poisson("q1") + dirichlet(ends="on = boundary; u = 0", pin="at = 0.3; u = 1"),
          saying="left out")
