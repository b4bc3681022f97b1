"""pvd and pvd-with-pressure against manufactured solutions and closed forms."""
import math
from itertools import product
from pathlib import Path

import elasticity
from elasticity import KEYS, combine, contract, dot
from harness import assert_close, assert_order, cases, fails, long, run
from measures import assert_jacobian_agrees_at_end

SPHERE = Path(__file__).with_name("sphere.ini")

# How the pressure is treated: its element, and whether the solid is exactly incompressible.
FORMS = {"pvd": (None, False), "q1": ("q1", False), "dp1": ("dp1", False),
         "q1 incompressible": ("q1", True), "dp1 incompressible": ("dp1", True)}

# Displacements that change the volume, and that keep it since they are one shear after another.
# Their strains reach 30 to 50 percent.
SWELLING = {2: ["0.1*sin(x + 2*y)", "0.1*exp(x*y) - 0.2*x"],
            3: ["0.1*sin(x + 2*y)", "0.1*exp(z*y) - 0.2*x", "0.1*cos(2*x - z)"]}
SHEARING = {2: ["0.2*sin(2*y)", "0.1*exp(x + 0.2*sin(2*y))"],
            3: ["0.2*sin(2*y - z)", "0.1*exp(z)", "0.2*cos(x + 0.2*sin(2*y - z))"]}


def block(dim, material, form):
    """The unit square or cube of a material, with no conditions yet."""
    element, incompressible = FORMS[form]
    pressure = f"pressure = p\nincompressible = {int(incompressible)}\n[field p]\nelement = {element}"
    return f"""
[mesh]
plugin = box
cells = {", ".join(["n"] * dim)}
[field u]
element = q2
components = {dim}
[equation solid]
plugin = {"pvd-with-pressure" if element else "pvd"}
displacement = u
material = {material}
{KEYS[material]}
{pressure if element else ""}
"""


def manufactured(material, form, exact, acceleration=None):
    """A problem whose displacement is `exact`: held on the left, under a dead load on the top and under
    loads that follow the other sides."""
    dim = len(exact)
    f = elasticity.deformation_gradient(exact)
    cofactors = elasticity.cofactors(f)
    stress = elasticity.nominal_stress(material, f)
    if FORMS[form][1]:
        stress = combine((1, stress), ("-0.1*x" if acceleration else "-0.1*cos(x + y)", cofactors))
    normal = ["nx", "ny", "nz"][:dim]
    force = [f"1.7*({acceleration[i] if acceleration else 0}) - div({', '.join(stress[i][:dim])})"
             for i in range(dim)]
    dead = f"({', '.join(dot(row, normal) for row in stress[:dim])})"
    area = f"({', '.join(dot(row, normal) for row in cofactors[:dim])})"
    pressure_error = f"(p + ({contract(stress, f, dim)})/{dim})^2" if FORMS[form][0] else "0"
    text = block(dim, material, form).replace("material =", f"body-force = {', '.join(force)}\nmaterial =")
    return text.replace("element = q2", f"element = q2\ninitial = {', '.join(exact)}") + f"""
[parameters]
n = 2
[dirichlet]
on = left
u = {", ".join(exact)}
[equation dead]
plugin = traction
on = top
unknown = u
traction = {dead}
[equation follower]
plugin = traction
on = right, bottom{", back, front" if dim == 3 else ""}
unknown = u
follow = yes
pressure = 0.07
traction = ({dead} + 0.07*{area}) / norm({area})
[quantity error2]
integral = norm(grad(u - ({", ".join(exact)})))^2
quadrature = 7
[quantity pressure_error2]
integral = {pressure_error}
"""


def assert_converges(dim, material, form, counts):
    problem = manufactured(material, form, (SHEARING if FORMS[form][1] else SWELLING)[dim])
    results = [run(problem, f"n={n}") for n in counts]
    assert_order([math.sqrt(result["error2"]) for result in results], 2)
    if FORMS[form][0]:
        assert_order([math.sqrt(result["pressure_error2"]) for result in results], 2)


@cases(*product(KEYS, FORMS))
def test_plane_manufactured_solution_converges(material, form):
    assert_converges(2, material, form, (4, 8))


@cases(("hookean", "pvd"), ("mooney-rivlin", "dp1 incompressible"))
def test_manufactured_solution_converges_in_space(material, form):
    assert_converges(3, material, form, (2, 4))


@long
@cases(*product(KEYS, FORMS))
def test_every_manufactured_solution_converges_in_space(material, form):
    assert_converges(3, material, form, (2, 4))


def test_triangles_keep_the_order():
    problem = manufactured("mooney-rivlin", "q1 incompressible", SHEARING[2])
    triangles = ["mesh/simplices=yes", "field/u/element=p2", "field/p/element=p1"]
    assert_order([math.sqrt(run(problem, *triangles, f"n={n}")["error2"]) for n in (4, 8)], 2)


@cases(("hookean", "pvd"), ("st-venant-kirchhoff", "q1"), ("mooney-rivlin", "dp1 incompressible"))
def test_hanging_nodes_keep_the_order(material, form):
    problem = manufactured(material, form, (SHEARING if FORMS[form][1] else SWELLING)[2])
    corner = ["adapt/flux=max(0.5 - x, 0)^3*max(0.5 - y, 0)^3", "adapt/max-error=1e-7", "adapt/min-error=0"]
    results = [run(problem, f"n={n}", *corner) for n in (8, 16)]
    assert 64 < results[0].summary["cells"] < 256
    assert_order([math.sqrt(result["error2"]) for result in results], 2)


@cases(("pvd", "newmark", 2), ("pvd", "bdf2", 2), ("q1", "newmark", 3), ("dp1 incompressible", "bdf2", 2))
def test_inertia_is_of_second_order_in_time(form, stepper, dim):
    """The shear is linear in space, so that the stepper alone errs."""
    rest = ["0"] * (dim - 2)
    problem = manufactured("neo-hookean", form, ["0.1*sin(2*t)", "0.3*x*sin(t)", *rest],
                           ["-0.4*sin(2*t)", "-0.3*x*sin(t)", *rest])
    timing = [f"time/plugin={stepper}", "time/end=1", "time/start=exact", "equation/solid/density=1.7"]
    errors = [math.sqrt(run(problem, *timing, f"time/step=1/{steps}")["error2"]) for steps in (20, 40)]
    assert_order(errors, 2)


@cases(*product((2, 3), KEYS))
def test_reported_stress_is_cauchys(dim, material):
    exact = ["0.3*x + 0.2*y", "-0.1*y + 0.15*x", "0.1*z - 0.2*x + 0.1*y"][:dim]
    f = elasticity.deformation_gradient(exact)
    nominal = elasticity.nominal_stress(material, f)
    misses = [f"abs(stress_{'xyz'[i]}{'xyz'[j]} - ({dot(nominal[i], f[j])})/({elasticity.determinant(f)}))"
              for i, j in product(range(3), repeat=2)]
    result = run(manufactured(material, "pvd", exact) + f"[quantity miss]\nmax = {' + '.join(misses)}\n")
    assert result["miss"] < 1e-12


@cases(*product((2, 3), KEYS, ("pvd", "q1", "dp1 incompressible")))
def test_quarter_turn_leaves_no_stress(dim, material, form):
    """One side is turned, and the body must follow."""
    def turn(angle):
        cosine, sine = f"cos({angle})", f"sin({angle})"
        return f"({cosine} - 1)*x - {sine}*y, {sine}*x + ({cosine} - 1)*y" + ", 0" * (dim - 2)
    result = run(block(dim, material, form) + f"""
[parameters]
n = {4 - dim}
angle = 0
[dirichlet]
on = bottom
u = {turn("angle")}
[continuation]
parameter = angle
to = pi/2
step = 0.2
[quantity largest]
max = norm(stress)
[quantity miss]
max = norm(u - ({turn("pi/2")}))
""")
    assert result["largest"] < 1e-10 and result["miss"] < 1e-10, result.values


def sphere_pressure(inner, c1, c2):
    """Green and Zerna's closed form for radii 1 and 1.5: the integral of w'(s) / (s^3 - 1) between the
    stretches s of the two surfaces, w being the energy of an equal stretch in two directions."""
    def primitive(s):
        return c2 * (4 * s - 2 / s**2) - c1 * (4 / s + 1 / s**4)
    return primitive(inner) - primitive((1.5**3 + inner**3 - 1)**(1 / 3) / 1.5)


@cases("q1", "dp1")
def test_thick_mooney_rivlin_sphere_inflates_as_its_closed_form(element):
    result = run(SPHERE, f"field/p/element={element}")
    assert_close(result["radius"], 2, 1e-9)
    for row in result.trace[1:]:
        assert_close(row["P"], sphere_pressure(row["radius"], 0.3, 0.2), 1e-4)


def test_neo_hookean_sphere_bears_a_greatest_pressure():
    text = SPHERE.read_text(encoding="utf-8").replace("control = radius\nto = 2\n", "method = arc-length\n")
    result = run(text, "c2=0", "continuation/step=0.05", "continuation/stop-at-fold=yes")
    assert_close(result.summary["fold"], max(sphere_pressure(1 + i / 1e4, 0.3, 0) for i in range(10000)),
                 1e-4)


@cases("q1", "dp1")
def test_nearly_incompressible_solid_does_not_lock(element):
    """It tends to the incompressible one, by the inverse of the bulk modulus. The two discrete forms
    differ by a fiftieth of this mesh's error, which is 2 percent."""
    settings = [f"field/p/element={element}", "mesh/cells=10, 1"]
    limit = run("rubber.ini", *settings)["tip_y"]
    for bulk in (1e2, 1e4, 1e6):
        nearly = run("rubber.ini", *settings, "equation/solid/incompressible=no",
                     f"equation/solid/bulk={bulk}")
        assert_close(nearly["tip_y"], limit, 1 / bulk + 4e-4)


@cases("cantilever.ini", "rubber.ini")
def test_adapted_cantilever_tends_to_the_finely_meshed(file):
    fine = run(file, "mesh/cells=80, 8", "mesh/map=10*(x/10)^2, y", "continuation/step=0.5")
    adapted = assert_jacobian_agrees_at_end(file, "mesh/cells=10, 1", "adapt/max-error=2e-3", "adapt/steps=2")
    coarse = run(file, "mesh/cells=10, 1")
    assert abs(adapted["tip_y"] - fine["tip_y"]) < abs(coarse["tip_y"] - fine["tip_y"]) / 5
    assert adapted.summary["unknowns"] < fine.summary["unknowns"] / 2


@cases(("st-venant-kirchhoff",), ("neo-hookean",), ("mooney-rivlin", "equation/solid/c2=0.05"))
def test_materials_agree_at_small_strains(material, *settings):
    expected = run("cantilever.ini", "gravity=1e-9")["tip_y"]
    assert_close(run("cantilever.ini", "gravity=1e-9", f"equation/solid/material={material}",
                     *settings)["tip_y"],
                 expected, 1e-6)


@cases(("hookean", "poisson=0.5"), ("st-venant-kirchhoff", "poisson=0.6"), ("hookean", "young=-1"),
       ("neo-hookean", "c1=-1"), ("mooney-rivlin", "bulk=-1"))
def test_impossible_material_is_not_solved(material, setting):
    fails(1, manufactured(material, "pvd", SWELLING[2]), f"equation/solid/{setting}",
          saying="[equation solid]")


@cases(*KEYS)
def test_mirror_image_is_not_taken_for_a_solution(material):
    fails(1, manufactured(material, "pvd", ["-2*x", "0"]), saying=["[equation solid]", "inside out"])


ROLLERS = """
[parameters]
n = 1
[dirichlet base]
on = bottom
u_y = 0
[dirichlet side]
on = left
u_x = 0
[dirichlet lid]
on = top
u_y = 1e-3
[quantity force]
reaction = u_y
on = top
"""


def with_poisson(material, form, poisson, dim=2):
    """A block of Young's modulus 1 at small strains."""
    keys = f"poisson = {poisson}" + ("\nc2 = 0.05" if material == "mooney-rivlin" else "")
    return block(dim, material, form).replace(KEYS[material], keys)


@cases(*product(KEYS, ("dp1", "dp1 incompressible")))
def test_poissons_ratio_of_a_half_keeps_the_volume(material, form):
    """At the stretches l and 1 / l, the force is the difference of the two Cauchy stresses, over l."""
    stretch = 1.05
    difference = {"hookean": stretch**2 - stretch**-2,
                  "st-venant-kirchhoff": stretch**4 - stretch**2 - stretch**-4 + stretch**-2}
    result = run(with_poisson(material, form, 0.5) + ROLLERS, f"dirichlet/lid/u_y={stretch - 1}")
    assert_close(result["force"], difference.get(material, stretch**2 - stretch**-2) / 3 / stretch, 1e-9)


@cases(*KEYS)
def test_poissons_ratio_of_a_half_allows_a_modulus_that_varies(material):
    """Side by side, the fibres bear the force of their mean modulus, to first order in the strain."""
    problem = with_poisson(material, "dp1", 0.5) + ROLLERS
    result = assert_jacobian_agrees_at_end(problem, "equation/solid/young=1 + x + u_y")
    assert_close(result["force"], 1.5 * 4 / 3 * 1e-3, 3e-3)


@cases(*KEYS)
def test_poissons_ratio_of_a_half_needs_a_pressure(material):
    fails(1, with_poisson(material, "pvd", 0.5) + ROLLERS, saying="[equation solid]")


def bonded_force(dim, material, form, poisson, stretch, n):
    """The force that stretches a block between two plates. The corners' strains are singular."""
    rest = ", 0" * (dim - 2)
    return run(with_poisson(material, form, poisson, dim) + f"""
[parameters]
n = {n}
s = 0
[dirichlet base]
on = bottom
u = 0, 0{rest}
[dirichlet lid]
on = top
u = 0, s{rest}
[continuation]
parameter = s
to = {stretch - 1}
step = 0.1
[quantity force]
reaction = u_y
on = top
""")["force"]


@cases(*product((2,), KEYS, (0.3, 0.49, 0.4999)), (3, "hookean", 0.3), (3, "st-venant-kirchhoff", 0.4))
def test_mixed_form_agrees_with_pvd_at_a_large_stretch(dim, material, poisson):
    n = 8 if dim == 2 else 2
    expected = bonded_force(dim, material, "pvd", poisson, 1.5, n)
    tolerance = 1e-2 if dim == 2 else 3e-2
    for element in ("q1", "dp1"):
        assert_close(bonded_force(dim, material, element, poisson, 1.5, n), expected, tolerance)


@cases("q1", "dp1")
def test_incompressible_rubber_is_the_limit_of_pvd_at_a_large_stretch(element):
    assert_close(bonded_force(2, "neo-hookean", f"{element} incompressible", 0.5, 2.5, 8),
                 bonded_force(2, "neo-hookean", "pvd", 0.499, 2.5, 8), 3e-3)


@cases("st-venant-kirchhoff", "hookean", "neo-hookean")
def test_nearly_incompressible_solid_does_not_lock_at_large_strains(material):
    """The root is bent by about 25 percent. On the coarse mesh, pvd errs by 10 percent or more."""
    def tip(cells):
        problem = with_poisson(material, "dp1", 0.49999) + """
[parameters]
g = 0
[dirichlet]
on = left
u = 0, 0
[continuation]
parameter = g
to = 3e-3
step = 3e-4
[quantity tip]
value = u_y
at = 5, 0.5
"""
        return run(problem, "mesh/to=5, 1", f"mesh/cells={cells}", "equation/solid/body-force=0, -g")["tip"]
    assert_close(tip("10, 2"), tip("20, 4"), 2e-2)


@cases(*product(("st-venant-kirchhoff", "mooney-rivlin"), ("q1", "dp1 incompressible")))
def test_stabilised_form_has_an_exact_jacobian(material, form):
    assert_jacobian_agrees_at_end(manufactured(material, form, (SHEARING if FORMS[form][1] else SWELLING)[2]))
