"""Bad checkpoints, full disks and closed folders get a clear message, and destroy nothing."""
import hashlib
import os
import random
import resource
import struct
import subprocess
from pathlib import Path

from folders import assert_same_results, contents
from harness import BRIO, PROBLEMS, SOURCE, Skip, assert_close, cases, fails, run

CHANNEL = ("rayleigh-channel.ini", "mesh/cells=2,4", "time/end=0.1")
CHECKPOINT = Path("out/checkpoint.brio")
HEADER = struct.Struct("<16sQQ32s")


def assert_restart_refused(checkpoint, saying, *problem):
    before = contents("out")
    fails(2, *(problem or CHANNEL), options=["--restart", checkpoint], saying=[str(checkpoint), saying])
    assert contents("out") == before


def test_the_header_is_as_the_manual_says():
    run(*CHANNEL, formats="vtu")
    whole = CHECKPOINT.read_bytes()
    content = whole[HEADER.size:]
    assert HEADER.unpack_from(whole) == (b"BRIO-CHECKPOINT\n", 1, len(content),
                                         hashlib.sha256(content).digest())


def test_a_checkpoint_of_version_1_still_serves():
    """It is that of march.ini with --set time/end=0.2."""
    march = SOURCE / "tests" / "fuzz" / "march.ini"
    restarted = run(march, options=["--restart", Path(__file__).with_name("version-1.brio")])
    assert_close(restarted["total"], run(march, "time/start=impulsive", out="whole")["total"], 1e-7)


def test_a_checkpoint_cut_or_changed_anywhere():
    run(*CHANNEL, formats="vtu")
    whole = CHECKPOINT.read_bytes()
    chance = random.Random(1)
    for length in [1, 20, HEADER.size, len(whole) - 1, *chance.sample(range(1, len(whole)), 6)]:
        Path("copy.brio").write_bytes(whole[:length])
        assert_restart_refused("copy.brio", "cut short")
    for place in chance.sample(range(32, len(whole)), 10):
        changed = bytearray(whole)
        changed[place] ^= 1 << chance.randrange(8)
        Path("copy.brio").write_bytes(changed)
        assert_restart_refused("copy.brio", "damaged")


def test_a_file_that_is_no_checkpoint():
    run(*CHANNEL, formats="vtu")
    Path("empty").touch()
    Path("newer.brio").write_bytes(b"BRIO-CHECKPOINT\n\2" + CHECKPOINT.read_bytes()[17:])
    assert_restart_refused("out/trace.csv", "not a Brio checkpoint")
    assert_restart_refused("empty", "not a Brio checkpoint")
    assert_restart_refused("absent.brio", "no checkpoint")
    assert_restart_refused("newer.brio", "version 2")


@cases(("another mesh", *CHANNEL, "mesh/cells=4,2"),
       ("has no u with the element", *CHANNEL, "field/u/element=q3"),
       ("has no u with the element", *CHANNEL, "mesh/periodic=bottom top"),
       ("this is a steady run", "poisson.ini", "mesh/cells=2,4"),
       ("this is a continuation run", "bratu.ini", "mesh/cells=2,4"))
def test_a_checkpoint_of_another_problem(saying, *problem):
    run(*CHANNEL, formats="vtu")
    assert_restart_refused(CHECKPOINT, saying, *problem)


def files_of_at_most(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


@cases("trace.csv", "solution-0004.vtu", "checkpoint.brio")
def test_a_disk_that_fills_at(name):
    """There is room for all but the last byte of that file. With more room, the run goes on."""
    longer = (*CHANNEL, "time/end=0.2")
    run(*longer, out="whole", formats="vtu")
    run(*CHANNEL, formats="vtu")
    before = contents("out")
    fails(1, *longer, "output/formats=vtu", options=["--restart", "out"],
          saying=["cannot write out/", "Make room"],
          **files_of_at_most(len(before[name]) - 1))
    after = contents("out")
    assert after["checkpoint.brio"] == before["checkpoint.brio"]
    assert after["trace.csv"].startswith(before["trace.csv"]) and after["trace.csv"].endswith(b"\n")
    assert not [name for name in after if name.endswith(".part")]
    run(*longer, options=["--restart", "out"], formats="vtu")
    assert_same_results("out", "whole")


def test_a_disk_that_fills_in_a_row_of_the_trace_leaves_whole_rows():
    run(*CHANNEL, out="whole")
    whole = Path("whole/trace.csv").read_bytes()
    fails(1, *CHANNEL, "output/formats=none", saying="cannot write out/trace.csv",
          **files_of_at_most(len(whole) - 5))
    assert Path("out/trace.csv").read_bytes().splitlines() == whole.splitlines()[:-1]


def test_a_file_in_the_place_of_the_folder():
    Path("out").write_text("precious")
    fails(1, *CHANNEL, saying=["cannot write out", "--out"])
    assert Path("out").read_text() == "precious"


def test_a_folder_that_may_not_be_written():
    """Root may write anywhere, unless the process gives up that right."""
    humble = ["setpriv", "--inh-caps=-dac_override",
              "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    run(*CHANNEL, formats="vtu")
    before = contents("out")
    os.chmod("out", 0o555)
    try:
        if b"Permission denied" not in subprocess.run([*humble, "touch", "out/trial"], capture_output=True,
                                                      env={**os.environ, "LC_ALL": "C"}, check=False).stderr:
            raise Skip("a folder cannot be closed to this user")
        process = subprocess.run([*humble, BRIO, "run", PROBLEMS / CHANNEL[0], "--out", "out"],
                                 capture_output=True, text=True, check=False)
    finally:
        os.chmod("out", 0o755)
    assert process.returncode == 1 and "cannot write out/" in process.stderr and "--out" in process.stderr
    assert "reached" not in process.stderr
    assert contents("out") == before


def test_wrong_input_leaves_the_last_results():
    run(*CHANNEL, formats="vtu")
    before = contents("out")
    fails(2, *CHANNEL, "time/step=-1")
    assert contents("out") == before
