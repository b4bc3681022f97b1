"""The command: its subcommands, --set, its exit statuses and the files that it writes."""
import os
import random
import re
import signal
import subprocess
from pathlib import Path

from harness import BRIO, PROBLEMS, assert_close, brio, cases, fails, need_plugin, problem_file, run
from rod import ROD

KINDS = {"equation": "poisson", "element": "q3", "geometry": "circle", "node-update": "macro-element",
         "estimator": "kelly", "solver": "dense", "mesh": "blocks", "time-stepper": "newmark",
         "material": "hookean", "writer": "vtu", "study": "continuation", "eigensolver": "krylov-schur",
         "mesher": "gmsh-mesher"}
WITH_UNKNOWN = ROD + "[unknown third]\ninitial = 0\nresidual = 3*third - middle\n"
HEATING = ROD.replace("poisson", "unsteady-heat") + "[time]\nstep = 0.25\nend = 1\n"


def test_results_go_to_standard_output_and_progress_to_standard_error():
    process = brio("run", problem_file(WITH_UNKNOWN))
    assert re.fullmatch(r"middle = -(1\.0{11}|0\.9{12})\d*\nthird = -0\.3{12}\d*\n", process.stdout)
    assert "Newton" in process.stderr
    quiet = brio("run", "problem.ini", "--quiet")
    assert (quiet.stdout, quiet.stderr) == (process.stdout, "")


def test_the_default_folder_gets_every_file():
    need_plugin("png")
    Path("elsewhere").mkdir()
    Path("elsewhere/rod.v2.ini").write_text(HEATING)
    assert brio("run", "elsewhere/rod.v2.ini").returncode == 0
    folder = Path("rod.v2.out")
    assert {"trace.csv", "summary.json", "solution.pvd"} <= set(os.listdir(folder))
    assert all((folder / name).read_bytes().startswith(b"\x89PNG") for name in ("u.png", "trace.png"))
    listed = re.findall(r'file="([^"]+\.vtu)"', (folder / "solution.pvd").read_text())
    assert len(listed) == 5 and all((folder / name).exists() for name in listed)


def test_trace_and_summary_of_an_adaptive_run():
    result = run(WITH_UNKNOWN + "[adapt]\nsteps = 2\nmax-error = 1e-9\n", "equation/source=exp(x)")
    assert list(result.trace[0]) == ["step", "t", "cells", "unknowns", "newton", "middle", "third"]
    assert [list(row.values())[:5] for row in result.trace] == [[0, 0, 4, 8, 1], [1, 0, 8, 16, 1],
                                                                [2, 0, 16, 32, 1]]
    assert_close(result.trace[-1]["third"], result["third"], 1e-14)
    summary = result.summary
    assert [summary[key] for key in ("unknowns", "cells", "jacobians", "linear_iterations")] == [32, 16, 3, 0]
    assert 0 < summary["seconds"]["jacobian"] + summary["seconds"]["solve"] < summary["seconds"]["total"]


def test_a_long_run_shows_the_time_left_and_flushes_its_trace():
    command = [BRIO, "run", problem_file(HEATING), "--set", "time/end=1e9", "--set", "output/formats=none"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            progress = next(line for line in process.stderr if " left" in line)
            rows = Path("problem.out/trace.csv").read_text().splitlines()
        finally:
            process.send_signal(signal.SIGTERM)
            process.communicate()
    shown = float(re.match(r"t = (\S+) of 1e\+09", progress)[1])
    assert 0.25 * len(rows) >= shown * (1 - 1e-5)


@cases(("a=16", -2), ("a = 2^3*3", -3), ("parameters/a=4", -0.5), ("equation/source=-a", 1),
       ("dirichlet/ends/u=x", -0.5), ("quantity/middle/at=0.25", -0.75), ("mesh/to=2", -3),
       ("quantity/scale=5", -5))
def test_set(setting, middle):
    assert_close(run(ROD, setting)["middle"], middle, 1e-12)


def test_set_adds_a_section_and_the_last_one_wins():
    result = run(ROD, "solver/plugin=dense", "field/u/element=q1", "field/u/element=q3")
    assert result.summary["unknowns"] == 11
    assert "dense" in [plugin["name"] for plugin in result.summary["plugins"]]


@cases(("A=1", '"a"'), ("a", "NAME=VALUE"), ("=1", "parameter"), ("a=", "a"),
       ("feild/u/element=q1", '"field"'),
       ("field/v/element=q1", "[field u]"), ("field/u/elemnt=q1", '"element"'), ("a=1 +", "ends"),
       ("a=a + 1", "itself"), ("mesh/=1", "mesh"))
def test_set_refuses(setting, words):
    fails(2, ROD, setting, saying=["--set", words])


def test_set_needs_a_name_among_several_sections():
    fails(2, "rayleigh-channel.ini", "field/element=q3", saying=["[field u]", "[field p]"])


def test_the_order_of_sections_matters_only_among_conditions():
    sections = re.split(r"(?m)^(?=\[)", (PROBLEMS / "fish-free.ini").read_text())
    expected = run("fish-free.ini", "adapt_steps=1")["Yc"]
    for seed in range(5):
        random.Random(seed).shuffle(sections)
        assert_close(run("".join(sections), "adapt_steps=1")["Yc"], expected, 1e-10)
    other = "[dirichlet other]\non = right\nu = 4\n"
    assert_close(run(ROD + other)["middle"], 1, 1e-12)
    assert_close(run(other + ROD)["middle"], -1, 1e-12)


def misspellings():
    """Each key of a file with every kind of section, less its second letter."""
    lines = (PROBLEMS / "fish-free.ini").read_text().splitlines()
    lines += ["[newton]", "tolerance = 1e-8", "[output]", "every = 1", "[solver]", "plugin = dense",
              "[time]", "step = 1", "end = 1"]
    for number, line in enumerate(lines):
        key = re.match(r"([a-z-]{4,}) [^#]*=", line)
        if key and number > lines.index("[unknown Yc]"):
            changed = [*lines[:number], line[0] + line[2:], *lines[number + 1:], ""]
            yield "\n".join(changed), number + 1, key[1]


def test_a_misspelt_key_is_the_first_message_with_its_line_and_the_nearest():
    tried = list(misspellings())
    assert len(tried) > 30
    for text, number, key in tried:
        message = fails(2, text).splitlines()[0]
        assert message.startswith(f"problem.ini:{number}:") and f'mean "{key}' in message, message
        assert not Path("out").exists()


@cases(("[mesh]", "[mesh", 3), ("[mesh]", "[mseh]", 3), ("cells = 4", "cells 4", 5),
       ("cells = 4", "cells = 4\ncells = 5", 6), ("= q2", "= q9", 7), ("unknown = u", "unknown = v", 10),
       ("source = a", "source = b", 11), ("source = a", "source = 1,5", 11), ("left,", "lfet,", 13),
       ("u = 0", "v = 0", 14), ("at = 0.5", "at = 2", 17), ("at = 0.5", "at = 0.5, 0.5", 17),
       ("= q2", "= dp1", 10), ("a = 8", "a = x", 2))
def test_wrong_input_is_named_by_its_line(old, new, line):
    assert fails(2, ROD.replace(old, new)).startswith(f"problem.ini:{line}:")
    assert brio("check", "problem.ini").returncode == 2


@cases((), ("rum",), ("run",), ("run", "missing.ini"), ("run", "."), ("run", "problem.ini", "--fast"),
       ("run", "problem.ini", "--threads", "many"), ("run", "problem.ini", "--threads", "-1"),
       ("run", "problem.ini", "problem.ini"), ("check",), ("list", "meshes"), ("inspect",),
       ("inspect", "poison"))
def test_wrong_command_line(*arguments):
    problem_file(ROD)
    process = brio(*arguments)
    assert process.returncode == 2 and process.stderr and not process.stdout


def test_a_failed_solve_prints_no_results():
    process = brio("run", problem_file(ROD), "--set", "equation/source=sqrt(x - 2)")
    assert process.returncode == 1 and not process.stdout


def test_check_neither_solves_nor_writes():
    process = brio("check", problem_file(ROD), "--set", "equation/source=-100*exp(u)")
    assert process.returncode == 0 and "7 unknowns" in process.stdout
    assert os.listdir() == ["problem.ini"]


def test_every_plugin_is_listed_under_its_kind_and_can_be_inspected():
    listing = [line.split(maxsplit=2) for line in brio("list").stdout.splitlines()]
    assert {kind for kind, _, _ in listing} == KINDS.keys()
    assert all(Path(path).exists() for _, _, path in listing)
    for kind, name in KINDS.items():
        assert [kind, name] in [row[:2] for row in listing]
        assert f"{kind} {name}: " in brio("inspect", name).stdout
    assert [line.split(maxsplit=2) for line in brio("list", "mesh").stdout.splitlines()] == [
        row for row in listing if row[0] == "mesh"]


def test_inspect_gives_options_and_defaults_of_each_kind_that_a_name_has():
    assert re.search(r"beta +number +1/4 +\w+", brio("inspect", "newmark").stdout)
    ring = brio("inspect", "ring-on-spring").stdout
    assert "equation ring-on-spring" in ring and "geometry ring-on-spring" in ring


def test_an_empty_setting_takes_a_key_away():
    whole = run("poisson.ini", "n=2", "quantity/integral=1")["u_integral"]
    assert_close(run("poisson.ini", "n=2", "quantity/integral=1", "quantity/on=left", "quantity/on=",
                     "mesh/to=3, 1")["u_integral"], 3 * whole, 1e-13)


def test_a_continuation_in_a_parameter_that_nothing_uses_is_refused():
    fails(2, "bratu.ini", "equation/source=-2", saying=["bratu.ini:", "no formula uses lambda"])


def test_a_control_that_the_parameter_cannot_move_is_named():
    fails(1, "bratu.ini", "n=2", "continuation/method=control", "continuation/control=0*u_centre",
          "continuation/to=1", saying="does not change with the parameter")
