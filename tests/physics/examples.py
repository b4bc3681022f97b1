"""The examples that have exact solutions, and the shipped problems away from their defaults."""
import math

from harness import assert_close, assert_order, cases, long, run
from pieces import norms


def test_the_step_of_smith_and_hutton_spreads_as_one_over_the_peclet_number():
    """While the step's own width dominates, diffusion is a regular perturbation."""
    runs = [run("advection-diffusion.ini", f"Pe={peclet}") for peclet in (5e3, 1e4)]
    assert_order([result["error"] for result in runs], 1, slack=0.1)
    assert_close(run("advection-diffusion.ini", "Pe=1e8")["u_outlet"], 1 + math.tanh(1), 1e-3)


def test_the_drum_keeps_its_energy_and_converges():
    """The energy is pi/4 (k J0(k))^2, and J0(k) = 0.30011575 (Abramowitz and Stegun, table 9.5)."""
    runs = [run("wave.ini", f"dt={dt}", "end=0.6") for dt in (0.04, 0.02)]
    energies = runs[1].column("energy")[1:]
    assert_close(min(energies), max(energies), 1e-10)
    assert_close(energies[-1], math.pi / 4 * (7.01558667 * 0.30011575)**2, 1e-3)
    assert_order(norms(runs, "error2"), 2)


def test_mesh_and_step_follow_the_heat_front():
    result = run("heat-front.ini", "max_error=1e-2", "tolerance=1e-2")
    first, last = result.trace[1], result.trace[-1]
    assert first["size_at_start"] <= last["size_at_start"] / 4
    assert last["size_at_end"] <= first["size_at_end"] / 4
    assert max(result.column("cells")) < 2 * first["cells"]

    times = result.column("t")
    steps = {later: later - earlier for earlier, later in zip(times, times[1:])}
    dashing = max(step for time, step in steps.items() if abs(time - 0.5) < 0.05)
    assert max(step for time, step in steps.items() if time < 0.3) > 5 * dashing
    assert max(step for time, step in steps.items() if time > 0.7) > 5 * dashing


def front_error(max_error, tolerance):
    result = run("heat-front.ini", f"max_error={max_error}", f"tolerance={tolerance}", "end=0.6", "width=0.1")
    return math.sqrt(max(result.column("error2")[1:]))


def test_the_heat_fronts_error_falls_with_both_tolerances():
    """With bdf2 the error goes as tolerance^(2/3), and with q2 in the plane as max_error^1."""
    assert front_error(3e-3, 1e-2 / 8) < front_error(3e-2, 1e-2) / 3


@long
def test_the_heat_fronts_error_falls_with_each_tolerance():
    in_time = [front_error(1e-4, tolerance) for tolerance in (3e-2, 3e-3, 3e-4)]
    in_space = [front_error(max_error, 1e-5) for max_error in (1e-1, 1e-2, 1e-3)]
    for errors in (in_time, in_space):
        assert errors[0] > 3 * errors[1] > 9 * errors[2], errors


@cases(1, 100)
def test_the_rayleigh_channel_converges_in_time_at_reynolds_number(reynolds):
    settings = [f"Re={reynolds}", "mesh/cells=1, 64", "time/end=0.5"]
    assert_order(norms([run("rayleigh-channel.ini", *settings, f"dt={dt}") for dt in (0.02, 0.01)], "error2"),
                 2)


@cases(("swirl.ini", "Re", 1000, "v_probe", "n=12"), ("fish-free.ini", "k", 0.1, "Yc", "adapt_steps=0"))
def test_a_hard_case_from_rest_ends_where_continuation_does_for(file, parameter, value, figure, mesh):
    followed = run(file, mesh, f"continuation/parameter={parameter}", f"continuation/to={value}",
                   f"continuation/step={value / 5}")
    assert_close(run(file, mesh, f"{parameter}={value}")[figure], followed[figure], 1e-7)


@cases(-0.2, 0.3)
def test_the_fish_has_its_exact_area_at_height(height):
    """Green's theorem over the mouth, the arc and the fin."""
    def swept(angle):
        return (angle + 0.5 * math.sin(angle) - height * math.cos(angle)) / 2
    root, tip = (0.5 + math.cos(0.4), height + math.sin(0.4)), (1.7, 0.9)
    half = swept(2.6) - swept(0.4) + 1.7 * 0.9 / 2 + (tip[0] * root[1] - tip[1] * root[0]) / 2
    assert_close(run("fish.ini", f"Yc={height}", "refine=4", "adapt_steps=0")["area"], 2 * half, 1e-6)
