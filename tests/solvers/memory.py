"""The command gets huge pages for the solvers, and stays the process that a tool has started."""
import re
import shutil
import subprocess
import time
from pathlib import Path

from harness import BRIO, PROBLEMS, SANITIZED, Skip, need_plugin, set_options

RUN = [BRIO, "run", PROBLEMS / "poisson.ini", "--out", "out", "--quiet", "--set", "output/formats=none"]


def test_valgrind_checks_a_run():
    if SANITIZED or not shutil.which("valgrind"):
        raise Skip("it needs valgrind, and a build without sanitizers")
    process = subprocess.run(["valgrind", *RUN, "--set", "n=2"], capture_output=True, text=True, check=True)
    assert "ERROR SUMMARY: 0 errors" in process.stderr, process.stderr
    assert "total heap usage: 0 allocs" not in process.stderr, process.stderr


def advised_megabytes(pid):
    """The size of the process's mappings that ask for huge pages."""
    try:
        text = Path(f"/proc/{pid}/smaps").read_text(encoding="utf-8")
    except OSError:
        return 0
    mappings = re.findall(r"^Size: +(\d+) kB.*?^VmFlags:(.*?)$", text, re.MULTILINE | re.DOTALL)
    return sum(int(size) for size, flags in mappings if "hg" in flags.split()) / 1024


def test_blocks_of_a_library_ask_for_huge_pages():
    """SuperLU's first guess at its factors takes 450 MB, and Brio's own arrays under 100."""
    need_plugin("superlu")
    if SANITIZED or not Path("/sys/kernel/mm/transparent_hugepage").exists():
        raise Skip("it needs huge pages, and a build without sanitizers")
    most = 0
    with subprocess.Popen([*RUN, *set_options(["n=100", "solver/plugin=superlu"])],
                          stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            most = max(most, advised_megabytes(process.pid))
            time.sleep(0.005)
    assert process.returncode == 0 and most > 200, most
