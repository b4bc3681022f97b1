"""Oldroyd-B fluids, and many species in one field."""
import math

from harness import assert_close, assert_order, cases, fails, run, run_unwarned
from pieces import box, section, squared_error


def polymer(dim, velocity, cells=1, **mesh):
    """The solvent's viscosity is 0.5, the polymer's 2, and the relaxation time 0.4."""
    return (box(dim, cells, **mesh) + section("field u", element="q2", components=dim, initial=velocity)
            + section("field p", element="dp0") + section("field tau", element="q2", matrix="symmetric")
            + section("equation", plugin="oldroyd-b", velocity="u", pressure="p", polymer_stress="tau",
                      solvent=0.5,
                      polymer=2, relaxation=0.4)
            + section("dirichlet", on="boundary", u=velocity)
            + section("dirichlet level", at=", ".join(["0.1"] * dim), p=0))


@cases((2, "y, 0", "xy"), (3, "z, 0, 0", "xz"))
def test_start_up_of_shear(dim, velocity, entry):
    result = run_unwarned(polymer(dim, velocity) + section("time", plugin="sdirk4", step=0.1, end=0.4)
                          + section("quantity shear", integral=f"tau_{entry}")
                          + section("quantity normal", integral="tau_xx"))
    assert_close(result["shear"], 2 * (1 - math.exp(-1)), 1e-5)
    assert_close(result["normal"], 2 * 2 * 0.4 * (1 - 2 * math.exp(-1)), 1e-4)


def test_uniaxial_extension_about_an_axis():
    """At the rate e, tau is 4 e/(1 - 0.8 e) along the axis, and -2 e/(1 + 0.4 e) round it."""
    problem = polymer(2, "-0.45*x, 0.9*y", coordinates="axisymmetric").replace("on = boundary",
                                                                               "on = right, top, bottom")
    result = run(problem + section("quantity along", value="tau_yy", at="0.5, 0.5")
                 + section("quantity hoop", value="tau_zz", at="0.5, 0.5"))
    assert_close(result["along"], 3.6 / 0.28, 1e-8)
    assert_close(result["hoop"], -1.8 / 1.36, 1e-8)


@cases("no", "yes")
def test_a_stress_that_enters_relaxes_downstream_with_stabilise(stabilise):
    """In a uniform stream tau_yy = exp(-x/relaxation), which exerts no force."""
    problem = (polymer(2, "1, 0") + section("dirichlet inlet", on="left", tau="0, 0, 0, 1")
               + squared_error("error", "tau_yy - exp(-x/0.4)"))
    runs = [run(problem, f"mesh/cells={n}, 1", f"equation/stabilise={stabilise}") for n in (8, 16)]
    assert_order([math.sqrt(result["error"]) for result in runs], 2.6 if stabilise == "yes" else 2)


@cases((1, 2), (9, 10), (10, 10), (30, 25))
def test_a_chain_of(count, rate):
    exact = rate**(count - 1) / math.factorial(count - 1) * math.exp(-rate) * (1
                                                                               + math.exp(-0.2 * math.pi**2))
    assert_close(run_unwarned("chain.ini", f"N={count}", f"k={rate}", "D=0.2")["last"], exact, 1e-3)


def test_a_reaction_of_second_order_in_a_stream():
    """A + B -> C with no diffusion gives a = 1/(1 + x)."""
    problem = (box(1, 32) + section("field c", element="q2", components=3, initial="1, 1, 0")
               + section("equation", plugin="species", count=3, unknown="c", wind=1, diffusivities="0, 0, 0",
                         production="-c_1*c_2, -c_1*c_2, c_1*c_2")
               + section("dirichlet", on="left", c="1, 1, 0") + section("quantity made", value="c_3", at=1))
    assert_close(run(problem)["made"], 0.5, 1e-4)
    fails(2, problem, "equation/count=4", saying="4")
    fails(2, problem, "equation/count=0", saying="from 1 to")
