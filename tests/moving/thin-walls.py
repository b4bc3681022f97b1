"""Beams and shells against classical solutions (of linear beam and plate theory, unless another is named)."""
import math
from itertools import product

from harness import assert_close, assert_order, cases, fails, run, run_unwarned, warns
from measures import assert_jacobian_agrees_at_end, period_and_decay

BEAM = """
[parameters]
h = 0.05
K = h^3/12
tilt = 0
n = 8
[geometry axis]
plugin = formula
position = xi*cos(tilt), xi*sin(tilt)
[mesh]
plugin = box
from = 0
to = 1
cells = n
shape = axis
[field R]
element = hermite
components = 2
initial = x, y
[equation wall]
plugin = kirchhoff-love-beam
position = R
thickness = h
[dirichlet near]
on = left
R = clamped
"""

PLATE = """
[parameters]
h = 0.05
K = h^3/12
tilt = 0
n = 4
[geometry surface]
plugin = formula
position = xi1*cos(tilt) - xi2*sin(tilt)*cos(2*tilt), xi1*sin(tilt) + xi2*cos(tilt)*cos(2*tilt), \
           xi2*sin(2*tilt)
[mesh]
plugin = box
to = 0.5, 0.5
cells = n, n
shape = surface
[field R]
element = hermite
components = 3
initial = x, y, z
[equation wall]
plugin = kirchhoff-love-shell
position = R
thickness = h
poisson = 0.3
[dirichlet near]
on = left, bottom
R = pinned
"""

# The deflection under the pressure 1e-4 K, which is small enough to be linear, in units of that.
SMALL_LOAD = "equation/wall/pressure=1e-4*K"
SAG = "[quantity sag]\nvalue = 1e4*norm(R - position)\nat = {}\n"


@cases(*[(near, far, place, sag, tilt) for tilt in (0, 0.6) for near, far, place, sag in [
    ("pinned", "pinned", 0.5, 5 / 384), ("clamped", "clamped", 0.5, 1 / 384),
    ("clamped", "pinned", 0.5, 1 / 192), ("clamped", None, 1, 1 / 8),
    ("pinned", "symmetry", 1, 5 * 16 / 384), ("clamped", "symmetry", 1, 16 / 384)]])
def test_beam_sags_as_its_ends_say(near, far, place, sag, tilt):
    problem = BEAM + SAG.format(place) + (f"[dirichlet far]\non = right\nR = {far}\n" if far else "")
    result = run(problem, SMALL_LOAD, f"dirichlet/near/R={near}", f"tilt={tilt}")
    assert_close(result["sag"], sag, 1e-5)


@cases(*[(*case, tilt) for tilt in (0, 0.6) for case in [("pinned", 0.00406235), ("clamped", 0.00126532)]])
def test_square_plate_sags_as_its_edges_say(edge, sag, tilt):
    problem = PLATE + SAG.format("0.5, 0.5") + "[dirichlet cuts]\non = right, top\nR = symmetry\n"
    assert_close(run(problem, SMALL_LOAD, f"dirichlet/near/R={edge}", f"tilt={tilt}")["sag"], sag, 1e-4)


def test_plate_converges_at_fourth_order():
    problem = PLATE + "[dirichlet cuts]\non = right, top\nR = symmetry\n"
    wave = "1e-4*sin(pi*x)*sin(pi*y)"
    problem += f"[quantity error2]\nintegral = (R_z + {wave}/(4*pi^4))^2\nquadrature = 9\n"
    errors = [math.sqrt(run(problem, f"equation/wall/pressure=K*{wave}", f"n={n}")["error2"]) for n in (2, 4)]
    assert_order(errors, 4)


def test_adapted_plate_keeps_its_smoothness():
    """A kink at a hanging node would be a hinge, and the plate would sag too far."""
    problem = PLATE + SAG.format("0.5, 0.5") + "[dirichlet cuts]\non = right, top\nR = symmetry\n"
    result = assert_jacobian_agrees_at_end(problem, SMALL_LOAD, "dirichlet/near/R=clamped", "n=2",
                                           "adapt/equations=wall", "adapt/steps=3", "adapt/max-error=1e-3")
    assert result.summary["cells"] not in (4, 16, 64, 256)
    assert_close(result["sag"], 0.00126532, 1e-4)


def test_cantilever_bends_as_the_elastica():
    """Under its own weight w L^3 / K = 10, by shooting on K theta'' = w (L - s) cos(theta)."""
    def integrate(curvature, steps=2000):
        angle = drop = 0
        for i in range(steps):
            angle += curvature / steps / 2
            curvature += 10 * (1 - (i + 0.5) / steps) * math.cos(angle) / steps
            drop -= math.sin(angle) / steps
            angle += curvature / steps / 2
        return curvature, drop
    low, high = -5, 0
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (low, middle) if integrate(middle)[0] > 0 else (middle, high)
    problem = BEAM.replace("n = 8", "n = 32\nw = 0") + "[quantity drop]\nvalue = -R_y\nat = 1\n"
    result = run(problem, "h=0.005", "equation/wall/load=0, -w*K", "continuation/parameter=w",
                 "continuation/to=10",
                 "continuation/step=1")
    assert_close(result["drop"], integrate(low)[1], 1e-4)


TURNING = """
[continuation]
parameter = angle
to = pi/2
step = 0.1
[quantity stress]
max = norm(tension)/h + norm(moment)/K
[quantity miss]
max = norm(R - ({}))
"""


def test_quarter_turn_leaves_a_curved_beam_free_of_stress():
    """The element holds a parabola exactly."""
    problem = BEAM.replace("n = 8", "n = 3\nangle = 0") + TURNING.format("-y, x")
    result = run(problem, "geometry/position=xi, xi^2/2", "dirichlet/on=left, right",
                 "dirichlet/R=x*cos(angle) - y*sin(angle), x*sin(angle) + y*cos(angle)")
    assert result["stress"] < 1e-9 and result["miss"] < 1e-10, result.values


def test_quarter_turn_leaves_a_curved_shell_free_of_stress():
    problem = PLATE.replace("n = 4", "n = 2\nangle = 0") + TURNING.format("x, -z, y")
    result = run(problem, "geometry/position=xi1 + xi2/4, xi2, xi1^2/2 + xi1*xi2 - xi2^2/3",
                 "dirichlet/R=x, y*cos(angle) - z*sin(angle), y*sin(angle) + z*cos(angle)")
    assert result["stress"] < 1e-9 and result["miss"] < 1e-10, result.values


# Hoppe's (1871) mode n = 2 of a ring that does not stretch: omega^2 = n^2 (n^2 - 1)^2 / (n^2 + 1), in units
# of the bending stiffness over the mass. A tube that keeps its length has the same.
OMEGA = math.sqrt(36 / 5)
MODE = f"x + 0.003*x^3*sin({OMEGA}*t), y - 0.003*y^3*sin({OMEGA}*t)"
RINGING = f"""
[time]
plugin = newmark
step = {2 * math.pi / OMEGA}/100
end = {5 * math.pi / OMEGA}
start = exact
[quantity energy]
integral = energy_density
[quantity top]
value = R_y
"""


@cases("beam", "shell")
def test_ring_vibrates_in_its_second_mode_and_keeps_its_energy(wall):
    common = ["h=0.02", "equation/wall/inertia=K/h", "dirichlet/R=symmetry", "dirichlet/on=boundary"]
    if wall == "beam":
        result = run(BEAM + RINGING + "at = pi/2\n", *common, "geometry/position=cos(xi), sin(xi)",
                     "mesh/to=pi/2",
                     "n=32", f"field/initial={MODE}")
    else:
        result = run(PLATE + RINGING + "at = 0, pi/2\n", *common, "geometry/position=cos(xi2), sin(xi2), xi1",
                     "mesh/to=1, pi/2", "mesh/cells=1, 32", f"field/initial={MODE}, z")
    assert_close(period_and_decay(result, "top")[0], 2 * math.pi / OMEGA, 1e-3)
    energies = result.column("energy")
    assert max(energies) - min(energies) < 1e-3 * energies[0], (min(energies), max(energies))


def test_ring_leaves_the_circle_at_its_buckling_pressure():
    """Levy's P = 3, less the little that the ring has shrunk by then. On the branch P is a parabola in
    the deflection, whose vertex three points give."""
    step = 0.002
    near, middle, far = (run("ring-buckling.ini", f"y_top={1 - k * step}")["P"] for k in (1, 2, 3))
    vertex = middle - (far - near)**2 / (8 * (far - 2 * middle + near))
    assert abs(vertex - 2.9975) < 1e-4, vertex


def test_spherical_shell_inflates_as_a_membrane():
    """T = h (1 + nu) gamma is pressure s / 2 at the stretch s, but for bending, which is h^2 / 12 of it."""
    sphere = "geometry/position=(xi1, xi2, 1) / sqrt(1 + xi1^2 + xi2^2)"
    problem = PLATE + "[quantity stretch]\nvalue = norm(R)\nat = 0.2, 0.3\n"
    stretch = run(problem, sphere, "h=0.01", "n=8", "dirichlet/on=boundary", "dirichlet/R=symmetry",
                  "equation/wall/pressure=-1e-3")["stretch"]
    assert_close(0.01 * 1.3 * (stretch**2 - 1) / 2, 1e-3 * stretch / 2, 1e-3)


@cases(("beam.ini", "kirchhoff-love-beam"), ("shell.ini", "kirchhoff-love-shell"))
def test_element_without_slopes_is_refused(file, equation):
    fails(2, file, "field/R/element=q2", saying=[equation, "q2"])


def test_beam_equation_on_a_surface_is_refused():
    problem = PLATE.replace("kirchhoff-love-shell", "kirchhoff-love-beam").replace("poisson = 0.3", "")
    fails(2, problem, saying="kirchhoff-love-beam")


MOVEMENT = "[quantity movement]\nmax = norm(R - position)\n"


@cases("cos(3*xi), sin(3*xi)", "xi^2 + xi/5, exp(xi)", "min(xi, 0.5), max(xi - 0.5, 0)",
       "xi, abs(xi - 0.3)", "max(xi, 9*xi - 4), 0")
def test_unloaded_beam_does_not_move(shape):
    assert run(BEAM + MOVEMENT, f"geometry/position={shape}", "n=4")["movement"] < 1e-13


@cases(*product(("cos(2*xi2), sin(2*xi2), xi1 + xi2/2", "(xi1, xi2, 1) / sqrt(1 + xi1^2 + xi2^2)",
                 "xi1, xi2, abs(xi1 - 0.25)"), ("clamped", "symmetry")))
def test_unloaded_shell_does_not_move(shape, edge):
    problem = PLATE + MOVEMENT + f"[dirichlet far]\non = right, top\nR = {edge}\n"
    assert run(problem, f"geometry/position={shape}")["movement"] < 1e-13


@cases((1e-2, 0), (1e-6, 0), (1e-8, 0), (1e-6, 1))
def test_scordelis_lo_roof_sags_in_proportion_to_a_small_load(small, skew):
    """The deep-shell value 0.3006 of the roof in MacNeal and Harder's (1985) set of problems."""
    problem = PLATE.replace("on = left, bottom\nR = pinned", "on = left\nR_x = pinned\nR_y = pinned") + f"""
[dirichlet cuts]
on = right, bottom
R = symmetry
[quantity sag]
value = (y - R_y)/{small}
at = 25, 40*pi/180
"""
    angle = f"xi2 + {skew}*xi2*(40*pi/180 - xi2)*xi1/25"
    roof = f"geometry/position=25*sin({angle}), 25*cos({angle}), xi1 + {skew}*xi1*(1 - xi1/25)*xi2"
    result = run(problem, roof, "mesh/to=25, 40*pi/180", f"n={8 + 8 * skew}", "h=0.25",
                 "equation/wall/poisson=0", f"equation/wall/load=0, -{small}*90/4.32e8, 0")
    assert_close(result["sag"], 0.3006, 3e-3)


@cases(*product((math.pi / 2, 2.5, -0.3), (1, 7)))
def test_corner_of_a_frame_is_rigid(angle, speed):
    """Two legs of length 1, the second with weight 1 at the angle to the first, and parametrised at another
    speed. With c = cos(angle), the unit-load method gives the tip's drop c^2/8 + (1/3 + 3c/4 + c^2/2)."""
    second = f"{speed}*max(xi - 1, 0)"
    problem = BEAM + f"[quantity drop]\nvalue = 1e6*(y - R_y)\nat = 1 + 1/{speed}\n"
    result = run(problem, f"geometry/position=min(xi, 1) + {second}*cos({angle}), {second}*sin({angle})",
                 f"mesh/to=1 + 1/{speed}", f"n={4 * (speed + 1)}", "h=0.002",
                 "equation/wall/load=0, -1e-6*K*(xi > 1)")
    c = math.cos(angle)
    assert_close(result["drop"], 1 / 3 + 3 * c / 4 + 5 * c**2 / 8, 1e-4)


@cases(0, 0.5, 1)
def test_periodic_beam_sags_as_a_clamped_span(support):
    """It rests on one support in each period, so by symmetry it is level there."""
    problem = BEAM.replace("on = left\nR = clamped", f"at = {support}\nR = pinned")
    problem += SAG.format((support + 0.5) % 1)
    result = run(problem, SMALL_LOAD, "mesh/periodic=left right", "tilt=0.6")
    assert_close(result["sag"], 1 / 384, 1e-5)


def test_periodic_plate_bends_as_a_strip():
    problem = PLATE + SAG.format("0.1, 0.25")
    result = run(problem, SMALL_LOAD, "mesh/periodic=left right", "dirichlet/on=bottom, top", "tilt=0.6")
    assert_close(result["sag"], 5 / 384 / 16, 1e-5)


def test_clamped_edge_leaves_the_shear_along_it_free():
    problem = PLATE.replace("on = left, bottom\nR = pinned", "on = left\nR = clamped") + """
[dirichlet rest]
on = right, top, bottom
R = x, y + 1e-5*x, z
[quantity miss]
max = 1e5*norm(R - (x, y + 1e-5*x, z))
"""
    assert run(problem)["miss"] < 1e-8


@cases(("pinned", 0.00406235), ("clamped", 0.00126532))
def test_square_plate_sags_the_same_in_skew_coordinates(edge, sag):
    """The lines of the mesh are oblique to every edge."""
    problem = PLATE + SAG.format("0.5, 0.5") + "[dirichlet cuts]\non = right, top\nR = symmetry\n"
    skew = "geometry/position=xi1 + 2*xi1*(0.5 - xi1)*xi2, xi2 - 2*xi2*(0.5 - xi2)*xi1, 0"
    assert_close(run(problem, SMALL_LOAD, f"dirichlet/near/R={edge}", skew, "n=16")["sag"], sag, 2e-5)


def test_clamped_edge_leaves_the_shear_free_in_skew_coordinates():
    """The sheet is tilted in space, and sheared along its clamped edge xi1 = 0."""
    sheared = "position + 1e-5*xi1*(0, 0.6, 0.8)"
    problem = PLATE.replace("on = left, bottom\nR = pinned", "on = left\nR = clamped") + f"""
[dirichlet rest]
on = right, top, bottom
R = {sheared}
[quantity miss]
max = 1e5*norm(R - ({sheared}))
"""
    assert run(problem, "geometry/position=xi1, 0.6*(xi2 + xi1/2), 0.8*(xi2 + xi1/2)")["miss"] < 1e-8


STRIP = PLATE.replace("on = left, bottom\nR = pinned", "on = left\nR = clamped").replace("= 0.3", "= 0")


@cases("max(xi1, 4*xi1 - 1.5)/2.5", "min(3*xi1, xi1 + 0.5)/1.5")
def test_strip_sags_the_same_where_its_parametrisation_jumps(along):
    result = run(STRIP + SAG.format("1, 0.25"), SMALL_LOAD, f"geometry/position={along}, xi2, 0",
                 "mesh/to=1, 0.5")
    assert_close(result["sag"], 1 / 8, 1e-5)


@cases(math.pi / 2, 0.5)
def test_folded_strip_tends_to_the_frame(angle):
    """As test_corner_of_a_frame_is_rigid, but the fold is rounded within the cells beside it."""
    second = "max(xi1 - 1, 0)"
    problem = STRIP + "[quantity drop]\nvalue = 1e6*(z - R_z)\nat = 2, 0.25\n"
    folded = f"geometry/position=min(xi1, 1) + {second}*cos({angle}), xi2, {second}*sin({angle})"
    result = run(problem, folded, "mesh/to=2, 0.5", "mesh/cells=64, 1", "h=0.002",
                 "equation/wall/load=0, 0, -1e-6*K*(xi1 > 1)")
    c = math.cos(angle)
    assert_close(result["drop"], 1 / 3 + 3 * c / 4 + 5 * c**2 / 8, 4e-3)


def test_frame_turns_with_no_stress_at_its_corner():
    problem = BEAM.replace("n = 8", "n = 4\nangle = 0") + TURNING.format("-y, x")
    result = assert_jacobian_agrees_at_end(
        problem, "geometry/position=min(xi, 0.5), max(xi - 0.5, 0)", "dirichlet/on=left, right",
        "dirichlet/R=x*cos(angle) - y*sin(angle), x*sin(angle) + y*cos(angle)")
    assert result["stress"] < 1e-9 and result["miss"] < 1e-10, result.values


def test_closed_square_frame_bulges_as_four_clamped_spans():
    """Its seam is at a corner. It is held at two corners, and so thin that its sides hardly stretch."""
    def ramp(start):
        return f"min(max(xi - {start}, 0), 1)"
    problem = BEAM.replace("on = left\nR = clamped", "at = 0\nR = pinned") + SAG.format(3.5)
    problem += "[dirichlet far]\nat = 1\nR_y = pinned\n"
    result = run(problem, f"geometry/position={ramp(0)} - {ramp(2)}, {ramp(1)} - {ramp(3)}", "mesh/to=4",
                 "n=16", "mesh/periodic=left right", "h=0.001", SMALL_LOAD)
    assert_close(result["sag"], 1 / 384, 1e-4)


@cases("left", "right")
def test_support_on_a_seam_bears_a_whole_period(side):
    problem = BEAM.replace("on = left\nR = clamped", f"on = {side}\nR = pinned")
    problem += f"[quantity force]\nreaction = R_y\non = {side}\n"
    result = run(problem, "mesh/periodic=left right", "equation/wall/load=0, -1e-9")
    assert_close(result["force"], 1e-9, 1e-6)


def test_support_beside_a_seam_may_be_moved():
    """The point lies inside the last cell, so its pin and the seam share values."""
    problem = BEAM.replace("on = left\nR = clamped", "at = 0.99\nR = x + 0.1, 0.2")
    result = run(problem + "[quantity miss]\nmax = norm(R - position - (0.1, 0.2))\n",
                 "mesh/periodic=left right", "field/initial=x + 0.1, y + 0.19")
    assert result["miss"] < 1e-10


def test_periodic_plate_keeps_its_smoothness_where_nodes_hang_on_the_seam():
    problem = PLATE + SAG.format("0, 0.25") + """
[quantity gap]
value = 1e4*norm(R(0.5, 0.2) - R(0, 0.2) - (0.5, 0, 0))
[adapt]
flux = max(0.1 - xi1, 0)^4*(xi1 > 0.02)*(xi1 < 0.08)
max-error = 1e-3
min-error = 0
steps = 2
"""
    result = run(problem, SMALL_LOAD, "mesh/periodic=left right", "dirichlet/on=bottom, top")
    assert result.summary["cells"] not in (16, 64, 256)
    assert_close(result["sag"], 5 / 384 / 16, 1e-3)
    assert result["gap"] < 1e-10


def test_endless_tube_inflates_as_a_ring():
    """It repeats along its axis and closes round it. At the stretch s, h (s^2 - 1) / 2 is the pressure."""
    problem = PLATE.replace("on = left, bottom\nR = pinned", "at = 0, 0\nR_y = pinned\nR_z = pinned") + """
[dirichlet top]
at = 0, pi/2
R_x = pinned
[dirichlet opposite]
at = 0, pi
R_y = pinned
[quantity stretch]
value = R_x
at = 0.5, 0
"""
    stretch = run(problem, "geometry/position=cos(xi2), sin(xi2), xi1", "mesh/to=1, 2*pi", "mesh/cells=2, 32",
                  "mesh/periodic=left right, bottom top", "h=0.01", "equation/wall/pressure=1e-4")["stretch"]
    assert_close(0.01 * (stretch**2 - 1) / 2, 1e-4, 1e-3)


def test_unloaded_beam_follows_a_shape_that_a_continuation_varies():
    problem = BEAM.replace("n = 8", "n = 4\nbend = 0") + MOVEMENT + "[quantity tip]\nvalue = R_y\nat = 1\n"
    result = run(problem, "geometry/position=xi, bend*sin(2*xi)", "continuation/parameter=bend",
                 "continuation/to=0.5", "continuation/step=0.05")
    assert result["movement"] < 1e-10
    assert_close(result["tip"], 0.5 * math.sin(2), 1e-10)


def test_unloaded_beam_stays_at_rest_while_its_mesh_adapts():
    problem = BEAM + MOVEMENT + """
[time]
plugin = newmark
step = 0.1
end = 0.5
[adapt]
flux = exp(-200*(xi - 2*t)^2)
max-error = 1e-3
"""
    result = run(problem, "geometry/position=cos(3*xi), sin(3*xi)", "n=4", "equation/wall/inertia=1")
    assert result.summary["cells"] > 4 and max(result.column("movement")) < 1e-12


def test_clamped_tube_bulges_the_same_in_skew_coordinates():
    """oomph-lib's answer in the tube's own coordinates, on 16 by 16 cells."""
    problem = PLATE.replace("on = left, bottom\nR = pinned", "on = left\nR = clamped") + """
[dirichlet cuts]
on = right, top, bottom
R = symmetry
[quantity bulge]
value = R_y - 1
at = 1, pi/2
"""
    angle = "xi2 + 0.3*xi2*(pi/2 - xi2)*xi1"
    result = run(problem, f"geometry/position=cos({angle}), sin({angle}), xi1 + 0.3*xi1*(1 - xi1)*xi2",
                 "mesh/to=1, pi/2", "n=16", "equation/wall/pressure=1e-3")
    assert_close(result["bulge"], 0.0199875, 2e-4)


def test_symmetry_of_a_scalar_holds_its_normal_slope_in_skew_coordinates():
    """On the square, u = cos(pi x) cos(pi y) has no normal slope on the left and at the bottom."""
    problem = """
[parameters]
n = 8
[geometry skew]
plugin = formula
position = xi1 + 2*xi1*(0.5 - xi1)*xi2, xi2 - 2*xi2*(0.5 - xi2)*xi1
[mesh]
plugin = box
to = 0.5, 0.5
cells = n, n
shape = skew
[field u]
element = hermite
[equation]
plugin = poisson
unknown = u
source = -2*pi^2*cos(pi*x)*cos(pi*y)
[dirichlet far]
on = right, top
u = 0
[dirichlet cuts]
on = left, bottom
u = symmetry
[quantity miss]
max = abs(u - cos(pi*x)*cos(pi*y))
"""
    assert_order([run(problem, f"n={n}")["miss"] for n in (4, 8)], 4, slack=0.5)


@cases("xi1, xi2, abs(xi1 - 0.25)", "xi1, 100*xi2, abs(xi1 - 0.25)/10", "xi1, xi2 + abs(xi1 - 0.25), 0")
def test_fold_of_a_shell_gives_a_warning(shape):
    warns(STRIP, f"geometry/position={shape}", saying=["fold", "at (0.25, 0)"])


@cases("max(xi1, 4*xi1 - 0.75), xi2, 0", "xi1, xi2, max(xi1 - 0.25, 0)^2")
def test_smooth_shell_gives_no_warning_of_a_fold(shape):
    run_unwarned(STRIP, f"geometry/position={shape}")


VARIED = "parameters/tilt=0", "continuation/parameter=tilt", "continuation/to=0.2", "continuation/step=0.05"


@cases("tilt", "1 + tilt")
def test_corner_that_a_continuation_opens_gives_a_warning(angle):
    second = "max(xi - 0.5, 0)"
    warns(BEAM, *VARIED, f"geometry/position=min(xi, 0.5) + {second}*cos({angle}), {second}*sin({angle})",
          saying="changes a corner")


@cases("clamped", "symmetry")
def test_held_edge_that_a_continuation_turns_gives_a_warning(edge):
    warns(PLATE + f"[dirichlet far]\non = right\nR = {edge}\n", *VARIED, saying="first directions")


def test_continuation_that_turns_nothing_gives_no_warning():
    run_unwarned(BEAM, *VARIED, "geometry/position=min(xi, 0.5), (1 + tilt)*max(xi - 0.5, 0)")
    run_unwarned(STRIP + "[dirichlet cuts]\non = right, top, bottom\nR = symmetry\n", *VARIED,
                 "geometry/position=(1 + tilt)*cos(xi2), (1 + tilt)*sin(xi2), xi1")
