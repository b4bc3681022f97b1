"""What adaptation must keep of discontinuous fields and of states at points; and stress without motion."""
import math

from harness import assert_close, cases, run, warns
from pieces import box, section

STEEL = {"displacement": "u", "young": 200e3, "poisson": 0.3}
DISPLACEMENT = section("field u", element="q2", components=2)


@cases(("dp0", "no"), ("dp1", "no"), ("dq2", "no"), ("dp1", "yes"))
def test_joining_cells_keeps_the_mass_of(element, simplices):
    result = run(box(2, 6, periodic="left right, bottom top", simplices=simplices)
                 + section("field u", element=element, initial="exp(-40*((x - 0.5)^2 + (y - 0.5)^2))")
                 + section("equation", plugin="upwind", unknown="u", wind="1, 0.5")
                 + section("time", plugin="sdirk2", step=0.05, end=0.4)
                 + section("adapt", flux="u", max_error=3e-3, min_error=1e-3, max_level=2, first_steps=2)
                 + section("quantity mass", integral="u"))
    cells = [row["cells"] for row in result.trace]
    assert any(later < earlier for earlier, later in zip(cells, cells[1:]))
    assert_close(result["mass"], result.trace[0]["mass"], 1e-10)


def unloaded(simplices="no"):
    return (box(2, 4, simplices=simplices) + DISPLACEMENT
            + section("equation", plugin="small-strain", material="j2-plasticity", **{"yield": 250}, **STEEL)
            + "accumulated_strain = x\n" + section("dirichlet", on="boundary", u=0)
            + section("time", step=1, end=12))


@cases("no", "yes")
def test_a_state_does_not_drift_as_cells_are_split_and_joined(simplices):
    result = run(unloaded(simplices)
                 + section("adapt", flux="1 + if(fmod(t, 2) > 0.5, sin(30*x), 0)", max_error=1e-3,
                           max_level=1)
                 + section("quantity mean", integral="accumulated_strain")
                 + section("quantity inner", value="accumulated_strain", at="0.45, 0.4"))
    assert len({row["cells"] for row in result.trace[2:]}) > 1
    assert_close(result["mean"], 0.5, 5e-3)  # the limiter flattens it at the walls
    assert_close(result["inner"], 0.45, 1e-3)


def test_a_state_on_a_moving_mesh_gets_a_warning():
    warns(unloaded() + section("motion", plugin="algebraic", position="x + 0.01*t*sin(pi*x), y"),
          saying="at points that move with the mesh")


def test_a_heated_block_that_is_held_does_not_move():
    """Its stress is -E e / (1 - 2 nu)."""
    result = run(box(2, 3, simplices="yes") + DISPLACEMENT
                 + section("equation", plugin="linear-elasticity", thermal_strain=1e-3, **STEEL)
                 + section("dirichlet", on="boundary", u=0) + section("quantity s", integral="stress_xx"))
    assert_close(result["s"], -500, 1e-12)


def test_a_block_that_is_sheared_back_relaxes():
    """With no strain left, the stress decays as exp(-t)."""
    result = run(box(2, 3, simplices="yes") + DISPLACEMENT
                 + section("equation", plugin="small-strain", material="viscoelastic", relaxation_times=1,
                           shear_fractions=0.5, **STEEL)
                 + section("dirichlet", on="boundary", u="0.01*max(0, min(t, 2 - t))*y, 0")
                 + section("time", step=0.25, end=4) + section("quantity s", integral="stress_xy"))
    assert len(result.trace) == 17
    assert_close(result["s"] / result.trace[8]["s"], math.exp(-2), 1e-9)
