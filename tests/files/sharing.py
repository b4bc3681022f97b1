"""Runs that follow or meet each other in one folder."""
import contextlib
import csv
import os
import resource
import subprocess
import time
from pathlib import Path
from signal import SIGKILL, SIGSTOP, SIGTERM
from xml.etree import ElementTree

from folders import MEDDLER, assert_same_results, contents
from harness import (BRIO, assert_close, brio, cases, fails, problem_file, run, run_unwarned, set_options,
                     warns)

# u = k t
RAMP = """
[parameters]
k = 1
[mesh]
plugin = box
cells = 1
[field u]
element = q1
[equation]
plugin = weak-form
integrand = (dt(u) - k)*test(u)
[time]
plugin = bdf1
step = 1
end = 10
[quantity middle]
value = u
at = 0.5
"""


def arguments(*settings):
    return ["run", problem_file(RAMP), "--out", "out", "--quiet",
            *set_options(["output/formats=vtu,meddler", *settings])]


def meddling(frame, signal):
    return {**MEDDLER, "MEDDLER_FRAME": str(frame), "MEDDLER_SIGNAL": str(int(signal))}


def break_at(frame, signal, *settings, options=()):
    process = brio(*arguments(*settings), *options, env=meddling(frame, signal))
    assert process.returncode == (-SIGKILL if signal == SIGKILL else 1), process.stderr
    return process.stderr


@contextlib.contextmanager
def paused_run():
    with subprocess.Popen([BRIO, *arguments()], env={**os.environ, **meddling(3, SIGSTOP)}) as process:
        try:
            assert os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])
            yield
        finally:
            process.kill()


def listed_times():
    entries = ElementTree.parse("out/solution.pvd").findall(".//DataSet")
    assert all(Path("out", entry.get("file")).exists() for entry in entries)
    return [float(entry.get("timestep")) for entry in entries]


@cases(("--profile", 1), ("--resume", 1), ("--restart=out", 1), ("--resume", 2))
def test_a_folder_in_use_is_refused_until_its_run_is_killed(option, ranks):
    with paused_run():
        before = contents("out")
        message = fails(2, RAMP, "k=2", options=[option], ranks=ranks, saying="--out")
        assert message.count("in use") == 1
        assert contents("out") == before
    assert_close(run(RAMP, options=["--resume"])["middle"], 10, 1e-12)


def test_one_command_starts_goes_on_and_ends():
    assert "--resume" in break_at(3, SIGTERM, options=["--resume"])
    break_at(6, SIGKILL, options=["--resume"])
    run(RAMP, out="whole", formats="vtu")
    for _ in range(2):
        last = run_unwarned(RAMP, options=["--resume"], formats="vtu")
        assert_same_results("out", "whole")
    assert last.summary["jacobians"] <= 1


def test_resuming_writes_checkpoints_with_no_formats_and_tells_of_a_change():
    run_unwarned(RAMP, options=["--resume"])
    mixed = run(RAMP, "k=2", "time/end=20", options=["--resume"])
    assert_close(mixed["middle"], 30, 1e-12)
    assert ["only from t = 10" in text for text in mixed.summary["warnings"]] == [True]


def test_resuming_takes_another_checkpoint_only_at_first():
    run(RAMP, "k=2", out="first", formats="vtu")
    for k, end, middle in (1, 20, 30), (0, 30, 30):
        result = run(RAMP, f"k={k}", f"time/end={end}", options=["--resume", "--restart", "first"])
        assert_close(result["middle"], middle, 1e-12)


@cases(SIGTERM, SIGKILL)
def test_a_plain_run_keeps_each_unfinished_one(signal):
    break_at(5, signal, "k=2")
    before = contents("out")
    assert "checkpoint-kept-1.brio" in break_at(2, signal)
    warns(RAMP, saying="--restart out/checkpoint-kept-2.brio", formats="vtu")
    run_unwarned(RAMP, formats="vtu")
    after = contents("out")
    assert after["checkpoint-kept-1.brio"] == before["checkpoint.brio"]
    assert after["trace-kept-1.csv"] == before["trace.csv"]
    assert "checkpoint-kept-3.brio" not in after
    assert_close(run(RAMP, "k=2", options=["--restart", "out/checkpoint-kept-1.brio"])["middle"], 20, 1e-12)


def test_no_earlier_checkpoint_stays():
    run(RAMP, "k=5", formats="vtu")
    run_unwarned(RAMP)
    fails(2, RAMP, options=["--restart", "out"], saying="no checkpoint")


def test_a_restart_with_no_formats_keeps_its_own_checkpoint_up_to_date():
    run(RAMP, formats="vtu")
    run(RAMP, "k=2", "time/end=20", options=["--restart", "out"])
    assert_close(run(RAMP, "k=0", "time/end=30", options=["--restart", "out"])["middle"], 30, 1e-12)


def test_no_earlier_summary_stays():
    run(RAMP, formats="vtu")
    fails(1, RAMP, "k=5", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
    assert not Path("out/summary.json").exists()
    run(RAMP, formats="vtu")
    break_at(12, SIGKILL, "time/end=20", options=["--restart", "out"])
    assert not Path("out/summary.json").exists()


def test_a_file_that_a_writer_gives_up_is_not_put_in_place():
    run(RAMP, formats="vtu")
    before = contents("out")["solution.pvd"]
    fails(1, RAMP, "output/formats=meddler", env={**MEDDLER, "MEDDLER_ABANDONS": "solution.pvd"},
          saying="it gives up")
    assert contents("out")["solution.pvd"] == before
    assert not list(Path("out").glob("*.part"))


@cases(0, 1, 7, 300)
def test_the_collection_is_whole_after_a_kill_at_frame(frame):
    break_at(frame, SIGKILL, "time/end=400")
    assert listed_times() == list(range(frame + 1))


def test_the_collection_is_whole_whenever_it_is_stopped():
    with subprocess.Popen([BRIO, *arguments("time/end=1e6")], env={**os.environ, **MEDDLER}) as process:
        try:
            while process.poll() is None and not Path("out/solution.pvd").exists():
                time.sleep(0.01)
            time.sleep(0.2)
        finally:
            process.kill()
    times = listed_times()
    assert times == list(range(len(times)))
    assert len(list(Path("out").glob("*.vtu"))) - len(times) in (0, 1)


def test_the_bytes_written_grow_as_the_frames_do():
    def written(frames):
        with subprocess.Popen([BRIO, *arguments(f"time/end={frames}")], stdout=subprocess.DEVNULL,
                              env={**os.environ, **MEDDLER}) as process:
            os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
            counts = Path(f"/proc/{process.pid}/io").read_text(encoding="ascii").split()
        return int(counts[counts.index("wchar:") + 1])
    assert written(2000) < 12 * written(200)
    assert listed_times() == list(range(201))


def test_samples_whose_names_give_one_file_name():
    ends = {"x/2": 0.25, "x_2": 0.5, "x/2_": 1}
    run(RAMP + "".join(f"[sample {name}]\nfrom = 0\nto = {end}\n" for name, end in ends.items()))
    found = {name: float(text.split()[-1].split(b",")[0])
             for name, text in contents("out").items() if name.startswith("sample")}
    assert found == {"sample-x_2_.csv": 0.25, "sample-x_2.csv": 0.5, "sample-x_2__.csv": 1}


@cases("", "values = T-air")
def test_a_sample_of_a_field_whose_name_is_no_formula(values):
    run("[mesh]\nplugin = box\ncells = 2\n[field T-air]\nelement = q1\n[equation]\nplugin = poisson\n"
        f"unknown = T-air\n[dirichlet]\non = boundary\nT-air = 2*x\n[sample]\nfrom = 0\nto = 1\n{values}\n")
    with open("out/sample.csv", encoding="utf-8") as file:
        assert_close(float(list(csv.DictReader(file))[25]["T-air"]), 0.5, 1e-12)
