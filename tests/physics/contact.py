"""Contact with a rigid obstacle, against Hertz's solutions and states of uniform strain."""
import math

from harness import assert_close, assert_jacobian_agrees, cases, fails, long, run, run_unwarned

SOLID = """
[field u]
element = q2
components = 2
[equation solid]
plugin = pvd
displacement = u
material = st-venant-kirchhoff
young = E
poisson = nu
[equation contact]
plugin = contact
on = top
displacement = u
obstacle = wall
pressure = p
"""

# A unit block between a wall above it and rollers below.
BLOCK = SOLID + """
[parameters]
E = 1
nu = 0.3
depth = 0.2
[mesh]
plugin = box
cells = 3, 3
[geometry wall]
plugin = formula
position = xi, 1 - depth
[dirichlet rollers]
on = left, bottom
u = symmetry
[quantity least]
min = p
on = top
[quantity most]
max = p
on = top
"""

IN_SPACE = ["mesh/cells=2,2,2", "field/u/components=3", "dirichlet/rollers/on=left,bottom,back"]

# A half space, of which a corner is meshed, under a sphere of radius 10.
SPHERE = SOLID + """
[parameters]
E = 1
nu = 0.3
depth = 1e-3
[mesh]
plugin = box
cells = 24, 16
map = 4*(exp(6*x) - 1)/(exp(6) - 1), -4*(exp(6*(1 - y)) - 1)/(exp(6) - 1)
coordinates = axisymmetric
[geometry wall]
plugin = circle
centre = 0, 10 - depth
radius = 10
[dirichlet axis]
on = left
u_x = 0
[dirichlet floor]
on = bottom
u = 0
[quantity force]
reaction = u_y
on = bottom
[quantity peak]
max = p
on = top
"""

# Half a disc of radius 1, which its weight presses on a floor. Nothing else holds it up.
DISC = SOLID.replace("on = top", "on = rim").replace("poisson = nu", "poisson = nu\nbody-force = 0, -g") + """
[parameters]
E = 1
nu = 0.3
g = 1e-3
lift = 0
[geometry round]
plugin = circle
radius = 1
[mesh]
plugin = blocks
point a = 0, -0.4
point b = 0.4, -0.3
point c = 0.4, 0.3
point d = 0, 0.4
curve A B = round(-pi/2), round(-pi/6)
curve B C = round(-pi/6), round(pi/6)
curve C D = round(pi/6), round(pi/2)
block core = a b c d
block low = A B b a
block side = B C c b
block high = C D d c
cells = 3
cells A B = 16
cells A a = 10
grading A B = 20
grading A a = 20
boundary rim = A B, B C, C D
boundary axis = A a, a d, d D
[geometry wall]
plugin = line
from = 0, -1 - lift
to = 1, -1 - lift
[dirichlet]
on = axis
u_x = 0
[quantity peak]
max = p
on = rim
"""


def assert_uniform(result, pressure):
    assert_close(result["least"], pressure, 1e-7)
    assert_close(result["most"], pressure, 1e-7)


def squeezing_pressure(stretch, is_plane=True, nu=0.3):
    """Cauchy's stress in St Venant and Kirchhoff's law, for a block with free sides."""
    strain = (stretch**2 - 1) / 2
    if is_plane:
        return -stretch * strain / (1 - nu**2) / math.sqrt(1 - 2 * strain * nu / (1 - nu))
    return -stretch * strain / (1 - 2 * strain * nu)


@cases("xi, 1 - depth", "-xi, 1 - depth", "1e6*xi, 1 - depth", "1e-6*xi - 3, 1 - depth",
       "sinh(xi) + 40, 1 - depth")
def test_a_squeezed_block_has_the_true_pressure_whatever_the_walls_coordinate(wall):
    assert_uniform(run_unwarned(BLOCK, f"geometry/wall/position={wall}"), squeezing_pressure(0.8))


@cases("q1", "q3")
def test_other_elements(element):
    assert_uniform(run_unwarned(BLOCK, f"field/u/element={element}"), squeezing_pressure(0.8))


@cases("xi1, 1 - depth, xi2", "xi2 + xi1, 1 - depth, xi1")
def test_a_squeezed_cube(wall):
    result = run_unwarned(BLOCK, *IN_SPACE, f"geometry/wall/position={wall}")
    assert_uniform(result, squeezing_pressure(0.8, is_plane=False))


def test_a_squeezed_cylinder():
    result = run_unwarned(BLOCK, "mesh/coordinates=axisymmetric")
    assert_uniform(result, squeezing_pressure(0.8, is_plane=False))


def test_a_wall_that_comes_and_goes_never_pulls():
    result = run_unwarned(BLOCK + "[time]\nstep = 0.25\nend = 2\n",
                          "geometry/wall/position=xi, 1 - depth*sin(pi*t)")
    for row in result.trace[1:]:
        expected = squeezing_pressure(min(1, 1 - 0.2 * math.sin(math.pi * row["t"])))
        assert abs(row["most"] - expected) < 1e-7, row


def test_a_wall_that_a_force_drives():
    driven = BLOCK + "[unknown h]\ninitial = 1.01\nresidual = load - 0.1\n"
    driven += "[quantity load]\nintegral = p\non = top\n"
    result = run_unwarned(driven, "geometry/wall/position=xi, h")
    assert_uniform(result, 0.1)
    assert_close(squeezing_pressure(result["h"]), 0.1, 1e-7)


@cases(1, 2e11, 1e-9)
def test_hertz_about_an_axis_in_any_units(young):
    result = run_unwarned(SPHERE, f"E={young}")
    modulus = young / (1 - 0.3**2)
    assert_close(result["peak"], (6 * result["force"] * modulus**2 / (math.pi**3 * 10**2))**(1 / 3), 0.01)
    assert_close(result["force"], 4 / 3 * modulus * math.sqrt(10 * 1e-3**3), 0.03)
    assert result.trace[-1]["newton"] <= 10


@cases(0, 0.3)
def test_hertz_for_a_disc_that_only_the_floor_holds(lift):
    result = run_unwarned(DISC, f"lift={lift}")
    assert_close(result["peak"], math.sqrt(1e-3 / (1 - 0.3**2)), 0.02)


def test_a_path_that_starts_with_no_load_on_the_disc():
    result = run_unwarned(DISC + "[continuation]\nparameter = g\nto = 1e-3\nstep = 5e-4\n", "g=0")
    assert_close(result["peak"], math.sqrt(1e-3 / (1 - 0.3**2)), 0.02)


def test_hertz_for_a_ball_that_only_the_floor_holds():
    result = run_unwarned(DISC, "mesh/coordinates=axisymmetric", "g=1e-4")
    assert_close(result["peak"], (8e-4 / (math.pi * (1 - 0.3**2))**2)**(1 / 3), 0.05)


def test_a_disc_that_is_pulled_off_the_floor_has_no_solution():
    fails(1, DISC, "g=-1e-3", "mesh/cells A B=4", saying="singular")


def test_a_tube_that_is_shrunk_onto_a_shaft():
    """Lame's solution, with Poisson's ratio 0: p = E (interference / a) (b^2 - a^2) / (b^2 + a^2)."""
    result = run_unwarned(BLOCK, "nu=0", "depth=1e-5", "mesh/map=(2 - y)*cos(pi*x/2), (2 - y)*sin(pi*x/2)",
                          "mesh/cells=16,4", "dirichlet/rollers/on=left,right",
                          "geometry/wall/position=(1 + depth)*cos(xi), (1 + depth)*sin(xi)")
    assert_close(result["most"], 0.6e-5, 0.02)
    assert_close(result["least"], 0.6e-5, 0.02)


def test_a_cantilever_that_would_swing_right_through_the_wall_stops_at_it():
    """It lies flat beyond a = (72 E I gap / w)^(1/4), and its root has the force 2 w a / 3."""
    beam = BLOCK + "[quantity root]\nreaction = u_y\non = left\n"
    result = run_unwarned(beam, "nu=0", "depth=-0.01", "mesh/from=0,0.99", "mesh/to=1,1", "mesh/cells=40,1",
                          "dirichlet/rollers/on=left", "dirichlet/rollers/u=0",
                          "equation/solid/body-force=0,2e-5")
    length = (72 * 0.01**2 / 12 * 0.01 / 2e-5)**0.25
    assert_close(result["root"], -2e-7 * 2 * length / 3, 0.01)


BALLS = ["3*sin(xi1)*cos(xi2), 4 - depth - 3*cos(xi1), 3*sin(xi1)*sin(xi2)",
         "3*cos(xi2)*cos(xi1), 4 - depth + 3*sin(xi2), 3*cos(xi2)*sin(xi1)",
         "3*sin(xi1)*cos(xi2), 4 - depth + 3*sin(xi1)*sin(xi2), 3*cos(xi1)",
         "xi1, 4 - depth - sqrt(9 - xi1^2 - xi2^2), xi2"]


def test_a_ball_is_the_same_with_its_pole_anywhere():
    peaks = [run_unwarned(BLOCK, *IN_SPACE, "depth=0.05", f"geometry/wall/position={ball}")["most"]
             for ball in BALLS]
    assert peaks[0] > 0.03
    for peak in peaks[1:]:
        assert_close(peak, peaks[0], 1e-6)


@cases(("xi, abs(xi)", "0.2, -1", math.hypot(0.2, 1)), ("xi, abs(xi)", "0.2, 1", -0.8 / math.sqrt(2)),
       ("xi, cos(20*xi)", "10*pi, 1.05", -0.05), ("5*cos(xi), sin(xi)/5", "0, -0.1", -0.1),
       ("cos(xi), sin(xi)", "0, 0", -1), ("cos(2*pi*xi), sin(2*pi*xi)", "-30, 40", 49))
def test_distance_from(curve, point, expected):
    probe = f"""{BLOCK}[geometry curve]\nplugin = formula\nposition = {curve}
[geometry away]\nplugin = distance\nfrom = curve\n[quantity far]\nvalue = away({point})\n"""
    assert_close(run(probe)["far"], expected, 1e-7)


@cases(("geometry/wall/position=xi, h + xi^2/3",),
       ("geometry/wall/position=xi, h + xi^2/3", "mesh/coordinates=axisymmetric"),
       ("geometry/wall/position=xi1 + xi2/2, h + xi1^2/3 + h*xi1*xi2/5, xi2", *IN_SPACE))
def test_jacobian(*settings):
    pressed = BLOCK + "[unknown h]\ninitial = 0.7\nresidual = h - 0.7\n[field p]\ninitial = 1 + x\n"
    assert_jacobian_agrees(pressed, *settings)


def test_an_adapted_mesh():
    result = run_unwarned("hertz-cylinder.ini", "mesh/cells=6,4", "adapt/max-error=2e-3", "adapt/steps=2",
                          "adapt/max-level=3")
    assert_close(result["ratio"], 1, 0.02)


def test_two_walls_on_a_typed_solid_with_only_the_plugins_that_it_names():
    typed = BLOCK.replace("""pvd
displacement = u
material = st-venant-kirchhoff
young = E
poisson = nu""", "weak-form\nintegrand = dot(grad(u), grad(test(u)))") + """
[plugins]
load = box, q1, q2, weak-form, contact, distance, formula, dense, automatic
[geometry side]
plugin = formula
position = 0.9, xi
[equation]
plugin = contact
on = right
displacement = u
obstacle = side
[quantity push]
integral = contact2_pressure
on = right
"""
    result = run_unwarned(typed.replace("[equation]", "[equation 2]"))
    assert_uniform(result, 0.2)
    assert_close(result["push"], 0.1, 1e-7)


@long
def test_two_ranks():
    assert_close(run_unwarned(DISC, ranks=2)["peak"], run(DISC)["peak"], 1e-7)


@cases(("equation/contact/on=", "the boundaries that may touch"), ("equation/contact/obstacle=", "obstacle"),
       ("equation/contact/obstacle=wal", "Did you mean"), ("equation/contact/displacement=v", "[field v]"),
       ("geometry/wall/position=xi, 1, 0", "a curve in the plane"),
       ("geometry/wall/position=xi1, 1, xi2", "takes 3 coordinates"))
def test_misuse(setting, message):
    fails(2, BLOCK, setting, saying=message)
