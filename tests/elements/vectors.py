"""Raviart-Thomas and Nedelec elements. That of order k has h^k in the field and in its divergence or curl."""
import itertools
import math
from pathlib import Path

from cells import DIM, SECTOR, SMOOTH, assert_orders, box, corner, grid, halvings, marking, section, squared
from harness import assert_close, assert_jacobian_agrees, cases, fails, long, run, run_unwarned

VECTOR = {2: "(sin(2.3*y + x), exp(0.7*x)*cos(1.9*y))",
          3: "(sin(2.3*y + x - z), exp(0.7*x)*cos(1.9*z), cos(1.3*x + y) + z*z)"}
LINEAR = {2: "(1 + 2*x - 3*y, 0.5 + x + 4*y)", 3: "(1 + 2*x - 3*y + z, 0.5 + x + 4*y - 2*z, 3*x + y - z)"}
SHAPES = ("triangle", "quad", "tetrahedron", "brick")
ELEMENTS = ("rt1", "rt2", "nedelec1", "nedelec2")


def maxwell(exact, order, on="boundary", closed=True):
    """curl curl E + E = source. With W = grad E - grad E^T, curl curl E = -div W and curl E x n = W n."""
    spin = f"(grad({exact}) - transpose(grad({exact})))"
    own = {"plugin": "maxwell", "unknown": "E"}
    return (section("field E", element=f"nedelec{order}")
            + section("equation", wavenumber=1, permittivity=-1, source=f"{exact} - div({spin})", **own)
            + section("equation sheet", on="boundary", surface_source=f"dot({spin}, normal)", **own) * closed
            + (section("dirichlet", on=on, E=exact) if on else "")
            + squared("value", f"E - {exact}", 7) + squared("slope", f"curl(E - {exact})", 7))


def darcy(pressure, order, pinned=None, on="boundary", permeability="1 + x"):
    flux = f"(-({permeability})*grad({pressure}))"
    own = {"plugin": "darcy", "flux": "q", "pressure": "p"}
    return (section("field q", element=f"rt{order}") + section("field p", element=("dp0", "dq1")[order - 1])
            + section("equation", permeability=permeability, injection=f"div({flux})", **own)
            + section("equation outside", on=on, value=pressure, **own)
            + (section("dirichlet", on=pinned, q=flux) if pinned else "")
            + squared("value", f"q - {flux}", 7) + squared("slope", f"div(q - {flux})", 7)
            + squared("head", f"p - ({pressure})", 7))


def check_orders(kind, shape, order, level):
    dim = DIM[shape]
    pins_lose = (shape, order) == ("tetrahedron", 2)  # half an order in the curl, as the manual says
    assert_orders(halvings(kind, shape, maxwell(VECTOR[dim], order), level), value=order,
                  slope=order - 0.5 * pins_lose)
    unpinned = maxwell(VECTOR[dim], order, on=None)
    assert_orders(halvings(kind, shape, unpinned, level), value=order, slope=order)
    problem = darcy(SMOOTH[dim], order, None if kind == "unstructured" else "left, top")
    assert_orders(halvings(kind, shape, problem, level), value=order, slope=order, head=order)


KINDS = ("distorted", "unstructured", "hanging")


@cases(*itertools.product(KINDS, ("triangle", "quad"), (1, 2)), ("hanging", "mixed-plane", 2))
def test_order_in_the_plane(kind, shape, order):
    check_orders(kind, shape, order, 3 if kind == "distorted" else 2)


@long
@cases(*itertools.product(KINDS, ("tetrahedron", "brick"), (1, 2)))
def test_order_in_space(kind, shape, order):
    check_orders(kind, shape, order, 1 if (shape, order) == ("brick", 2) else 2)


@cases(*itertools.product(SHAPES, (False, True)))
def test_second_order_holds_a_linear_field_on(shape, hanging):
    dim = DIM[shape]
    mesh = grid(shape, bend=0) + marking(corner(dim)) * hanging
    assert run(mesh + maxwell(LINEAR[dim], 2))["value"] < 1e-22
    assert run(mesh + darcy("x - 2*y", 2, "left, top"))["value"] < 1e-22


@cases(*itertools.product(SHAPES, ELEMENTS))
def test_traces_do_not_jump_on(shape, element):
    """Whatever the values are, across hanging faces and periodic seams too."""
    dim = DIM[shape]
    normal_part = "dot(jump(v), normal)^2"
    lost = normal_part if element.startswith("rt") else f"dot(jump(v), jump(v)) - {normal_part}"
    problem = (grid(shape, periodic="left right, bottom top") + marking(corner(dim, 0.6))
               + section("field v", element=element)
               + section("equation", plugin="weak-form", integrand=f"dot(v - {VECTOR[dim]}, test(v))")
               + section("quantity lost", integral=lost, on="inner-faces", quadrature=4)
               + section("quantity whole", integral="dot(jump(v), jump(v))", on="inner-faces"))
    result = run(problem)
    assert abs(result["lost"]) < 1e-14 and result["whole"] > 1e-5, result.values


@cases(*itertools.product(SHAPES, ELEMENTS))
def test_initial_value_outlasts_refining_and_coarsening_on(shape, element):
    dim = DIM[shape]
    exact = LINEAR[dim] if element.endswith("2") else f"({', '.join('123'[:dim])})"
    problem = (grid(shape, bend=0) + marking("abs(x - t) < 0.4", joins=True, max_level=1)
               + section("field v", element=element, initial=exact)
               + section("equation", plugin="weak-form", integrand="dot(dt(v), test(v))")
               + section("time", step=0.5, end=1.5) + squared("value", f"v - {exact}", 3))
    result = run(problem)
    cells = result.column("cells")
    assert cells[-1] < max(cells) and max(result.column("value")) < 1e-22, result.trace


@cases("triangle", "quad")
def test_order_across_periodic_seams_on(shape):
    problem = maxwell("(sin(2*pi*(x + y)), cos(2*pi*x + 1))", 2, on=None, closed=False)
    runs = [run(grid(shape, n, periodic="left right, bottom top") + problem) for n in (8, 16)]
    assert_orders(runs, value=2, slope=2)


def test_order_across_the_seam_of_a_sector():
    swirl = maxwell("((x^2 + y^2)*(x - 2*y, y + 2*x))", 2, "left, right", closed=False)
    well = darcy("log(x^2 + y^2)", 2, "left", "right", permeability="2")
    for problem in swirl, well:
        assert_orders([run(SECTOR + problem, f"mesh/refine={n}") for n in (0, 1)], value=2, slope=2)


def test_complex_wave_in_a_lossy_medium():
    problem = (grid("triangle", 8) + section("define", k="3 + i", wave="0, exp(i*k*x)")
               + section("field E", element="nedelec2", complex="yes")
               + section("equation", plugin="weak-form",
                         integrand="curl(E)*curl(test(E)) - k^2*dot(E, test(E))")
               + section("dirichlet", on="boundary", E="wave")
               + section("quantity energy", integral="abs(E_x)^2 + abs(E_y)^2"))
    assert_close(run(problem)["energy"], (1 - math.exp(-2)) / 2, 3e-4)


@cases("rt2", "nedelec2")
def test_field_stays_still_while_the_mesh_moves_under(element):
    problem = (box(2, 2, map="x*(1 + t) + t*y, y - t*x") + section("motion", plugin="macro-element")
               + section("field v", element=element, initial=LINEAR[2])
               + section("equation", plugin="weak-form", integrand="dot(dt(v), test(v))")
               + section("time", step=0.02, end=0.2) + squared("value", f"v - {LINEAR[2]}"))
    assert_orders([run(problem, f"time/step={step}") for step in (0.02, 0.01)], value=2)


def test_eddy_currents_decay():
    settings = ("equation/permittivity=0", "equation/conductivity=8", "time/plugin=bdf2")
    assert_close(run(grid("quad", 6) + STANDING, *settings)["mode"], math.exp(-0.1 * math.pi**2), 1e-3)


def test_cavity_has_no_spurious_modes():
    """A square's squared frequencies are pi^2 (m^2 + n^2), and 0 for the gradients."""
    problem = (grid("triangle", 8) + section("field E", element="nedelec2")
               + section("dirichlet", on="boundary", E=0) + section("parameters", k2=25)
               + section("equation", plugin="maxwell", unknown="E", wavenumber="sqrt(k2)")
               + section("eigen", count=5, parameter="k2"))
    result = run(problem)
    for n, square in enumerate((1, 1, 2, 4, 4), 1):
        assert_close(result[f"critical_{n}"], math.pi**2 * square, 1e-3)


def test_cylindrical_cavity():
    """Its lowest mode is E_z = J0(2.4048 r)."""
    problem = (box(2, 6, coordinates="axisymmetric") + section("field E", element="nedelec2")
               + section("dirichlet", on="right, bottom, top", E=0) + section("parameters", k2=6)
               + section("equation", plugin="maxwell", unknown="E", wavenumber="sqrt(k2)")
               + section("eigen", count=1, parameter="k2"))
    assert_close(run(problem)["critical_1"], 2.404825557695773**2, 1e-4)


STANDING = (section("field E", element="nedelec2", initial="sin(pi*y), 0")
            + section("equation", plugin="maxwell", unknown="E") + section("dirichlet", on="boundary", E=0)
            + section("time", plugin="newmark", step=0.02, end=0.8)
            + section("quantity mode", integral="2*E_x*sin(pi*y)"))


def test_standing_wave_in_time():
    assert_close(run(grid("triangle", 6) + STANDING)["mode"], math.cos(0.8 * math.pi), 3e-3)


@cases("triangle", "tetrahedron")
def test_restart_on(shape):
    problem = grid(shape) + marking(corner(DIM[shape]), max_level=1) + STANDING
    start = f"field/E/initial=sin(pi*y), 0{', 0' * (DIM[shape] - 2)}"
    whole = run(problem, start, "time/end=0.08")
    run(problem, start, "time/end=0.04", out="half", formats="vtu")
    again = run(problem, start, "time/end=0.08", options=["--restart", "half/checkpoint.brio"], out="half")
    assert_close(again["mode"], whole["mode"], 1e-12)


def test_wave_enters_and_leaves_through_absorbing_ends():
    """A sheet with the source 2 g' on an absorbing end sends in the wave g(t - x)."""
    problem = (box(2, 1, periodic="bottom top") + section("field E", element="nedelec2")
               + section("define", **{"g(s)": "max(s, 0)^4*exp(-4*s)"})
               + section("equation", plugin="maxwell", unknown="E")
               + section("equation in", plugin="maxwell", unknown="E", on="left", admittance=1,
                         surface_source="0, 2*dt(g(t))")
               + section("equation out", plugin="maxwell", unknown="E", on="right", admittance=1)
               + section("time", plugin="newmark", step=0.02, end=2)
               + section("quantity end", integral="E_y", on="right"))
    assert_close(run(problem, "mesh/cells=12,2")["end"], math.exp(-4), 3e-3)


def test_two_ranks_agree():
    for problem in maxwell(VECTOR[3], 2), darcy(SMOOTH[3], 2, "left"):
        problem += grid("tetrahedron") + marking(corner(3, 0.6))
        assert_close(run(problem, ranks=2)["value"], run(problem)["value"], 1e-7)


@cases("rt2", "nedelec2")
def test_frame_has_the_field_of(element):
    import meshio
    problem = (grid("triangle") + section("field v", element=element)
               + section("equation", plugin="weak-form", integrand=f"dot(v - {LINEAR[2]}, test(v))"))
    run(problem, formats="vtu")
    frame = meshio.read(sorted(Path("out").glob("**/*.vtu"))[-1])
    for (x, y, _), value in zip(frame.points, frame.point_data["v"]):
        assert math.dist(value[:2], (1 + 2 * x - 3 * y, 0.5 + x + 4 * y)) < 1e-5


@cases("rt1", "nedelec2")
def test_jacobian_on_a_mesh_that_moves_with(element):
    problem = (box(2, 2, map="x*(1 + a*y), y + a*x^2", element="q2")
               + section("motion", plugin="macro-element")
               + section("unknown a", initial=0.1, residual="a - 0.1*total") + squared("total", "v", 4)
               + section("field v", element=element, initial=VECTOR[2])
               + section("dirichlet", on="top", v="x, a")
               + section("equation", plugin="weak-form", integrand="dot(v - (1, y), test(v))"
                         " + div(v)*div(test(v)) + curl(v)*curl(test(v))"))
    assert_jacobian_agrees(problem)


@cases(("darcy.ini", "field/q/element=nedelec1"), ("darcy.ini", "field/q/element=dp1 field/q/components=2"),
       ("maxwell.ini", "field/E/element=rt1"))
def test_wrong_element_is_refused_in(problem, settings):
    fails(2, problem, *settings.split(), saying=settings.split()[0].split("=")[1])


def test_refusal_on_prisms():
    fails(2, grid("prism") + maxwell(VECTOR[3], 1), saying=["nedelec1", "prisms"])


def test_layers_with_other_values():
    result = run_unwarned("darcy.ini", "K1=1e-3", "K2=0.2", "s=0.13", "L=7")
    assert_close(result["flux_squared"], (0.13 * 1e-6 + 0.87 * 0.04) / 7, 1e-10)


def test_cavity_near_resonance():
    assert_close(run_unwarned("maxwell.ini", "k=3")["energy"], (math.pi**2 - 9)**-2, 1e-3)


@cases((1.9 * math.pi, 2), (0.7 * math.pi, 0.5))
def test_corner_of(angle, radius):
    result = run_unwarned("maxwell-corner.ini", f"w={angle}", f"R={radius}")
    assert_close(result["energy"], math.pi * radius**(2 * math.pi / angle) / 2, 3e-3)
