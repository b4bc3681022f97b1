"""Linear elasticity, growth, and beams and shells with a modulus or in the linear theory."""
import math

from harness import assert_close, assert_jacobian_agrees, cases, fails, run, run_unwarned

YOUNG = 2e11
NU = 0.3


def block(dim, equation, **quantities):
    """A unit block between planes of symmetry, with quantities at its far corner."""
    ones = ", ".join("1" * dim)
    walls = "".join(f"[dirichlet {side}]\non = {side}\nu{'_' + axis if dim > 1 else ''} = 0\n"
                    for side, axis in list(zip(["left", "bottom", "back"], "xyz"))[:dim])
    return (f"[mesh]\nplugin = box\nto = {ones}\ncells = {ones}\n"
            f"[field u]\nelement = q2\ncomponents = {dim}\n{walls}"
            f"[equation solid]\ndisplacement = u\nyoung = {YOUNG}\npoisson = {NU}\n{equation}\n" +
            "".join(f"[quantity {name}]\nvalue = {value}\nat = {ones}\n" for name,
                    value in quantities.items()))


LINEAR = "plugin = linear-elasticity\n"
PULL = "[equation pull]\nplugin = traction\non = right\nunknown = u\npressure = -1e8\n"


@cases((1, "no", (1 + NU) * (1 - 2 * NU) / (1 - NU), 0, NU / (1 - NU)), (1, "yes", 1, -NU, 0),
       (2, "no", 1 - NU**2, 0, NU), (2, "yes", 1, -NU, 0), (3, "no", 1, -NU, 0))
def test_pulled_block(dim, plane_stress, along, thinning, across):
    problem = block(dim, f"{LINEAR}plane-stress = {plane_stress}\n{PULL}", along="u_x", thinning="strain_zz",
                    across="stress_zz", mises="von_mises")
    result = run_unwarned(problem + "[quantity force]\nmax = traction_x\non = right\n")
    assert_close(result["along"], along * 1e8 / YOUNG, 1e-9)
    assert_close(result["force"], 1e8, 1e-9)
    assert abs(result["thinning"] * YOUNG / 1e8 - thinning) < 1e-9
    assert abs(result["across"] / 1e8 - across) < 1e-9
    assert across or abs(result["mises"] / 1e8 - 1) < 1e-9


@cases((1, "yes", 1, 0), (2, "yes", 1, 0), (2, "no", 1 + NU, -1), (3, "no", 1, 0))
def test_heated_block(dim, plane_stress, along, across):
    result = run(block(dim, f"{LINEAR}plane-stress = {plane_stress}\nthermal-strain = 1e-3", along="u_x",
                       across="stress_zz"))
    assert_close(result["along"], along * 1e-3, 1e-9)
    assert abs(result["across"] / (1e-3 * YOUNG) - across) < 1e-9


def test_bar_hangs_and_rings():
    bar = block(1, f"{LINEAR}plane-stress = yes\ndensity = 8000", end="u")
    assert_close(run(bar, "equation/solid/body-force=8e4")["end"], 4e4 / YOUNG, 1e-9)
    half_period = 2 / math.sqrt(YOUNG / 8000)
    result = run(bar + f"[time]\nplugin = newmark\nstep = {half_period / 100}\nend = {half_period}\n",
                 "mesh/cells=8", "field/u/initial=1e-3*sin(pi*x/2)")
    assert_close(result["end"], -1e-3, 1e-4)


def test_shear_modulus():
    problem = block(2, LINEAR, shear="stress_xy") + "[dirichlet all]\non = boundary\nu = y, 0\n"
    assert_close(run(problem)["shear"], YOUNG / (2 + 2 * NU), 1e-9)


@cases("poisson=0.5", "poisson=0.7", "young=-1", "plane-stress=yes")
def test_impossible_solid_fails(setting):
    fails(1, block(3, LINEAR + PULL, along="u_x"), f"equation/solid/{setting}", saying="[equation solid]")


SOLIDS = {
    "pvd": "plugin = pvd\nmaterial = neo-hookean\n",
    "mixed": "plugin = pvd-with-pressure\nmaterial = neo-hookean\npressure = p\n[field p]\nelement = dp1\n",
}


@cases(*[(dim, solid) for dim in (2, 3) for solid in SOLIDS])
def test_free_growth_has_no_stress(dim, solid):
    result = run(block(dim, "growth = 1.3\n" + SOLIDS[solid], along="u_x", size="norm(stress)"))
    assert_close(1 + result["along"], 1.3**(1 / dim), 1e-8)
    assert result["size"] < 1e-7 * YOUNG


@cases(*SOLIDS)
def test_grown_block_is_a_larger_block(solid):
    load = PULL.replace("-1e8", "-2e10\nfollow = yes")
    problem = block(2, "body-force = 1e10, -2e10\n" + SOLIDS[solid] + load, along="x + u_x", pull="stress_xx")
    grown = run(problem, "equation/solid/growth-strain=0.2, -0.1")
    larger = run(problem, "mesh/to=1.2, 0.9", "quantity/along/at=1.2, 0.9", "quantity/pull/at=1.2, 0.9")
    assert_close(grown["along"], larger["along"], 1e-8)
    assert_close(grown["pull"], larger["pull"], 1e-7)
    assert_jacobian_agrees(problem, "equation/solid/growth=1.1 + 0.1*x + u_y")


def test_incompressible_solid_takes_its_grown_volume():
    problem = block(2, "growth = 1 + 0.4*x\n" + SOLIDS["mixed"])
    problem += "[quantity area]\nintegral = (1 + dx(u_x))*(1 + dy(u_y)) - dx(u_y)*dy(u_x)\n"
    assert_close(run(problem, "equation/solid/poisson=0.5", "mesh/cells=4, 4")["area"], 1.2, 1e-5)


BEAM = """
[geometry line]
plugin = formula
position = xi, 0
[mesh]
plugin = box
to = 2
cells = 16
shape = line
[field R]
element = hermite
components = 2
initial = x, y
[equation beam]
plugin = kirchhoff-love-beam
position = R
thickness = 0.01
young = 12e9
linear = yes
load = 3e6, -500
[dirichlet]
on = left
R = clamped
[quantity drop]
value = y - R_y
at = 2
[quantity stretch]
value = R_x - x
at = 2
[quantity turn]
value = director_x
at = 2
"""


def test_linear_cantilever_under_a_large_load():
    """With E I = 1000: q L^4 / (8 E I), q L^3 / (6 E I) and f L^2 / (2 E h)."""
    result = run_unwarned(BEAM)
    for name, value in {"drop": 1, "turn": 2 / 3, "stretch": 0.05}.items():
        assert_close(result[name], value, 1e-8)
    assert_jacobian_agrees(BEAM)


def test_modulus_of_a_nonlinear_beam_is_its_unit_of_stress():
    steel = run(BEAM, "equation/beam/linear=no", "equation/beam/load=0, -120")
    plain = run(BEAM, "equation/beam/linear=no", "equation/beam/load=0, -1e-8", "equation/beam/young=1")
    assert_close(steel["drop"], plain["drop"], 1e-7)


def test_linear_beam_feels_its_prestress():
    """A taut string, q L^2 / (8 T), less the share q E I / T^2 of bending."""
    result = run(BEAM, "dirichlet/on=left, right", "dirichlet/R=pinned", "equation/beam/prestress=1e7",
                 "equation/beam/load=0, -2e5", "quantity/drop/at=1")
    assert_close(result["drop"], 1 - 0.02 * (1 - 1 / math.cosh(10)), 1e-5)


def test_linear_ring_swells():
    """By p a^2 / (E h); the change of curvature adds h^2 / (12 a^2) to the stiffness."""
    result = run(BEAM, "geometry/line/position=sin(xi*pi/4), cos(xi*pi/4)", "dirichlet/on=left, right",
                 "dirichlet/R=symmetry", "equation/beam/load=0", "equation/beam/pressure=-6e7")
    assert_close(result["stretch"], 0.5 / (1 + 1e-4 / 12), 1e-5)


PLATE = """
[geometry plane]
plugin = formula
position = xi1, xi2, 0
[mesh]
plugin = box
cells = 6, 6
shape = plane
[field R]
element = hermite
components = 3
initial = x, y, z
[equation shell]
plugin = kirchhoff-love-shell
position = R
thickness = 0.01
young = 7e10
poisson = 0.3
linear = yes
load = 0, 0, 1e6
[dirichlet]
on = boundary
R = pinned
[quantity middle]
value = R_z
at = 0.5, 0.5
"""


def test_linear_plate_under_a_large_load():
    """Navier's series for a simply supported square."""
    series = sum((-1)**((m + n) // 2 - 1) / (m * n * (m * m + n * n)**2)
                 for m in range(1, 60, 2) for n in range(1, 60, 2))
    rigidity = 7e10 * 1e-6 / (12 * 0.91)
    assert_close(run_unwarned(PLATE)["middle"], 16 / math.pi**6 * series * 1e6 / rigidity, 2e-4)


def test_linear_shell_is_the_limit_of_small_loads():
    curved = ["geometry/plane/position=xi1, xi2, 0.3*xi1^2 + 0.2*xi1*xi2", "mesh/cells=3, 3",
              "quantity/middle/value=R_z - z", "dirichlet/on=left", "dirichlet/R=clamped"]
    small = run(PLATE, *curved, "equation/shell/linear=no", "equation/shell/load=0, 0, 1")
    assert_close(run(PLATE, *curved)["middle"], 1e6 * small["middle"], 1e-4)
    assert_jacobian_agrees(PLATE, *curved)
