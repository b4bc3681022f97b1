"""The manual's plugins that have a state or an instance, and the limits of tables."""
import re
from pathlib import Path

from harness import SOURCE, assert_close, brio, cases, fails, run, run_unwarned
from projects import assert_passes, command

MANUAL = (SOURCE / "docs" / "writing-plugins.md").read_text(encoding="utf-8")
LINE = "[plugins]\npath = .\n[mesh]\nplugin = box\ncells = 2\n"


def compile_plugin(name, text, level="-O0"):
    Path(f"{name}.c").write_text(text)
    return command("cc", "-shared", "-fPIC", level, "-Wall", "-Wextra", "-Werror", "-I",
                   SOURCE / "sdk" / "include",
                   f"{name}.c", "-o", f"{name}.so", "-lm")


def build(name, text=None, level="-O0"):
    text = text or re.search(rf"<!-- file: {name}.c -->\n```c\n(.*?)```", MANUAL, re.DOTALL)[1]
    process = compile_plugin(name, text, level)
    assert process.returncode == 0, process.stderr


@cases(("charring",), ("damage",), ("tr-bdf2",), ("ladder", "--set", "rungs=12"))
def test_verify_passes(name, *options):
    build(name)
    assert_passes(brio("verify", f"./{name}.so", *options))


@cases("bdf1", "sdirk2")
def test_an_equation_remembers_with(stepper):
    """The whole rod is heated to 2 and cooled to 0. Then a flux of 3 passes, at the conductivity 3."""
    build("charring")
    result = run_unwarned(LINE + f"""
[field T]
element = q2
[equation]
plugin = charring
temperature = T
[equation heater]
plugin = flux
on = right
unknown = T
flux = 3*(t > 2)
[dirichlet]
on = left
T = 2*max(0, min(t, 2 - t))
[time]
plugin = {stepper}
step = 0.5
end = 2.5
[quantity far]
value = T
at = 1
[quantity highest]
integral = peak
[quantity total]
integral = dose
""")
    assert_close(result["highest"], 2, 1e-9)
    assert_close(result["far"], 1, 1e-9)
    assert_close(result["total"], 2 + 0.5 * 0.5, 1e-9)


def test_a_material_remembers():
    build("damage")
    result = run_unwarned(LINE + """
[field u]
element = q1
[equation]
plugin = small-strain
displacement = u
material = damage
limit = 0.5
[dirichlet]
on = boundary
u = x*min(t, 2 - t)
[time]
step = 0.5
end = 1.5
[quantity sigma]
integral = stress_xx
""")
    for value, expected in zip(result.column("sigma")[1:], (1 / 4, 1 / 3, 1 / 6), strict=True):
        assert_close(value, expected, 1e-9)


def ladder(rungs):
    return LINE + (f"[field u]\nelement = q1\ncomponents = {rungs}\n"
                   f"[equation]\nplugin = ladder\nunknown = u\nrungs = {rungs}\n"
                   f"[quantity top]\nintegral = component(u, {rungs})\n")


def test_tables_follow_the_options():
    build("ladder")
    for rungs in (2, 9, 10, 28):
        assert_close(run(ladder(rungs))["top"], rungs / 2, 1e-12)
    fails(2, ladder(101), saying="BRIO_MAX_WIDTH")


def many(fields, coefficients, definitions=""):
    """Field i is the sum of coefficient i and the last one."""
    rows = [", ".join(f'{{"u{i}", BRIO_SCALAR, BRIO_L2, "A field"}}' for i in range(fields)),
            ", ".join(f'{{"c{i}", BRIO_SCALAR, "{i}", "A number"}}' for i in range(coefficients))]
    return f"""{definitions}
#include <brio/equation.h>
static inline void weak_form(const brio_point *at, brio_terms *f)
{{
    const brio_scalar last = at->coefficient[BRIO_MAX_COEFFICIENTS - 1][0];
    for (int i = 0; i < {fields} && i < BRIO_MAX_FIELDS; i++)
        f->value[i][0] = at->value[i][0] - at->coefficient[i][0] - last;
}}
BRIO_EQUATION(weak_form, "many", "Many rows", .fields = {{{rows[0]}}}, .coefficients = {{{rows[1]}}});
"""


def problem_of_many(fields):
    return (LINE + "".join(f"[field v{i}]\nelement = q1\n" for i in range(fields))
            + "[equation]\nplugin = many\n"
            + "".join(f"u{i} = v{i}\n" for i in range(fields))
            + f"[quantity last]\nintegral = v{fields - 1}\n")


@cases((9, 16, "BRIO_MAX_FIELDS"), (1, 17, "BRIO_MAX_COEFFICIENTS"))
def test_a_row_too_many_is_an_error(fields, coefficients, limit):
    process = compile_plugin("many", many(fields, coefficients), "-O1")
    assert process.returncode != 0 and f"#define {limit} higher" in process.stderr, process.stderr
    build("many", many(fields, coefficients))
    fails(2, problem_of_many(fields), saying=limit)


def test_limits_can_be_raised():
    build("many", many(11, 20, "#define BRIO_MAX_FIELDS 11\n#define BRIO_MAX_COEFFICIENTS 20"))
    assert_close(run(problem_of_many(11))["last"], 10 + 19, 1e-12)
