"""The four node updates, and equations on the meshes that they move, with adaptation."""
import math

from harness import assert_close, assert_order, cases, fails, run
from measures import assert_jacobian_agrees_at_end, assert_refines_and_coarsens

UPDATES = ("macro-element", "algebraic", "pseudo-solid", "spine")


def square(update, lid="1 + 0.3*sin(3*t)*sin(2*x + 1)"):
    """The unit square under a moving lid. The mesh is refined round a spot that crosses it."""
    return f"""
[mesh]
plugin = box
cells = 3, 3
{"" if update == "spine" else f"map = x, y*({lid})"}
[motion]
plugin = {update}
{f"height = {lid}" if update == "spine" else ""}
[time]
plugin = bdf2
step = 0.1
end = 1
start = exact
[adapt]
flux = exp(-60*((x - 1.5*t)^2 + (y - 0.8)^2)) + 0.3
max-error = 3e-3
min-error = 1e-3
max-level = 2
"""


def flow(velocity, element="q1"):
    return f"""
[field u]
element = q2
components = 2
initial = {velocity}
[field p]
element = {element}
[equation]
plugin = navier-stokes
velocity = u
pressure = p
re = 30
[dirichlet]
on = left, bottom, top
u = {velocity}
[quantity miss]
max = norm(u - ({velocity})) + abs(p)
"""


def heat(exact):
    return f"""
[field T]
element = q2
initial = {exact}
[equation]
plugin = unsteady-heat
unknown = T
conductivity = 0.1
source = 0.1*div(grad({exact})) - dt(EXACT)
[dirichlet]
on = boundary
T = {exact}
[quantity error2]
integral = (T - ({exact}))^2
""".replace("EXACT", exact)


@cases(*zip(UPDATES, ("q1", "dp1", "q1", "dp1"), ("bdf2", "bdf4", "bdf1", "bdf2")))
def test_uniform_flow_stays_uniform(update, element, stepper):
    result = assert_jacobian_agrees_at_end(square(update) + flow("1, 0.4", element), f"time/plugin={stepper}")
    assert_refines_and_coarsens(result)
    assert max(result.column("miss")) < 1e-11


def test_uniform_flow_stays_uniform_in_space():
    problem = square("pseudo-solid") + flow("1, 0.4, -0.3")
    result = run(problem, "mesh/cells=2, 2, 1", "mesh/map=x, y*(1 + 0.3*sin(3*t)*sin(2*x + z)), z/3",
                 "field/u/components=3", "adapt/max-level=1", "time/step=0.25")
    assert result.column("cells")[0] == 8 * result.column("cells")[-1]
    assert max(result.column("miss")) < 1e-11


@cases(*UPDATES)
def test_linear_field_is_exact_so_new_nodes_have_their_past(update):
    """The nodal rate is all due to the motion here, and must cancel against the mesh velocity. The lid
    is a parabola, which every refinement holds exactly."""
    problem = square(update, "1 + 0.3*sin(3*t)*(1 + x - 2*x^2)") + heat("x + 2*y + t")
    result = run(problem, "newton/reuse=no")
    assert_refines_and_coarsens(result)
    assert math.sqrt(max(result.column("error2"))) < (1e-4 if update == "pseudo-solid" else 1e-12)


@cases(*UPDATES)
def test_new_nodes_move_with_the_exact_lid(update):
    """bdf2 is exact for this motion. A past that was interpolated from the old cells would not be."""
    probe = "[quantity miss]\non = top\nintegral = (dt(y) - 0.6*t*sin(5*x))^2\nquadrature = 1\n"
    problem = square(update, "1 + 0.3*t^2*sin(5*x)") + heat("x + t") + probe
    result = run(problem)
    assert_refines_and_coarsens(result)
    assert math.sqrt(max(result.column("miss"))) < 1e-12


@cases(*UPDATES)
def test_heat_on_a_moving_mesh_is_of_second_order(update):
    problem = square(update) + heat("sin(x + y)*cos(2*t)")
    errors = [math.sqrt(run(problem, "mesh/cells=6, 6", "adapt/max-level=1", f"time/step={step}")["error2"])
              for step in (0.1, 0.05)]
    assert_order(errors, 2)


def test_wave_on_a_moving_mesh_is_of_second_order():
    """The second derivative at a fixed point has terms in the mesh's velocity and acceleration."""
    problem = square("algebraic") + """
[field w]
element = q2
initial = sin(0.6*x + 0.8*y - t)
[equation]
plugin = linear-wave
unknown = w
[dirichlet]
on = boundary
w = sin(0.6*x + 0.8*y - t)
[quantity error2]
integral = (w - sin(0.6*x + 0.8*y - t))^2
"""
    settings = ["mesh/cells=10, 10", "adapt/steps=0", "time/plugin=newmark", "time/end=0.6",
                "mesh/map=x, y*(1 + 0.1*sin(3*t)*sin(2*x + 1))"]
    assert_order([math.sqrt(run(problem, *settings, f"time/step={step}")["error2"]) for step in (0.1, 0.05)],
                 2, 0.3)


def test_algebraic_rule_can_be_formulas():
    lid = "1 + 0.3*sin(3*t)*sin(2*x + 1)"
    equation = heat("sin(x + y)*cos(2*t)")
    by_blocks = run(square("algebraic", lid) + equation)
    by_formulas = run(square("algebraic", "1") + equation, f"motion/position=x, y*({lid})")
    assert by_formulas.column("cells") == by_blocks.column("cells")
    assert_close(by_formulas["error2"], by_blocks["error2"], 1e-8)


def test_pseudo_solid_takes_the_same_formulas_for_its_boundary():
    problem = square("pseudo-solid", "1") + heat("x + y") + "[quantity area]\nintegral = 1\n"
    assert_close(run(problem, "motion/position=x, y*(1 + t*x^2)", "time/step=0.5")["area"], 4 / 3, 1e-12)


@cases(("spine-channel.ini", "p_inlet"), ("free-surface.ini", "amplitude", "n=4", "dt=0.1"))
def test_spines_give_way_to_a_pseudo_solid_in_one_word(file, name, *settings):
    result = assert_jacobian_agrees_at_end(file, *settings, "motion/plugin=pseudo-solid")
    assert_close(result[name], run(file, *settings)[name], 1e-3)


def test_pseudo_solid_can_slide_along_a_boundary():
    """Its right side is free, so a stretch by a fifth narrows it as plane strain says: by nu / (1 - nu)."""
    problem = square("pseudo-solid", "1") + heat("x + y") + """
[dirichlet floor]
on = bottom
position_y = pinned
[dirichlet lid]
on = top
position_y = 1 + t/5
[dirichlet side]
on = left
position_x = pinned
[quantity width]
max = x
"""
    assert_close(run(problem, "motion/free=boundary", "time/step=0.5")["width"], 1 - 0.2 * 3 / 7, 1e-9)


TWO_BLOCKS = """
[mesh]
plugin = blocks
point A = 0, 0
point B = 1, 0
point C = 2, 0
point D = 2, 1
point E = 1, 1
point F = 0, 1
block near = A B E F
block far = B C D E
[motion]
plugin = algebraic
position far = x + t*(x - 1), y
[time]
plugin = bdf1
step = 0.5
end = 1
[quantity near_area]
integral = 1
on = near
[quantity far_area]
integral = 1
on = far
""" + heat("x + y")


def test_algebraic_rule_can_be_for_one_region():
    result = run(TWO_BLOCKS, "mesh/refine=1")
    assert_close(result["near_area"], 1, 1e-13)
    assert_close(result["far_area"], 2, 1e-13)


@cases(("position middle=x, y", "middle"), ("position=x", "2 formulas"),
       ("plugin=macro-element", "position far"))
def test_bad_rule_is_refused(setting, word):
    fails(2, TWO_BLOCKS, f"motion/{setting}", saying=word)


def test_spines_can_be_radial():
    problem = square("spine", "1 + t") + heat("x + y") + "[quantity area]\nintegral = 1\n"
    result = run(problem, "motion/base=sin(x), cos(x)", "motion/direction=sin(x), cos(x)", "time/step=0.5")
    assert_close(result["area"], (3**2 - 1) / 2, 1e-4)


@cases(*UPDATES)
def test_cell_that_turns_inside_out_fails_the_step_and_says_where(update):
    """The lid reaches the floor at x = 1 when t = 0.5."""
    message = fails(1, square(update, "1 - 2*t*x") + heat("x + y"), "adapt/steps=0", "time/min-step=0.01",
                    saying=["inside out at (", "at t = 0."])
    assert float(message.split("inside out at (")[1].split(",")[0]) > 0.6


@cases("algebraic", "pseudo-solid")
def test_free_fish_takes_another_update_in_one_word(update):
    expected = run("fish-free.ini")["Yc"]
    result = assert_jacobian_agrees_at_end("fish-free.ini", f"motion/plugin={update}")
    assert_close(result["Yc"], expected, 1e-9 if update == "algebraic" else 1e-3)


@cases("algebraic", "pseudo-solid")
def test_oscillating_ring_takes_another_update_in_one_word(update):
    settings = ["refine=2", "time/end=0.2"]
    expected = run("oscillating-ring.ini", *settings)["energy"]
    result = assert_jacobian_agrees_at_end("oscillating-ring.ini", *settings, f"motion/plugin={update}")
    assert_close(result["energy"], expected, 1e-9 if update == "algebraic" else 1e-3)
