"""Triangles and tetrahedra: the elements' orders, every C0 equation, adaptation, and regions."""
import math

from harness import assert_close, assert_jacobian_agrees, assert_order, cases, long, run
from meshing import SHAPES, poisson, quantities, two_blocks

MESH = "[mesh]\nplugin = gmsh\nfile = mesh.msh\n"
SIMPLICES = ("triangle", "tetrahedron")


def errors(problem, levels):
    return [math.sqrt(run(problem, f"mesh/refine={level}")["error2"]) for level in levels]


def field(name, element, *keys):
    return "\n".join([f"[field {name}]", f"element = {element}", *keys, ""])


def section(heading, **keys):
    return f"[{heading}]\n" + "".join(f"{key.replace('_', '-')} = {text}\n" for key, text in keys.items())


def fixed(on="boundary", **values):
    return f"[dirichlet on {on.replace(',', '')}]\non = {on}\n" + "".join(f"{k} = {v}\n"
                                                                          for k, v in values.items())


def squared_error(difference):
    return quantities(error2=f"integral = ({difference})^2; quadrature = 6")


def smooth(shape):
    """A function, and its Laplacian."""
    return ("exp(x)*sin(2*y)", "-3*exp(x)*sin(2*y)") if shape == "triangle" else \
        ("exp(x - z)*sin(y)", "exp(x - z)*sin(y)")


@cases(("triangle", "p1", 2, (2, 3)), ("triangle", "p2", 3, (2, 3)),
       ("tetrahedron", "p1", 2, (1, 2)), ("tetrahedron", "p2", 3, (0, 1)))
def test_order_of_continuous(shape, element, order, levels):
    two_blocks(shape)
    exact, source = smooth(shape)
    assert_order(errors(poisson(element, source, value=exact) + squared_error(f"u - {exact}"), levels), order,
                 0.3)


@cases(*[(shape, element, order) for shape in SIMPLICES for element, order in (("dp0", 1), ("dp1", 2))])
def test_order_of_discontinuous(shape, element, order):
    """The projection of a smooth function."""
    two_blocks(shape)
    exact, _ = smooth(shape)
    problem = (MESH + field("u", element) + squared_error(f"u - {exact}")
               + section("equation", plugin="weak-form", integrand=f"(u - {exact})*test(u)"))
    assert_order(errors(problem, (0, 1) if shape == "tetrahedron" else (1, 2)), order)


def scalar_problems(dim):
    """Each has the solution q (1 + t) or q (1 + t^2), with q quadratic, which p2 and the stepper hold."""
    q = "(x^2 + x*y)" if dim == 2 else "(x^2 + x*y + y*z)"
    wind, along_wind = ", ".join(["2", *["0"] * (dim - 1)]), "2*(2*x + y)"
    return {"unsteady-heat": (f"{q}*(1 + t)", "bdf2",
                              dict(capacity=3, conductivity=5, source=f"10*(1 + t) - 3*{q}")),
            "advection-diffusion": (f"{q}*(1 + t)", "bdf2", dict(
                pe=3, wind=wind, supg="yes", source=f"(2 - 3*{along_wind})*(1 + t) - 3*{q}")),
            "linear-wave": (f"{q}*(1 + t^2)", "newmark", dict(speed=3, source=f"18*(1 + t^2) - 2*{q}"))}


@cases(*[(plugin, shape) for plugin in scalar_problems(2) for shape in SIMPLICES])
def test_scalar_equation(plugin, shape):
    two_blocks(shape)
    exact, stepper, keys = scalar_problems(SHAPES[shape][0])[plugin]
    problem = (MESH + field("u", "p2", f"initial = {exact}")
               + section("equation", plugin=plugin, unknown="u", **keys)
               + fixed(u=exact) + section("time", plugin=stepper, step=0.1, end=0.3, start="exact")
               + squared_error(f"u - {exact}"))
    assert run(problem)["error2"] < 1e-14


@cases(*SIMPLICES)
def test_flux(shape):
    two_blocks(shape)
    problem = (poisson("p2", 2, fixed="left")
               + section("equation end", plugin="flux", on="right", unknown="u", flux=5)
               + squared_error("u - x^2 - 3*x"))
    assert run(problem)["error2"] < 1e-20


@cases(*SIMPLICES)
def test_navier_stokes(shape):
    """u = (y^2, x^2), p = x + y, with the body force that they need."""
    two_blocks(shape)
    dim = SHAPES[shape][0]
    rest = ", 0" * (dim - 2)
    problem = (MESH + field("u", "p2", f"components = {dim}") + field("p", "p1")
               + section("equation", plugin="navier-stokes", velocity="u", pressure="p", re=7,
                         body_force=f"14*x^2*y - 1, 14*x*y^2 - 1{rest}")
               + fixed(u=f"y^2, x^2{rest}") + section("dirichlet gauge", at=f"0, 0{rest}", p=0)
               + quantities(error2="integral = (u_x - y^2)^2 + (u_y - x^2)^2 + (p - x - y)^2"))
    assert run(problem)["error2"] < 1e-16


def test_p2_with_dp0_conserves_mass_and_converges():
    two_blocks("triangle")
    problem = (MESH + field("u", "p2", "components = 2") + field("p", "dp0")
               + section("equation", plugin="navier-stokes", velocity="u", pressure="p", body_force="-1, -1")
               + fixed(u="y^2, x^2") + section("dirichlet gauge", at="0.1, 0.1", p=0)
               + quantities(error2="integral = (u_x - y^2)^2 + (u_y - x^2)^2",
                            made="integral = div(u); on = west"))
    assert_order(errors(problem, (2, 3)), 2, 0.3)
    assert abs(run(problem)["made"]) < 1e-12


def test_axisymmetric_navier_stokes():
    """Poiseuille flow in a pipe that turns: w = 1 - r^2, v = r, p = re r^2 / 2 - 4 z."""
    two_blocks("triangle")
    problem = (MESH + field("u", "p2", "components = 3") + field("p", "p2") + fixed(u="0, 1 - x^2, x")
               + section("equation", plugin="axisymmetric-navier-stokes", velocity="u", pressure="p", re=3,
                         body_force="-3*x, 0, 0")
               + section("dirichlet gauge", at="0, 0", p=0)
               + quantities(error2="integral = u_x^2 + (u_y - 1 + x^2)^2 + (u_z - x)^2 + (p + 4*y)^2"))
    assert run(problem, "field/p/element=p1")["error2"] < 1e-16


@cases(*[(plugin, shape) for plugin in ("pvd", "pvd-with-pressure") for shape in SIMPLICES])
def test_solid_under_traction(plugin, shape):
    """With Poisson's ratio 0, a Saint Venant-Kirchhoff bar stretched by s bears E s (s^2 - 1) / 2."""
    two_blocks(shape)
    dim = SHAPES[shape][0]
    rest = ", 0" * (dim - 1)
    pressure = dict(pressure="p") if plugin == "pvd-with-pressure" else {}
    problem = (MESH + field("u", "p2", f"components = {dim}") + (field("p", "p1") if pressure else "")
               + section("equation solid", plugin=plugin, displacement="u", material="st-venant-kirchhoff",
                         young=2, poisson=0, **pressure)
               + section("equation pull", plugin="traction", on="right", unknown="u",
                         traction=f"1.2*0.44{rest}")
               + fixed("left", u=f"0{rest}") + squared_error("u_x - 0.2*x"))
    assert run(problem)["error2"] < 1e-16
    assert_jacobian_agrees(problem)


def test_free_surface():
    """A ripple of wavenumber pi on a layer of depth 1 in Stokes flow decays at a known rate, here with
    q = pi: (pi/2) (sinh q cosh q - q) / (cosh^2 q + q^2)."""
    two_blocks("triangle", after='Physical Curve("floor") = {1, 2}; Physical Curve("top") = {4, 5};')
    result = run(MESH + "refine = 2\n" + field("h", "p2", "on = top", "initial = 1e-4*cos(pi*x)")
                 + section("motion", plugin="spine", height="1 + h(x, 1)")
                 + field("u", "p2", "components = 2") + field("p", "p1")
                 + section("equation fluid", plugin="navier-stokes", velocity="u", pressure="p")
                 + section("equation surface", plugin="free-surface", on="top", velocity="u", height="h")
                 + fixed("left, right", u_x=0) + fixed("floor", u="0, 0")
                 + section("time", step=0.02, end=0.3)
                 + quantities(amplitude="value = h(0, 1) - h(1, 1)"))
    before, last = result.column("amplitude")[-2:]
    q = math.pi
    assert_close(math.log(before / last) / 0.02,
                 q/2 * (math.sinh(q)*math.cosh(q) - q) / (math.cosh(q)**2 + q*q), 5e-3)


@cases(*SHAPES)
def test_regions_with_their_own_coefficients_and_equations(shape):
    """Conductivities 1 and 6 in series: the flux is 1 / (0.4/1 + 0.6/6) = 2."""
    two_blocks(shape)
    problem = (MESH + field("u", "q1" if SHAPES[shape][1] else "p1")
               + section("equation west", plugin="poisson", on="west", unknown="u")
               + section("equation east", plugin="unsteady-heat", on="east", unknown="u", conductivity=6)
               + fixed("left", u=0) + fixed("right", u=1)
               + quantities(flux="reaction = u; on = right", joint="integral = u; on = joint"))
    result = run(problem)
    assert_close(result["flux"], 2, 1e-10)
    assert_close(result["joint"], 0.8, 1e-10)


@cases(*SIMPLICES)
def test_a_field_on_one_region_driven_from_the_other(shape):
    """u = x everywhere; v'' = u in the east alone, with v = 0 at the joint and no flux at the right."""
    two_blocks(shape)
    problem = (poisson("p1", value="x") + field("v", "p2", "on = east")
               + section("equation east", plugin="poisson", on="east", unknown="v", source="u")
               + fixed("joint", v=0) + quantities(end="integral = v; on = right"))
    assert_close(run(problem, "mesh/refine=1")["end"], (1 - 0.4**3)/6 - 0.3, 1e-4)


def roving_spot(shape, element, estimator, level):
    """Cells are split round a spot that crosses the mesh and leaves it. All the while the solution is a
    polynomial that the element holds, so any fault in hanging nodes or in moving the history shows."""
    exact = "(x + 2*y + 3*z)" if element == "p1" else "(x^2 - y^2 + x*y + x*z)"
    exact = exact.replace("z", "z" if shape == "tetrahedron" else "y")
    return (MESH + field("u", element, f"initial = {exact}*(1 + t)") + fixed(u=f"{exact}*(1 + t)")
            + section("equation", plugin="unsteady-heat", unknown="u", source=f"-{exact}")
            + section("time", step=0.25, end=3, start="exact") + squared_error(f"u - {exact}*(1 + t)")
            + section("adapt", plugin=estimator, max_error=1e-3, min_error=2e-4, max_level=level, steps=1,
                      flux="1 + if(t < 1.1, 1, 0)*exp(-150*((x - t)^2 + (y - 0.2)^2))"))


def assert_refines_and_coarsens(*arguments):
    two_blocks(arguments[0])
    result = run(roving_spot(*arguments))
    cells = result.column("cells")
    assert max(cells) > 2 * cells[-1] and cells[-1] == cells[-2] == min(cells), cells
    assert max(result.column("error2")) < 1e-16


@cases(("triangle", "p1", "z2", 3), ("triangle", "p2", "z2", 3),
       ("tetrahedron", "p1", "z2", 2), ("tetrahedron", "p2", "z2", 1))
def test_refining_and_coarsening(*arguments):
    assert_refines_and_coarsens(*arguments)


@long
def test_refining_and_coarsening_p2_tetrahedra_twice():
    assert_refines_and_coarsens("tetrahedron", "p2", "z2", 2)


@cases("z2", "kelly")
def test_adapting_to_a_singularity_beats_refining_everywhere(estimator):
    """Imag(sqrt(z)) is harmonic, and its gradient is infinite at the origin."""
    two_blocks("triangle")
    exact = "sqrt((sqrt(x^2 + y^2) - x)/2)"
    problem = poisson("p2", value=exact) + squared_error(f"u - {exact}")
    uniform = run(problem, "mesh/refine=3")
    adapted = run(problem + section("adapt", plugin=estimator, max_error=3e-3, steps=8))
    assert adapted.summary["unknowns"] < uniform.summary["unknowns"] / 2
    assert adapted["error2"] < uniform["error2"]
