"""[response] against exact transfer functions, with the input in each place where a parameter can be."""
import cmath
import csv
import math
from pathlib import Path

from harness import PROBLEMS, assert_close, cases, fails, need_plugin, run_unwarned, warns
from references import assert_references_hold, runs_of

OSCILLATOR = """
[parameters]
force = 1
root = 2
k = root^2
c = 0.3
unit = 1

[unknown a]
residual = dt(dt(a)) + c*dt(a) + k*a - force

[quantity speed]
value = dt(a) + 3*force

[response]
parameter = force
to = 1.5
"""

# Heat in a rod whose right end is at x = L.
ROD = """
[parameters]
unit = 1
shift = 0
L = unit + shift

[mesh]
plugin = box
to = L
cells = 32

[field u]
element = q2

[equation]
plugin = unsteady-heat
unknown = u
conductivity = unit^2

[dirichlet cold]
on = left
u = 0

[dirichlet hot]
on = right
u = 1

[response]
parameter = shift
to = 7

[quantity probe]
value = u
at = 0.5*unit

[quantity length]
integral = 1
"""

# A piston drives a plug of fluid out of a channel with slippery sides.
PISTON = """
[parameters]
piston = 0

[mesh]
plugin = box
from = piston, 0
to = 2, 1
cells = 3, 2

[field u]
element = q2
components = 2

[field p]
element = q1

[equation]
plugin = navier-stokes
velocity = u
pressure = p
re = 5

[dirichlet sides]
on = top, bottom
u_y = 0

[dirichlet piston]
on = left
u = mesh_velocity

[response]
parameter = piston
to = 3

[quantity pressure]
value = p
at = 1.5, 0.4

[quantity push]
reaction = u_x
on = left
"""


def assert_answer(result, name, exact, tolerance=1e-7):
    assert_close(cmath.rect(result[f"{name}_gain"], result[f"{name}_phase"]), exact, tolerance)


def string_wavenumber(omega):
    return cmath.sqrt(omega**2 - 0.4j * omega)


@cases(*runs_of("response"))
def test_reference(file, settings):
    assert_references_hold(file, settings)


@cases("dense", "umfpack", "superlu", "mumps-serial", "cholmod")
def test_the_solver(solver):
    need_plugin(solver)
    assert_close(run_unwarned("forced-string.ini", f"solver/plugin={solver}")["probe_peak"], 3.5323843, 1e-5)


def test_two_ranks():
    assert_answer(run_unwarned(PISTON, ranks=2), "push", -5 * 2 * 3**2)


def test_a_quantity_that_holds_a_rate_and_the_parameter():
    result = run_unwarned(OSCILLATOR)
    answer = 1 / (4 - 1.5**2 + 0.45j)
    assert_answer(result, "a", answer)
    assert_answer(result, "speed", 1.5j * answer + 3)


def test_a_coefficient_through_another_parameter():
    assert_answer(run_unwarned(OSCILLATOR, "response/parameter=root"), "a", -1 / (4 - 1.5**2 + 0.45j))


def test_a_parameter_that_follows_another():
    assert_answer(run_unwarned(OSCILLATOR, "response/parameter=k"), "a", -0.25 / (4 - 1.5**2 + 0.45j))


def test_the_rates_of_the_parameter_itself():
    result = run_unwarned(OSCILLATOR, "unknown/a/residual=dt(a) + a - dt(dt(force^2))")
    assert_answer(result, "a", -2 * 1.5**2 / (1 + 1.5j))


def test_an_input_that_has_no_linear_effect():
    assert run_unwarned(OSCILLATOR, "force=0", "unknown/a/residual=dt(a) + a - force^3")["a_gain"] < 1e-12


def test_an_input_that_switches():
    fails(1, OSCILLATOR, "force=0", "unknown/a/residual=dt(a) + a - (force > 0)", saying="no derivative")


def test_a_parameter_that_only_a_quantity_uses():
    result = run_unwarned(OSCILLATOR, "response/parameter=unit", "quantity/speed/value=a*unit^2")
    assert_answer(result, "speed", 0.5)
    assert result["a_gain"] == 0


@cases(1e-9, 1e12)
def test_an_input_at_zero_whose_unit_is(unit):
    result = run_unwarned(OSCILLATOR, "force=0", f"unknown/a/residual=dt(a) + a - exp(force/{unit})")
    assert_answer(result, "a", 1 / unit / (1 + 1.5j))


@cases(1e-7, 1, 1e5)
def test_the_geometry_in_the_unit(unit):
    result = run_unwarned(ROD, f"unit={unit}")
    q = cmath.sqrt(7j)
    assert_answer(result, "probe", -cmath.sinh(q / 2) / cmath.sinh(q) / unit, 1e-5)
    assert_answer(result, "length", 1)


def test_a_wall_with_no_slip_and_its_reaction():
    result = run_unwarned(PISTON)
    assert_answer(result, "pressure", -5 * 0.5 * 3**2)
    assert_answer(result, "push", -5 * 2 * 3**2)


def test_the_reaction_and_the_acceleration_at_a_shaken_end():
    text = (PROBLEMS / "forced-string.ini").read_text(encoding="utf-8")
    result = run_unwarned(text + "[quantity pull]\nreaction = u\non = left\n"
                          "[quantity jolt]\nvalue = dt(dt(u))\nat = 0\n")
    q = string_wavenumber(5)
    assert_answer(result, "pull", q / cmath.tan(q), 1e-4)
    assert_answer(result, "jolt", -25)


def test_an_adapted_mesh():
    q = cmath.sqrt(7j)
    spot = "[field w]\nelement = q2\n[equation w]\nplugin = poisson\nunknown = w\n"
    spot += "source = exp(-30*x^2 - 30*y^2)"
    result = run_unwarned(ROD + spot, "mesh/to=L,1", "mesh/cells=6,2", "quantity/probe/at=0.5,0.3",
                          "dirichlet/cold/w=0", "adapt/steps=2")
    assert result.summary["cells"] > 12
    assert_answer(result, "probe", -cmath.sinh(q / 2) / cmath.sinh(q), 1e-3)


def test_a_narrow_peak_is_found_between_far_points():
    """At the points, the broad resonance at 2 hides the narrow one at 5.3."""
    result = run_unwarned(OSCILLATOR + "[unknown b]\nresidual = dt(dt(b)) + 1e-4*dt(b) + 5.3^2*b - force/100",
                          "quantity/speed/value=a + b", "response/from=0", "response/to=8",
                          "response/points=5")
    frequencies = [5.3 + 1e-8 * i for i in range(-2000, 2000)]
    most = max(abs(1 / (4 - w * w + 0.3j * w) + 0.01 / (5.3**2 - w * w + 1e-4j * w)) for w in frequencies)
    assert_close(result["speed_peak"], most, 1e-5)
    assert_close(result["a_peak"], 1 / (0.3 * math.sqrt(4 - 0.3**2 / 4)), 1e-8)
    assert_close(result["a_peak_frequency"], math.sqrt(4 - 0.3**2 / 2), 1e-5)


def test_a_peak_at_the_end_of_a_falling_range():
    result = run_unwarned(OSCILLATOR, "response/from=1.7", "response/to=0", "response/points=3")
    assert result["a_peak_frequency"] == 1.7
    assert_answer(result, "a", 0.25)


def test_an_undamped_resonance_has_no_peak():
    result = warns("forced-string.ini", "damping=0", saying=["nothing damps", "probe"])
    assert "probe_peak" not in result.values
    assert_close(result["probe_peak_frequency"], math.pi, 1e-6)


def test_a_point_on_an_undamped_resonance_keeps_the_rows_before_it():
    fails(1, OSCILLATOR, "c=0", "response/from=0", "response/to=4", "response/points=5",
          saying="at the frequency 2,")
    assert len(Path("out/response.csv").read_text(encoding="utf-8").splitlines()) == 3


def test_after_a_march():
    result = run_unwarned(OSCILLATOR, "time/step=0.5", "time/end=2")
    assert_answer(result, "a", 1 / (4 - 1.5**2 + 0.45j))


def test_the_files():
    run_unwarned("forced-string.ini", formats=None)
    with open("out/response.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 21 and Path("out/response.png").exists()
    for row in rows:
        q = string_wavenumber(float(row["frequency"]))
        assert_close(float(row["probe_gain"]), abs(cmath.sin(q / 4) / cmath.sin(q)), 1e-5)


@cases((["response/points=3"], "need a range"), (["response/to=-1"], "at least 0"),
       (["response/from=1", "response/points=1"], "points is 1"), (["response/parameter=f"], "no parameter"))
def test_refusal_of(settings, message):
    fails(2, OSCILLATOR, *settings, saying=message)
