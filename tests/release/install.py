"""An installed Brio, used with nothing of the source or the build.

The tests look at the prefix BRIO_INSTALLED. Without it, they install this build under a DESTDIR.
"""
import functools
import json
import os
import re
import shutil
import tempfile
from pathlib import Path

from harness import BUILD, PLUGINS, PROBLEMS, SANITIZED, SOURCE, Skip, assert_close, cases, long
from references import ROWS
from tools import succeed

STAGE = tempfile.TemporaryDirectory(prefix="brio-stage-")
FISH = "share/brio/problems/fish-free.ini"
POISSON = SOURCE / "plugins" / "equations" / "poisson.c"


def make(target, destination):
    succeed("make", "-C", BUILD, target, f"DESTDIR={destination}", "prefix=/opt/any")
    return Path(destination, "opt", "any").absolute()


@functools.cache
def prefix():
    return Path(os.environ.get("BRIO_INSTALLED") or make("install", STAGE.name)).resolve()


def installed(pattern):
    found = sorted(prefix().glob(pattern))
    assert found, f"there is no {pattern} in {prefix()}"
    return found[0]


def shell(script):
    """Runs it with the installed command and SDK, wherever they have been moved to."""
    moved = f"--define-variable=prefix={prefix()}" if prefix().name == "usr" else ""
    return succeed("bash", "-e", "-c", script, PATH=f"{prefix()}/bin:{os.environ['PATH']}",
                   PKG_CONFIG_PATH=installed("lib/**/pkgconfig"), ACLOCAL_PATH=installed("share/aclocal"),
                   PKG_CONFIG=f"pkg-config {moved}")


def assert_fish_is_right(height):
    """The shipped file's few adaptations come within 0.5% of the mesh-converged reference."""
    row = next(row for row in ROWS if row["file"] == "fish-free.ini" and "mesh-converged" in row.values())
    assert_close(height, float(row["expected"]), 5e-3)


def solve_the_fish(before=""):
    """Returns the files of the plugins that the run used."""
    shell(f"{before} brio run {installed(FISH)} --threads 1 --out out")
    summary = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))
    assert_fish_is_right(summary["results"]["Yc"])
    return [Path(plugin["file"]).resolve() for plugin in summary["plugins"]]


def test_it_solves_the_fish():
    plugins = solve_the_fish()
    assert plugins and all(path.is_relative_to(prefix()) for path in plugins), plugins
    assert Path("out/u.png").exists() == any(prefix().glob("lib/**/png.so"))


def test_it_serves_python():
    if SANITIZED:
        raise Skip("a plain interpreter cannot load a sanitized library")
    script = (f"import brio; fish = brio.Problem('{installed(FISH)}'); fish.run(); print(fish.results['Yc']);"
              "print(open('/proc/self/maps').read())")
    height, maps = succeed("/usr/bin/python3", "-B", "-c", script,
                           PYTHONPATH=installed("lib/**/brio/py.typed").parents[1]).split("\n", 1)
    assert_fish_is_right(float(height))
    files = re.findall(r"/\S*(?:libbrio|poisson)\.so", maps)
    assert files and all(Path(file).is_relative_to(prefix()) for file in files), files


def test_every_plugin_loads():
    listing = shell("brio list")
    assert "rejected" not in listing, listing
    folder = Path(shell("$PKG_CONFIG --variable=plugindir brio-sdk").strip()).resolve()
    assert f"{folder}/poisson.so" in listing
    if "BRIO_INSTALLED" not in os.environ:
        assert {path.name for path in folder.glob("*.so")} == {path.name for path in PLUGINS.glob("*.so")}


@cases(("problems", "share/brio/problems"), ("sdk/include", "include"))
def test_every_file_is_installed_from(source, destination):
    files = [path.relative_to(SOURCE / source) for path in (SOURCE / source).rglob("*") if path.is_file()]
    wanted = [path for path in files if path.name != "local.mk" and ".out/" not in str(path)]
    assert wanted and [path for path in wanted if not (prefix() / destination / path).is_file()] == []


def assert_own_poisson_solves(folder):
    assert Path(folder, "poisson.so").resolve() in solve_the_fish(f"BRIO_PLUGIN_PATH={folder}")


@cases("gcc", "clang")
def test_one_line_builds_a_plugin_with(compiler):
    if not shutil.which(compiler):
        raise Skip(f"there is no {compiler}")
    shell(f"{compiler} -Wall -Wextra -Werror -shared -fPIC $($PKG_CONFIG --cflags brio-sdk) {POISSON} "
          "-o poisson.so")
    assert_own_poisson_solves(".")


def test_it_copies_a_problem():
    assert "energy = " in shell("brio new problem mine --from cavity; brio run mine/mine.ini --set n=2")


def test_new_project_passes_its_tests():
    assert "\nok " in shell("brio new time-stepper mine; make -C mine check")


@cases("gcc -xc", "g++ -xc++")
def test_flags_keep_complex_products_inline_for(compiler):
    """By default each product calls __muldc3, which no loop can be vectorised around."""
    Path("product").write_text("#include <brio/scalar.h>\n"
                               "brio_scalar f(brio_scalar a, brio_scalar b) { return a * b; }\n")
    command = f"{compiler} -Wall -Wextra -Werror -S -o - product $($PKG_CONFIG --cflags%s brio-sdk)"
    assert "__muldc3" in shell(command % "-only-I")
    assert "__muldc3" not in shell(command % "")


@long
def test_autoconf_macro_builds_a_plugin():
    Path("configure.ac").write_text("AC_INIT([mine], [1])\nAM_INIT_AUTOMAKE([foreign])\nLT_INIT\n"
                                    "BRIO_PLUGIN([1.0])\nAC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n")
    macro = installed("share/aclocal/brio.m4").read_text(encoding="utf-8")
    example = re.findall(r"^#   (\w+ = .*\n)", macro, re.MULTILINE)
    Path("Makefile.am").write_text("".join(example).replace("mine", "poisson"))
    shutil.copyfile(POISSON, "poisson.c")
    shell("autoreconf --install; ./configure --with-brio-plugindir=$PWD/mine; make install")
    assert_own_poisson_solves("mine")


def test_a_program_links_to_the_library():
    if SANITIZED:
        raise Skip("the program is built without the sanitizers")
    library = installed("lib/**/libbrio.so").parent
    shell(f"cc {SOURCE}/tests/release/user.c $($PKG_CONFIG --cflags --libs brio) -o user")
    search = f"LD_LIBRARY_PATH={library}" if prefix().name == "usr" else ""
    assert_fish_is_right(float(shell(f"{search} ./user {installed(FISH)} Yc")))


def commands_and_options():
    for command in re.findall(r"^  ([a-z]+) ", shell("brio --help"), re.MULTILINE):
        yield command, set(re.findall(r"^ +(?:-\w, )?(--[a-z-]+)", shell(f"brio {command} --help"), re.M))


def test_man_page_has_every_command_and_option():
    page = shell(f"zcat -f {installed('share/man/man1/brio.1*')}").replace("\\-", "-")
    commands = dict(commands_and_options())
    assert "--threads" in commands["run"]
    for command, options in commands.items():
        assert f"brio {command}" in page and [option for option in options if option not in page] == []


def complete(line):
    """What the Tab key offers at the end of the line."""
    words = " ".join(f"'{word}'" for word in line.split(" "))
    return set(shell(f"source {installed('share/bash-completion/completions/brio')}; set +e\n"
                     f"COMP_WORDS=({words}); COMP_CWORD={line.count(' ')}\n"
                     "_brio 2>/dev/null; echo \"${COMPREPLY[@]}\"").split())


def test_completion():
    commands = dict(commands_and_options())
    assert complete("brio ") == set(commands)
    assert complete("brio run --") == commands["run"]
    assert complete("brio inspect navier") == {"navier-stokes"}
    assert complete("brio list e") == {"equation", "element", "estimator", "eigensolver"}
    shutil.copyfile(PROBLEMS / "fish.ini", "fish.ini")
    Path("fish.txt").touch()
    assert complete("brio run fi") == {"fish.ini"}


@long
def test_uninstall_leaves_no_file():
    assert any(make("install", Path.cwd()).rglob("*.so"))
    assert [path for path in make("uninstall", Path.cwd()).rglob("*") if not path.is_dir()] == []
