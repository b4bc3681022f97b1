#!/usr/bin/python3
"""Times Brio beside deal.II and FEniCSx, and on Heil and Hazel's problems. Prints Markdown tables.

    speed.py [dealii | peer | threads | paper | gradient]...        by default all

Each time is the best of three runs, taken in turn on one core.
"""
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
PROBLEMS = HERE.parents[1] / "problems"
BRIO = Path(os.environ.get("BRIO_BUILD", HERE.parents[1] / "build")) / "brio"
ROUNDS = 3
CORES = sorted(os.sched_getaffinity(0))

# The file, cells a side, and the peer's problem, dimension and solvers.
SHARED_PROBLEMS = [
    ("poisson.ini", 256, "poisson", 2, ["lu", "amg"]),
    ("poisson-3d.ini", 24, "poisson", 3, ["lu", "amg"]),
    ("cavity.ini", 128, "cavity", 2, ["lu"]),
    ("cavity-3d.ini", 12, "cavity", 3, ["lu"]),
]

# A title, the file, its settings, and by how many time steps to divide.
PAPER_PROBLEMS = [
    ("fish, u_ctrl to 1e-5", "fish.ini", ["adapt_steps=12", "max_error=1e-4"], 1),
    ("Rayleigh channel", "rayleigh-channel.ini", [], 1),
    ("adaptive entry flow", "entry-flow.ini", [], 1),
    ("prescribed ring, a step", "oscillating-ring.ini", ["adapt_steps=0"], 40),
    ("coupled ring, a step", "fsi-ring.ini", [], 200),
]

# The heating f is data on the whole plate, with a value at each vertex.
HEATING = """
[parameters]
n = 256
k = 1
[mesh]
plugin = blocks
point A = 0, 0
point B = 1, 0
point C = 1, 1
point D = 0, 1
block plate = A B C D
cells = n
[field u]
element = q2
[field f]
element = q1
[equation]
plugin = poisson
unknown = u
source = -f/k
[dirichlet edge]
on = boundary
u = 0
[dirichlet control]
on = plate
f = 1
[quantity J]
integral = u^2
"""


def measure(command, cores=1):
    """The standard output, seconds and peak megabytes of a process."""
    os.sched_setaffinity(0, CORES[-cores:])  # the child inherits it; a preexec_fn would add a slow fork
    began = time.perf_counter()
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True,
                          env={**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        sys.exit(f"failed: {command}")
    return output, time.perf_counter() - began, usage.ru_maxrss / 1024


def run_brio(file, settings, threads=1):
    with tempfile.TemporaryDirectory() as folder:
        options = [word for setting in settings for word in ("--set", setting)]
        command = [BRIO, "run", PROBLEMS / file, "--quiet", "--threads", threads, "--out", folder, *options]
        _, seconds, megabytes = measure(command, threads)
        summary = json.loads(Path(folder, "summary.json").read_text(encoding="utf-8"))
    return {"figure": next(iter(summary["results"].values())), "whole": seconds, "megabytes": megabytes,
            "jacobian": summary["seconds"]["jacobian"] / summary["jacobians"]}


def run_peer(*arguments):
    output, _, megabytes = measure(["/usr/bin/python3", HERE / "fenicsx.py", *arguments])
    told = json.loads(output)
    return {"figure": told["figure"], "whole": told["total_seconds"], "megabytes": megabytes,
            "jacobian": told["jacobian_seconds"]}


def best(runs):
    return {key: min(run[key] for run in runs) for key in runs[0]}


def print_row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def print_heading(*cells):
    print()
    print_row(*cells)
    print("|---" * len(cells) + "|")


def compare_with_peer():
    print_heading("problem", "Jacobian, us a cell", "FEniCSx", "ratio", "whole run, s", "FEniCSx", "ratio",
                  "MB", "FEniCSx")
    for file, cells, name, dim, methods in SHARED_PROBLEMS:
        run_peer(name, dim, cells, methods[-1])  # compiles the forms
        our_runs = []
        their_runs = []
        for _ in range(ROUNDS):
            our_runs.append(run_brio(file, [f"n={cells}", "output/formats=none"]))
            their_runs += [run_peer(name, dim, cells, method) for method in methods]
        ours = best(our_runs)
        theirs = best(their_runs)
        if abs(ours["figure"] / theirs["figure"] - 1) > 1e-6:
            sys.exit(f"{file}: the answers differ: {ours['figure']} and {theirs['figure']}")
        per_cell = 1e6 / cells**dim
        print_row(f"`{file}`, n = {cells}",
                  f"{ours['jacobian'] * per_cell:.3g}", f"{theirs['jacobian'] * per_cell:.3g}",
                  f"{theirs['jacobian'] / ours['jacobian']:.1f}",
                  f"{ours['whole']:.2f}", f"{theirs['whole']:.2f}", f"{theirs['whole'] / ours['whole']:.1f}",
                  f"{ours['megabytes']:.0f}", f"{theirs['megabytes']:.0f}")


def compare_with_dealii():
    """Both times are of the whole process."""
    folder = BRIO.parent / "tests" / "bench" / "dealii"
    subprocess.run(["cmake", "-S", HERE / "dealii", "-B", folder], check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["cmake", "--build", folder], check=True, stdout=subprocess.DEVNULL)
    print_heading("problem", "Brio, s", "deal.II, s", "ratio", "Brio, MB", "deal.II, MB")
    for dim, cells in [(2, 256), (2, 1024), (3, 24), (3, 48), (3, 64)]:
        file = "poisson.ini" if dim == 2 else "poisson-3d.ini"
        our_runs = []
        their_runs = []
        for _ in range(ROUNDS):
            our_runs.append(run_brio(file, [f"n={cells}", "output/formats=none"]))
            output, seconds, megabytes = measure([folder / "poisson", dim, cells])
            figure = json.loads(output)["figure"]
            their_runs.append({"figure": figure, "whole": seconds, "megabytes": megabytes})
        ours = best(our_runs)
        theirs = best(their_runs)
        if abs(ours["figure"] / theirs["figure"] - 1) > 1e-8:
            sys.exit(f"{file}: the answers differ: {ours['figure']} and {theirs['figure']}")
        print_row(f"`{file}`, n = {cells}", f"{ours['whole']:.2f}", f"{theirs['whole']:.2f}",
                  f"{theirs['whole'] / ours['whole']:.1f}",
                  f"{ours['megabytes']:.0f}", f"{theirs['megabytes']:.0f}")


def compare_threads():
    print_heading("problem", "Jacobian, 1 thread over 2")
    for file, cells, *_ in SHARED_PROBLEMS:
        settings = [f"n={cells}", "output/formats=none"]
        runs = [[run_brio(file, settings, threads) for threads in (1, 2)] for _ in range(ROUNDS)]
        alone, together = map(best, zip(*runs))
        if alone["figure"] != together["figure"]:
            sys.exit(f"{file}: the answers differ: {alone['figure']} and {together['figure']}")
        print_row(f"`{file}`, n = {cells}", f"{alone['jacobian'] / together['jacobian']:.2f}")


def time_paper_problems():
    print_heading("problem", "seconds")
    for title, file, settings, steps in PAPER_PROBLEMS:
        runs = [run_brio(file, [*settings, "output/formats=none"]) for _ in range(ROUNDS)]
        print_row(title, f"{best(runs)['whole'] / steps:.3g}")
    for title, settings in [("four cells", ["output/formats=none"]), ("four cells, with output", [])]:
        runs = [run_brio("poisson.ini", ["n=2", *settings]) for _ in range(ROUNDS)]
        print_row(title, f"{best(runs)['whole']:.3g}")


def processor_seconds(file, settings):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run_brio(file, settings)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def time_gradients():
    """Each gradient is against the same file without [gradient]."""
    print_heading("problem", "inputs", "solve, s", "gradient adds, s", "share")
    with tempfile.TemporaryDirectory() as folder:
        heating = Path(folder, "heating.ini")
        Path(folder, "sets").symlink_to(PROBLEMS / "sets")
        heating.write_text(HEATING, encoding="utf-8")
        for title, file, size, of, by, inputs in [
                ("heated plate, n = 100", heating, "n=100", "J", "k", "1"),
                ("heated plate, n = 100", heating, "n=100", "J", "f", "10,201"),
                ("heated plate, n = 256", heating, "n=256", "J", "f", "66,049"),
                ("`shape-gradient.ini`, 7 refinements", "shape-gradient.ini", "mesh/refine=7", "J", "a", "1"),
                ("`cavity.ini`, n = 64", "cavity.ini", "n=64", "energy", "Re", "1")]:
            text = (PROBLEMS / file).read_text(encoding="utf-8")
            plain = Path(folder, "plain.ini")
            plain.write_text(text.split("[gradient]")[0], encoding="utf-8")
            settings = [size, "output/formats=none"]
            asked = [*settings, f"gradient/of={of}", f"gradient/by={by}"]
            runs = [[processor_seconds(plain, each) for each in (settings, asked)] for _ in range(ROUNDS)]
            solve, both = map(min, zip(*runs))
            print_row(title, inputs, f"{solve:.2f}", f"{both - solve:.2f}", f"{both / solve - 1:.2f}")


if __name__ == "__main__":
    PARTS = {"dealii": compare_with_dealii, "peer": compare_with_peer, "threads": compare_threads,
             "paper": time_paper_problems, "gradient": time_gradients}
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
