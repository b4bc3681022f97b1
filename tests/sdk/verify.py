"""brio verify passes every shipped plugin and finds each mistake; and what else shows a plugin's faults."""
import re
import signal
from pathlib import Path

from harness import PLUGINS, SANITIZED, SOURCE, Skip, brio, cases, set_options
from mistakes import CUBE, MISTAKES
from projects import assert_passes, build_changed, read_tap

SHIPPED = sorted(path.stem for path in PLUGINS.glob("*.so") if path.stem != "brio-transport")

# The checks that a shipped plugin may skip, and the plugins that need options which cannot be guessed.
OPTIONAL = re.compile("or refuses it|instruction set|plots curves|with the transpose|static variables")
WITH_OPTIONS = {"abaqus", "exodus", "file", "medit", "vtk"}
WITH_OPTIONS |= {"blocks", "gmsh", "gradient", "helmholtz", "optimise", "table", "umat"}
# The small problem has no march and no critical point for these studies to start from.
WITHOUT_A_START = {"orbit": "an orbit starts from a march", "track": "there is no point to follow"}

TWO_QUADS = """$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
6
1 0 0 0
2 1 0 0
3 2 0.2 0
4 0 1 0
5 1.1 1 0
6 2 1 0
$EndNodes
$Elements
2
1 3 2 1 1 1 2 5 4
2 3 2 1 1 5 6 3 2
$EndElements
"""


def verify(plugin, *settings, options=()):
    return brio("verify", plugin, *set_options(settings), *options)


def assert_sound(process):
    results = assert_passes(process)
    assert all(result == "ok" or OPTIONAL.search(title) for title, result in results.items()), process.stdout


@cases(*SHIPPED)
def test_shipped(name):
    process = verify(PLUGINS / f"{name}.so")
    if name in WITH_OPTIONS:
        assert "SKIP give it options with --set" in process.stdout
        assert_passes(process)
    elif name in WITHOUT_A_START:
        assert "ok 2 - " in process.stdout and WITHOUT_A_START[name] in process.stdout
    else:
        assert_sound(process)
    assert not any(Path().iterdir())


@cases(("gmsh", "file=two.msh"), ("file", "file=two.msh"),
       ("gradient", "of=q", "by=a"),
       ("blocks", "point A=0, 0", "point B=0.2 + t, 0", "point C=0, 0.5", "point E=0.5, -1", "point F=0, -1",
        "curve P Q=wall(0), wall(pi/2)", "block arc=B P Q C", "block foot=F E P B", "cells=2"),
       ("box", "from=0, 1, 2", "to=1, 3, 4", "cells=2", "map=x + y^2/9, y, z + x*y/9"),
       ("box", "from=0, 1, 2", "to=1, 3, 4", "cells=2", "simplices=yes"),
       ("formula", "position=xi1*cos(xi2), xi1*sin(xi2), t*xi1"),
       ("deformed", "displacement=x*y, sin(x), z"),
       ("algebraic", "position=x*(1 + t), y + x^2", "position core=x, 2*y"),
       ("spine", "height=1 + x^2", "direction=sin(x), cos(x)", "fraction=y^2", "base=x, x/2"),
       ("j2-plasticity", "small-strain=1"), ("viscoelastic", "small-strain=1"),
       ("newmark", "beta=1/6"), ("hookean", "poisson=-0.5"), ("ring-on-spring", "radius=2", "stiffness=3"))
def test_with_options(name, *settings):
    Path("two.msh").write_text(TWO_QUADS)
    assert_sound(verify(name, *settings))


@cases(*[(mistake,) for mistake in MISTAKES])
def test_finds(mistake):
    timeout = ["--timeout", 2] if mistake.saying == "not returned" else []
    process = verify(build_changed(mistake.kind, *mistake.changes), options=timeout)
    title = f"{mistake.kind} trial {mistake.check}"
    result = read_tap(process)[title]
    if result == "skip" and "only the portable copy" in process.stdout:
        raise Skip("this processor has no wide instructions")
    assert result == "not ok" and process.returncode == 1, process.stdout
    comment = re.search(re.escape(title) + r"\n((#.*\n)+)", process.stdout)[1]
    words = " ".join(word for word in comment.split() if word != "#")
    assert mistake.saying in words and "To mend it: " in words, comment


def test_each_check_has_a_mistake():
    sources = "".join(path.read_text() for path in (SOURCE / "tools" / "verify").iterdir()
                      if path.suffix in (".c", ".h"))
    titles = set(re.findall(r'"([a-z][^"]+)",\s+\w+,\s+(?:\\\s+)?(?:"|\w+_REMEDY)', sources))
    elsewhere = "".join(path.read_text() for path in (SOURCE / "tests").glob("*/*.py"))
    assert {mistake.check for mistake in MISTAKES} <= titles
    untried = [title for title in titles if f'"{title}"' not in elsewhere]
    assert not untried, untried


def test_switch_can_be_set():
    plugin = build_changed("equation", "const brio_scalar reaction", "const double reaction")
    assert_sound(verify(plugin, "reaction=1"))


def test_what_a_plugin_prints_stays_out_of_the_tap():
    process = verify(build_changed("time-stepper", "const double h = steps[0];",
                                   'const double h = steps[0]; puts("not ok 1 - chatter");'))
    assert_sound(process)
    assert "chatter" in process.stderr


def test_bad_input():
    for arguments, saying in [(["missing.so"], "no file missing.so"), (["cirkle"], '"circle"'),
                              (["circle", "radus=1"], 'Did you mean "radius"'),
                              (["circle", "radius"], "a value is missing")]:
        process = verify(*arguments)
        assert process.returncode == 2 and saying in process.stderr and not process.stdout, process.stderr
    for arguments in ["circle", "radius=1 +"], ["hookean", "young=x"]:
        assert "not ok" in read_tap(verify(*arguments)).values()
    Path("text.so").write_text("no plugin")
    assert read_tap(verify("text.so")) == {"text.so loads": "not ok"}


def test_wrong_jacobian_is_found_in_a_problem():
    build_changed("equation", CUBE, "(double)u * u * u")
    process = brio("check", "trial/trial.ini", "--jacobian", "--set", "n=2", "--set", "field/u/initial=1 + x")
    assert process.returncode == 1 and "Jacobian" in process.stderr, process.stdout + process.stderr


@cases(("equation", CUBE, "*(volatile double *)8", signal.SIGSEGV),
       ("solver", "    free(self->entries);", "abort();", signal.SIGABRT),
       ("element", "    double result = 1;", "double result = monomial(x, power, order);", signal.SIGSEGV))
def test_crash_names_the_plugin(kind, old, new, number):
    if SANITIZED:
        raise Skip("the sanitizer reports crashes")
    plugin = build_changed(kind, old, new)
    for threads in 1, 3:
        process = brio("run", "trial/trial.ini", "--threads", threads, "--set", "n=32")
        assert process.returncode == -number, process.stderr
        assert f"the plugin {plugin.resolve()} crashed" in process.stderr, process.stderr
