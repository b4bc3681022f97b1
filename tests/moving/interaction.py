"""Fluids that load beams, shells and solids."""
from pathlib import Path

from harness import assert_close, cases, fails, long, run
from measures import (assert_jacobian_agrees_at_end, assert_refines_and_coarsens, newton_steps,
                      period_and_decay)

LAYER = Path(__file__).with_name("layer.ini")

# The coupled ring's linear mode, from the root of its dispersion relation.
PERIOD = 1.580237977
DECAY = 0.0314118796

SMALL_RING = ["refine=1", "wall_cells=5", "dt=0.05"]
SMALL_FLAG = ["refine=0", "mesh/fluid/cells=3", "mesh/fluid/cells S E=5", "mesh/solid/cells flag=10, 1"]


def test_layer_yields_to_the_fluids_shear_and_pressure():
    """Its thickness 0.5 times 1 / mu, and times 2 / (lambda + 2 mu)."""
    for refine, tolerance in ((0, 2e-2), (2, 5e-3)):
        result = run(LAYER, f"refine={refine}")
        assert_close(result["slide"], 0.5 / 0.4, tolerance)
        assert_close(result["sink"], 1 / 1.2, tolerance)


@cases("algebraic", "pseudo-solid")
def test_no_force_is_lost_between_meshes_that_both_adapt(update):
    result = assert_jacobian_agrees_at_end(LAYER, "softness=0.02", "wave=2", "equation/fluid/re=0",
                                           "adapt/steps=2",
                                           "adapt/max-error=5e-3", f"motion/plugin={update}")
    assert len(set(result.column("cells"))) == 3
    for row in result.trace:
        assert_close(row["base_shear"], 1, 1e-4)
        assert_close(row["base_thrust"], 2, 1e-4)


def test_layer_with_inertia_settles_where_the_steady_one_lies():
    loads = ["softness=0.02", "wave=2"]
    result = assert_jacobian_agrees_at_end(LAYER, *loads, "equation/solid/density=0.5", "time/plugin=bdf2",
                                           "time/step=1", "time/end=60")
    assert_close(result["slide"], run(LAYER, *loads)["slide"], 1e-6)


def test_stiff_tube_has_poiseuille_flow_and_the_bulge_of_a_thin_shell():
    """The pressure falls by 4 a unit of length, and at mid-length the wall moves out by Q p / h. The
    bending at the clamped ends stretches the wall a little, which that formula leaves out."""
    result = run("elastic-tube.ini", "Q=1e-6")
    assert_close(result["p_inlet"], 20, 2e-3)
    assert_close(result["w_middle"], 1, 2e-3)
    assert_close(result["bulge"], 1e-6 * 10 / 0.05, 1e-2)


def test_jacobian_of_the_adapted_tube_agrees():
    result = assert_jacobian_agrees_at_end("elastic-tube.ini", "refine=0", "adapt/max-error=0.01")
    assert len(set(result.column("cells"))) == 2


@cases("macro-element", "algebraic", "pseudo-solid")
def test_coupled_ring_adapts_under_each_update(update):
    fixed = run("fsi-ring.ini", "refine=2", "wall_cells=5", "dt=0.05", "end=0.5")
    result = assert_jacobian_agrees_at_end("fsi-ring.ini", *SMALL_RING, "end=0.5", "adapt_steps=1",
                                           "adapt/max-error=0.02", f"motion/plugin={update}")
    assert len(set(result.column("cells"))) > 1
    assert_close(1 - result["R_ctrl"], 1 - fixed["R_ctrl"], 2e-2)


def test_load_finds_a_beam_that_adapts():
    fine = run("fsi-ring.ini", "refine=2", "dt=0.05", "end=0.3")
    result = assert_jacobian_agrees_at_end("fsi-ring.ini", "refine=2", "wall_cells=3", "dt=0.05", "end=0.3",
                                           "adapt_steps=2", "adapt/flux=moment", "adapt/max-error=3e-3")
    assert result.summary["cells"] > 48 + 3
    assert_close(1 - result["R_ctrl"], 1 - fine["R_ctrl"], 1e-2)


@cases(("fish-free.ini", "adapt_steps=0", "k=0.3"),
       ("oscillating-ring.ini", "refine=2", "adapt_steps=0", "time/step=0.1", "time/end=0.1",
        "time/min-step=0.1"),
       ("fsi-ring.ini", *SMALL_RING, "dt=0.3", "end=0.3", "time/min-step=0.3"),
       ("free-surface.ini", "n=4", "field/h/initial=0.3*cos(pi*x)", "time/step=1", "time/min-step=1"),
       ("turek-hron.ini", *SMALL_FLAG), ("elastic-tube.ini", "refine=0"), (LAYER, "softness=0.03", "wave=2"))
def test_newton_converges_quadratically(problem, *settings):
    sizes = newton_steps(problem, *settings)
    assert 1 <= len(sizes) <= 5, sizes
    for before, after in zip(sizes, sizes[1:] + [1e-10]):
        assert before > 1e-2 or after < max(30 * before**2, 2e-10), sizes


def test_rows_stay_short_as_both_meshes_are_refined():
    rows = [run("fsi-ring.ini", f"refine={refine}", f"wall_cells={2 << refine}", "end=0.01").summary
            for refine in (2, 3, 4)]
    longest = [summary["longest_row"] for summary in rows]
    assert max(longest) == longest[0] < 100, longest


def test_load_needs_a_wall():
    fails(2, LAYER, "equation/load/on=channel", saying='no boundary "channel"')


def ring_mode(*settings):
    return period_and_decay(run("fsi-ring.ini", "pcos=1e-8", "dt=0.0025", "end=5", *settings), "R_ctrl",
                            after=1.5)


@long
def test_coupled_ring_rings_down_in_its_linear_mode():
    period, decay = ring_mode("refine=3")
    assert_close(period, PERIOD, 1e-3)
    assert_close(decay, DECAY, 3.6e-3)
    assert abs(ring_mode("refine=4")[1] - DECAY) < abs(decay - DECAY) / 2


@long
@cases(("oscillating-ring.ini", "energy"), ("fsi-ring.ini", "R_ctrl", "end=1", "dt=0.02"))
def test_ring_refines_and_coarsens_as_it_goes(file, name, *settings):
    result = assert_jacobian_agrees_at_end(file, *settings, "adapt_steps=1")
    assert_refines_and_coarsens(result)
    assert_close(result[name], run(file, *settings, "adapt_steps=0")[name], 1e-3)
