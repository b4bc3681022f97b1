"""Properties that hold on any mesh, on meshes that are refined and coarsened at random."""
import itertools
import random

from blocks import grid_of_blocks, symmetries
from harness import assert_close, cases, long, run
from pieces import AXES, SMOOTH, marking, poisson, section, squared_error


def turned_blocks(generator, dim):
    return grid_of_blocks((2,) * dim, [generator.choice(symmetries(dim)) for _ in range(2**dim)], 0)


def wandering_marks(generator, dim, deepest):
    """Marks about half of the cells, others at each time, and in the last steps none."""
    phase = " + ".join(f"{generator.uniform(2, 6):.3f}*{axis}" for axis in AXES[:dim])
    where = f"t < 2.4 && sin({phase} + {generator.uniform(3, 9):.3f}*t) > -0.05"
    return marking(where, joins=True, max_level=deepest)


def assert_wanders_exactly(result):
    cells = result.column("cells")
    changes = [later - earlier for earlier, later in zip(cells, cells[1:])]
    assert min(changes) < 0 < max(changes), cells
    assert max(result.column("error")) < 1e-18


def check_heat(dim, degree, seed):
    generator = random.Random(seed)
    exact = f"(1 + t)*(0.3*x - 0.7*y + 0.5*z + 0.2)^{degree}"
    assert_wanders_exactly(run(
        turned_blocks(generator, dim) + wandering_marks(generator, dim, 5 - dim)
        + section("field u", element=f"q{degree}", initial=exact)
        + section("equation", plugin="unsteady-heat", unknown="u", capacity=30, conductivity=0.7,
                  source=f"0.7*div(grad({exact})) - 30*dt({exact})")
        + section("equation outside", plugin="flux", unknown="u", on="boundary",
                  flux=f"0.7*dot(grad({exact}), normal)")
        + section("time", step=0.25, end=3, start="exact") + squared_error("error", f"u - {exact}")))


def check_flow(dim, pressure, seed):
    generator = random.Random(seed)
    exact = "((1 + t)*(y^2 + x*y, x - y^2/2" + (", x*y - y^2))" if dim == 3 else "))")
    inertia = ", ".join(f"dot({exact}, grad(u_{axis}))" for axis in AXES[:dim])
    pin = ", ".join(f"{generator.uniform(0, 2):.3f}" for _ in range(dim))
    assert_wanders_exactly(run(
        turned_blocks(generator, dim) + wandering_marks(generator, dim, 5 - dim)
        + section("field u", element="q2", components=dim, initial=exact)
        + section("field p", element=pressure, initial="x - 2*y")
        + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=0.3, re_st=7,
                  body_force=f"7*dt({exact}) + 0.3*({inertia}) - div(grad({exact})) + grad(x - 2*y)")
        + section("dirichlet walls", on="boundary", u=exact) + section("dirichlet gauge", at=pin, p="x - 2*y")
        + section("time", step=0.25, end=3, start="exact") + section("newton", tolerance=1e-12)
        + squared_error("error", f"u - {exact}, p - x + 2*y")))


@cases(*itertools.product((2,), (1, 2, 3), (1, 2, 3)), (3, 1, 1), (3, 1, 2), (3, 2, 3))
def test_a_polynomial_stays_exact_for_dimension_degree_and_seed(dim, degree, seed):
    check_heat(dim, degree, seed)


@cases(*itertools.product(("q1", "dp1"), (1, 2, 3)))
def test_a_polynomial_flow_stays_exact_with_pressure_and_seed(pressure, seed):
    check_flow(2, pressure, seed)


@long
@cases(4, 5)
def test_polynomials_stay_exact_in_three_dimensions_with_seed(seed):
    check_heat(3, 3, seed)
    check_flow(3, "q1" if seed % 2 else "dp1", seed)


@cases(*itertools.product(("z2", "kelly"), (2, 3)))
def test_turning_blocks_does_not_change_the_estimates_of(estimator, dim):
    exact = f"exp(-3*((x - 0.9)^2 + (y - 1.2)^2 + (z - 0.3)^2)) + ({SMOOTH[dim]})/20"
    rest = poisson(exact, "q1") + section("adapt", plugin=estimator, steps=3, max_error=0.02)
    first, *others = (run(turned_blocks(random.Random(seed), dim) + rest) for seed in range(4))
    assert 4**dim < first.summary["cells"] < 16**dim
    for other in others:
        assert other.column("cells") == first.column("cells")


@cases(*itertools.product((2, 3), (1, 2)))
def test_turning_blocks_does_not_change_a_periodic_solution_for_dimension_and_seed(dim, seed):
    def side(axis, end):
        """Its faces, each by its corners."""
        faces = ([c for c in itertools.product(*((low, low + 1) for low in lows))]
                 for lows in itertools.product((0, 1), repeat=dim - 1))
        names = (["P" + "".join(map(str, (*c[:axis], end, *c[axis:]))) for c in face] for face in faces)
        return f"boundary {AXES[axis]}{end} = {', '.join(map(' '.join, names))}\n"

    exact = "sin(pi*x + 0.4)*cos(pi*y - 0.9) + sin(pi*z + 0.2)"
    rest = ("".join(side(axis, end) for axis in range(dim) for end in (0, 2))
            + f"periodic = {', '.join(f'{axis}0 {axis}2' for axis in AXES[:dim])}\n"
            + marking("x < 1 && y < 0.7*(1 + (cell_size > 0.3)) && z < 1", steps=2)
            + section("field u", element="q3")
            + section("equation", plugin="poisson", unknown="u", source=f"div(grad({exact})) + u - ({exact})")
            + squared_error("error", f"u - ({exact})"))
    plain = run(grid_of_blocks((2,) * dim, [symmetries(dim)[0]] * 2**dim, 0) + rest)
    turned = run(turned_blocks(random.Random(seed), dim) + rest)
    assert turned.column("unknowns") == plain.column("unknowns") and len(plain.trace) == 3
    assert_close(turned["error"], plain["error"], 1e-8)
    assert plain["error"] < 1e-2
