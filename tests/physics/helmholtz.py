"""Helmholtz's equation and its absorbing layers, against waves that are known exactly."""
import cmath
import math

from harness import assert_jacobian_agrees, cases, fails, run_unwarned

# A unit source at the origin, of which the mesh has the part in its corner.
SOURCE = """
[parameters]
k = 4
share = 1
[mesh]
plugin = box
to = 1.5, 1.5
cells = 24, 24
[field u]
element = q2
complex = yes
[equation waves]
plugin = helmholtz
unknown = u
wavenumber = k
layer-width = 0.5
[equation source]
plugin = weak-form
at = 0, 0
integrand = -share*test(u)
[quantity re]
value = real(u)
at = 0.5, 0.5
[quantity im]
value = imag(u)
at = 0.5, 0.5
"""
BOX = "equation/waves/layer-to=1"
ROUND = "equation/waves/layer-radius=1"
LINE = ["mesh/to=1.5", "mesh/cells=48", "equation/source/at=0", "quantity/re/at=0.5", "quantity/im/at=0.5"]


def assert_wave(result, expected, tolerance):
    found = complex(result["re"], result["im"])
    assert abs(found - expected) < tolerance * abs(expected), f"{found}, not {expected}"


def hankel(x):
    """J_0 + i Y_0, by their series."""
    terms = [(-x * x / 4)**m / math.factorial(m)**2 for m in range(30)]
    harmonic = sum(term * sum(1 / j for j in range(1, m + 1)) for m, term in enumerate(terms))
    return sum(terms) + 2j / math.pi * ((math.log(x / 2) + 0.5772156649015329) * sum(terms) - harmonic)


def spherical_wave(r, k=4):
    return cmath.exp(1j * k * r) / (4 * math.pi * r)


@cases(*[(layer, k) for layer in (BOX, ROUND) for k in (0.5, 4, 8)])
def test_a_source_in_the_plane(layer, k):
    assert_wave(run_unwarned(SOURCE, layer, f"k={k}", "share=1/4"), 0.25j * hankel(k * math.sqrt(0.5)), 2e-3)


@cases(BOX, ROUND)
def test_a_source_on_the_axis(layer):
    result = run_unwarned(SOURCE, layer, "mesh/coordinates=axisymmetric", "share=1/2")
    assert_wave(result, spherical_wave(math.sqrt(0.5)), 1e-3)


@cases(BOX, ROUND)
def test_a_source_at_the_centre_of_a_sphere(layer):
    assert_wave(run_unwarned(SOURCE, layer, *LINE, "mesh/coordinates=spherical"), spherical_wave(0.5), 1e-3)


@cases(BOX, ROUND)
def test_a_source_in_space(layer):
    result = run_unwarned(SOURCE, layer, "k=2", "mesh/to=1.5,1.5,1.5", "mesh/cells=6,6,6", "share=1/8",
                          "equation/waves/layer-damping=3", "equation/source/at=0,0,0",
                          "quantity/re/at=0.5,0.5,0.5", "quantity/im/at=0.5,0.5,0.5")
    assert_wave(result, spherical_wave(math.sqrt(0.75), k=2), 2e-2)


@cases(("equation/waves/layer-from=-1,2", "equation/waves/layer-to=1,4"),
       (ROUND, "equation/waves/layer-centre=0,3"))
def test_layers_on_all_sides_of_another_place(*layer):
    result = run_unwarned(SOURCE, *layer, "mesh/from=-1.5,1.5", "mesh/to=1.5,4.5", "mesh/cells=36,36",
                          "equation/source/at=0,3", "quantity/re/at=0.5,3.5", "quantity/im/at=0.5,3.5")
    assert_wave(result, 0.25j * hankel(4 * math.sqrt(0.5)), 1e-3)


def test_a_lossy_medium():
    k = 4 + 0.5j
    result = run_unwarned(SOURCE, BOX, *LINE, "equation/waves/wavenumber=k + i/2")
    assert_wave(result, 1j / k * cmath.exp(0.5j * k), 1e-4)


def test_a_wave_that_passes_into_another_fluid():
    """u = A cos(k x) - sin(k x) / k up to x = 1/4, and B exp(2 i k x) beyond, where a is 3."""
    cos, sin, ratio = math.cos(1), math.sin(1), 3 * 8j
    amplitude = (ratio * sin / 4 - cos) / (ratio * cos + 4 * sin)
    result = run_unwarned(SOURCE, BOX, *LINE, "equation/waves/wavenumber=if(x < 0.25, k, 2*k)",
                          "equation/waves/weight=if(x < 0.25, 1, 3)")
    assert_wave(result, (amplitude * cos - sin / 4) * cmath.exp(2j), 1e-4)


def test_a_spread_source_with_no_layer():
    result = run_unwarned(SOURCE, *LINE, "share=0", "equation/waves/layer-width=",
                          "equation/waves/source=1 + 2*i")
    assert_wave(result, (1 + 2j) / 16, 1e-9)


@cases(BOX, ROUND)
def test_jacobian_of_a_nonlinear_medium(layer):
    assert_jacobian_agrees(SOURCE, layer, "mesh/cells=4,4", "equation/waves/wavenumber=k + abs(u)^2",
                           "equation/waves/layer-wavenumber=k", "field/u/initial=1 + i*x")


@cases(((), "say where the layer starts"), ((BOX, ROUND), "round or a box"),
       ((BOX, "equation/waves/layer-width="), "layer-width"), ((BOX, "field/u/complex="), "complex = yes"),
       ((BOX, "field/u/complex=no"), "complex = yes"),
       ((BOX, "define/i=1"), "imaginary unit"), ((BOX, "equation/waves/wavenumber=kk"), '"kk"'),
       ((BOX, "equation/waves/wavenumber="), "wavenumber"))
def test_misuse(settings, message):
    fails(2, SOURCE, *settings, saying=message)
