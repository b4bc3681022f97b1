"""Newton's method: a named reason for each failure, the line search, and independence of units."""
import itertools
import math

from harness import assert_close, cases, fails, need_plugin, run
from rod import ROD

SOLVERS = ("dense", "umfpack", "cholmod", "superlu", "superlu-dist", "mumps", "mumps-serial", "amesos2",
           "belos",
           "automatic")

SQUARE = """\
[mesh]
plugin = box
cells = 3, 3
map = x + 0.1*sin(3*y), y + 0.1*x^2
"""
HEAT = SQUARE + "[field u]\nelement = q2\n[equation heat]\nplugin = poisson\nunknown = u\nsource = 1\n"
WALLS = "[dirichlet walls]\non = boundary\nu = 0\n"
FLOW = SQUARE + """\
[field u]
element = q2
components = 2
[field p]
element = q1
[equation fluid]
plugin = navier-stokes
velocity = u
pressure = p
re = 10
body-force = y, 0
"""
GAUGE = "[dirichlet gauge]\nat = 0, 0\np = 0\n"


@cases("sqrt(-1 - x)", "if(x > 0.8 && y < 0.3, log(-x), 1)", "max(0, sqrt(0.9 - x))", "1/(x - x)",
       "sqrt(0.9 - x) > 2")
def test_a_source_that_is_not_a_number(source):
    message = fails(1, HEAT + WALLS, f"equation/source={source}", saying=["[equation heat]", "NaN"])
    place = message.split(" at (")[1].split(")")[0]
    x, y = map(float, place.split(","))
    assert "0.8" not in source or (x > 0.66 and y < 0.45), message


def test_a_force_that_is_not_a_number():
    fails(1, FLOW + WALLS + GAUGE, "equation/body-force=0, sqrt(0.9 - y)", saying=["[equation fluid]", "NaN"])


@cases(("dirichlet/u=log(x - 0.5)", "dirichlet"), ("field/initial=log(x - 0.5)", "initial"))
def test_a_value_that_is_not_a_number(setting, words):
    fails(1, HEAT + WALLS, setting, saying=words)


@cases(*SOLVERS)
def test_singular_problems_are_named_on(solver):
    need_plugin(solver)
    choice = f"solver/plugin={solver}"
    fails(1, HEAT, choice, saying="Field u is fixed only up to a constant")
    fails(1, FLOW + WALLS, choice, saying="Field p is fixed only up to a constant")
    fails(2, HEAT + WALLS + "[field idle]\nelement = q1\n", choice, saying="no equation tests the field idle")


@cases(*SOLVERS)
def test_a_flow_that_is_free_to_turn_is_singular_on(solver):
    """No constant is a null vector here, so only the solver or the linear residual can tell."""
    need_plugin(solver)
    fails(1, FLOW + "[dirichlet pivot]\nat = 0, 0\nu = 0\n", f"solver/plugin={solver}", "equation/re=0",
          saying="Newton failed")


@cases("equation/source=0", "equation/source=cos(pi*x)", "mesh/to=1e-6", "field/element=q3")
def test_pure_neumann_is_named_even_with(setting):
    fails(1, HEAT, "mesh/map=x, y", setting, saying="Field u is fixed only up to a constant")


@cases("field/p/element=dp1", "field/p/element=dp0", "mesh/periodic=left right", "time/step=1")
def test_a_missing_pressure_pin_is_named_even_with(setting):
    more = {"mesh/periodic=left right": ["dirichlet/on=bottom, top", "mesh/map=x, y"],
            "time/step=1": ["time/end=1"]}
    fails(1, FLOW + WALLS, setting, *more.get(setting, []), saying="Field p is fixed only up to a constant")


def test_a_missing_pressure_pin_is_named_on_a_curved_mesh_in_three_dimensions():
    """There the quadrature does not quite integrate a divergence, so the matrix is only nearly singular."""
    fails(1, FLOW + WALLS, "mesh/cells=2, 2, 2", "field/u/components=3", "equation/body-force=y, 0, 0",
          "mesh/map=x + 0.1*sin(3*y + z), y + 0.1*cos(2*x - z), z + 0.1*sin(x + 2*y)", saying="Field p")


def test_equal_orders_are_singular():
    fails(1, FLOW + WALLS + GAUGE, "mesh/map=x, y", "field/p/element=q2",
          saying=["singular", "elements suit"])


def scalar(residual, initial):
    return f"[unknown a]\ninitial = {initial}\nresidual = {residual}\n"


@cases(("a^2 + 1", 0.5, "", "not converged in 20 iterations"),
       ("a^3 - 8", 50, "max-iterations = 3", "not converged in 3 iterations"),
       ("a^2 + 1", 0.5, "line-search = yes", "line search"),
       ("a^2 - 1", 0, "", "singular"),
       ("log(a)", 5, "line-search = no", "NaN"))
def test_named_failure_of(residual, initial, option, words):
    fails(1, scalar(residual, initial) + f"[newton]\n{option}\n", saying=["Newton failed", words])


@cases(("atan(a - 1)", 4), ("log(a)", 5), ("tanh(a - 1)", 3))
def test_the_line_search_rescues(residual, initial):
    fails(1, scalar(residual, initial), "newton/line-search=no")
    assert_close(run(scalar(residual, initial), "newton/line-search=yes")["a"], 1, 1e-9)


def test_a_steady_solve_tries_the_line_search_after_whole_steps_have_failed():
    result = run(scalar("atan(a - 1)", 4))
    assert_close(result["a"], 1, 1e-9)
    assert "line search" in result.stderr


def test_convergence_is_quadratic_with_and_without_the_line_search():
    """Bratu's u'' = -2 exp(u) has u(1/2) = 2 log cosh(c), where c = cosh(c) / 2."""
    c = 0.5
    for _ in range(60):
        c = math.cosh(c) / 2
    for search in ("yes", "no"):
        result = run(ROD, "mesh/cells=64", "equation/source=-2*exp(u)", f"newton/line-search={search}")
        assert_close(result["middle"], 2 * math.log(math.cosh(c)), 1e-8)
        assert result.trace[0]["newton"] <= 4


def test_a_looser_tolerance_takes_fewer_iterations():
    runs = [run(scalar("a^3 - 8", 3), f"newton/tolerance={tolerance}") for tolerance in (1e-2, 1e-14)]
    assert runs[0].trace[0]["newton"] < runs[1].trace[0]["newton"]
    assert_close(runs[1]["a"], 2, 1e-13)


@cases(*itertools.product((1e-12, 1e12), (1e-6, 1e5), (1e-9, 1e9)))
def test_units_do_not_matter_with_size_length_and_conductivity(size, length, conductivity):
    def middle(size, length, conductivity):
        return run(ROD.replace("poisson", "unsteady-heat"), f"mesh/to={length}", f"quantity/at={length / 2}",
                   f"equation/conductivity={conductivity}",
                   f"equation/source=-3*{conductivity * size / length**2}*exp(u/{size})")["middle"] / size
    assert_close(middle(size, length, conductivity), middle(1, 1, 1), 1e-9)


@cases(*itertools.product((1e-12, 1e12), (1e-6, 1e5)))
def test_units_do_not_matter_in_a_flow_with_speed_and_length(speed, length):
    def energy(speed, length):
        problem = FLOW + WALLS + GAUGE + f"[quantity energy]\nintegral = dot(u, u)/{(speed * length)**2}\n"
        return run(problem, f"mesh/map={length}*x, {length}*y", f"equation/re={50 / speed / length}",
                   f"equation/body-force={200 * speed / length**3}*y, 0")["energy"]
    assert_close(energy(speed, length), energy(1, 1), 1e-8)


def test_a_small_change_on_a_large_value_is_solved_for():
    result = run(ROD, "dirichlet/u=300", "field/initial=300", "equation/source=8e-7")
    assert_close(result["middle"] - 300, -1e-7, 1e-4)


# (k u')' = u^3 - 1 with u(0) = 1 and u'(1) = 0 has the solution 1, whatever k is.
CUBIC = """\
[mesh]
plugin = box
cells = 200
[field u]
element = q2
[equation heat]
plugin = unsteady-heat
unknown = u
source = u^3 - 1
[quantity end]
value = u
at = 1
"""
STIFF_PARTS = {"conductor": ("[dirichlet]\non = left\nu = 1\n",
                             "equation/heat/conductivity=if(x < 0.25, 1e14, 1)"),
               "penalty": ("[equation left]\nplugin = flux\non = left\nunknown = u\n",
                           "equation/left/flux=1e30*(1 - u)")}


@cases(*itertools.product(STIFF_PARTS, ("", "time/step=1 time/end=30")))
def test_stiff_rows_excuse_no_others_with_a(part, stepping):
    section, setting = STIFF_PARTS[part]
    assert_close(run(CUBIC + section, setting, *stepping.split())["end"], 1, 1e-8)


def test_a_slender_body_is_not_singular():
    """A cantilever of length L and unit depth sags by 3 g L^4 / (2 E) under its weight, by beam theory."""
    strip = """\
[mesh]
plugin = box
to = 300, 1
cells = 300, 4
[field u]
element = q2
components = 2
[equation solid]
plugin = pvd
displacement = u
material = hookean
poisson = 0
body-force = 0, -1e-10
[dirichlet root]
on = left
u = 0
[quantity tip]
value = u_y
at = 300, 0.5
"""
    assert_close(run(strip)["tip"], -1.5e-10 * 300**4, 1e-3)


def test_a_solver_must_reduce_the_residual():
    fails(2, HEAT + WALLS, "solver/tolerance=2", saying="must be below 1")


def test_solutions_that_vanish_converge():
    """Nothing drives the first; in the second the pressure alone bears the force."""
    assert run(ROD, "a=0", "field/initial=x*(1 - x)", "equation/source=u^3")["middle"] < 1e-12
    at_rest = run(FLOW + WALLS + GAUGE + "[quantity speed]\nmax = norm(u)\n", "mesh/map=x, y",
                  "equation/body-force=0, -1e4")
    assert at_rest["speed"] < 1e-10
