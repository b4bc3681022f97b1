"""Reactions of sides that meet, against solutions that lie in the discrete space."""
from harness import cases, warns
from parts import (assert_near, box, dirichlet, elastic, fluid, measure, poisson, refine_near, section)

SIDES = ["left", "right", "bottom", "top", "back", "front"]


def assert_reactions_are(problem, component, flux, sides):
    bodies = {}
    for side in sides:
        bodies[f"by_reaction_{side}"] = f"reaction = {component}; on = {side}"
        bodies[f"by_flux_{side}"] = f"integral = {flux}; on = {side}"
    result = measure(problem, **bodies)
    assert_near(result, **{f"by_reaction_{side}": result[f"by_flux_{side}"] for side in sides})


def test_a_side_leaves_out_its_neighbours_share():
    problem = box("cells = 4, 4") + poisson() + dirichlet(all="on = boundary; u = x^2 - y^2")
    assert_near(measure(problem, heat="reaction = u; on = right"), heat=2)


@cases(*[(dim, element, adapts) for dim in (2, 3) for element in ("q2", "p2") for adapts in (False, True)])
def test_each_side_of_a_skew_box_with_a_source(dim, element, adapts):
    shape = "cells = 2, 2; map = x + y/3, y" if dim == 2 else "cells = 2, 1, 1; map = x + y/3, y + z/4, z"
    problem = (box(f"{shape}; simplices = {int(element == 'p2')}") + poisson(element, 6) +
               dirichlet(all="on = boundary; u = x^2 + 2*y^2 + x*y + 3*x*z + z"))
    adaptation = refine_near(*[0] * dim) if adapts else ""
    assert_reactions_are(problem + adaptation, "u", "dot(grad(u), normal)", SIDES[:2 * dim])


def test_a_side_beside_a_loaded_one():
    load = section("equation load", "plugin = flux; on = top; unknown = u; flux = x - 2")
    problem = box("cells = 2, 2") + poisson() + load
    problem += dirichlet(rest="on = left, right, bottom; u = x^2 - y^2 + x*y")
    assert_reactions_are(problem, "u", "dot(grad(u), normal)", SIDES[:3])


def test_a_load_on_a_pinned_side_goes_to_that_side():
    load = section("equation load", "plugin = flux; on = top; unknown = u; flux = 7")
    problem = box("cells = 2, 2") + poisson() + load
    problem += dirichlet(all="on = boundary; u = x^2 - y^2")
    assert_near(measure(problem, lid="reaction = u; on = top",
                        wall="reaction = u; on = right"), lid=-9, wall=2)


@cases("x", "y", "z")
def test_the_forces_on_the_walls_of_a_duct(axis):
    problem = (box("cells = 2, 2, 2") + fluid(3, keys="body-force = 1, 2, 3") +
               dirichlet(all="on = boundary; u = y*y + z, z*z, x*y", gauge="at = 0, 0, 0; p = 1"))
    assert_reactions_are(problem, f"u_{axis}", f"traction_{axis}", SIDES)


@cases("x", "y")
def test_the_forces_on_slip_walls(axis):
    mesh = box("cells = 2, 2; map = x + y/2, y + x/4")
    load = section("equation load", "plugin = traction; on = top, right; unknown = u; pressure = 1")
    problem = mesh + elastic() + load + dirichlet(walls="on = left, bottom; u = symmetry")
    assert_reactions_are(problem, f"u_{axis}", f"-n{axis}", ["left", "bottom"])


def test_a_slip_wall_beside_a_pinned_one():
    problem = (box("cells = 2, 2; map = x, y + (1 - y)*x/4") + fluid(keys="body-force = 0, -1") +
               dirichlet(floor="on = bottom; u = symmetry", walls="on = left, right; u = 0"))
    for axis in "xy":
        assert_reactions_are(problem, f"u_{axis}", f"traction_{axis}", SIDES[:3])


def test_the_heat_stored_in_time():
    problem = (box("cells = 2, 2") + section("field u", "element = q2; initial = x*x + y*y") +
               section("equation", "plugin = unsteady-heat; unknown = u") +
               dirichlet(all="on = boundary; u = x*x + y*y + 4*t") + section("time", "step = 0.1; end = 0.3"))
    assert_reactions_are(problem, "u", "dot(grad(u), normal)", SIDES[:4])


def test_the_sides_add_up_to_the_whole():
    problem = box("cells = 2, 2, 2") + poisson("q1", "1 + x")
    problem += dirichlet(all="on = boundary; u = sin(3*x*y + z)")
    result = measure(problem + refine_near(0, 0, 0), **{side: f"reaction = u; on = {side}" for side in SIDES})
    assert abs(sum(result[side] for side in SIDES) - 1.5) < 1e-9


def wall_under_fluid(held):
    """A block under still fluid at a pressure of 3, which loads it twice over."""
    return (section("mesh wall", "plugin = box; from = 0, -1; to = 1, 0; cells = 2, 2") +
            section("field d", "mesh = wall; element = q2; components = 2") +
            section("equation solid", "plugin = weak-form; integrand = 1e3*dot(grad(d), grad(test(d)))") +
            section("dirichlet held", f"on = {held}; d = 0") +
            section("mesh water", "plugin = box; cells = 2, 2") +
            section("motion", "mesh = water; plugin = algebraic; position = (x, y) + (1 - y)*d(x, 0)") +
            section("field u", "mesh = water; element = q2; components = 2") +
            section("field p", "mesh = water; element = q1") +
            section("equation fluid", "plugin = navier-stokes; velocity = u; pressure = p") +
            section("equation air", "plugin = traction; on = top, left, right; unknown = u; pressure = 3") +
            section("dirichlet stick", "on = bottom; u = 0") +
            section("equation load", "plugin = fluid-load; on = bottom; velocity = u; scale = 2"))


@cases(("bottom", "bottom"), ("top", "top"), ("boundary", "boundary"), ("left, right", "left, right"))
def test_a_reaction_takes_in_a_fluid_load(held, on):
    assert_near(measure(wall_under_fluid(held), force=f"reaction = d_y; on = {on}"), force=6)


def test_a_reaction_where_nothing_is_pinned_warns():
    cooled = section("equation cooled", "plugin = flux; on = right; unknown = u; flux = -u")
    warns(box("cells = 4") + poisson() + cooled + dirichlet(hot="on = left; u = 1") +
          section("quantity loss", "reaction = u; on = right"), saying="not pinned")


def test_a_free_side_between_pinned_ones_warns():
    warns(box("cells = 2, 2") + poisson() + dirichlet(ends="on = left, right; u = x") +
          section("quantity loss", "reaction = u; on = top"), saying="not pinned")
