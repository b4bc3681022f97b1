"""The direct solvers under the kernel: one answer from all, and one analysis for each pattern."""
import shutil
import subprocess

from harness import BRIO, PROBLEMS, SANITIZED, Skip, assert_close, cases, long, need_plugin, run, set_options


@cases("umfpack", "mumps-serial", "mumps", "superlu", "superlu-dist", "amesos2")
def test_adapted_flow_equals_that_by_dense(solver):
    need_plugin(solver)
    settings = ["oscillating-ring.ini", "refine=1", "time/end=0.05"]
    result = run(*settings, f"solver/plugin={solver}")
    assert_close(result["energy"], run(*settings, "solver/plugin=dense", out="dense")["energy"], 1e-7)


@long
@cases(("umfpack", "umfpack_dl_qsymbolic"), ("cholmod", "cholmod_l_analyze"), ("mumps", "dmumps_ana_driver_"),
       ("superlu", "sp_coletree"), ("superlu-dist", "symbfact"), ("amesos2", "trilinos_btf_order"))
def test_analysis_is_reused(solver, function):
    """A debugger counts the calls of the library's function. One Jacobian shows how many make an analysis."""
    need_plugin(solver)
    if SANITIZED or not shutil.which("gdb"):
        raise Skip("it needs gdb, and a build without sanitizers")

    def count_calls(problem, *settings):
        debugger = ["gdb", "-nx", "-batch", "-readnever", "-ex", "set breakpoint pending on",
                    "-ex", f'dprintf {function},"[analysis]\\n"', "-ex", "run", "--args"]
        options = set_options([f"solver/plugin={solver}", "output/formats=none", *settings])
        output = subprocess.check_output([*debugger, BRIO, "run", PROBLEMS / problem, "--quiet", *options],
                                         text=True, stderr=subprocess.STDOUT)
        assert "exited normally" in output, output
        return output.count("[analysis]\n")

    assert count_calls("poisson.ini", "equation/source=-5*exp(u)") == count_calls("poisson.ini") > 0
