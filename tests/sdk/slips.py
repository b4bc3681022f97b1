"""brio verify and brio check --jacobian tell wrong derivatives from kinks, poles and rounding."""
from pathlib import Path

from harness import BUILD, SOURCE, brio, cases, problem_file, set_options
from projects import assert_passes, command, edit, make, new_project, read_tap

PLUGINS = BUILD / "tests" / "sdk" / ".libs"
OLD_SDK = SOURCE / "tests" / "release" / "abi-1.0" / "include"

USUAL = "has exact derivatives"
SIZES = "has exact derivatives at small and large values"
REST = "has exact derivatives at rest and at equal principal values"
NUMBERS = "gives numbers at rest"

ROD = f"""
[plugins]
path = {PLUGINS}
[parameters]
law = 1
n = 8
guess = 0
[mesh]
plugin = box
cells = n
[field u]
element = q2
initial = guess
[equation]
plugin = slips
unknown = u
law = law
[dirichlet]
on = right
u = 1
"""


def verify(name, *settings):
    return brio("verify", PLUGINS / f"{name}.so", *set_options(settings))


def assert_finds(process, check, saying):
    failed = [title.split(" ", 2)[2] for title, result in read_tap(process).items() if result == "not ok"]
    assert check in failed and saying in " ".join(process.stdout.replace("#", "").split()), process.stdout


@cases((1, USUAL), (2, USUAL), *[(law, SIZES) for law in range(3, 9)], (9, REST), (10, REST), (11, USUAL),
       (12, REST), (13, REST), *[(law, NUMBERS) for law in range(14, 18)],
       (18, "has finite derivatives at rest"), (19, "leaves the imaginary part to the derivative"))
def test_wrong_source(law, check):
    assert_finds(verify("slips", f"law={law}"), check, "f->value[unknown][0]")


@cases(*range(1, 21))
def test_sound_source(law):
    assert set(assert_passes(verify("slips", f"law={-law}")).values()) == {"ok"}


def test_a_pole_is_noted():
    assert "is infinite where value[unknown][0] is 0" in verify("slips", "law=-14").stdout


def test_a_field_can_rest_elsewhere():
    assert_passes(verify("slips", "law=17", "unknown=300"))


@cases((1, REST, "At rest"), (2, REST, "With equal principal values"), (3, NUMBERS, "stress[0][0]"))
def test_wrong_material(law, check, saying):
    assert_finds(verify("principal", f"law={law}"), check, saying)


@cases(1, 2, 3)
def test_sound_material(law):
    assert_passes(verify("principal", f"law={-law}"))


def check_jacobian(*settings, **how):
    return brio("check", problem_file(ROD), "--jacobian", *set_options(settings), **how)


@cases((1, 0), (2, 0), (3, 3), (5, 0), (9, 0), (12, 0), (14, 0), (19, 0), (20, 0))
def test_jacobian_is_wrong_on_any_mesh(law, guess):
    for n in 2, 64, 1024:
        process = check_jacobian(f"law={law}", f"guess={guess}", f"n={n}")
        assert process.returncode == 1 and "f->value[unknown][0]" in process.stderr, (n, process.stderr)


@cases((-1, 0), (-2, 0), (-3, 0), (-12, 0), (-14, 1), (-16, 0), (-19, 0), (3, 0))
def test_jacobian_is_right_on_any_mesh(law, guess):
    for n in 2, 64, 1024:
        process = check_jacobian(f"law={law}", f"guess={guess}", f"n={n}")
        assert process.returncode == 0 and "agrees" in process.stdout, (n, process.stderr)


def test_a_fault_on_one_rank_fails_all():
    process = check_jacobian("law=3", "field/u/initial=3*(x < 0.1)", "n=64", ranks=2)
    assert process.returncode == 1 and process.stderr.count("f->value[unknown][0]") == 1, process.stderr


def rows(count, shape):
    return ", ".join(f'{{"r{i}", BRIO_SCALAR, {shape}, "A row"}}' for i in range(count))


def equation(tables):
    return ("#include <brio/equation.h>\n"
            "static void form(const brio_point *at, brio_terms *f) { f->value[0][0] = at->value[0][0]; }\n"
            f'BRIO_EQUATION(form, "long", "Long", {tables});')


FIELD = '.fields = {{"u", BRIO_SCALAR, BRIO_C0, "u"}}'
ONE = '"1"'
TOO_LONG = {
    "r8": equation(f".fields = {{{rows(9, 'BRIO_C0')}}}"),
    "r16": equation(f"{FIELD}, .coefficients = {{{rows(17, ONE)}}}"),
    "output": equation(f"{FIELD}, .outputs = {{{rows(9, 'BRIO_OUTPUT')}}}"),
    "coefficient": "#include <brio/material.h>\n"
                   "static void law(const brio_material_point *at, brio_tensor *s) { *s = at->strain; }\n"
                   f'BRIO_MATERIAL(law, "long", "Long", {rows(17, ONE)});',
}


def compile_with(sdk, source, level):
    Path("long.c").write_text(source)
    return command("cc", "-shared", "-fPIC", level, "-I", sdk, "long.c", "-o", "long.so", "-lm")


@cases(*TOO_LONG)
def test_a_row_too_many(word):
    assert compile_with(OLD_SDK, TOO_LONG[word], "-O0").returncode == 0
    process = brio("verify", "long.so")
    assert process.returncode == 1 and "is a row too many" in process.stdout and word in process.stdout
    assert "too many" in compile_with(SOURCE / "sdk" / "include", TOO_LONG[word], "-O1").stderr


def test_the_template_warns_of_a_lost_derivative():
    project = new_project("equation", "lossy")
    edit(project / "lossy.c", "u * u * u", "pow(u, 3)")
    assert "discards imaginary component" in make(project, "CFLAGS=-O0").stderr
