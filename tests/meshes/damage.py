"""A short fuzzing of each reader: a damaged file gives a mesh or a refusal, and never a crash."""
import random
from pathlib import Path

from harness import brio, cases, problem_file
from models import problem
from samples import SAMPLES


@cases(*SAMPLES)
def test_damaged_files_of(reader):
    chance = random.Random(reader)
    for whole in SAMPLES[reader]():
        for _ in range(5):
            data = bytearray(whole)
            for _ in range(chance.randint(1, 3)):
                place = chance.randrange(len(data))
                data[place:place + chance.choice([0, 1, 1, 9])] = chance.choice([b"", b"0", b"9", b"-",
                                                                                 b"\xff", b"\n"])
            Path("damaged").write_bytes(data)
            text = problem("damaged", "p1").replace("plugin = file", f"plugin = {reader}")
            process = brio("check", problem_file(text), timeout=60)
            assert process.returncode in (0, 1, 2), f"exit {process.returncode}: {process.stderr[-2000:]}"
            assert process.returncode == 0 or process.stderr
