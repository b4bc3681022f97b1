"""Formulas and their derivatives, against Python's own arithmetic."""
import ctypes
import ctypes.util
import math
import random

from harness import assert_close, assert_jacobian_agrees, cases, fails, run
from rod import ROD

LIBM = ctypes.CDLL(ctypes.util.find_library("m"))
UNARY = ("sqrt cbrt exp exp2 expm1 log log2 log10 log1p logb sin cos tan asin acos atan sinh cosh tanh asinh "
         "acosh atanh erf erfc tgamma lgamma j0 j1 y0 y1 fabs floor ceil round trunc rint nearbyint").split()
BINARY = "pow hypot atan2 fmod remainder copysign fdim fmin fmax".split()


def from_libm(name, *arguments):
    function = getattr(LIBM, name)
    function.restype = ctypes.c_double
    return function(*map(ctypes.c_double, arguments))


def values_of(formulas, x=0.37, way="value = {}\nat = {x}"):
    quantities = (f"[quantity q{k}]\n{way.format(formula, x=x)}\n" for k, formula in enumerate(formulas))
    result = run(ROD + "".join(quantities))
    return [result[f"q{k}"] for k in range(len(formulas))]


def assert_values(expected, tolerance=1e-13, **where):
    for (formula, wanted), value in zip(expected.items(), values_of(list(expected), **where)):
        assert abs(value - wanted) <= tolerance * max(1, abs(wanted)), f"{formula} is {value}, not {wanted}"


def slope(function, x, h=1e-4):
    return (8 * (function(x + h) - function(x - h)) - function(x + 2 * h) + function(x - 2 * h)) / (12 * h)


# At x = 0.5.
PRECEDENCE = {
    "-x^2": -0.25, "-2^2": -4, "2^3^2": 512, "2**3**2": 512, "2^-1": 0.5, "-x**-2": -4, "(-2)^3": -8,
    "(-x)^2": 0.25, "2*3^2": 18, "0^0": 1,
    "1 - 2 - 3": -4, "8/4/2": 1, "8/4*2": 4, "1/2": 0.5, "2 + 3*4": 14, "2*-3": -6, "--x": 0.5, "1 - -1": 2,
    "1 + 1 < 3": 1, "x < 0.5": 0, "x <= 0.5": 1, "x > 0.5": 0, "x >= 0.5": 1, "x == 0.5": 1, "x != 0.5": 0,
    "1 || 1 && 0": 1, "x < 1 && x > 1": 0, "if(x > 1, 2, 3)": 3, "if(x, 2, log(-x))": 2,
    "min(3, x, 2)": 0.5, "max(-1, -x)": -0.5, "abs(-x)": 0.5, "fma(2, x, 3)": 4, "ldexp(x, 3)": 4,
    "norm((3, 4))": 5, "dot((1, 2), (3, x))": 4, "trace((1, 2, 3, x))": 1.5,
    "dot(dot((1, 2, 3, 4), (1, x)), (1, 10))": 52, "dot(dot((1, x), (1, 2, 3, 4)), (1, 10))": 42.5,
    "dot(transpose((1, 2, 3, 4)), (0, 1, 0, 0))": 3,
    "jn(1, x) - j1(x)": 0, "dx(jn(0, x)) + j1(x)": 0, "dx(yn(1, x) - y1(x))": 0,
    "pi": math.pi, "1e-2": 0.01, "1.E+2": 100, ".5": 0.5, "+x": 0.5, "t": 0, "y + z": 0}


def test_precedence_and_spelling():
    assert_values(PRECEDENCE, x=0.5)


def calls():
    """Each function's formula in x, and its value as a function of x."""
    for name in UNARY:
        for offset in (1.2,) if name == "acosh" else (0.2, -0.9):
            if math.isfinite(from_libm(name, 0.37 + offset)):
                yield f"{name}(x + {offset})", lambda x, n=name, c=offset: from_libm(n, x + c)
    for name in BINARY:
        yield f"{name}(3*x, 0.2 + x*x)", lambda x, n=name: from_libm(n, 3 * x, 0.2 + x * x)
        yield f"{name}(x, 0.1 - 2*x)", lambda x, n=name: from_libm(n, x, 0.1 - 2 * x)


def test_every_function_of_the_c_library():
    assert_values({formula: function(0.37) for formula, function in calls()})


def test_every_function_in_batches():
    """A rule with one point a cell has those at the middles."""
    assert_values({f"if(abs(x - 0.375) < 0.01, {formula}, 0)": function(0.375) / 4
                   for formula, function in calls()}, way="integral = {}\nquadrature = 1")


def test_every_derivative():
    assert_values({f"dx({formula})": slope(function, 0.37) for formula, function in calls()}, 1e-9)


def test_every_second_derivative():
    assert_values({f"dx(dx({formula}))": slope(lambda x, f=function: slope(f, x, 1e-3), 0.37, 1e-3)
                   for formula, function in calls() if "gamma" not in formula}, 1e-6)


def test_derivatives_of_powers_at_zero():
    assert_values({"dx(x^2)": 0, "dx(dx(x^2))": 2, "dx(x^1)": 1, "dx(x^2.5)": 0, "dx(dx(x^2.5))": 0,
                   "dx(norm((x^2, 0)))": 0, "dx(2^x)": math.log(2)}, x=0)


def test_infinite_factor_that_does_not_change_adds_nothing_to_a_derivative():
    assert_values({"dx(x + atan((1 + (x > 0))/0))": 1, "dx(x + atan((1 + (x > 0))*(1/0)))": 1})


def random_formula(generator, depth):
    """Text that both Brio and Python read, with only such brackets as chance puts in."""
    if depth == 0:
        return generator.choice(["x", "x", "a", "0", "1", "2", "0.5", "1.75"])
    first, second = (random_formula(generator, generator.randrange(depth)) for _ in range(2))
    return generator.choice([
        f"{first} + {second}", f"{first} - {second}", f"{first}*{second}", f"({first})*({second})",
        f"{first} - ({second})", f"-{first}", f"{first}/(2 + cos({second}))", f"({first})**2",
        f"sin({first})**3",
        f"(1.5 + sin({first}))**-cos({second})", f"atan({first})", f"hypot({first}, 1 + ({second})**2)"])


@cases(1, 2, 3)
def test_random_formulas_with_seed(seed):
    generator = random.Random(seed)
    formulas = [random_formula(generator, 6) for _ in range(150)]
    functions = {text: eval(f"lambda x: {text}", {**vars(math), "a": 8}) for text in formulas}
    assert_values({text: function(0.37) for text, function in functions.items()}, 1e-11)
    assert_values({f"dx({text})": slope(function, 0.37, 1e-5) for text, function in functions.items()}, 1e-5)
    source = " + ".join(text.replace("x", "(u + dx(u)/9)") for text in formulas[:12])
    assert_jacobian_agrees(ROD, f"equation/source={source}")


def test_fields_quantities_and_normals():
    assert_values({"u": -0.75, "dx(u)": -2, "dx(dx(u))": 8, "dt(u)": 0, "u(0.5)": -1, "2*middle": -2,
                   "dx(u^2)": 3}, x=0.25)
    assert_values({"nx": -1, "nx*dx(u)": 4}, way="integral = {}\non = left")


def test_parameters_use_each_other_in_any_order_and_may_share_a_functions_name():
    problem = ROD.replace("a = 8", "a = dt*A + exp\ndt = exp(0) + 1\nA = 3\nexp = 2")
    result = run(problem, "equation/source=a + dt(u)", "mesh/cells=dt*A")
    assert_close(result["middle"], -1, 1e-12)
    assert result.summary["cells"] == 6


def test_geometry_objects_are_called():
    problem = (ROD + "[geometry wall]\nplugin = circle\ncentre = 1, a\nradius = 2\n"
               "[geometry rail]\nplugin = line\nfrom = wall(0)\nto = 5, 0\n"
               "[geometry sheet]\nplugin = formula\nposition = xi1*xi2, rail_y(xi1)\n"
               "[quantity q]\nvalue = wall_y(pi/6) + 10*rail_x(0.25) + 100*sheet_y(0.5, 7) + dx(wall_x(x))\n"
               "at = 0.3\n")
    assert_close(run(problem)["q"], 9 + 35 + 400 - 2 * math.sin(0.3), 1e-13)


@cases(("2 x", "operator"), ("(1 + x", '")"'), ("1 + x)", ")"), ("sin", "brackets"), ("sine(x)", '"sin"'),
       ("sin(1, 2)", "1 argument"), ("0 < x < 1", "chain"), ("U", '"u"'), ("u_y", "dy(u)"),
       ("nx", "boundary"),
       ("1, 2", "1 component"), ("x @ 2", "@"), ("(" * 5000 + "1" + ")" * 5000, "deep"),
       ("-" * 5000 + "1", "deep"))
def test_refusal_of(formula, words):
    fails(2, ROD.replace("source = a", f"source = {formula}"), saying=["problem.ini:11", words])


@cases("u(7)", "1 + u (7)", "dx(u(x + 7))")
def test_call_outside_the_mesh_names_its_line(formula):
    fails(2, ROD.replace("source = a", f"source = {formula}"), saying=["problem.ini:11: u(...)", "outside"])
    line = ROD.count("\n") + 2
    fails(2, ROD + f"[quantity q]\nvalue = {formula}\nat = 0.5\n", saying=f"problem.ini:{line}: u(...)")


def test_a_very_long_formula():
    source = " + ".join(["x/500 + (1 - x)/500"] * 4000)
    assert_close(run(ROD.replace("source = a", f"source = {source}"))["middle"], -1, 1e-10)
