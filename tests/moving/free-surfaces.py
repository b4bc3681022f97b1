"""Free surfaces against Laplace's law and the linear theory of ripples."""
import math
from pathlib import Path

from harness import PROBLEMS, assert_close, cases, run
from measures import assert_jacobian_agrees_at_end

MENISCUS = Path(__file__).with_name("meniscus.ini")
TENSION = 0.7


def ripple(depth, wavenumber=math.pi):
    """The amplitude at t = 1, from the rate in free-surface.ini."""
    q = wavenumber * depth
    return 1e-3 * math.exp(-wavenumber / 2 * (math.sinh(q) * math.cosh(q) - q) / (math.cosh(q)**2 + q**2))


@cases(0.4, -0.3)
def test_meniscus_is_an_arc_with_laplaces_pressure(top):
    radius = (1 + top**2) / (2 * top)
    result = run(MENISCUS, f"extra={(radius**2 * math.asin(1 / radius) - (radius - top)) / 2}")
    assert_close(result["top"], top, 1e-4)
    assert_close(-result["outside"], TENSION / radius, 1e-4)
    assert result["speed"] < 1e-4


def test_drop_on_a_tube_is_a_spherical_cap_with_twice_that_pressure():
    top = 0.4
    result = assert_jacobian_agrees_at_end(MENISCUS, "round=1", "n=12",
                                           "equation/fluid/plugin=axisymmetric-navier-stokes",
                                           f"extra={math.pi * top * (3 + top**2) / 6}")
    assert_close(result["top"], top, 1e-4)
    assert_close(-result["outside"], 2 * TENSION / ((1 + top**2) / (2 * top)), 1e-4)


@cases(0.25, 2)
def test_ripple_decays_at_its_rate(depth):
    assert_close(run("free-surface.ini", f"depth={depth}", "n=8", "dt=0.02")["amplitude"], ripple(depth),
                 1e-3)


def test_ripple_decays_at_its_rate_on_a_mesh_that_adapts():
    result = assert_jacobian_agrees_at_end("free-surface.ini", "n=2", "dt=0.025", "adapt/max-error=3e-3")
    assert len(set(result.column("cells"))) > 2
    assert_close(result["amplitude"], ripple(1), 1e-3)


def layer():
    """The text of free-surface.ini, to be changed. Its plugin set is left out, being in another folder."""
    return (PROBLEMS / "free-surface.ini").read_text(encoding="utf-8").replace("sets = sets/fluids.ini", "")


def test_ripple_decays_at_its_rate_in_space():
    problem = layer().replace("(x, 1)", "(x, y, 1)").replace("h(0, 1) - h(1, 1)", "h(0, 0, 1) - h(1, 0, 1)")
    problem = problem.replace("on = bottom", "on = back").replace("on = top", "on = front")
    problem = "[dirichlet ends]\non = bottom, top\nu_y = 0\n" + problem
    result = run(problem, "mesh/from=0, 0, 0", "mesh/to=1, 1, 1", "mesh/cells=4, 4, 3",
                 "field/u/components=3",
                 "dirichlet/floor/u=0, 0, 0", "field/h/initial=1e-3*cos(pi*x)*cos(pi*y)", "depth=0.4",
                 "dt=0.05")
    assert_close(result["amplitude"], ripple(0.4, math.sqrt(2) * math.pi), 1e-2)


def test_large_wave_keeps_its_volume():
    result = run(layer() + "[quantity volume]\nintegral = 1\n", "n=4", "dt=0.1",
                 "field/h/initial=0.4*cos(pi*x)")
    assert result["amplitude"] < 0.15
    assert max(abs(volume - 1) for volume in result.column("volume")) < 1e-7
