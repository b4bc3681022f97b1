"""Runs on several ranks: the serial run's results, said once, and failures that stop every rank."""
import csv
import os
import signal
import subprocess
import time
from pathlib import Path

from harness import (BRIO, BUILD, MPIRUN, PROBLEMS, assert_close, brio, cases, fails, long, need_plugin,
                     run, set_options)
from references import assert_references_hold, runs_of

# Ranks that wait must not spin, since there may be more of them than processors.
os.environ["OMPI_MCA_mpi_yield_when_idle"] = "1"

# A failure that hangs is caught by this limit, in seconds.
PATIENCE = 300
TEST_PLUGINS = {"BRIO_PLUGIN_PATH": str(BUILD / "tests" / "solvers" / ".libs")}


def assert_same_trace(result, expected, tolerance=1e-7):
    """Each column is compared on the scale of its largest entry."""
    assert len(result.trace) == len(expected.trace)
    for name in expected.trace[0].keys() - {"newton"}:
        scale = max(map(abs, expected.column(name)))
        for value, wanted in zip(result.column(name), expected.column(name)):
            assert abs(value - wanted) <= tolerance * scale, f"{name} is {value}, not {wanted}"


def assert_same_as_serial(ranks, problem, settings):
    need_plugin(*(word.split("=")[1] for word in settings.split() if word.startswith("solver/plugin=")))
    serial = [word for word in settings.split() if not word.startswith("solver/")]
    result = run(problem, *settings.split(), ranks=ranks)
    assert result.summary["ranks"] == ranks
    assert_same_trace(result, run(problem, *serial, out="serial"))


@cases((2, "fish-free.ini", "adapt_steps=2"),
       (3, "fsi-ring.ini", "refine=1 wall_cells=4 end=0.03 adapt_steps=1"),
       (2, "cantilever.ini", "solver/plugin=superlu-dist"),
       (2, "cavity.ini", "n=12 solver/plugin=belos"),
       (2, "cavity.ini", "n=4 solver/plugin=umfpack"),
       (3, "poisson.ini", "n=1"))
def test_results_equal_the_serial_ones(ranks, problem, settings):
    assert_same_as_serial(ranks, problem, settings)


@long
@cases((3, "elastic-tube.ini", "refine=0"),
       (2, "advection-diffusion.ini", ""), (3, "heat-front.ini", "time/end=0.05"),
       (2, "wave.ini", "time/end=0.1"), (2, "lagged-sphere.ini", ""), (2, "cylinder-gmsh.ini", ""),
       (2, "shell.ini", "solver/plugin=belos"),
       (3, "turek-hron.ini", "refine=0 solver/plugin=belos"),
       (3, "cantilever.ini", "mesh/refine=2 solver/plugin=belos"),
       (3, "fish.ini", "adapt_steps=5 solver/plugin=belos"),
       (3, "cavity.ini", "field/p/element=dp1 solver/plugin=belos"),
       (3, "cavity.ini", "solver/plugin=superlu-dist"), (2, "cavity.ini", "solver/plugin=amesos2"))
def test_more_results_equal_the_serial_ones(ranks, problem, settings):
    assert_same_as_serial(ranks, problem, settings)


@long
def test_fold_equals_the_serial_one():
    """The points along a path depend on rounding, but its fold does not."""
    fold = run("bratu.ini", "n=8", ranks=2).summary["fold"]
    assert_close(fold, run("bratu.ini", "n=8", out="serial").summary["fold"], 1e-8)


@long
@cases(*runs_of("core", "fluids", "solids", "moving"))
def test_reference_on_two_ranks(file, settings):
    assert_references_hold(file, settings, ranks=2)


def test_output_and_progress_appear_once():
    serial = run("fish.ini", "adapt_steps=1", formats="vtu", out="serial")
    shared = brio("run", PROBLEMS / "fish.ini", "--out", "shared", ranks=3,
                  *set_options(["adapt_steps=1", "output/formats=vtu"]))
    assert sorted(os.listdir("shared")) == sorted(os.listdir("serial"))
    assert shared.stdout.count("u_ctrl") == 1
    assert shared.stderr.count("solved in") == serial.stderr.count("solved in") == 2
    assert shared.stderr.count("the results are in") == 1


def test_rows_are_balanced_again_after_adaptation():
    need_plugin("mumps")
    result = run("fish.ini", "refine=1", "adapt_steps=4", "solver/plugin=witness", ranks=3, env=TEST_PLUGINS)
    with open("witness.csv", encoding="utf-8") as file:
        shares = [(int(order), int(rows)) for order, rows in csv.reader(file)]
    assert {order for order, _ in shares} == set(result.column("unknowns"))
    assert len(shares) == 3 * len(result.trace) >= 12
    assert all(abs(rows - order / 3) < 1 for order, rows in shares)


@cases((2, ["n=2", "equation/sorce=1"], "sorce"),
       (1, ["n=8", "equation/source=sqrt(0.9 - y)"], "NaN or infinite"),
       (1, ["n=8", "equation/source=sqrt(y - 0.1)"], "NaN or infinite"),
       (1, ["n=8", "solver/plugin=witness", "solver/failing-rank=2"], "rank 2 was told to fail"))
def test_failure_is_told_once(status, settings, text):
    need_plugin("mumps")
    message = fails(status, "poisson.ini", *settings, ranks=3, timeout=PATIENCE, env=TEST_PLUGINS)
    assert len([line for line in message.splitlines() if text in line]) == 1, message


def test_failing_writer_stops_every_rank():
    Path("out", "solution.pvd", "in the way").mkdir(parents=True)
    message = fails(1, "rayleigh-channel.ini", "output/formats=vtu", ranks=2, timeout=PATIENCE)
    assert len([line for line in message.splitlines() if "solution.pvd" in line]) == 1, message


def start_endless_run(ranks):
    """The launcher of a run that has accepted a state, and has far to go."""
    need_plugin("brio-transport")
    settings = set_options(["time/end=1e5", "output/formats=vtu", "output/every=0"])
    command = [*MPIRUN, str(ranks), BRIO, "run", PROBLEMS / "rayleigh-channel.ini", "--out", "out", "--quiet"]
    launcher = subprocess.Popen(command + settings, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE,
                                text=True)
    deadline = time.monotonic() + PATIENCE
    while not Path("out", "checkpoint.brio").exists() and launcher.poll() is None:
        if time.monotonic() > deadline:
            launcher.terminate()
        time.sleep(0.05)
    return launcher


def test_signal_to_one_rank_stops_all_with_a_checkpoint():
    launcher = start_endless_run(2)
    try:
        children = subprocess.check_output(["pgrep", "--parent", str(launcher.pid)])
        os.kill(max(map(int, children.split())), signal.SIGTERM)
        message = launcher.communicate(timeout=PATIENCE)[1]
    finally:
        launcher.terminate()
    assert launcher.returncode == 1 and message.count("--restart") == 1, message
    with open("out/trace.csv", encoding="utf-8") as file:
        end = float(list(csv.DictReader(file))[-1]["t"]) + 0.05
    resumed = run("rayleigh-channel.ini", f"time/end={end}", options=["--restart", "out/checkpoint.brio"])
    assert_same_trace(resumed, run("rayleigh-channel.ini", f"time/end={end}", out="unbroken"), 1e-6)


@cases((2, 3), (1, 2))
def test_checkpoint_restarts_on_other_ranks(before, after):
    unbroken = run("oscillating-ring.ini", "refine=1", "time/end=0.1", out="unbroken")
    run("oscillating-ring.ini", "refine=1", "time/end=0.05", ranks=before, formats="vtu")
    resumed = run("oscillating-ring.ini", "refine=1", "time/end=0.1", ranks=after,
                  options=["--restart", "out/checkpoint.brio"])
    assert len(set(unbroken.column("cells"))) > 1
    assert_same_trace(resumed, unbroken, 1e-6)
    assert_close(resumed["energy"], unbroken["energy"], 1e-6)
