"""Runs that begin from a steady state, or from the checkpoint of another run."""
import math

from harness import assert_close, cases, fails, run_unwarned

HEAT = """
[parameters]
a = 1
[mesh]
plugin = box
cells = 8
[field u]
element = q2
[equation]
plugin = unsteady-heat
unknown = u
source = if(t > 0, 0, -a*pi^2*sin(pi*x))
[dirichlet]
on = boundary
u = 0
[time]
step = 0.002
end = 0.1
start = steady
[quantity middle]
value = u
at = 0.5
"""

DECAY = math.exp(-0.1 * math.pi**2)


@cases(1, 2)
def test_a_steady_state_decays(ranks):
    result = run_unwarned(HEAT, ranks=ranks)
    assert_close(result.trace[0]["middle"], 1, 1e-6)
    assert_close(result["middle"], DECAY, 3e-4)


def test_a_steady_start_adapts_its_mesh():
    result = run_unwarned(HEAT, "mesh/cells=2", "adapt/first-steps=4", "adapt/steps=0",
                          "adapt/max-error=1e-3")
    assert result.trace[0]["cells"] > 2
    assert_close(result["middle"], DECAY, 3e-4)


def test_a_gradient_follows_the_steady_start():
    assert_close(run_unwarned(HEAT, "gradient/of=middle", "gradient/by=a")["middle_by_a"], DECAY, 3e-4)


def test_a_spring_is_let_go():
    problem = ("[unknown q]\nresidual = dt(dt(q)) + q - if(t > 0, 0, 2)\n"
               "[time]\nplugin = newmark\nstep = 0.01\nend = 1\nstart = steady\n")
    assert_close(run_unwarned(problem)["q"], 2 * math.cos(1), 1e-4)


def test_no_steady_state():
    problem = "[unknown q]\nresidual = dt(q) - 1 - q^2\n[time]\nstep = 0.01\nend = 1\nstart = steady\n"
    fails(1, problem, saying="the steady state to start from was not found")


FIRST = """
[mesh]
plugin = box
cells = 3, 2
[field u]
element = q2
[equation]
plugin = poisson
unknown = u
source = 6
[dirichlet]
on = boundary
u = x^2 + 2*y^2 + x*y
[adapt]
steps = 1
max-error = 1e-30
"""

SECOND = """
[mesh]
plugin = box
from = 0.1, 0.2
to = 0.9, 1
cells = 5, 7
[field u]
element = q2
from = first
[equation]
plugin = weak-form
integrand = (dt(u) + u)*test(u)
[time]
step = 0.01
end = 0.1
[quantity probe]
value = u
at = 0.37, 0.61
"""

PROBE = 0.37**2 + 2 * 0.61**2 + 0.37 * 0.61


@cases(("q2", "no", 1), ("p2", "yes", 1), ("hermite", "no", 1), ("q2", "no", 2))
def test_a_field_comes_from_another_mesh(element, simplices, ranks):
    run_unwarned(FIRST, out="first", formats="vtu")
    result = run_unwarned(SECOND, f"field/u/element={element}", f"mesh/simplices={simplices}", ranks=ranks)
    assert_close(result.trace[0]["probe"], PROBE, 1e-8)
    assert_close(result["probe"], PROBE * math.exp(-0.1), 1e-4)


def test_a_chain_of_runs():
    run_unwarned(FIRST, out="first", formats="vtu")
    run_unwarned(SECOND, out="second", formats="vtu")
    result = run_unwarned(SECOND, "field/u/from=second", "mesh/cells=4,4")
    assert_close(result["probe"], PROBE * math.exp(-0.2), 1e-4)


def test_a_free_surface_goes_on_on_a_finer_mesh():
    run_unwarned("free-surface.ini", "n=4", "time/start=consistent", "time/end=0.1", out="first",
                 formats="vtu")
    finer = ["free-surface.ini", "n=6", "time/start=consistent", "time/end=0.2"]
    result = run_unwarned(*finer, "time/begin=0.1", "field/u/from=first", "field/h/from=first")
    assert_close(result["amplitude"], run_unwarned(*finer)["amplitude"], 1e-2)


def test_misuses():
    fails(2, SECOND, saying="there is no checkpoint to read")
    run_unwarned(FIRST, out="first", formats="vtu")
    fails(2, SECOND, "mesh/to=2,1", saying="must cover this one")
    fails(2, SECOND, "field/u/components=2", saying="has 1 component")
    fails(2, SECOND + "[field v]\nelement = q1\nfrom = first\n", saying="has no field v")
    run_unwarned(FIRST, formats="vtu")
    fails(2, SECOND, "field/u/from=out", saying="would overwrite")
