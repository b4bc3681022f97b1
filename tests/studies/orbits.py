"""[orbit] against exact orbits and multipliers, and van der Pol's."""
import cmath
import csv
import math
import re
from pathlib import Path

from harness import PROBLEMS, assert_close, cases, fails, long, need_plugin, run_unwarned
from references import assert_references_hold, runs_of

FROM_HOPF = """
[continuation]
parameter = mu
to = 1
step = 0.07
stop-at = hopf

[eigen]
count = 2
"""

# r' = r (mu + cubic r^2 + quintic r^4), and the angle's rate is 1 + r^2 / 2.
NORMAL_FORM = """
[parameters]
mu = -0.1
cubic = -1
quintic = 0
unit = 1
tick = 1

[quantity r2]
value = (a^2 + b^2)/unit^2

[unknown a]
residual = tick*dt(a) - a*(mu + cubic*r2 + quintic*r2^2) + b*(1 + r2/2)

[unknown b]
residual = tick*dt(b) - b*(mu + cubic*r2 + quintic*r2^2) - a*(1 + r2/2)

[orbit]
to = 0.25
""" + FROM_HOPF

FORCED = """
[parameters]
omega = 1.3
mu = 1

[unknown a]
residual = dt(dt(a)) + 0.2*dt(a) + 4*a - cos(omega*t)

[time]
step = 0.1
end = 1

[orbit]
period = 2*pi/omega
"""

VAN_DER_POL = ["unknown/a/residual=dt(dt(a)) - mu*(1 - a^2)*dt(a) + a", "unknown/a/initial=2"]
# The period and the amplitude at mu = 1, which van_der_pol_multiplier() confirms.
PERIOD, AMPLITUDE = 6.6632868593, 2.0086198609

LORENZ = """
[unknown a]
initial = -13.76
residual = dt(a) - 10*(b - a)

[unknown b]
initial = -19.58
residual = dt(b) - a*(28 - c) + b

[unknown c]
initial = 27
residual = dt(c) - a*b + 8/3*c

[time]
step = 0.001
end = 0.002

[orbit]
period = 1.5
"""

# The field w is there to refine one corner.
SPOT = """
[mesh]
plugin = box
cells = 6, 2

[field u]
element = q2

[field w]
element = q2

[equation heat]
plugin = unsteady-heat
unknown = u
conductivity = 0.1

[equation spot]
plugin = poisson
unknown = w
source = exp(-30*x^2 - 30*y^2)

[dirichlet cold]
on = left
u = 0
w = 0

[dirichlet hot]
on = right
u = sin(2*t)

[adapt]
steps = 1
max-error = 0.02

[time]
step = 0.1
end = 0.1

[orbit]
period = pi
multipliers = 1

[quantity middle]
value = u
at = 0.5, 0.3
"""

FLUID = """
[field u]
element = q2
components = 2

[field p]
element = q1

[equation]
plugin = navier-stokes
velocity = u
pressure = p
re = density
"""

# A piston drives a plug of fluid, so that the pressure at x = 5 is the piston's acceleration.
PISTON = FLUID + """
[parameters]
mu = -0.1
density = 1

[mesh]
plugin = box
from = a, 0
to = 6, 4
cells = 2, 1

[dirichlet sides]
on = top, bottom
u_y = 0

[dirichlet piston]
on = left
u = mesh_velocity

[quantity pressure]
value = p
at = 5, 0.4

[unknown a]
residual = pressure - (mu - a^2)*dt(a) + a

[orbit]
to = 1
step = 0.5
multipliers = 1
""" + FROM_HOPF

# Womersley's flow: the pressure at the inlet of a channel oscillates.
CHANNEL = FLUID + """
[parameters]
density = 10

[mesh]
plugin = box
cells = 1, 12

[equation inlet]
plugin = weak-form
on = left
integrand = -cos(2*t)*test(u_x)

[dirichlet ends]
on = left, right
u_y = 0

[dirichlet walls]
on = top, bottom
u = 0, 0

[time]
step = 0.1
end = 0.2

[orbit]
period = pi
multipliers = 1

[quantity centre]
value = u_x
at = 0.5, 0.5

[quantity pressure]
value = p
at = 0.25, 0.3
"""


def integrate(rate, state, period, steps=4000):
    """The states of the classical Runge-Kutta method."""
    h = period / steps
    states = [state]
    for step in range(steps):
        slopes = [[0] * len(state)]
        for share in 0, 0.5, 0.5, 1:
            slopes.append(rate((step + share) * h, *(y + share * h * k for y, k in zip(state, slopes[-1]))))
        state = [y + h * (a + 2 * b + 2 * c + d) / 6 for y, _, a, b, c, d in zip(state, *slopes)]
        states.append(state)
    return states


def van_der_pol_multiplier():
    """By Liouville's formula."""
    end = integrate(lambda t, a, v, _: (v, (1 - a * a) * v - a, 1 - a * a), [AMPLITUDE, 0, 0], PERIOD)[-1]
    assert abs(end[0] - AMPLITUDE) + abs(end[1]) < 1e-8
    return math.exp(end[2])


def assert_normal_form(result, r2, cubic=-1, quintic=0, unit=1, tick=1):
    period = 2 * math.pi / (1 + r2 / 2)
    assert_close(result["period"], tick * period, 1e-6)
    assert_close(result["a_max"], unit * math.sqrt(r2), 2e-6)
    assert_close(result["b_min"], -unit * math.sqrt(r2), 2e-6)
    assert_close(result["r2_mean"], r2, 2e-6)
    assert_close(result["multiplier_1"], math.exp(period * (2 * cubic * r2 + 4 * quintic * r2**2)), 1e-5)
    assert result["multiplier_1_angle"] == 0 and "multiplier_2" not in result.values


@cases(*runs_of("orbit"))
def test_reference(file, settings):
    assert_references_hold(file, settings)


@cases((1e-7, 1e5), (1e6, 1e-6))
def test_a_supercritical_orbit_in_the_units(unit, tick):
    assert_normal_form(run_unwarned(NORMAL_FORM, f"unit={unit}", f"tick={tick}"), 0.25, unit=unit, tick=tick)


@cases(-1e-4, -1.5)
def test_an_unstable_orbit_at(mu):
    assert_normal_form(run_unwarned(NORMAL_FORM, "cubic=1", f"orbit/to={mu}"), -mu, cubic=1)


def test_a_subcritical_branch_goes_round_its_fold():
    result = run_unwarned(NORMAL_FORM, "cubic=1", "quintic=-1", "orbit/to=0.1", "orbit/step=0.05")
    assert_normal_form(result, (1 + math.sqrt(1.4)) / 2, cubic=1, quintic=-1)
    assert min(result.column("mu")) < -0.24


def test_a_branch_that_leads_away_keeps_its_last_orbit():
    fails(1, NORMAL_FORM, "orbit/to=-0.2", "orbit/max-steps=8", saying="leads away")
    assert Path("out/orbit.csv").exists()


def test_a_branch_that_ends_on_another_hopf_point():
    fails(1, NORMAL_FORM.replace("(mu +", "(mu*(1 - mu) +"), "orbit/to=2", saying="on a Hopf point")
    with open("out/trace.csv", encoding="utf-8") as file:
        rows = [(float(row["mu"]), float(row["r2"])) for row in csv.DictReader(file)]
    assert all(abs(r2 - max(mu * (1 - mu), 0)) < 1e-4 for mu, r2 in rows), rows


def test_a_restart_goes_further():
    run_unwarned(NORMAL_FORM, formats=None)
    result = run_unwarned(NORMAL_FORM, "orbit/to=0.5", formats=None, options=["--restart", "out"])
    assert_normal_form(result, 0.5)


@cases("superlu", "mumps-serial", "cholmod")
def test_a_forced_oscillator_with_the_solver(solver):
    need_plugin(solver)
    result = run_unwarned(FORCED, f"solver/plugin={solver}")
    period = 2 * math.pi / 1.3
    assert_close(result["a_max"], 1 / abs(4 - 1.3**2 + 0.26j), 1e-6)
    assert abs(result["a_mean"]) < 1e-7 and "multiplier_2" not in result.values
    assert_close(result["multiplier_1"], math.exp(-0.1 * period), 1e-6)
    assert_close(result["multiplier_1_angle"], math.acos(math.cos(math.sqrt(3.99) * period)), 1e-5)


def test_a_square_wave():
    result = run_unwarned(FORCED + "[unknown b]\nresidual = b - (sin(omega*t) > 0)",
                          "unknown/a/residual=dt(a) + a - b")
    assert_close(result["a_max"], 1 / (1 + math.exp(-math.pi / 1.3)), 1e-6)
    assert_close(result["b_mean"], 0.5, 1e-7)
    assert_close(result["b_max"], 1, 1e-7)
    assert_close(result["multiplier_1"], math.exp(-2 * math.pi / 1.3), 1e-6)


def test_mathieu_s_equation_at_rest():
    result = run_unwarned(FORCED, "omega=2", "unknown/a/residual=dt(dt(a)) + (1 + 0.5*cos(omega*t))*a")
    half_trace = integrate(lambda t, a, v: (v, -(1 + 0.5 * math.cos(2 * t)) * a), [1, 0], math.pi)[-1][0]
    assert_close(result["multiplier_1"], -half_trace + math.sqrt(half_trace**2 - 1), 1e-6)
    assert_close(result["multiplier_2"] * result["multiplier_1"], 1, 1e-6)
    assert_close(result["multiplier_1_angle"], math.pi, 1e-9)


def test_a_forced_orbit_follows_its_frequency_round_two_folds():
    """a + i b = z obeys z' = (-0.1 + i (1 + |z|^2)) z + 0.2 exp(i omega t), and runs round a circle."""
    turn = "(1 + a^2 + b^2)"
    result = run_unwarned(FORCED + "[unknown b]",
                          f"unknown/a/residual=dt(a) + 0.1*a + {turn}*b - 0.2*cos(omega*t)",
                          f"unknown/b/residual=dt(b) + 0.1*b - {turn}*a - 0.2*sin(omega*t)", "omega=0.5",
                          "orbit/parameter=omega", "orbit/to=6", "orbit/step=0.5")
    r = result["a_max"]
    assert r < 0.1
    assert_close(r * abs(0.1 + 1j * (5 - r * r)), 0.2, 1e-6)
    assert max(math.hypot(row["a"], row["b"]) for row in result.trace) > 1.9


@cases(5, 8)
def test_van_der_pol_from_the_guess(period):
    result = run_unwarned(FORCED, *VAN_DER_POL, "time/end=10", f"orbit/period={period}")
    assert_close(result["period"], PERIOD, 1e-7)
    assert_close(result["a_max"], AMPLITUDE, 1e-6)
    assert_close(result["multiplier_1"], van_der_pol_multiplier(), 1e-4)


def test_a_relaxation_oscillation():
    period, amplitude = 19.07836957, 2.01428536
    end = integrate(lambda t, a, v: (v, 10 * (1 - a * a) * v - a), [amplitude, 0], period, 20000)[-1]
    assert abs(end[0] - amplitude) + abs(end[1]) < 1e-5, end
    result = run_unwarned(FORCED, *VAN_DER_POL, "mu=10", "orbit/period=20")
    assert_close(result["period"], period, 1e-7)
    assert_close(result["a_max"], amplitude, 2e-6)


@long
def test_a_stiff_relaxation_oscillation():
    """Dorodnitsyn's series for the period, (3 - 2 log 2) mu + 7.014 mu^(-1/3) + ..., is good to 0.1 here."""
    result = run_unwarned(FORCED, *VAN_DER_POL, "mu=100", "orbit/period=160", "orbit/multipliers=0")
    assert abs(result["period"] - (3 - 2 * math.log(2)) * 100 - 7.014 / 100**(1 / 3)) < 0.1


def test_an_unstable_orbit_in_lorenz_s_attractor():
    """A disturbance goes as A + B multiplier^n after n periods."""
    def rate(_, a, b, c):
        return 10 * (b - a), a * (28 - c) - b, a * b - 8 / 3 * c

    result = run_unwarned(LORENZ, "orbit/tolerance=1e-8")
    start = [result[name] for name in "abc"]
    paths = [[start], [[start[0] + 1e-6, *start[1:]]]]
    for path in paths * 3:
        path.append(integrate(rate, path[-1], result["period"])[-1])
    assert math.dist(paths[0][1], start) < 1e-5 and 1.5 < result["period"] < 1.6
    gaps = [disturbed[0] - plain[0] for plain, disturbed in zip(*paths)]
    assert_close(result["multiplier_1"], (gaps[3] - gaps[2]) / (gaps[2] - gaps[1]), 1e-3)


def test_a_sharp_resonance():
    result = run_unwarned(FORCED, "omega=2", "unknown/a/residual=dt(dt(a)) + 1e-4*dt(a) + 4*a - cos(omega*t)")
    assert_close(result["a_max"], 5000, 1e-5)


def test_an_undamped_resonance_has_no_orbit():
    fails(1, FORCED, "omega=2", "unknown/a/residual=dt(dt(a)) + 4*a - cos(omega*t)", saying="[orbit] failed")


@long
def test_a_small_sloshing_is_the_linear_response():
    """The volume is kept, so a forced layer has the multiplier 1. The mesh follows the surface."""
    text = (PROBLEMS / "capillary-wave.ini").read_text(encoding="utf-8").replace("n = 16", "n = 3\npush = 0")
    text = re.sub(r"^\[(eigen|unknown p_floor|dirichlet gauge)\]\n(.+\n)+", "", text, flags=re.MULTILINE)
    text += "[quantity rise]\nvalue = u_y\nat = 0, 0.25\n"
    march = ["time/step=0.1", "time/end=0.1"]
    orbit = run_unwarned(text, *march, "equation/fluid/body-force=1e-4*cos(t)*sin(pi*x),0",
                         "orbit/period=2*pi", "orbit/multipliers=1")
    held = "[unknown p_floor]\nresidual = volume - depth\n[dirichlet gauge]\nat = 0, 0\np = p_floor\n"
    linear = run_unwarned(text + held, "response/parameter=push", "response/to=1",
                          "equation/fluid/body-force=push*sin(pi*x),0")
    assert_close(orbit["rise_max"], 1e-4 * linear["rise_gain"], 1e-4)
    assert_close(orbit["multiplier_1"], 1, 1e-6)


def test_a_forced_flow_with_a_pressure():
    result = run_unwarned(CHANNEL)
    assert_close(result["centre_max"], abs((1 - 1 / cmath.cosh(cmath.sqrt(20j) / 2)) / 20), 1e-4)
    assert_close(result["pressure_min"], -0.75, 1e-5)
    assert_close(result["multiplier_1"], math.exp(-math.pi**3 / 10), 1e-4)


@long
def test_a_free_orbit_with_a_pressure_and_a_moving_wall():
    """The fluid's own modes may be slower than the piston's, but all decay."""
    result = run_unwarned(PISTON)
    assert 0.999 * van_der_pol_multiplier() <= result["multiplier_1"] < 0.5
    assert_close(result["period"], PERIOD, 1e-6)
    assert_close(result["a_max"], AMPLITUDE, 2e-6)


def test_a_forced_wall_with_no_slip():
    """The pressure at x = 5 is the piston's acceleration, whatever its amplitude."""
    text = PISTON[:PISTON.index("[unknown a]")].replace("from = a, 0", "from = sin(2*t), 0")
    result = run_unwarned(text, "time/step=0.1", "time/end=0.1", "orbit/period=pi", "orbit/multipliers=0")
    assert_close(result["pressure_max"], 4, 1e-4)


def test_a_mesh_with_hanging_nodes():
    """The disturbance that lasts longest is sin(pi x), which decays at the rate pi^2 / 10."""
    result = run_unwarned(SPOT)
    q = cmath.sqrt(20j)
    assert result.summary["cells"] > 12 and result.summary["cells"] not in (48, 192)
    assert_close(result["middle_max"], abs(cmath.sinh(q / 2) / cmath.sinh(q)), 2e-3)
    assert_close(result["multiplier_1"], math.exp(-math.pi**3 / 10), 1e-3)


def test_a_string_that_is_shaken_at_one_end():
    text = (PROBLEMS / "forced-string.ini").read_text(encoding="utf-8").replace("u = shake", "u = sin(2*t)")
    result = run_unwarned(text + "[quantity pull]\nreaction = u\non = left", "mesh/cells=8", "damping=2",
                          "time/step=0.1", "time/end=0.1", "orbit/period=pi", "orbit/multipliers=0")
    q = cmath.sqrt(4 - 4j)
    assert_close(result["probe_max"], abs(cmath.sin(q / 4) / cmath.sin(q)), 1e-4)
    assert_close(result["pull_max"], abs(q / cmath.tan(q)), 1e-4)


@long
def test_two_ranks():
    assert_close(run_unwarned(PISTON, "orbit/multipliers=0", ranks=2)["period"], PERIOD, 1e-6)


def test_the_files():
    result = run_unwarned(CHANNEL, "mesh/cells=1,3", "orbit/frames=3", "orbit/multipliers=0", formats=None)
    names = {path.name for path in Path("out").iterdir()}
    assert result.stderr.count("linear solver") < 3, result.stderr
    assert {"orbit.csv", "orbit.png", "orbit.pvd"} <= names, names
    assert sum(name.startswith("orbit") and name.endswith(".vtu") for name in names) == 3, names


def test_a_march_that_dies_away_has_no_orbit():
    fails(1, FORCED, "unknown/a/residual=dt(dt(a)) + 0.2*dt(a) + a", "unknown/a/initial=1", "orbit/period=6",
          saying="no orbit was found")


def test_a_path_that_ends_elsewhere_has_no_orbit():
    fails(1, NORMAL_FORM, "continuation/to=-0.05", saying="no Hopf point")


@cases((["orbit/period=4.83"], "do not repeat"), (["orbit/period=0"], "above 0"),
       (["orbit/to=2"], 'needs the "parameter"'), (["orbit/tolerance=0"], "tolerance is 0"),
       (["orbit/multipliers=-1"], "multipliers is -1"))
def test_refusal_of(settings, message):
    fails(2, FORCED, *settings, saying=message)
