"""The solver multigrid on Jacobians that are not assembled: its answers, its iterations, and giving way."""
import sys

from harness import BUILD, SOURCE, assert_close, brio, cases, fails, problem_file, run

sys.path.append(str(SOURCE / "tests" / "elements"))
from cells import grid  # noqa: E402

BENT = {2: "x + 0.1*sin(2*y + x), y + 0.1*cos(2*x - y)",
        3: "x + 0.1*sin(2*y + z), y + 0.1*cos(2*x - z), z + 0.1*sin(x + 2*y)"}
MULTIGRID = "[solver]\nplugin = multigrid\n"
CORNER = f"""
[plugins]
path = {BUILD / "tests" / "physics" / ".libs"}
[adapt]
plugin = marker
flux = x < 0.5 && y < 0.6
max-error = 0.5
min-error = 0
steps = 2
"""


def box(dim, cells, more=""):
    return f"[mesh]\nplugin = box\ncells = {', '.join([str(cells)] * dim)}\n{more}\n"


def diffusion(element="q2", conductivity="1 + u^2", more="", on="boundary"):
    """Its solution is u = g, which is linear and so in every space."""
    return f"""
[define]
g = 1 + x - 2*y
[field u]
element = {element}
initial = 1
[equation]
plugin = weak-form
integrand = ({conductivity})*dot(grad(u - g), grad(test(u))) {more}
[dirichlet]
on = {on}
u = g
[quantity error]
integral = (u - g)^2
"""


def solid(dim, equation="plugin = linear-elasticity", held="on = left"):
    return f"""
[field u]
element = q2
components = {dim}
[equation]
{equation}
displacement = u
young = 2e11
poisson = 0.3
body-force = {", ".join(["2e9", "-4e9", "1e9"][:dim])}
[dirichlet]
{held}
u = {", ".join("0" * dim)}
[quantity size]
integral = norm(u)
"""


def unassembled(problem, *settings, most=20, **how):
    """A run that has never made a pattern, and whose solves took at most so many iterations."""
    result = run(problem + MULTIGRID, *settings, **how)
    assert result.summary["longest_row"] == 0
    assert 0 < result.summary["linear_iterations"] <= most, result.summary["linear_iterations"]
    return result


@cases((2, "q2", 24), (2, "q3", 12), (2, "q5", 6), (2, "s2", 20), (3, "q2", 8), (3, "q3", 4))
def test_nonlinear_diffusion_on_curved_cells(dim, element, cells):
    assert unassembled(box(dim, cells, "map = " + BENT[dim]) + diffusion(element), most=30)["error"] < 1e-16


@cases(("triangle", 24), ("mixed-plane", 24), ("tetrahedron", 8), ("prism", 8), ("pyramid", 6))
def test_cells_with_shuffled_vertices(shape, cells):
    assert unassembled(grid(shape, cells) + diffusion("p2"), most=30)["error"] < 1e-16


@cases((2, 8), (3, 3))
def test_hanging_nodes(dim, cells):
    assert unassembled(box(dim, cells, "map = " + BENT[dim]) + CORNER + diffusion(), most=26)["error"] < 1e-16


def test_iterations_do_not_grow_with_the_mesh():
    counts = [unassembled(box(2, cells) + diffusion(conductivity="1")).summary["linear_iterations"]
              for cells in (25, 149)]
    assert counts[1] <= counts[0] + 3


@cases("1e-30", "-1", "1e40", "1 + 1e3*(x > 0.5)")
def test_conductivity(conductivity):
    assert unassembled(box(2, 32) + diffusion(conductivity=conductivity))["error"] < 1e-16


def test_advection_with_a_robin_condition():
    problem = (box(2, 32) + diffusion(conductivity="1", more="+ 20*dx(u - g)*test(u)", on="left")
               + "[equation wall]\nplugin = weak-form\non = right, top\nintegrand = 3*(u - g)*test(u)\n")
    assert unassembled(problem)["error"] < 1e-16


@cases((2, 24, "plugin = linear-elasticity"), (3, 6, "plugin = pvd\nmaterial = neo-hookean"))
def test_a_solid_agrees_with_a_direct_solver(dim, cells, equation):
    problem = box(dim, cells, "map = " + BENT[dim]) + solid(dim, equation)
    direct = run(problem + "[solver]\nplugin = umfpack\n")
    assert_close(unassembled(problem, most=26)["size"], direct["size"], 1e-8)


def test_a_march_on_a_periodic_mesh():
    """Each step of Euler's method divides the wave by 1 + 8 pi^2 step."""
    problem = box(2, 24, "periodic = left right, bottom top") + """
[field u]
element = q2
initial = cos(2*pi*x)*cos(2*pi*y)
[equation]
plugin = unsteady-heat
unknown = u
[time]
plugin = bdf1
start = impulsive
step = 0.01
end = 0.03
[quantity crest]
value = u*(1 + 8*pi^2*0.01)^3
at = 0, 0
"""
    assert_close(unassembled(problem)["crest"], 1, 1e-4)


def test_threads_change_no_bit():
    problem = box(2, 48, "map = " + BENT[2]) + solid(2)
    assert unassembled(problem, most=26, threads=3)["size"] == unassembled(problem, most=26)["size"]


@cases("portable", "avx2")
def test_instruction_set(name):
    assert unassembled(box(2, 19, "map = " + BENT[2]) + diffusion(), env={"BRIO_SIMD": name})["error"] < 1e-16


def test_linear_elements_are_assembled():
    result = run(box(2, 60) + diffusion("q1") + MULTIGRID)
    assert result["error"] < 1e-16 and result.summary["longest_row"] == 9
    assert 0 < result.summary["linear_iterations"] < 20


def test_automatic_takes_it_for_a_large_problem():
    result = run(box(3, 12) + diffusion())
    assert result["error"] < 1e-16 and result.summary["longest_row"] == 0


def test_automatic_gives_way_on_an_indefinite_problem():
    problem = box(2, 115) + diffusion(conductivity="1", more="- 2e4*(u - g)*test(u)")
    process = brio("run", problem_file(problem), "--out", "out", "--set", "output/formats=none")
    assert process.returncode == 0 and "assembling the Jacobian" in process.stderr
    assert float(process.stdout.split("=")[1]) < 1e-16


def test_a_free_constant_is_refused():
    problem = diffusion(conductivity="1").replace("[dirichlet]\non = boundary\nu = g\n", "")
    fails(1, box(3, 12) + problem, saying="fixed only up to a constant")


def test_a_free_rotation_is_refused():
    problem = solid(2, held="at = 0.5, 0.5").replace("2e9, -4e9", "1e9*(x - 0.5), 1e9*(y - 0.5)")
    fails(1, box(2, 80) + problem, saying="singular")


@cases("0", "9")
def test_a_gradient_is_exact_with_a_wind_of(wind):
    """u is proportional to 1/k, so d(total)/dk = -total/k."""
    problem = ("[parameters]\nk = 2\n" + box(2, 24)
               + diffusion(conductivity="k", more=f"+ (k*{wind}*dx(u - g) - 1)*test(u)")
               + "[quantity total]\nintegral = u - g\n[gradient]\nof = total\nby = k\n")
    result = run(problem + MULTIGRID)
    assert_close(result["total_by_k"], -result["total"] / 2, 1e-7)


def test_a_fold_is_found():
    """Bratu's problem on the unit square turns at 6.808124423 (Fedoseyev, Friedman and Kansa, 2000)."""
    problem = "[parameters]\nlambda = 0\n" + box(2, 24) + """
[field u]
element = q2
[equation]
plugin = poisson
unknown = u
source = -lambda*exp(u)
[dirichlet]
on = boundary
u = 0
[continuation]
method = arc-length
parameter = lambda
step = 1
stop-at-fold = yes
"""
    assert_close(run(problem + MULTIGRID)["fold_1"], 6.808124423, 1e-5)
