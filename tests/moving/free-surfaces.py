"""Free surfaces against Laplace's law and the linear theory of ripples."""
import math
from pathlib import Path

from harness import assert_close, cases, run
from measures import assert_jacobian_agrees_at_end

MENISCUS = Path(__file__).with_name("meniscus.ini")
TENSION = 0.7


def ripple(depth):
    """The amplitude at t = 1, from the rate in free-surface.ini."""
    q = math.pi * depth
    return 1e-3 * math.exp(-math.pi / 2 * (math.sinh(q) * math.cosh(q) - q) / (math.cosh(q)**2 + q**2))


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
