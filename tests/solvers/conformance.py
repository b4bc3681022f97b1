"""Runs conformance.c on every solver, and on three ranks for those that spread a matrix."""
import os
import subprocess

from harness import BUILD, MPIRUN, PLUGINS, cases, need_plugin

SERIAL = ["dense", "umfpack", "cholmod", "superlu", "mumps-serial"]
DISTRIBUTED = ["mumps", "superlu-dist", "amesos2", "belos"]


@cases(*((solver, 1) for solver in SERIAL + DISTRIBUTED), *((solver, 3) for solver in DISTRIBUTED))
def test_conforms(solver, ranks):
    need_plugin("brio-transport", solver)
    launcher = [*MPIRUN, str(ranks)] if ranks > 1 else []
    command = [*launcher, BUILD / "tests" / "solvers" / "conformance", PLUGINS / f"{solver}.so"]
    process = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL, timeout=900,
                             env={**os.environ, "OMPI_MCA_mpi_yield_when_idle": "1", "OMP_NUM_THREADS": "1",
                                  "OMPI_MCA_ess_singleton_isolated": "1"})
    assert process.returncode == 0 and "ok 15 " in process.stdout, process.stdout + process.stderr
