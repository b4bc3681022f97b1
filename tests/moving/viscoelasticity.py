"""The Prony series against the exact relaxation and creep of springs and dashpots."""
import math

from harness import assert_close, assert_jacobian_agrees, assert_order, cases, fails, run, run_unwarned
from specimens import bar, block, square

TIMES = [0.03 * 1.5**i for i in range(20)]
SERIES = f"""material = viscoelastic
young = 2.6
poisson = 0.3
relaxation-times = {", ".join(map(str, TIMES))}
shear-fractions = {", ".join(["0.042"] * 20)}
"""
STANDARD = """material = viscoelastic
young = 2.6
poisson = 0.3
relaxation-times = 0.5
shear-fractions = 0.75
"""


@cases(("bdf1", 1), ("sdirk2", 1), ("bdf2", 3))
def test_a_ramp_and_a_hold_are_exact(stepper, shift):
    result = run_unwarned(square("small-strain", SERIES, "min(t, 1)*y, 0", 1.5, 0.5),
                          f"time/plugin={stepper}",
                          f"equation/time-shift={shift}")
    times = [shift * tau for tau in TIMES]
    assert_close(result["xy"], 0.16
                 + sum(0.042 * tau * (math.exp(-0.5 / tau) - math.exp(-1.5 / tau)) for tau in times),
                 1e-12)


def test_a_sudden_large_stretch_relaxes():
    """With the same fractions for shear and bulk, Kirchhoff's stress is E(t) log(stretch)."""
    result = run(bar("pvd", STANDARD + "bulk-fractions = 0.75", 0.5), "time/start=steady")
    volume = 1.5 * (1 + result["side"])**2
    assert_close(result["sigma"] * volume, 2.6 * (0.25 + 0.75 * math.exp(-2)) * math.log(1.5), 1e-8)
    assert_close(1 + result["side"], 1.5**-0.3, 1e-8)


def creep():
    """A constant stress of 1 on a standard solid. The strain is (4 - 3 exp(-t/2))/E."""
    load = "[equation load]\nplugin = traction\non = right\nunknown = u\ntraction = 1, 0, 0\n"
    return (bar("small-strain", STANDARD + "bulk-fractions = 0.75", 0, end=2)
            .replace("[dirichlet grip]\non = right\nu_x = 0\n", load).replace("[time]",
                                                                              "[time]\nstart = steady"))


def creep_error(*settings):
    return abs(run(creep(), *settings)["side"] / (-0.3 * (4 - 3 * math.exp(-1)) / 2.6) - 1)


def test_creep_is_of_second_order():
    assert_order([creep_error(f"time/step={step}") for step in (0.2, 0.1)], 2, 0.1)


@cases("bdf2", "sdirk2", "sdirk4")
def test_error_control_sees_creep_with(stepper):
    assert creep_error(f"time/plugin={stepper}", "time/step=2", "time/tolerance=1e-5") < 2e-4


def test_jacobian():
    assert_jacobian_agrees(block("pvd", SERIES, 0.3) + "[time]\nstep = 0.1\nend = 1\n")


@cases((2, "relaxation-times=0", "above 0"), (2, "relaxation-times=1, 2", "shear-fractions"),
       (1, "shear-fractions=1.1", "out of range"))
def test_refusal(status, setting, words):
    fails(status, bar("pvd", STANDARD, "t"), f"equation/{setting}", saying=words)
