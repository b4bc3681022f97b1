"""Von Mises plasticity against exact solutions, and the care of its state."""
import math

from harness import PROBLEMS, assert_close, cases, fails, run, run_unwarned, warns
from measures import assert_refines_and_coarsens, newton_steps
from specimens import bar, block, integrals, square

STEEL = "material = j2-plasticity\nyoung = 200e3\npoisson = 0.3\nyield = 250\n"
TUBE = (PROBLEMS / "plastic-tube.ini").read_text()
SMALL_TUBE = ["n=4", "mesh/cells=4, 2", "step=0.25", "equation/tube/hardening=5e3"]
SLIP = integrals(a="accumulated_strain", swelling="trace(plastic_strain)")


@cases("bdf1", "bdf2", "bdf4", "newmark", "sdirk2", "esdirk4")
def test_a_cycle_of_the_bar_is_exact_with(stepper):
    young, strength, hardening, strain = 70e3, 100, 3e3, 0.01
    tangent = young * hardening / (young + hardening)
    peak = strength + tangent * (strain - strength / young)
    result = run_unwarned("plastic-bar.ini", f"E={young}", f"Y={strength}", f"H={hardening}", f"e={strain}",
                          f"time/plugin={stepper}", "time/step=0.25")
    assert_close(result["last_stress"], -(peak + 2 * tangent * (strain - peak / young)), 1e-9)


@cases("", "equation/saturation=200")
def test_a_bar_stretched_to_twice_its_length(saturation):
    """Kirchhoff's stress is the strength, and log(stretch) = tau/E + a."""
    result = run_unwarned(bar("pvd", STEEL, "t", step=0.05) + SLIP, "equation/hardening=500",
                          "equation/saturation-rate=3",
                          *filter(None, [saturation]))
    volume = 2 * (1 + result["side"])**2
    tau = result["sigma"] * volume
    assert_close(tau, 250 + 500 * result["a"] + (200 if saturation else 0) * -math.expm1(-3 * result["a"]),
                 1e-8)
    assert_close(tau / 200e3 + result["a"], math.log(2), 1e-9)
    assert_close(math.log(volume), tau * (1 - 2 * 0.3) / 200e3, 1e-6)
    assert abs(result["swelling"]) < 1e-12


def test_a_large_simple_shear_flows_at_the_yield_stress():
    """With a small elastic strain the stress is k = yield/sqrt(3), and a = shear/sqrt(3)."""
    result = run(square("pvd", STEEL, "t*y, 0", 3, 0.02) + SLIP)
    assert_close(result["xy"], 250 / math.sqrt(3), 1e-3)
    assert_close(result["a"], 3 / math.sqrt(3), 2e-3)


def test_a_turn_leaves_the_plastic_state_alone():
    """It is stretched until t = 1, and then turned by a right angle."""
    x, y, angle = "x*(1 + 0.1*min(t, 1))", "y/(1 + 0.1*min(t, 1))", "max(t - 1, 0)*pi/2"
    motion = f"{x}*cos({angle}) - {y}*sin({angle}) - x, {x}*sin({angle}) + {y}*cos({angle}) - y"
    trace = run(square("pvd", STEEL, motion, 2, 0.25) + SLIP).trace
    assert trace[4]["a"] > 0.1
    assert_close(trace[-1]["a"], trace[4]["a"], 1e-10)
    assert_close(trace[-1]["yy"], trace[4]["xx"], 1e-8)


@cases("small-strain-with-pressure", "pvd-with-pressure")
def test_an_incompressible_tube_with(equation):
    """The strains are small, so both give k c^2/(2 mu b)."""
    result = run_unwarned(TUBE, "mesh/cells=8, 4", "step=0.25", "equation/tube/poisson=0.5",
                          f"equation/tube/plugin={equation}")
    assert_close(result["outer"], 250 / math.sqrt(3) * 1.5**2 / (4 * 80e3),
                 2e-3 if "small" in equation else 2e-2)


def unloaded_tube():
    return TUBE.replace("pressure = t*k", "pressure = min(t, 2 - t)*k").replace("end = 1", "end = 2") + """
[quantity a]
integral = accumulated_strain
"""


def assert_same(result, other, tolerance=1e-9):
    assert other["a"] > 1e-5
    for name in ("outer", "a"):
        assert_close(result[name], other[name], tolerance)


def test_a_tube_springs_back_elastically():
    """Lame's solution, for an incompressible tube: u(b) = p a^2 b/(2 mu (b^2 - a^2))."""
    result = run(unloaded_tube(), "mesh/cells=8, 4", "step=0.25")
    pressure = 250 / math.sqrt(3) * (1 - 1.5**2 / 4 + 2 * math.log(1.5))
    assert_close(result.trace[4]["outer"] - result["outer"], pressure / (3 * 80e3), 1e-3)
    assert_close(result["a"], result.trace[4]["a"], 1e-12)


def test_a_load_beyond_the_limit_fails():
    fails(1, TUBE, "mesh/cells=8, 4", "step=0.25", "equation/load/pressure=1.5*t*k",
          saying="Newton failed at t = 0.92")


def test_a_rejected_step_changes_nothing():
    """The step to t = 1 is solved with an overload, and then fails in its check."""
    overloaded = unloaded_tube().replace("min(t, 2 - t)*k", "(min(t, 2 - t) + 9*(t == 1))*k")
    trap = "[unknown trap]\nresidual = trap^2 - 1 + 2*(t == 1)\ninitial = 1\n"
    retried = run(overloaded + trap, *SMALL_TUBE, "time/next-step=0.25")
    direct = run(overloaded + trap, *SMALL_TUBE, "time/next-step=if(t == 0.75, 0.125, 0.25)")
    assert "failed; trying a step of 0.125" in retried.stderr and "failed" not in direct.stderr
    assert_same(retried, direct)


def test_a_restart_changes_nothing():
    whole = run(unloaded_tube(), *SMALL_TUBE)
    run(unloaded_tube(), *SMALL_TUBE, "time/end=1.25", formats="vtu", out="part")
    assert_same(run(unloaded_tube(), *SMALL_TUBE, options=["--restart", "part"], out="part"), whole)


@cases((2, 1), (1, 2))
def test_ranks_and_threads_change_nothing(ranks, threads):
    assert_same(run(unloaded_tube(), *SMALL_TUBE, ranks=ranks, threads=threads),
                run(unloaded_tube(), *SMALL_TUBE))


@cases("small-strain", "pvd")
def test_newton_converges_quadratically_with(equation):
    problem = block(equation, STEEL + "hardening = 5e3\nsaturation = 100\nsaturation-rate = 50", 260) + SLIP
    assert run(problem)["a"] > 1e-3
    sizes = [size for size in newton_steps(problem) if size > 1e-13]
    assert sizes[-1] < 1e-4 and sizes[-1] < 30 * sizes[-2]**2, sizes


ADAPT = "[adapt]\nflux = exp(-30*(x^2 + (y - 1)^2)) + 0.1\nmax-error = 1e-3\nmin-error = 0\nmax-level = 2\n"


def test_state_is_carried_through_adaptation_in_a_march():
    """A uniform shear to 0.01 and back, on a mesh that follows a spot."""
    spot = ADAPT.replace("(y - 1)", "(y - t + 0.5)").replace("min-error = 0", "min-error = 3e-4")
    problem = square("small-strain", STEEL + "hardening = 9e3", "0.01*min(t, 2 - t)*y, 0", 2, 0.25) + SLIP
    fixed = run(problem)
    adapted = run(problem + spot, "mesh/cells=2, 2")
    assert_refines_and_coarsens(adapted)
    assert fixed["xy"] < -150
    assert_close(adapted["xy"], fixed["xy"], 1e-9)
    assert_close(adapted["a"], fixed["a"], 1e-9)


def loaded_tube(**continuation):
    """The tube, with a continuation in place of the march."""
    text = unloaded_tube().replace("[time]\nplugin = bdf1\nstep = step\nend = 2\n", "")
    keys = "".join(f"{key} = {value}\n" for key, value in continuation.items())
    text = text.replace("min(t, 2 - t)", "min(s, 2 - s)").replace("[parameters]", "[parameters]\ns = 0")
    return text + (f"[continuation]\nparameter = s\n{keys}" if keys else "")


def test_a_continuation_is_a_history():
    assert_same(run(loaded_tube(to=2, step=0.25), *SMALL_TUBE), run(unloaded_tube(), *SMALL_TUBE), 1e-7)


@cases("march", "continuation")
def test_a_tube_that_is_refined_as_it_yields_in_a(study):
    problem = unloaded_tube() if study == "march" else loaded_tube(to=2, step=0.125)
    result = run(problem + "[adapt]\nmax-error = 2e-3\nmin-error = 0\nmax-level = 2\n",
                 "mesh/cells=3, 2", "step=0.125", "adapt/first-steps=0")
    pressure = 250 / math.sqrt(3) * (1 - 1.5**2 / 4 + 2 * math.log(1.5))
    assert result.trace[-1]["cells"] > result.trace[0]["cells"]
    assert_close(result["outer"], 250 / math.sqrt(3) * 1.5**2 / (4 * 80e3) - pressure / (3 * 80e3), 0.02)


@cases({"method": "control", "control": "outer", "to": 0.004, "step": 0.0004},
       {"method": "arc-length", "stop": "outer > 0.004", "step": 0.2})
def test_the_limit_load_of_the_tube(keys):
    """It is 2 k log(b/a)."""
    result = run(loaded_tube(**keys).replace("min(s, 2 - s)*k*(1 - c^2/4 + 2*log(c))", "s*k"),
                 "mesh/cells=4, 2")
    assert_close(result.trace[-1]["s"], 2 * math.log(2), 1e-3)


def test_a_steady_solve_forgets_the_coarser_meshes():
    everywhere = "[adapt]\nmax-error = 1e-12\nmin-error = 0\nmax-level = 1\nsteps = 2\n"
    settings = ["s=1", "equation/tube/hardening=5e3"]
    assert_same(run(loaded_tube() + everywhere, "mesh/cells=2, 1", *settings),
                run(loaded_tube(), "mesh/cells=4, 2", *settings), 1e-7)


def test_plane_stress_by_a_field_for_the_strain_across():
    """A strip in uniaxial stress."""
    across = """
[field w]
element = dp0
[equation thin]
plugin = weak-form
integrand = stress_zz*test(w)
[dirichlet grip]
on = right
u_x = 0.005*t
"""
    problem = square("small-strain", STEEL + "hardening = 20e3\nnormal-strain = w", "symmetry", 1, 0.25)
    result = run_unwarned(problem.replace("on = boundary", "on = left, bottom") + across)
    assert_close(result["xx"], 250 + 200e3 / 11 * (0.005 - 250 / 200e3), 1e-9)


def test_the_state_is_written_to_frames():
    import meshio
    result = run("plastic-bar.ini", "output/every=0", formats="vtu")
    frame = meshio.read(sorted(result.folder.glob("*.vtu"))[-1])
    assert_close(frame.point_data["accumulated_strain"].min(), result["plastic"], 1e-6)
    assert frame.point_data["plastic_strain"].shape[1] == 9


@cases("[gradient]\nof = outer\nby = c", "[optimise]\nminimise = outer\nvary = c", "[deflation]",
       "[response]\nparameter = c\nfrom = 1\nto = 2")
def test_refusal_of(study):
    fails(2, loaded_tube() + study + "\n", *SMALL_TUBE, saying="remembers its history")


def test_refusal_of_orbits_and_tracks():
    fails(2, TUBE + "[orbit]\nperiod = 1\n", saying="remembers its history")
    problem = loaded_tube(method="arc-length", step=0.1, **{"stop-at": "fold"})
    fails(2, problem + "[track]\nparameter = c\nto = 2\nstep = 0.1\n", saying="remembers its history")


def test_eigenvalues_come_with_a_warning():
    warns(loaded_tube() + "[eigen]\ncount = 1\n", *SMALL_TUBE, "equation/tube/density=1", saying="history")


@cases("yield=0", "hardening=-3e5")
def test_a_law_that_makes_no_sense_fails_with(setting):
    fails(1, "plastic-bar.ini", f"equation/bar/{setting}", saying="out of range")


def test_a_thick_sphere():
    """Hill's solution: it yields out to c = 1.5, and u(b) = (1 - poisson) yield c^3/(E b^2)."""
    problem = f"""
[mesh]
plugin = box
coordinates = spherical
from = 1
to = 2
cells = 16
[field u]
element = q2
[field p]
element = dp1
[equation]
plugin = small-strain-with-pressure
displacement = u
pressure = p
{STEEL}
[equation load]
plugin = traction
on = left
unknown = u
pressure = 250*(2*log(1.5) + 2/3*(1 - 1.5^3/8))
[quantity outer]
value = u
at = 2
"""
    assert_close(run_unwarned(problem)["outer"], 0.7 * 250 * 1.5**3 / (200e3 * 4), 1e-5)


def test_steel_in_plane_strain_flows_alike_with_and_without_a_pressure():
    problem = ("[mesh]\nplugin = box\ncells = 8, 8\n[field u]\nelement = q2\ncomponents = 2\n"
               "[equation load]\nplugin = traction\nunknown = u\non = right\ntraction = 167*t, -167*t\n"
               "[dirichlet]\non = left\nu = 0\n[time]\nplugin = bdf1\nstep = 0.1\nend = 1\n"
               "[newton]\nline-search = yes\n[quantity sag]\nvalue = u_y\nat = 1, 0.5\n"
               "[equation metal]\ndisplacement = u\nhardening = 3300\n" + STEEL)
    mixed = run(problem + "plugin = pvd-with-pressure\npressure = p\n[field p]\nelement = dp1\n")
    assert_close(mixed["sag"], run(problem + "plugin = pvd\n")["sag"], 0.05)  # pvd locks a little
