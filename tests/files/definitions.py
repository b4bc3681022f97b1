"""[define], and the functions of vectors and matrices."""
import math

from harness import assert_close, assert_jacobian_agrees, cases, fails, run, run_unwarned

SQUARE = """
[mesh]
plugin = box
cells = 4, 4
[field u]
element = q2
[equation]
plugin = poisson
unknown = u
[dirichlet]
on = boundary
u = x*y
"""


def evaluate(formula, definitions="", at="0.5, 0.25"):
    return run_unwarned(f"{SQUARE}[define]\n{definitions}\n[quantity q]\nvalue = {formula}\nat = {at}\n")["q"]


@cases(("r", "r = sqrt(x^2 + y^2)", math.hypot(0.5, 0.25)),
       ("bump(x, 2)", "bump(s, w) = exp(-(s/w)^2)", math.exp(-1 / 16)),
       ("f(f(2))", "f(x) = x^2 + y", 4.25 ** 2 + 0.25),
       ("a", "a = 2*b\nb = c(u)\nc(v) = dx(v)", 0.5),
       ("v_y + norm(v)", "v = 3, 4", 9),
       ("T - t_", "T = 5\nt_ = 3", 2),
       ("dot(e(position), identity)", "e(v) = (grad(v) + transpose(grad(v)))/2", 2),
       ("g(1)", "s = 10\ng(s) = s + h\nh = s", 11),
       ("dx(r2)", "r2 = x^2 + y^2", 1))
def test_definition(formula, definitions, expected):
    assert_close(evaluate(formula, definitions), expected, 1e-12)


@cases(("det((1, 2, 3, 4))", -2), ("det((2, 0, 1, 1, 3, 0, 0, 1, 4))", 25), ("trace(inverse((1, 2, 3, 4)))",
                                                                             -2.5),
       ("dot(dot(inverse((2, 0, 1, 1, 3, 0, 0, 1, 4)), (3, 4, 5)), (1, 10, 100))", 111),
       ("cross((1, 2), (3, 5))", -1), ("dot(cross((1, 0, 0), (0, 1, 0)), (1, 2, 3))", 3),
       ("dot(outer((1, 2), (3, 5)), (0, 1, 0, 0))", 5), ("heaviside(x) + 10*heaviside(0) + heaviside(-x)", 6),
       ("dx(sech(x))", -math.tanh(0.5) / math.cosh(0.5)), ("dx(cot(x))", -1 / math.sin(0.5) ** 2),
       ("dx(sec(x) + csc(x))", math.sin(0.5) / math.cos(0.5) ** 2 - math.cos(0.5) / math.sin(0.5) ** 2),
       ("dx(csch(x) + coth(x))", -(math.cosh(0.5) + 1) / math.sinh(0.5) ** 2))
def test_function(formula, expected):
    assert_close(evaluate(formula), expected, 1e-12)


def test_definitions_serve_in_parameters_meshes_and_weak_forms():
    """Kirchhoff's transform: with k = 1 + u, u + u^2/2 is linear."""
    problem = """
    [parameters]
    L = twice(1)
    [define]
    twice(a) = 2*a
    k = 1 + u
    flux(v) = k*grad(v)
    stretched = x^2/L
    [mesh]
    plugin = box
    to = L
    cells = 32
    map = stretched
    [field u]
    element = q2
    [equation]
    plugin = weak-form
    integrand = dot(flux(u), grad(test(u)))
    [dirichlet]
    on = boundary
    u = x/L
    [quantity middle]
    value = u
    at = 1
    """
    assert_close(run_unwarned(problem)["middle"], math.sqrt(2.5) - 1, 1e-5)
    assert_jacobian_agrees(problem)


NOISE = """
[mesh]
plugin = box
cells = 40, 40
[define]
noise = random()
[field u]
element = dp0
[equation]
plugin = weak-form
integrand = (u - noise)*test(u)
[quantity mean]
integral = noise
[quantity variance]
integral = (noise - 0.5)^2
[quantity same]
integral = noise - noise
[quantity covariance]
integral = (random() - 0.5)*(random() - 0.5)
[quantity seeded]
integral = random(7)
"""


def test_random_numbers_are_uniform_and_independent():
    result = run(NOISE)
    assert abs(result["mean"] - 0.5) < 0.02 and abs(result["variance"] - 1 / 12) < 0.005
    assert result["same"] == 0 and abs(result["covariance"]) < 0.005
    assert result["seeded"] != run(NOISE, "quantity/seeded/integral=random(8)")["seeded"]


def test_random_numbers_are_alike_on_two_ranks():
    assert run(NOISE, ranks=2).values == run(NOISE, threads=2).values


@cases(("a", "a = b\nb = 2*a", ["problem.ini:14", "a is defined by itself"]),
       ("f(1)", "f(s) = f(s - 1)", ["f is defined by itself"]),
       ("f(1)", "f(a, b) = a*b", ["takes 2 arguments, not 1", "f(a, b)"]),
       ("f", "f(a) = a", ["takes 1 argument, not 0"]),
       ("a", "a = sine(x)", ["in a, defined at problem.ini:14", 'Did you mean "sin"']),
       ("1", "f(a, a) = a", ["cannot be defined"]), ("1", "f() = 1", ["cannot be defined"]),
       ("1", "u = 1", ["already taken"]), ("1", "f = 1\nf(a) = a", ["already taken"]),
       ("d30", "d0 = x\n" + "".join(f"d{n + 1} = d{n}*d{n}\n" for n in range(30)), ["use each other over"]),
       ("cross(x, y)", "", ["two vectors"]), ("det((1, 2, 3))", "", ["square matrix"]))
def test_refusal_of(formula, definitions, texts):
    fails(2, f"{SQUARE}[define]\n{definitions}\n[quantity q]\nvalue = {formula}\nat = 0.5, 0.5\n",
          saying=texts)
