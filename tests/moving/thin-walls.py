"""Beams and shells against classical solutions (of linear beam and plate theory, unless another is named)."""
import math

from harness import assert_close, assert_order, cases, fails, run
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
