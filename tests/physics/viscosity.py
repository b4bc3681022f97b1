"""Viscosity, density and stabilisation in the flow equations."""
import math

from harness import assert_close, assert_jacobian_agrees, assert_order, cases, fails, run, run_unwarned

PIPE = """
[parameters]
R = 1e-3
L = 0.02
mu = 1e-3
drop = 10
[mesh]
plugin = box
to = R, L
cells = 4, 2
coordinates = axisymmetric
[field u]
element = q2
components = 3
[field p]
element = q1
[equation fluid]
plugin = navier-stokes
velocity = u
pressure = p
viscosity = mu
density = 1000
[equation inlet]
plugin = traction
on = bottom
unknown = u
pressure = drop
[dirichlet straight]
on = left, top, bottom
u_x = 0
u_z = 0
[dirichlet wall]
on = right
u = 0
[quantity middle]
value = u_y
at = 0, L/2
[quantity wall]
value = stress_xy
at = R, L/2
[quantity pull]
max = -traction_y
on = right
[quantity rate]
value = shear_rate
at = R, L/2
[quantity on_axis]
value = shear_rate
at = 0, L/2
"""
# The three ways to pose a flow about an axis.
FORMS = {
    "frame": [],
    "plane": ["equation/fluid/plugin=axisymmetric-navier-stokes", "mesh/coordinates=cartesian"],
    "both": ["equation/fluid/plugin=axisymmetric-navier-stokes"],
}


@cases(*[(form, stabilise) for form in FORMS for stabilise in ("no", "yes")])
def test_water_in_a_pipe(form, stabilise):
    result = run_unwarned(PIPE, *FORMS[form], f"equation/fluid/stabilise={stabilise}")
    for name, value in {"middle": 0.125, "wall": -0.25, "pull": 0.25, "rate": 250}.items():
        assert_close(result[name], value, 1e-8)
    assert abs(result["on_axis"]) < 1e-6


@cases(*[(form, stabilise) for form in FORMS for stabilise in ("no", "yes")])
def test_thickening_fluid_in_a_pipe_from_rest(form, stabilise):
    """mu (1 + s / 100) s = 250 r gives s = 50 (sqrt(1 + 10 r / R) - 1)."""
    settings = [*FORMS[form], "equation/fluid/viscosity=mu*(1 + shear_rate/100)", "mesh/cells=16, 1",
                f"equation/fluid/stabilise={stabilise}"]
    result = run_unwarned(PIPE, *settings)
    assert_close(result["middle"], 0.05 * ((11**1.5 - 1) / 15 - 1), 1e-4)
    assert_close(result["wall"], -0.25, 1e-3)
    assert_jacobian_agrees(PIPE, *settings, "mesh/cells=2, 2", "field/u/initial=x*y*1e3, 50*(x + y), 9*x")


@cases(*FORMS)
def test_shear_rate_is_the_size_of_the_strain_rate(form):
    problem = PIPE + "[quantity gap]\nmax = abs(shear_rate/sqrt(2*dot(strain_rate, strain_rate)) - 1)\n"
    result = run(problem, *FORMS[form], "dirichlet/wall/u=0.01*sin(pi*y/L), 0, y", "equation/fluid/density=0")
    assert result["gap"] < 1e-12


def test_a_parameter_called_shear_rate_wins():
    problem = PIPE.replace("[parameters]", "[parameters]\nshear_rate = 2")
    assert_close(run(problem, "equation/fluid/viscosity=mu*shear_rate")["middle"], 0.0625, 1e-8)


def test_viscosity_cannot_use_the_stress():
    fails(2, PIPE, "equation/fluid/viscosity=stress_xy", saying="uses an output that depends on it")


KOVASZNAY = """
[parameters]
rho = 1
mu = 1/40
k = rho/mu/2 - sqrt((rho/mu)^2/4 + 4*pi^2)
[mesh]
plugin = box
from = -0.5, -0.5
to = 1, 0.5
cells = 6, 4
[field u]
element = q2
components = 2
initial = 1, 0
[field p]
element = q1
[equation fluid]
plugin = navier-stokes
velocity = u
pressure = p
density = rho
viscosity = mu
[dirichlet walls]
on = boundary
u = 1 - exp(k*x)*cos(2*pi*y), k/(2*pi)*exp(k*x)*sin(2*pi*y)
[dirichlet gauge]
at = 1, 0.5
p = 0
[quantity error]
integral = (u_x - 1 + exp(k*x)*cos(2*pi*y))^2
"""


@cases(("no", "q1"), ("yes", "q1"), ("yes", "dp1"))
def test_kovasznay_flow_converges(stabilise, pressure):
    settings = ["rho=800", "mu=20", f"equation/fluid/stabilise={stabilise}", f"field/p/element={pressure}"]
    assert_order([math.sqrt(run(KOVASZNAY, *settings, f"mesh/refine={n}")["error"]) for n in (0, 1)], 3)


def test_density_and_viscosity_beside_re_are_ratios():
    plain = run(KOVASZNAY)["error"]
    ratios = run(KOVASZNAY, "equation/fluid/re=20", "equation/fluid/density=6", "equation/fluid/viscosity=3")
    assert_close(ratios["error"], plain, 1e-8)


SWIRL = """
[mesh]
plugin = box
cells = 2, 2
coordinates = axisymmetric
[field u]
element = q2
components = 3
[field p]
element = q1
[equation fluid]
plugin = navier-stokes
velocity = u
pressure = p
density = 7
viscosity = 1 + x + y
stabilise = yes
body-force = 7*(x - x*y^2) + 1 - 2, 28*y + 4, -x
[dirichlet walls]
on = right, top, bottom
u = x, -2*y, x*y
[dirichlet axis]
on = left
u_x = 0
u_z = 0
[dirichlet gauge]
at = 1, 1
p = 1
[quantity error]
max = norm(u - (x, -2*y, x*y)) + abs(p - x)
"""


@cases(*FORMS)
def test_stabilisation_keeps_a_flow_that_the_elements_hold(form):
    assert run(SWIRL, *FORMS[form], "mesh/quadrature=9")["error"] < 1e-9


SUCTION = """
[mesh]
plugin = box
cells = 2, 10
periodic = left right
[field u]
element = q2
components = 2
initial = 0, 1
[field p]
element = q1
[equation fluid]
plugin = navier-stokes
velocity = u
pressure = p
density = 1
viscosity = 1e-4
[dirichlet blown]
on = bottom
u = 1, 1
[dirichlet sucked]
on = top
u = 0, 1
[dirichlet gauge]
at = 0, 0
p = 0
[quantity wiggle]
max = if(y < 0.6, abs(u_x - 1), 0)
"""


def test_stabilisation_confines_a_layer_that_the_mesh_misses():
    assert run(SUCTION)["wiggle"] > 0.5
    assert run(SUCTION, "equation/fluid/stabilise=yes")["wiggle"] < 1e-3


def test_stabilised_jacobian_on_a_moving_mesh():
    assert_jacobian_agrees("free-surface.ini", "n=2", "equation/fluid/stabilise=yes",
                           "equation/fluid/density=50", "equation/fluid/viscosity=1 + shear_rate^2",
                           "field/u/initial=sin(x + y), x*y")


def test_stabilise_is_supg_in_advection_diffusion():
    problem = ("[mesh]\nplugin = box\ncells = 10\n[field u]\nelement = q1\n"
               "[equation]\nplugin = advection-diffusion\nunknown = u\nwind = 1\ndiffusivity = 1e-6\n"
               "stabilise = yes\n[dirichlet]\non = boundary\nu = x\n[quantity wiggle]\nvalue = u\nat = 0.9\n")
    assert abs(run(problem)["wiggle"]) < 1e-4


def test_a_definition_can_use_the_shear_rate():
    problem = PIPE + "[define]\nthick = mu*(1 + shear_rate/100)\n[quantity there]\nvalue = thick\nat = R, 0\n"
    result = run_unwarned(problem, "equation/fluid/viscosity=thick", "mesh/cells=16, 1")
    assert_close(result["there"], 1e-3 * (1 + math.sqrt(11)) / 2, 1e-3)


def test_each_fluid_has_its_own_viscosity():
    """In shear, the stresses s^2 and 4 s are equal: s = 2 and 1."""
    fluids = "".join(f"[equation {name}]\nplugin = navier-stokes\non = {name}\nvelocity = u\npressure = p\n"
                     f"viscosity = {law}\n" for name, law in [("lower", "shear_rate"), ("upper", "4")])
    points = "".join(f"point {name} = {i % 2}, {i // 2}\n" for i, name in enumerate("ABCDEF"))
    problem = (f"[mesh]\nplugin = blocks\n{points}block lower = A B D C\nblock upper = C D F E\n"
               "boundary walls = A B, E F\nboundary ends = A C, C E, B D, D F\n"
               "[field u]\nelement = q2\ncomponents = 2\ninitial = y, 0\n[field p]\nelement = q1\n"
               f"{fluids}[dirichlet ends]\non = ends\nu_y = 0\n[dirichlet]\non = walls\nu = 1.5*y, 0\n"
               "[quantity joint]\nvalue = u_x\nat = 0.5, 1\n")
    assert_close(run_unwarned(problem)["joint"], 2, 1e-8)


@cases(0, 1, 2)
def test_modes_of_a_thickening_flow_agree_in_both_equations(m):
    problem = PIPE + f"[eigen]\ncount = 1\nazimuthal = {m}\n"
    settings = ["equation/fluid/viscosity=mu*(1 + shear_rate/100)", "dirichlet/wall/u=0, 0, 0.01*y/L",
                "equation/fluid/stabilise=yes"]
    plane = run(problem, *settings, *FORMS["plane"])
    assert_close(plane["growth_1"], run(problem, *settings)["growth_1"], 1e-6)
