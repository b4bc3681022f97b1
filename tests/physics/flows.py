"""The Navier-Stokes equations: orders, outputs, tractions and adaptivity, on both pairs of elements."""
import itertools
import math

from harness import SOURCE, assert_close, assert_jacobian_agrees, assert_order, cases, run
from pieces import AXES, box, corner, marking, mesh_of, norms, refined, section, squared_error

PRESSURES = ("q1", "dp1")

# Without divergence.
VELOCITY = {2: ["sin(1.3*x + 0.2)*cos(1.3*y)", "0.4*x^2 - cos(1.3*x + 0.2)*sin(1.3*y)"],
            3: ["sin(1.3*x + 0.2)*cos(1.3*y) + sin(z)", "0.4*x^2 - cos(1.3*x + 0.2)*sin(1.3*y)",
                "cos(x - y)"]}
PRESSURE = "cos(1.1*x + 0.7*y - z)"


def fields(pressure, components, velocity="q2", **keys):
    return (section("field u", element=velocity, components=components, **keys)
            + section("field p", element=pressure))


def manufactured(dim, kind, pressure, velocity="q2"):
    """Unsteady, but linear in time. The right side has the exact traction, and the rest the velocity."""
    parts = [f"(1 + t)*({part})" for part in VELOCITY[dim]]
    exact = f"({', '.join(parts)})"
    inertia = ", ".join(f"1.7*dt({part}) + 2.5*dot({exact}, grad({part}))" for part in parts)
    force = f"({inertia}) - div(grad({exact})) + grad({PRESSURE})"
    traction = ", ".join(f"dot(grad({part}) + d{axis}({exact}), normal)" for part, axis in zip(parts, AXES))
    walls = "left, bottom, top" + (", back, front" if dim == 3 else "")
    return (mesh_of(kind, dim) + fields(pressure, dim, velocity, initial=exact)
            + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=2.5, re_st=1.7,
                      body_force=force)
            + section("equation outlet", plugin="traction", unknown="u", on="right", traction=traction,
                      pressure=PRESSURE)
            + section("dirichlet", on=walls, u=exact) + section("time", step=0.5, end=0.5, start="exact")
            + squared_error("velocity_error", f"u - {exact}")
            + squared_error("pressure_error", f"p - {PRESSURE}"))


@cases(*itertools.product((2, 3), ("curved", "hanging"), PRESSURES))
def test_order_in_dimension(dim, kind, pressure):
    runs = refined(manufactured(dim, kind, pressure), *((0, 1) if dim == 3 else (1, 2)))
    assert_order(norms(runs, "velocity_error"), 3)
    assert_order(norms(runs, "pressure_error"), 2)


@cases(("q3", "q2", 4), ("q2", "dp0", 2))
def test_order_of_other_stable_pairs(velocity, pressure, order):
    runs = refined(manufactured(2, "hanging", pressure, velocity), 2, 3)
    assert_order(norms(runs, "velocity_error"), order)
    assert_order(norms(runs, "pressure_error"), order - 1)


def kovasznay(pressure):
    """Kovasznay's (1948) wake at Re = 40, which needs no force."""
    exact = "(1 - exp(k*x)*cos(2*pi*y), k/(2*pi)*exp(k*x)*sin(2*pi*y))"
    return (section("parameters", k="20 - sqrt(400 + 4*pi^2)") + box(2, 4) + fields(pressure, 2)
            + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=40)
            + section("dirichlet walls", on="boundary", u=exact) + section("dirichlet gauge", at="0, 0", p=0)
            + squared_error("error", f"u - {exact}")
            + section("quantity rise", value="p(1, 0.4) - p(0, 0.4)"))


@cases(*PRESSURES)
def test_kovasznay_flow_with(pressure):
    runs = refined(kovasznay(pressure), 1, 2)
    assert_order(norms(runs, "error"), 3)
    assert_close(runs[-1]["rise"], 20 * (1 - math.exp(2 * (20 - math.sqrt(400 + 4 * math.pi**2)))), 5e-3)


@cases(*itertools.product(PRESSURES, ("z2", "kelly")))
def test_adaptive_flow_into_a_corner_layer_with(pressure, estimator):
    """A vortex round a point just outside the square. Adapting beats an even mesh of twice the size."""
    exact = "(y + 0.1, -x - 0.1)/((x + 0.1)^2 + (y + 0.1)^2)"
    problem = (kovasznay(pressure) + squared_error("slope_error", f"grad(u - {exact})"))
    settings = [f"dirichlet/walls/u={exact}", "equation/re=0.5", "dirichlet/gauge/at=1, 1"]
    adapted = run(problem + section("adapt", plugin=estimator, max_error=1e-3, steps=6), *settings)
    even = run(problem, "mesh/refine=2", *settings)
    assert adapted.summary["unknowns"] < even.summary["unknowns"] / 2
    assert adapted["slope_error"] < even["slope_error"] / 2


def axisymmetric(pressure):
    """u = (-r cos z, 2 sin z, r^3 exp z) (1 + t) and p = r^2 sin z, with the force by hand from the equations
    in cylindrical coordinates (Batchelor, appendix 2)."""
    exact = "(1 + t)*(-x*cos(y), 2*sin(y), x^3*exp(y))"
    inertia = "(x*cos(y)^2 + 2*x*sin(y)^2 - x^5*exp(2*y), 4*sin(y)*cos(y), x^3*exp(y)*(2*sin(y) - 4*cos(y)))"
    viscous = "(x*cos(y), -2*sin(y), (8*x + x^3)*exp(y))"
    force = (f"1.7*{exact}/(1 + t) + 2.5*(1 + t)^2*{inertia} - (1 + t)*{viscous}"
             " + (2*x*sin(y), x^2*cos(y), 0)")
    return (box(2) + marking(corner(2)) + fields(pressure, 3, initial=exact)
            + section("equation", plugin="axisymmetric-navier-stokes", velocity="u", pressure="p", re=2.5,
                      re_st=1.7, body_force=force)
            + section("equation outlet", plugin="traction", unknown="u", on="top", axisymmetric="yes",
                      traction="(1 + t)*(x*sin(y), 4*cos(y), x^3*exp(y))", pressure="x^2*sin(y)")
            + section("dirichlet axis", on="left", u_x=0, u_z=0)
            + section("dirichlet walls", on="right, bottom", u=exact)
            + section("time", step=0.5, end=0.5, start="exact")
            + squared_error("velocity_error", f"sqrt(x)*(u - {exact})")
            + squared_error("pressure_error", "sqrt(x)*(p - x^2*sin(y))"))


@cases(*PRESSURES)
def test_axisymmetric_order_with(pressure):
    runs = refined(axisymmetric(pressure), 1, 2)
    assert_order(norms(runs, "velocity_error"), 3)
    assert_order(norms(runs, "pressure_error"), 2)


def test_axisymmetric_outputs():
    """At t = 0.5, from the solution above. On the axis u_r / r is -1.5 cos z."""
    r, z = 0.7, 0.6
    expected = {"vorticity_x": -1.5 * r**3 * math.exp(z), "vorticity_y": 6 * r**2 * math.exp(z),
                "vorticity_z": 1.5 * r * math.sin(z), "stress_xz": 3 * r**2 * math.exp(z),
                "stress_zz": -3 * math.cos(z) - r**2 * math.sin(z)}
    problem = axisymmetric("q1") + section("quantity on_axis", value="strain_rate_zz", at=f"0, {z}")
    problem += section("quantity torque", integral="x^2*traction_z", on="right")
    for name in expected:
        problem += section(f"quantity the_{name}0", value=name, at=f"{r}, {z}")
    result = run(problem, "mesh/refine=3")
    for name, value in expected.items():
        assert_close(result[f"the_{name}0"], value, 3e-3)
    assert_close(result["on_axis"], -1.5 * math.cos(z), 3e-3)
    assert_close(result["torque"], 3 * (math.e - 1), 3e-3)


@cases(*itertools.product((2, 3), PRESSURES))
def test_outputs_of_a_channel_driven_by_traction_in_dimension(dim, pressure):
    """Poiseuille flow, u = 3 y (1 - y) and p = 6 (1 - x): each wall holds back half of the push."""
    problem = (box(dim) + marking(corner(dim)) + fields(pressure, dim)
               + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=7)
               + section("equation inlet", plugin="traction", unknown="u", on="left", pressure=6)
               + section("dirichlet ends", on="left, right", u_y=0)
               + (section("dirichlet sides", on="back, front", u_z=0) if dim == 3 else "")
               + section("dirichlet walls", on="bottom, top", u=0))
    expected = {("u_x", "right"): 0.5, ("traction_x", "top"): -3, ("traction_x", "bottom"): -3,
                ("traction_y", "bottom"): 3, ("traction_x", "left"): 6, ("stress_xx", None): -3,
                ("stress_xy*y", None): -0.5, ("stress_yx*y", None): -0.5, ("vorticity_z*y", None): 0.5}
    for k, (formula, part) in enumerate(expected):
        problem += section(f"quantity q{k}", integral=formula, **({"on": part} if part else {}))
    result = run(problem + section("quantity held", reaction="u_x", on="top"))
    for k, value in enumerate(expected.values()):
        assert_close(result[f"q{k}"], value, 1e-10)
    assert_close(result["held"], -3, 1e-10)


def test_vorticity_of_a_rigid_rotation_is_twice_its_rate():
    problem = (box(3) + fields("q1", 3)
               + section("equation", plugin="navier-stokes", velocity="u", pressure="p")
               + section("dirichlet walls", on="boundary", u="2*z - 3*y, 3*x - 0.5*z, 0.5*y - 2*x")
               + section("dirichlet gauge", at="0, 0, 0", p=0)
               + squared_error("error", "vorticity - (1, 4, 6)") + squared_error("stresses", "stress"))
    result = run(problem)
    assert result["error"] < 1e-24 and result["stresses"] < 1e-22


@cases(*PRESSURES)
def test_formulas_couple_two_equations_with_an_exact_jacobian_with(pressure):
    settings = ["n=3", f"field/p/element={pressure}", "equation/fluid/re=1 + T^2",
                "equation/heat/source=-dot(strain_rate, strain_rate)/1e3", "equation/heat/supg=yes"]
    assert_jacobian_agrees("convection.ini", *settings)
    assert max(run("convection.ini", *settings, "Ra=1e3").column("newton")) <= 6


def test_navier_stokes_is_short():
    assert len((SOURCE / "plugins" / "equations" / "navier-stokes.c").read_text().splitlines()) < 80
