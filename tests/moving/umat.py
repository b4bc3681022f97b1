"""Routines in the form of Abaqus's UMAT."""
import functools
import math
import shutil
import subprocess
import tempfile
from pathlib import Path

from harness import PLUGINS, SOURCE, Skip, assert_close, brio, cases, fails, run, run_unwarned, set_options
from measures import newton_steps
from specimens import bar, block, integrals, square

UTILITIES = SOURCE / "sdk" / "umat" / "utilities.c"
FOLDER = tempfile.TemporaryDirectory()


@functools.cache
def library(*sources):
    if not shutil.which("gfortran"):
        raise Skip("gfortran is not installed")
    path = Path(FOLDER.name, f"umat{len(sources)}.so")
    subprocess.run(["gfortran", "-shared", "-fPIC", "-I", SOURCE / "sdk" / "umat", "-I",
                    SOURCE / "sdk" / "include",
                    SOURCE / "tests" / "moving" / "umat.f90", *sources, "-o", path], check=True)
    return path


def umat(name, properties, states=0):
    return (f"material = umat\nlibrary = {library(UTILITIES)}\nname = {name}\n"
            f"properties = {properties}\nstate-variables = {states}\n")


def steel(name="kinematic", states=7):
    return umat(name, "200e3, 0.3, 250, 20e3, 1e-5", states)


@cases(("kinematic", 7, 1), ("kinematic", 230, 2), ("fussy", 7, 1))
def test_a_cycle_with_kinematic_hardening(name, states, threads):
    """The loop is symmetric. The last state variable has the plastic strain there and twice back."""
    problem = bar("small-strain", steel(name, states), "0.005*min(t, 2 - t)", end=3)
    result = run(problem + integrals(a="statev_7" if states == 7 else "statev2_30"), threads=threads)
    peak = 250 + 200e3 / 11 * (0.005 - 250 / 200e3)
    assert_close(result["sigma"], -peak, 1e-9)
    assert_close(result["a"], 3 * (0.005 - peak / 200e3), 1e-9)
    assert len(result.trace) == (61 if name == "fussy" else 31)


def test_temperature_and_initial_state():
    """A bar that is held and heated, from a back stress whose uniaxial equivalent is -60."""
    material = steel() + "temperature = 300 + 400*t\nstatev = -40, 20, 20, 0, 0, 0, 0\n"
    assert_close(run(bar("small-strain", material, 0))["sigma"], -310 - 200e3 / 11 * (0.004 - 310 / 200e3),
                 1e-9)


def test_rubber_is_the_shipped_neo_hookean():
    shipped = "material = ogden\nmu = 1\nalpha = 2\nlambda = 3"
    assert_close(run_unwarned(block("pvd", umat("rubber", "1, 3"), 0.6))["tip"],
                 run(block("pvd", shipped, 0.6))["tip"],
                 1e-8)


@cases(("pvd", "rubber"), ("small-strain", "steel"))
def test_newton_converges_quadratically_with(equation, material):
    law, load = (steel(), 260) if material == "steel" else (umat("rubber", "1, 3"), 0.6)
    problem = block(equation, law, load)
    sizes = [size for size in newton_steps(problem) if size > 1e-13]
    assert sizes[-1] < 1e-4 and sizes[-1] < 30 * sizes[-2]**2, sizes


def test_a_large_shear_has_the_jaumann_rate():
    """Dienes's solution for a hypoelastic solid: xy = mu sin(shear), xx = mu (1 - cos(shear))."""
    result = run(square("pvd", umat("kinematic", "2.6, 0.3, 1e9, 0, 0", 7), "t*y, 0", 2, 0.005))
    assert_close(result["xy"], math.sin(2), 5e-3)
    assert_close(result["xx"], 1 - math.cos(2), 5e-3)


def test_verify_checks_the_tangent_of_a_routine():
    settings = [f"library={library(UTILITIES)}", "name=rubber", "properties=1, 3"]
    process = brio("verify", PLUGINS / "umat.so", *set_options([*settings, "small-strain=0"]))
    assert process.returncode == 0 and "has exact derivatives\n" in process.stdout, process.stdout


def test_refusals():
    problem = bar("pvd", steel(), "t")
    fails(2, problem, "equation/library=absent.so", saying="absent.so")
    fails(2, problem, "equation/symbol=vumat_", saying="has no routine vumat_")
    fails(2, problem, f"equation/library={library()}", saying="utilities.c")
    fails(2, problem, "equation/state-variables=-1", saying="from 0 to")


COUNTER = """
#include <stdio.h>
static long calls;
void umat_(double *stress, void *statev, double *ddsdde, void *sse, void *spd, void *scd, void *rpl,
           void *ddsddt, void *drplde, void *drpldt, void *stran, double *dstran)
{
    calls++;
    for (int i = 0; i < 6; i++) {
        ddsdde[7 * i] = 1;
        stress[i] += dstran[i];
    }
}
__attribute__((destructor)) static void report(void) { fprintf(stderr, "calls: %ld\\n", calls); }
"""


def test_it_is_called_once_a_point():
    """A linear solve has three residuals, a Jacobian, and the state to keep. There are 128 points."""
    Path("counter.c").write_text(COUNTER)
    subprocess.run(["cc", "-shared", "-fPIC", "counter.c", "-o", "counter.so"], check=True)
    result = run(block("small-strain", "material = umat\nlibrary = counter.so", 0.1), "mesh/cells=16, 1, 1")
    assert 0 < int(result.stderr.split("calls: ")[1]) <= 5 * 128
