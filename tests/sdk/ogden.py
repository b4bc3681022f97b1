"""Ogden's material against the exact stresses of uniform deformations."""
import math

from harness import assert_close, cases, fails, run

# Ogden's fit to Treloar's rubber, in MPa.
MU, ALPHA = (0.63, 0.0012, -0.01), (1.3, 5, -2)


def block(cells, equation, keys, rest):
    return f"""
[parameters]
s = 0
[mesh]
plugin = box
cells = {", ".join("1" * cells)}
[field u]
element = q2
components = {cells}
[equation solid]
plugin = {equation}
displacement = u
material = ogden
mu = {str(MU)[1:-1]}
alpha = {str(ALPHA)[1:-1]}
{keys}
{rest}
"""


def kirchhoff(stretch):
    return sum(mu * stretch**alpha for mu, alpha in zip(MU, ALPHA))


def pulled(force):
    return f"""
[equation pull]
plugin = traction
on = right
unknown = u
traction = s*{force!r}, 0, 0
[dirichlet]
on = left, bottom, back
u = symmetry
[quantity stretch]
value = 1 + u_x
at = 1, 1, 1
"""


SHEARED = """
[dirichlet]
on = boundary
u = s*y, 0
[continuation]
parameter = s
to = 0.8
step = 0.05
[quantity shear]
value = stress_xy
at = 0.3, 0.6
"""


def test_simple_shear():
    stretch = 0.4 + math.sqrt(1.16)
    exact = (kirchhoff(stretch) - kirchhoff(1 / stretch)) / (stretch + 1 / stretch)
    assert_close(run(block(2, "pvd", "lambda = 2", SHEARED))["shear"], exact, 1e-9)


def test_newton_is_quadratic_from_rest():
    """With a stretch k across, free sides need kirchhoff(k) - kirchhoff(1) + lambda ln J = 0."""
    across = 0.9
    stretch = math.exp((kirchhoff(1) - kirchhoff(across)) / 2) / across**2
    force = (kirchhoff(stretch) - kirchhoff(across)) / stretch
    result = run(block(3, "pvd", "lambda = 2", pulled(force)), "s=1")
    assert_close(result["stretch"], stretch, 1e-9)
    assert result.trace[0]["newton"] <= 5


@cases("incompressible = yes", "poisson = 0.5")
def test_incompressible_bar_at_three_times_its_length(key):
    force = (kirchhoff(3) - kirchhoff(3**-0.5)) / 3
    rest = pulled(force) + "[field p]\nelement = q1\n[continuation]\nparameter = s\nto = 1\nstep = 0.1"
    assert_close(run(block(3, "pvd-with-pressure", f"pressure = p\n{key}", rest))["stretch"], 3, 1e-8)


def test_small_strains_follow_hooke():
    young = sum(mu * alpha for mu, alpha in zip(MU, ALPHA)) * 1.3
    problem = block(3, "pvd", "poisson = 0.3", pulled(1e-11))
    assert_close(run(problem, "s=1", "quantity/stretch/value=u_x")["stretch"], 1e-11 / young, 1e-8)


@cases("alpha=1.3, 5, 0", "alpha=-1.3, 5, -2", "lambda=-1")
def test_senseless_moduli_fail(setting):
    fails(1, block(2, "pvd", "", SHEARED), f"equation/solid/{setting}", saying="finite")
