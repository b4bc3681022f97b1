"""Runge-Kutta methods that a third party writes, and what brio verify finds in them."""
import math
from pathlib import Path

from harness import SOURCE, assert_close, brio, cases, fails, run
from projects import assert_passes, command, read_tap

TR_BDF2 = "2, {0}, {D, D}, {W, W, D}"
DECAY = """
[plugins]
path = .
[unknown u]
initial = 1
residual = dt(u) + 2*u
[time]
plugin = trial
step = 0.5
end = 1
"""


def build(arguments):
    Path("trial.c").write_text(f"""#include <brio/time-stepper.h>
#define D {1 - math.sqrt(0.5)!r}
#define W {math.sqrt(2) / 4!r}
BRIO_RUNGE_KUTTA("trial", "A method", {arguments});
""")
    process = command("cc", "-shared", "-fPIC", "-I", SOURCE / "sdk" / "include", "trial.c", "-o", "trial.so")
    assert process.returncode == 0, process.stderr
    return Path("trial.so").resolve()


def test_tr_bdf2():
    """It has the stability function of the two-stage method that takes its first step."""
    assert_passes(brio("verify", build(TR_BDF2)))
    gamma = 1 - math.sqrt(0.5)
    assert_close(run(DECAY)["u"], (2 * gamma / (1 + gamma)**2)**2, 1e-12)


@cases(("3, {0}, {D, D}, {W, W, D}", "meets the conditions of its order", "order 3"),
       ("2, {0.2929}, {0.7071, 0.2929}", "meets the conditions of its order", "order 2"),
       ("2, {0.5}", "meets the conditions of its order", "order 1"),
       ("3, {5. / 12, -1. / 12}, {0.75, 0.25}", "has a diagonally implicit tableau", "a[0][1]"),
       ("1, {0}, {0.75, 0.25}", "is stable for stiff equations", "multiplies"))
def test_verify_finds(arguments, check, words):
    process = brio("verify", build(arguments))
    assert read_tap(process)[f"time-stepper trial {check}"] == "not ok" and words in process.stdout


def test_a_march_refuses_a_last_stage_that_is_not_the_result():
    build("2, {0.5}")
    fails(2, DECAY, saying="tableau")
