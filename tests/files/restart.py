"""A run that is stopped or killed, and restarted, gives the files of the unbroken run."""
import math
import os
import random
import re
import subprocess
import time
from pathlib import Path
from signal import SIGINT, SIGKILL, SIGTERM

from folders import MEDDLER, assert_same_results
from harness import BRIO, PROBLEMS, assert_close, brio, cases, long, run, set_options

# Every shipped problem that has several states, made small, and other ways of stepping through some.
SMALL = [
    ("advection-diffusion.ini", "adapt_steps=3 max_error=1e-2"),
    ("beam.ini", "continuation/step=0.25"),
    ("bratu.ini", "n=4"),
    ("bratu.ini", "n=2 adapt/max-error=1e-2 continuation/step=1.5"),
    ("bratu.ini", "n=4 continuation/method=control continuation/control=u_centre"),
    ("cahn-hilliard.ini", "time/end=0.002"),
    ("cantilever.ini", "mesh/cells=8,1"),
    ("chain.ini", "mesh/cells=2 time/end=0.08"),
    ("collapsible-channel.ini", "continuation/to=0.2 continuation/step=0.1"),
    ("convection.ini", "n=6 Ra=1e5"),
    ("cylinder-wake.ini", "Re=40 fine=0.5 half=8 ahead=8 behind=15"),
    ("entry-flow.ini", "Re=5 refine=0 adapt_steps=1 adapt/max-error=3e-2"),
    ("euler-buckling.ini", "mesh/cells=6 h=0.05 P=2 P_end=3"),
    ("falling-film.ini", "mesh/cells=4,2 time/end=0.002"),
    ("fish.ini", "max_error=1e-2"),
    ("fish-free.ini", "max_error=1e-2"),
    ("free-surface.ini", "n=3 time/end=0.04"),
    ("fsi-ring.ini", "refine=1 wall_cells=4 end=0.08"),
    ("fsi-ring.ini",
     "refine=1 wall_cells=4 end=0.06 adapt_steps=1 adapt/max-error=5e-2 adapt/min-error=1e-2"),
    ("heat-front.ini", "width=0.1 max_error=2e-2 tolerance=2e-2 end=0.5"),
    ("hertz-cylinder.ini", "mesh/cells=8,6"),
    ("ignition.ini", "mesh/cells=8 eps_end=0.3 track/step=0.06 track/stop-at=cusp"),
    ("jeffery-orbit.ini", "time/end=0.008"),
    ("lamb-drop.ini", "mesh/refine=1 time/end=0.003"),
    ("laplace-two-pressures.ini", "mesh/refine=1 time/end=2"),
    ("oscillating-ring.ini", "refine=1 time/end=0.2 adapt/max-error=3e-2 adapt/min-error=1e-2"),
    ("plastic-bar.ini", "time/step=0.5"),
    ("plastic-tube.ini", "mesh/cells=4,2 step=0.25"),
    ("pinch-off.ini", "mesh/cells=2,6 remesh/size=0.6 time/end=0.3"),
    ("poiseuille-onset.ini", "nx_cells=6 ny_cells=24 alpha_end=1.02"),
    ("rayleigh-benard.ini", "n=3 Ra=1800 track/step=0.4"),
    ("rayleigh-channel.ini", "mesh/cells=2,4 time/end=0.2"),
    ("rayleigh-channel.ini", "mesh/cells=2,4 time/end=0.2 time/plugin=bdf4 time/start=impulsive"),
    ("rayleigh-channel.ini", "mesh/cells=2,4 time/end=0.2 time/tolerance=1e-3"),
    ("rayleigh-taylor.ini", "mesh/cells=3 time/end=0.016"),
    ("ring-buckling.ini", "mesh/cells=5 y_top=0.75"),
    ("rising-bubble.ini", "refine=0 time/end=0.02"),
    ("rising-bubble-2.ini", "refine=0 h=0.2 time/end=0.04 remesh/when=t>0.01"),
    ("rubber.ini", "mesh/cells=8,1"),
    ("sessile-drop.ini", "mesh/refine=1"),
    ("shell-collapse.ini", "n=3 y_top=0.85"),
    ("stefan-one-phase.ini", "time/end=0.13"),
    ("stefan-two-phase.ini", "time/end=0.13"),
    ("surfactant.ini", "mesh/refine=1 time/end=0.002"),
    ("taylor-couette.ini", "mesh/cells=4,6"),
    ("transient-gradient.ini", "mesh/cells=4 time/end=0.3"),
    ("travelling-hole.ini", "L=2 mesh/refine=1 remesh/size=0.3 time/end=0.06 remesh/when=t>0.03"),
    ("wave.ini", "refine=1 end=0.08"),
    ("womersley-windkessel.ini", "mesh/cells=2,1 time/end=0.1"),
]


def arguments(problem, settings, out, formats="vtu,meddler"):
    checkpoint = Path(out, "checkpoint.brio")
    return ["run", str(PROBLEMS / problem), "--out", out, "--threads", "1", "--quiet",
            *set_options([*settings.split(), "output/every=1", f"output/formats={formats}"]),
            *(["--restart", str(checkpoint)] if checkpoint.exists() else [])]


def go_on(problem, settings, out, frame=-1, signal=0):
    """Starts the problem, or restarts it if it can, with a signal to come at a frame."""
    return brio(*arguments(problem, settings, out),
                env={**MEDDLER, "MEDDLER_FRAME": str(frame), "MEDDLER_SIGNAL": str(int(signal))})


def row_count(folder):
    trace = Path(folder, "trace.csv")
    return trace.read_bytes().count(b"\n") - 1 if trace.exists() else 0


def assert_survives(problem, settings, choose_breaks):
    whole = go_on(problem, settings, "whole")
    assert whole.returncode == 0 and row_count("whole") > 1, whole.stderr
    for frame, signal in choose_breaks(row_count("whole")):
        broken = go_on(problem, settings, "broken", frame, signal)
        assert row_count("broken") == frame + 1, broken.stderr
        if signal == SIGKILL:
            assert broken.returncode == -SIGKILL
        else:
            assert broken.returncode != 0
            assert "--restart broken/checkpoint.brio" in broken.stderr, broken.stderr
    for _ in ("to the end", "and once more, with nothing left to do"):
        last = go_on(problem, settings, "broken")
        assert last.returncode == 0, last.stderr
        assert_same_results("broken", "whole")
        assert last.stdout == whole.stdout
        assert "checkpoint" not in last.stderr, last.stderr


def test_every_problem_that_steps_is_listed():
    stepping = {path.name for path in PROBLEMS.glob("*.ini")
                if re.search(r"^\[(time|continuation)\]", path.read_text(encoding="utf-8"), re.MULTILINE)}
    stepping.remove("brusselator.ini")  # a restart reaches its orbit by other steps; see studies/orbits.py
    assert not stepping - {problem for problem, _ in SMALL}


@cases(*SMALL)
def test_three_breaks_in(problem, settings):
    def choose(rows):
        chance = random.Random(problem + settings)
        frames = sorted(chance.sample(range(rows - 1), min(3, rows - 1)))
        return zip(frames, chance.sample([SIGINT, SIGTERM, SIGKILL], 3))
    assert_survives(problem, settings, choose)


@long
@cases(*SMALL)
def test_a_stop_after_every_state_of(problem, settings):
    assert_survives(problem, settings, lambda rows: [(frame, SIGTERM) for frame in range(rows - 1)])


def signal_from_outside(command, rows, delay, signal):
    """Sends the signal a moment after the trace has grown to so many rows. Returns the exit status."""
    with subprocess.Popen([BRIO, *command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                          env={**os.environ, **MEDDLER}) as process:
        while process.poll() is None and row_count("broken") < rows:
            time.sleep(0.002)
        time.sleep(delay)
        process.send_signal(signal)
        return process.wait()


def assert_survives_any_moment(problem, settings, signal, seed):
    assert go_on(problem, settings, "whole").returncode == 0
    chance = random.Random(seed)
    statuses = [signal_from_outside(arguments(problem, settings, "broken"),
                                    row_count("broken") + chance.randint(1, 3), chance.uniform(0, 0.005),
                                    signal)
                for _ in range(4)]
    assert any(statuses), "the run ended before every signal"
    last = go_on(problem, settings, "broken")
    assert last.returncode == 0, last.stderr
    assert_same_results("broken", "whole")


@cases(SIGINT, SIGTERM, SIGKILL)
def test_signals_at_random_moments(signal):
    assert_survives_any_moment("oscillating-ring.ini", "refine=1 time/end=0.6 adapt/max-error=2e-2", signal,
                               1)


@long
@cases(*[(problem, settings, seed) for seed in (1, 2, 3) for problem, settings in [
    ("fsi-ring.ini", "refine=1 wall_cells=4 end=0.4 adapt_steps=1 adapt/max-error=2e-2"),
    ("heat-front.ini", "max_error=1e-2"), ("bratu.ini", "n=16 continuation/step=0.2")]])
def test_kills_at_random_moments_of(problem, settings, seed):
    assert_survives_any_moment(problem, settings, SIGKILL, seed)


def test_the_mesh_has_changed_before_the_checkpoint():
    problem, settings = next(row for row in SMALL if row[0] == "heat-front.ini")
    cells = run(problem, *settings.split()).column("cells")
    joined = next(row for row in range(2, len(cells) - 1) if cells[row] < cells[row - 1])
    assert_survives(problem, settings, lambda _: [(joined, SIGINT)])


def test_a_finished_march_goes_on_to_a_later_end_in_another_folder():
    run("rayleigh-channel.ini", "time/end=0.1", out="first", formats="vtu")
    longer = run("rayleigh-channel.ini", "time/end=0.2", options=["--restart", "first"], formats="vtu")
    assert "written with [time] end = 0.1; going on with 0.2" in longer.stderr
    assert longer.trace == run("rayleigh-channel.ini", "time/end=0.2", out="whole").trace


@cases({"threads": 2}, {"ranks": 2})
def test_a_checkpoint_passes_to_and_from_a_run_with(team):
    problem = ("oscillating-ring.ini", "refine=1", "adapt/max-error=3e-2")
    run(*problem, "time/end=0.05", formats="vtu")
    run(*problem, "time/end=0.1", formats="vtu", options=["--restart", "out"], **team)
    last = run(*problem, "time/end=0.15", options=["--restart", "out"])
    whole = run(*problem, "time/end=0.15", out="whole")
    assert last.column("cells") == whole.column("cells")
    assert_close(last["energy"], whole["energy"], 1e-7)


def test_a_stopped_path_goes_on_to_a_later_stop():
    run("bratu.ini", "n=4", "continuation/stop=u_centre > 1", out="first", formats="vtu")
    assert run("bratu.ini", "n=4", options=["--restart", "first"]).trace == run("bratu.ini", "n=4",
                                                                                out="whole").trace


def test_a_finished_path_goes_on_to_a_further_end():
    run("cantilever.ini", "mesh/cells=8,1", "continuation/to=0.5", out="first", formats="vtu")
    longer = run("cantilever.ini", "mesh/cells=8,1", options=["--restart", "first"])
    assert longer.trace == run("cantilever.ini", "mesh/cells=8,1", out="whole").trace


def test_a_restart_may_add_a_quantity():
    text = (PROBLEMS / "bratu.ini").read_text(encoding="utf-8")
    first = run(text, "n=4", "continuation/stop=u_centre > 0.2", formats="vtu")
    areas = run(text + "[quantity area]\nintegral = 1\n", "n=4", options=["--restart", "out"]).column("area")
    assert all(map(math.isnan, areas[:len(first.trace)]))
    assert_close(areas[len(first.trace)], 1, 1e-12)
