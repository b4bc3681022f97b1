"""A solver's refusal, a want of memory and a library's error codes: each is said at once, and truly."""
import resource
import subprocess
from pathlib import Path

from harness import (BRIO, BUILD, MPIRUN, PLUGINS, PROBLEMS, SANITIZED, Skip, assert_close, brio, cases, long,
                     need_plugin, run, set_options)

# A failure that hangs is caught by this limit, in seconds.
PATIENCE = 120
MEGABYTE = 1 << 20
ANALYSE, FACTOR, SOLVE = 1, 2, 3

HEATED_ROD = """\
[mesh]
plugin = box
cells = 3000
[field T]
element = q2
initial = sin(pi*x)
[equation]
plugin = unsteady-heat
unknown = T
[dirichlet]
on = left, right
T = 0
[time]
step = 0.01
end = 0.1
"""


def command(problem, *settings):
    return ["run", problem, "--out", "out", *set_options(["output/formats=none", *settings])]


def assert_ends_at_once(status, text, problem, *settings, **how):
    process = brio(*command(problem, *settings), **how)
    assert process.returncode == status and process.stderr.count(text) == 1, process.stderr
    assert "trying" not in process.stderr and "Newton" not in process.stderr, process.stderr


def test_refused_size_is_not_tried_again():
    Path("rod.ini").write_text(HEATED_ROD, encoding="utf-8")
    assert_ends_at_once(2, "dense takes at most", "rod.ini", "solver/plugin=dense")


@cases(("cholmod", "", "only symmetric matrices"), ("belos", "solver/method=cg", "cg needs a symmetric"))
def test_refused_matrix_is_not_tried_again(solver, settings, text):
    need_plugin(solver)
    assert_ends_at_once(2, text, PROBLEMS / "rayleigh-channel.ini", f"solver/plugin={solver}",
                        *settings.split())


def failing_mumps(job, code, count):
    need_plugin("mumps-serial")
    if SANITIZED:
        raise Skip("the sanitizer must be the first library")
    return {"LD_PRELOAD": str(BUILD / "tests" / "solvers" / ".libs" / "failing-mumps.so"),
            "FAILING_PLUGIN": str(PLUGINS / "mumps-serial.so"), "FAILING_MUMPS": f"{job} {code} {count}"}


@cases((FACTOR, -8), (FACTOR, -9), (SOLVE, -11), (SOLVE, -14), (ANALYSE, -51))
def test_mumps_recovers_from(job, code):
    result = run("cavity.ini", "n=6", "solver/plugin=mumps-serial", env=failing_mumps(job, code, 1))
    assert_close(result["energy"], run("cavity.ini", "n=6", out="plain")["energy"], 1e-9)


@cases((FACTOR, -13, 1, "ran out of memory"), (ANALYSE, -7, 1, "ran out of memory"),
       (ANALYSE, -51, 2, "32-bit indices"))
def test_mumps_gives_up_on(job, code, status, text):
    assert_ends_at_once(status, text, PROBLEMS / "rayleigh-channel.ini", "solver/plugin=mumps-serial",
                        env=failing_mumps(job, code, 99))


@cases((FACTOR, -10), (FACTOR, -13))
def test_automatic_asks_a_second_solver(job, code):
    need_plugin("umfpack")
    result = run("cavity.ini", "n=20", env=failing_mumps(job, code, 99))
    assert "umfpack" in result.stderr and "since mumps-serial failed" in result.stderr, result.stderr
    assert_close(result["energy"], run("cavity.ini", "n=20", out="plain")["energy"], 1e-9)


def need_limits():
    if SANITIZED:
        raise Skip("the sanitizer reserves terabytes of addresses")


def has_solved(process):
    """Asserts that a run has either solved, or said that memory ran out or kept a library from loading."""
    if process.returncode == 127 and "cannot allocate memory" in process.stderr:  # from the dynamic loader
        return False
    said = any(text in process.stderr for text in ("out of memory", "failed to map segment"))
    assert process.returncode == 0 or (process.returncode in (1, 2) and said), \
        f"exit {process.returncode}: {process.stderr}"
    return process.returncode == 0


def assert_solves_or_runs_out(solver, step):
    """Raises the limit by `step` megabytes until the run solves."""
    need_limits()
    need_plugin(solver)
    for limit in range(120 * MEGABYTE, 3000 * MEGABYTE, step * MEGABYTE):
        process = brio(*command(PROBLEMS / "poisson.ini", "n=100", f"solver/plugin={solver}"), "--threads", 2,
                       preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (limit, limit)),
                       timeout=PATIENCE)
        if has_solved(process):
            return
    assert False, "no limit was enough"


SOLVERS = ["automatic", "umfpack", "cholmod", "mumps-serial", "mumps", "superlu", "superlu-dist", "amesos2",
           "belos"]


@cases(*SOLVERS)
def test_limit_on_memory(solver):
    assert_solves_or_runs_out(solver, 60)


@long
@cases(*SOLVERS)
def test_many_limits_on_memory(solver):
    assert_solves_or_runs_out(solver, 7)


@cases("belos", "amesos2", "mumps")
def test_limit_on_one_rank_ends_all(solver):
    need_limits()
    need_plugin("brio-transport", solver)
    launcher = [*MPIRUN, "2", "--mca", "mpi_yield_when_idle", "1", "--timeout", str(PATIENCE)]
    arguments = [BRIO, *command(PROBLEMS / "cavity.ini", "n=40", f"solver/plugin={solver}")]
    for megabytes in range(400, 3000, 60):
        script = f'[ "$OMPI_COMM_WORLD_RANK" = 0 ] || ulimit -v {megabytes * 1024}; exec "$@"'
        process = subprocess.run([*launcher, "sh", "-c", script, "sh", *arguments], capture_output=True,
                                 text=True, stdin=subprocess.DEVNULL, check=False)
        if has_solved(process):
            return
    assert False, "no limit was enough"
