"""The solver belos against direct solvers: its own choice of a method, its options and its failures."""
from pathlib import Path

from harness import assert_close, cases, fails, long, need_plugin, run


def iterate(problem, *settings, **how):
    need_plugin("belos")
    return run(problem, "solver/plugin=belos", *settings, **how)


def assert_agrees_with_direct(problem, settings, most_iterations):
    """Each problem has over 1,000 unknowns, below which belos would factor the matrix."""
    result = iterate(problem, *settings.split())
    expected = run(problem, *(word for word in settings.split() if not word.startswith("solver/")),
                   out="direct")
    assert 1 < result.summary["linear_iterations"] <= most_iterations, result.summary["linear_iterations"]
    assert result.summary["unknowns"] == expected.summary["unknowns"]
    for name, value in expected.values.items():
        assert abs(result[name] - value) <= 1e-6 * abs(value) + 1e-12, (name, result[name], value)
    return result


@cases(("poisson.ini", "n=20", 25), ("fish-free.ini", "", 40),
       ("cantilever.ini", "mesh/refine=1", 40),
       ("cavity.ini", "n=12", 60), ("cavity.ini", "n=12 field/p/element=dp1", 60),
       ("cavity-3d.ini", "n=4", 60), ("convection.ini", "n=10", 80),
       ("rayleigh-channel.ini", "mesh/refine=1 time/end=0.05", 40),
       ("oscillating-ring.ini", "adapt_steps=0 time/end=0.05", 100),
       ("fsi-ring.ini", "end=0.02", 100))
def test_default_method(problem, settings, most_iterations):
    assert_agrees_with_direct(problem, settings, most_iterations)


@long
@cases(("rubber.ini", "mesh/refine=1"), ("spine-channel.ini", ""), ("swirl.ini", ""),
       ("free-surface.ini", "time/end=0.05"), ("cylinder.ini", "refine=1"), ("turek-hron.ini", "refine=0"),
       ("elastic-tube.ini", ""), ("convection.ini", "Ra=1e6 n=16"),
       ("advection-diffusion.ini", ""), ("heat-front.ini", "time/end=0.05"), ("wave.ini", "time/end=0.1"))
def test_default_method_on_harder_problems(problem, settings):
    """They need only converge within the default of max-iterations."""
    assert_agrees_with_direct(problem, settings, 500)


@cases(("cavity.ini", "n=24"), ("cavity.ini", "n=16 Re=400"), ("cavity-3d.ini", "n=5"))
def test_inexact_steps_cost_neither_accuracy_nor_jacobians(problem, settings):
    result = iterate(problem, *settings.split())
    expected = run(problem, *settings.split(), "solver/plugin=umfpack", out="direct")
    assert_close(result["energy"], expected["energy"], 1e-9)
    assert result.summary["jacobians"] <= expected.summary["jacobians"]


def test_line_search_compares_accurate_steps():
    assert_agrees_with_direct("cavity.ini", "n=20 Re=700 newton/line-search=yes", 500)


def test_aggregates_may_lie_where_a_component_is_pinned():
    """Poiseuille flow, with no flow across the outlet. The pressure falls by 12 in each unit of length."""
    channel = """\
[mesh]
plugin = box
to = 20, 1
cells = 60, 10
[field u]
element = q2
components = 2
[field p]
element = q1
[equation fluid]
plugin = navier-stokes
velocity = u
pressure = p
re = 100
[dirichlet outlet]
on = right
u_y = 0
[dirichlet rest]
on = left, top, bottom
u = 6*y*(1 - y), 0
[quantity drop]
value = p
at = 0, 0.7
"""
    assert_close(iterate(channel)["drop"], 240, 1e-8)


@long
def test_fold_is_found():
    """The points along a path depend on rounding, but its fold does not."""
    fold = iterate("bratu.ini", "n=18").summary["fold"]
    assert_close(fold, run("bratu.ini", "n=18", out="direct").summary["fold"], 1e-8)


@long
def test_unresolved_convection_gets_a_dearer_preconditioner():
    assert "stalls" in assert_agrees_with_direct("entry-flow.ini", "adapt_steps=0", 150).stderr


def assert_iterations_level_off(problem, small, large):
    before, after = (iterate(problem, *settings.split()).summary for settings in (small, large))
    assert after["unknowns"] > 15.5 * before["unknowns"]
    assert 1 < after["linear_iterations"] < 1.5 * before["linear_iterations"], (before, after)


def test_iterations_level_off():
    assert_iterations_level_off("poisson.ini", "n=32", "n=128")


@long
@cases(("poisson.ini", "n=64", "n=256"), ("poisson-3d.ini", "n=10", "n=25"), ("cavity.ini", "n=16", "n=64"),
       ("cavity-3d.ini", "n=6", "n=15"), ("cantilever.ini", "mesh/refine=1", "mesh/cells=176,16"))
def test_iterations_level_off_on_large_meshes(problem, small, large):
    assert_iterations_level_off(problem, small, large)


@cases("method=gmres", "preconditioner=ilu", "preconditioner=jacobi", "preconditioner=none")
def test_option(setting):
    assert_agrees_with_direct("poisson.ini", f"n=20 solver/{setting}", 200)


def write_parameters(lists, name, kind, value):
    """One parameter, within lists whose names have slashes between them."""
    text = f'<Parameter name="{name}" type="{kind}" value="{value}"/>'
    for title in reversed(["top", *lists.split("/")]):
        text = f'<ParameterList name="{title}">{text}</ParameterList>'
    Path("expert.xml").write_text(text, encoding="utf-8")
    return f"solver/parameters={Path('expert.xml').resolve()}"


def test_xml_reaches_muelu():
    """With one level, the cycle is the exact solve on the coarsest."""
    result = iterate("poisson.ini", "n=20", write_parameters("MueLu", "max levels", "int", 1))
    assert result.summary["linear_iterations"] == 1
    assert_close(result["u_integral"], run("poisson.ini", "n=20")["u_integral"], 1e-9)


def test_xml_reaches_ifpack2_and_belos():
    def count(*settings):
        result = iterate("poisson.ini", "n=20", "solver/preconditioner=ilu", *settings)
        return result.summary["linear_iterations"]

    usual = count()
    inner = "Ifpack2/inner preconditioner parameters"
    assert count(write_parameters(inner, "fact: iluk level-of-fill", "int", 4)) < usual
    assert count(write_parameters("Belos", "Num Blocks", "int", 2)) > usual > 1


@cases((2, "Muelu", "max levels", "int", "sublist named Belos, MueLu or Ifpack2"),
       (2, "MueLu", "max levels", "whole", "is not a Teuchos parameter list"),
       (2, "MueLu", "max level", "int", "max level"),
       (2, "Belos", "Maximum Iterations", "string", "Maximum Iterations"))
def test_bad_xml(status, library, name, kind, text):
    need_plugin("belos")
    fails(status, "poisson.ini", "n=20", "solver/plugin=belos", write_parameters(library, name, kind, 1),
          saying=text)


def test_bad_value_for_belos_is_bad_input():
    need_plugin("belos")
    fails(2, "poisson.ini", "n=20", "solver/plugin=belos", "solver/method=gmres",
          write_parameters("Belos", "Num Blocks", "int", 0), saying="Num Blocks")


@cases(("Belos", "Num Block", "Num Blocks"), ("Ifpack2", "schwarz: overlap", "schwarz: overlap level"),
       ("Ifpack2/inner preconditioner parameters", "fact: iluk level", "fact: iluk level-of-fill"))
def test_misspelt_parameter_gets_a_warning(lists, misspelt, right):
    def messages(name):
        return iterate("poisson.ini", "n=20", "solver/preconditioner=ilu",
                       write_parameters(lists, name, "int", 3), options=["--quiet"]).stderr

    warning = messages(misspelt)
    assert warning.startswith("warning:") and f'"{misspelt}"' in warning, warning
    assert messages(right) == ""


@cases((2, "poisson.ini", "solver/method=bicg", "It takes: automatic, cg, gmres"),
       (2, "poisson.ini", "solver/parameters=absent.xml", "absent.xml"),
       (2, "cavity.ini", "solver/method=cg", "use gmres"),
       (1, "poisson.ini", "n=20 solver/max-iterations=5",
        "did not converge in 5 iterations: the matrix is singular, or too hard for the preconditioner. Try"))
def test_failure_says_what_to_do(status, problem, settings, text):
    need_plugin("belos")
    fails(status, problem, "solver/plugin=belos", *settings.split(), saying=text)
