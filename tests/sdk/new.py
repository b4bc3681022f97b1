"""brio new, from the build tree."""
import json
import math
import resource
import shutil
import signal
from pathlib import Path

from harness import BRIO, BUILD, PLUGINS, assert_close, brio, cases, run
from projects import KINDS, assert_passes, command, edit, make, need_program, new_project, read_tap

QUICK = "CFLAGS=-O0 -Wall -Wextra -Werror"


@cases(*KINDS)
def test_project_passes_its_check(kind):
    project = new_project(kind, f"my-{kind}_2")
    assert not any("@" + mark + "@" in file.read_text() for file in project.iterdir()
                   for mark in ("NAME", "KIND", "BRIO", "SDK"))
    built = make(project, QUICK)
    assert built.returncode == 0 and (project / f"{project}.so").exists(), built.stderr
    titles = assert_passes(make(project, "check"))
    assert any(title.startswith(f"{kind} {project} ") for title in titles)
    assert any("the error" in title for title in titles)


def test_check_fails_when_the_physics_is_wrong():
    project = new_project("geometry", "oval")
    edit(project / "oval.c", "semi_axes[1], brio", "semi_axes[0], brio")
    results = read_tap(make(project, "check", QUICK))
    assert [title.split(":")[0] for title in results if results[title] == "not ok"] == \
        ["its height is found from its area"]


def test_check_fails_when_verify_does():
    project = new_project("time-stepper", "rule")
    edit(project / "rule.c", ".order = 2", ".order = 3")
    assert "not ok" in read_tap(make(project, "check", QUICK)).values()


def test_clang_builds_it():
    need_program("clang")
    assert_passes(make(new_project("material", "tissue"), "check", "CC=clang", QUICK))


def test_a_restart_takes_a_new_value_of_a_parameter_that_a_later_study_varies():
    project = new_project("study", "slope")
    assert make(project, QUICK).returncode == 0
    for k in 2, 1:
        result = run(project / "slope.ini", "n=64", f"k={k}", options=["--resume"])
        assert_close(result["sensitivity"], -math.tanh(k) / math.cosh(k), 1e-3)
        assert result.summary["warnings"] == []


def test_summary_records_each_plugin():
    project = new_project("element", "eight")
    assert make(project, QUICK, "VERSION=2.5").returncode == 0
    plugins = {each["name"]: each for each in run(project / "eight.ini", "n=2").summary["plugins"]}
    assert plugins["eight"] == {"kind": "element", "name": "eight", "version": "2.5",
                                "file": str((project / "eight.so").resolve())}
    assert plugins["poisson"]["file"] == str(PLUGINS / "poisson.so")
    assert plugins["poisson"]["version"] == brio("--version").stdout.split()[1]
    assert {each["kind"] for each in plugins.values()} == {"equation", "element", "mesh", "solver", "study"}
    assert "navier-stokes" not in json.dumps(plugins)


def test_install_puts_it_where_brio_looks():
    home = {"HOME": str(Path.cwd())}
    assert make(new_project("writer", "table"), "install", QUICK, env=home).returncode == 0
    assert ".local/lib/brio/table.so" in brio("list", "writer", env=home).stdout


def test_command_in_an_awkward_folder():
    folder = Path("a b#c$d").resolve()
    folder.mkdir()
    shutil.copy(BRIO, folder)
    shutil.copy(BUILD / "brio-sdk-uninstalled.pc", folder)
    (folder / "plugins").symlink_to(PLUGINS.parent)
    assert command(folder / "brio", "new", "time-stepper", "rule").returncode == 0
    assert_passes(make("rule", "check", QUICK))

    shutil.rmtree(folder)
    assert_passes(make("rule", "-B", "check", QUICK, f"BRIO={BRIO}", f"SDK={BUILD}"))


def test_missing_sdk_is_explained():
    process = make(new_project("mesh", "ring"), "SDK=nowhere", env={"PKG_CONFIG_LIBDIR": "nowhere"})
    assert process.returncode != 0 and "SDK=" in process.stderr, process.stderr


def test_nothing_is_overwritten():
    project = new_project("equation", "mine")
    (project / "mine.c").write_text("my work")
    Path("empty").mkdir()
    Path("file").write_text("my notes")
    Path("link").symlink_to("nowhere")
    for name in "mine", "empty", "file", "link":
        process = brio("new", "solver", name)
        assert process.returncode == 2 and "there already" in process.stderr, process.stderr
    assert (project / "mine.c").read_text() == "my work" and Path("file").read_text() == "my notes"
    assert not any(Path("empty").iterdir()) and not Path("nowhere").exists()


@cases("", "2d", "a b", "a/b", "../up", ".", "a.b", 'a"b', "a$b", "größe", "n" * 65)
def test_bad_name_is_refused(name):
    process = brio("new", "equation", name)
    assert process.returncode == 2 and "plugin" in process.stderr, process.stderr
    assert not any(Path().iterdir())


def test_bad_kind_is_refused():
    process = brio("new", "equaton", "mine")
    assert process.returncode == 2 and 'Did you mean "equation"' in process.stderr, process.stderr
    assert brio("new", "equation").returncode == 2
    assert not any(Path().iterdir())


def test_failed_write_leaves_nothing():
    def limit_file_size():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))
    process = brio("new", "solver", "mine", preexec_fn=limit_file_size)
    assert process.returncode == 1 and "mine/mine.c" in process.stderr, process.stderr
    assert not any(Path().iterdir())
