"""The shipped equations on axisymmetric and spherical meshes, against closed forms."""
import math

from harness import assert_close, assert_jacobian_agrees, assert_order, cases, fails, run, run_unwarned

J0_ZERO = 2.404825557695773


def quantities(**values):
    """Each is the rest of a section, with | for a new line."""
    return "".join(f"[quantity {name}]\n{text}\n".replace("|", "\n") for name, text in values.items())


def box(to="1, 1", cells="4, 4", coordinates="axisymmetric", start=None):
    return (f"[mesh]\nplugin = box\nto = {to}\ncells = {cells}\ncoordinates = {coordinates}\n" +
            (f"from = {start}\n" if start else ""))


def field(name, element="q2", components=1, initial=0):
    return f"[field {name}]\nelement = {element}\ncomponents = {components}\ninitial = {initial}\n"


def equation(plugin, **keys):
    lines = "".join(f"{key.replace('_', '-')} = {value}\n" for key, value in keys.items())
    return f"[equation {plugin}]\nplugin = {plugin}\n{lines}"


def pin(on, *conditions):
    return f"[dirichlet {on.replace(', ', '-')}]\non = {on}\n" + "".join(f"{each}\n" for each in conditions)


def shell_of_spheres(inner=1, outer=2, cells="6, 8", begin="0"):
    """The region between two spheres, from a latitude up to the pole."""
    return (f"[geometry in]\nplugin = circle\nradius = {inner}\n"
            f"[geometry out]\nplugin = circle\nradius = {outer}\n"
            "[mesh]\nplugin = blocks\ncoordinates = axisymmetric\n"
            f"curve A B = in({begin}), in(pi/2)\ncurve C D = out({begin}), out(pi/2)\n"
            f"block ring = A C D B\ncells ring = {cells}\n"
            "boundary inner = A B\nboundary outer = C D\nboundary cut = A C\nboundary axis = B D\n")


def assert_all_close(result, tolerance, **expected):
    for name, value in expected.items():
        assert_close(result[name], value, tolerance)


# Scalars

@cases(("1", "4", "spherical", 6, 4 * math.pi / 3, "0"), ("1", "4", "axisymmetric", 4, math.pi, "0"),
       ("1, 2", "4, 1", "axisymmetric", 4, 2 * math.pi, "0, 1"))
def test_poisson_with_its_axis(to, cells, coordinates, source, volume, centre):
    problem = (box(to, cells, coordinates) + field("u") + equation("poisson", unknown="u", source=source) +
               pin("right", "u = 1") +
               quantities(volume="integral = 1", heat="reaction = u|on = right",
                          slope="integral = dot(grad(u), normal)|on = right",
                          centre=f"value = 1 + u|at = {centre}",
                          curved=f"value = div(grad(u))|at = {centre}"))
    assert_all_close(run_unwarned(problem), 1e-9, volume=volume, heat=source * volume, slope=source * volume,
                     centre=1, curved=source)


def test_flux_into_a_hollow_sphere():
    problem = (shell_of_spheres() + field("u") + equation("poisson", unknown="u") +
               equation("flux", unknown="u", on="inner", flux=1) + pin("outer", "u = 0") +
               quantities(pole="value = u|at = 0, 1", heat="reaction = u|on = outer"))
    assert_all_close(run_unwarned(problem), 1e-4, pole=0.5, heat=-2 * math.pi)


@cases(("spherical", "if(x == 0, 1, sin(pi*x)/(pi*x))", math.pi),
       ("axisymmetric", f"j0({J0_ZERO}*x)", J0_ZERO))
def test_first_mode_cools_and_rings(coordinates, mode, k):
    problem = (box("1", "16", coordinates) + field("u", initial=mode) + pin("right", "u = 0") +
               quantities(centre="value = u|at = 0") + "[time]\nstep = 0.001\nend = 0.2\n")
    cooled = run_unwarned(problem + equation("unsteady-heat", unknown="u"))
    assert_close(cooled["centre"], math.exp(-0.2 * k * k), 3e-4)
    rung = run_unwarned(problem + equation("linear-wave", unknown="u"), "time/plugin=newmark")
    assert_close(rung["centre"], math.cos(0.2 * k), 1e-4)


@cases("no", "yes")
def test_heated_pipe_flow_has_nusselt_number_48_over_11(stabilise):
    exact = "y + 25*(x^2 - x^4/4)"
    problem = (box(cells="12, 2") + field("u") + pin("top, bottom", f"u = {exact}") +
               equation("advection-diffusion", unknown="u", wind="0, 2*(1 - x^2)", pe=50,
                        stabilise=stabilise) +
               equation("flux", unknown="u", on="right", flux=25) +
               quantities(wall="value = u|at = 1, 0.5", mixed="integral = 2*(1 - x^2)*u/pi"))
    result = run_unwarned(problem)
    assert_close(50 / (result["wall"] - result["mixed"]), 48 / 11, 1e-4)


@cases("z2", "kelly")
def test_estimator_finds_a_layer_round_a_small_sphere(estimator):
    problem = (shell_of_spheres(0.1, 2, "2, 2") + field("u") + equation("poisson", unknown="u") +
               pin("inner, outer", "u = 1/hypot(x, y)") + quantities(heat="reaction = u|on = inner"))
    result = run_unwarned(problem + f"[adapt]\nplugin = {estimator}\nmax-error = 1e-3\nsteps = 8\n")
    assert abs(run(problem)["heat"] / (2 * math.pi) - 1) > 0.1
    assert_close(result["heat"], 2 * math.pi, 1e-3)
    assert result.column("cells")[-1] < 600


# Formulas

@cases(("div(position)", 3), ("div(u)", "4*y"), ("norm(div(grad(u)) - (0, 2, 0))", 0),
       ("norm(div(grad(u) + transpose(grad(u))) - (0, 6, 0))", 0), ("dot(grad(u), grad(u))", "2*x^2 + 8*y^2"))
def test_derivatives_of_a_vector(formula, exact):
    """u = y (r, y, r), whose divergence is 4 y."""
    problem = (box(cells="2, 2") + field("u", components=3) +
               equation("weak-form", integrand="dot(u - y*(x, y, x), test(u))") +
               quantities(inside=f"integral = abs({formula} - ({exact}))",
                          on_axis=f"value = abs({formula} - ({exact}))|at = 0, 0.3"))
    result = run(problem)
    assert result["inside"] < 1e-7 and result["on_axis"] < 1e-7, result.values


def test_surface_divergence_on_a_sphere():
    problem = (shell_of_spheres() + field("u") + equation("poisson", unknown="u") + pin("inner", "u = 0") +
               quantities(area="integral = 1|on = outer",
                          of_position="integral = surface_div(position)|on = outer",
                          curvature="integral = surface_div(normal)|on = outer"))
    assert_all_close(run(problem), 2e-3, area=8 * math.pi, of_position=16 * math.pi, curvature=8 * math.pi)


@cases("yes", "no")
def test_two_components_are_a_vector_unless_told(vector):
    problem = (box("2, 1", "16, 1", start="1, 0") + field("u", components=2) + f"vector = {vector}\n" +
               equation("weak-form", integrand="dot(grad(u), grad(test(u)))") +
               pin("left, right", "u = x, x") +
               quantities(radial="value = u_x|at = 1.5, 0", axial="value = u_y|at = 1.5, 0"))
    scalar = 1 + math.log2(1.5)
    assert_all_close(run(problem), 1e-6, radial=1.5 if vector == "yes" else scalar, axial=scalar)


def test_mesh_across_the_axis_is_refused():
    fails(2, box(start="-1, 0") + field("u") + equation("poisson", unknown="u"), saying="x >= 0")


# Flows

def flow(components=2, **keys):
    return (field("u", components=components) + field("p", "q1") +
            equation("navier-stokes", velocity="u", pressure="p", **keys))


def test_couette_flow_between_cylinders():
    """u = (4 / r - r) / 3, with dp/dr = density u^2 / r."""
    problem = (box("2, 1", "16, 1", start="1, 0") + flow(3, density=5, viscosity=2) +
               pin("left", "u = 0, 0, 1") + pin("right", "u = 0") + pin("top, bottom", "u_y = 0") +
               "[dirichlet]\nat = 1, 0\np = 0\n" +
               quantities(middle="value = u_z|at = 1.5, 0.5", torque="reaction = u_z|on = left",
                          rise="value = p|at = 2, 0.5"))
    result = run_unwarned(problem)
    assert_all_close(result, 1e-5, middle=7 / 18, torque=32 * math.pi / 3)
    assert_close(result["rise"], 5 * (7.5 - 8 * math.log(2)) / 9, 1e-2)


def test_stokes_drag_on_a_sphere():
    r = "hypot(x, y)"
    far = f"u = 3/4*x*y*(1/{r}^5 - 1/{r}^3), 1 - 3/4*(1/{r} + y^2/{r}^3) - 1/4*(1/{r}^3 - 3*y^2/{r}^5)"
    problem = (shell_of_spheres(cells="8, 16", begin="-pi/2") + flow() + pin("inner", "u = 0") +
               pin("outer", far) + "[dirichlet]\nat = 2, 0\np = 0\n" +
               quantities(drag="reaction = u_y|on = inner", pull="integral = traction_y|on = inner"))
    result = run_unwarned(problem)
    assert_close(result["drag"], -6 * math.pi, 2e-4)
    assert_close(result["pull"], -6 * math.pi, 2e-2)
    assert_jacobian_agrees(problem, "mesh/cells ring=2, 4", "equation/navier-stokes/re=10")


def test_radial_flow_from_a_bubble():
    """u = 1 / r^2, and the normal stress on the bubble is -4 viscosity."""
    problem = (box("2", "32", "spherical", "1") + flow(1, viscosity=3) + pin("left", "u = 1") +
               equation("traction", on="right", unknown="u", pressure=1.5) +
               quantities(outer="value = u_x|at = 2", force="reaction = u|on = left"))
    assert_all_close(run_unwarned(problem), 1e-5, outer=0.25, force=48 * math.pi)


@cases(2, 3)
def test_curved_slip_wall_does_not_leak(components):
    """Water at rest under a large pressure, and a stirred flow, in a coarse and uneven mesh."""
    problem = (shell_of_spheres(cells="2, 5") + "grading A B = 3\n" + flow(components) + pin("cut", "u = 0") +
               pin("inner", "u = symmetry") + equation("traction", on="outer", unknown="u", pressure=1e6) +
               quantities(speed="max = norm(u)", leak="integral = dot(u, normal)|on = inner"))
    assert run(problem, "mesh/quadrature=7")["speed"] < 1e-7
    stirred = run(problem, "equation/navier-stokes/body-force=100*y, 0", "equation/traction/pressure=0")
    assert stirred["speed"] > 0.1 and abs(stirred["leak"]) < 1e-12, stirred.values


# Solids

LAME = {"young": 8 / 3, "poisson": 1 / 3}  # lambda = 2, mu = 1
SWELL = (1 / 8 + 2) / 7
SOLIDS = {
    "linear": equation("linear-elasticity", displacement="u", **LAME),
    "pvd": equation("pvd", displacement="u", material="hookean", **LAME),
    "mixed": field("p", "q1") + equation("pvd-with-pressure", displacement="u", pressure="p",
                                         material="hookean", **LAME),
    "typed": equation("weak-form", integrand="dot(grad(u) + transpose(grad(u)), grad(test(u))) "
                                             "+ 2*div(u)*div(test(u))"),
}


@cases(*SOLIDS)
def test_lame_sphere(solid):
    problem = (shell_of_spheres(cells="8, 8") + field("u", components=2) + SOLIDS[solid] +
               equation("traction", on="inner", unknown="u", pressure=1e-6) + pin("cut", "u = symmetry") +
               quantities(equator="value = 1e6*u_x|at = 1, 0", pole="value = 1e6*u_y|at = 0, 1",
                          held="reaction = u_y|on = cut|scale = 1e6"))
    assert_all_close(run_unwarned(problem), 3e-4, equator=SWELL, pole=SWELL, held=-math.pi)


@cases(*SOLIDS)
def test_lame_sphere_on_a_line(solid):
    problem = (box("2", "16", "spherical", "1") + field("u") + "vector = yes\n" + SOLIDS[solid] +
               equation("traction", on="left", unknown="u", pressure=1e-6) +
               quantities(swell="value = 1e6*u_x|at = 1"))
    assert_close(run_unwarned(problem)["swell"], SWELL, 2e-5)


def test_heated_solid_sphere_has_its_stress_at_the_centre():
    """With a thermal strain of r^2, that is 2 E / (5 (1 - nu))."""
    problem = (box("1", "64", "spherical") + field("u") + SOLIDS["linear"] + "thermal-strain = x^2\n" +
               quantities(radial="value = stress_xx|at = 0", hoop="value = stress_zz|at = 0",
                          swell="value = u_x|at = 1"))
    assert_all_close(run_unwarned(problem), 1e-3, radial=1.6, hoop=1.6, swell=0.6)


def test_twisted_shaft():
    problem = (box("1, 3", "2, 2") + field("u", components=3) + SOLIDS["linear"] + pin("bottom", "u = 0") +
               equation("traction", on="top", unknown="u", traction="0, 0, x") +
               quantities(twist="value = u_z|at = 1, 3"))
    assert_close(run_unwarned(problem)["twist"], 3, 1e-9)


@cases("line", "plane")
def test_rubber_balloon_under_a_following_pressure(mesh):
    """P = c1 (4 / s + 1 / s^4), between the stretches s of the two faces (Green and Shield)."""
    outer = (1 + (1.3**3 - 1) / 8)**(1 / 3)
    pressure = 0.5 * (4 / outer + outer**-4 - 4 / 1.3 - 1.3**-4)
    on_line = mesh == "line"
    problem = ((box("2", "16", "spherical", "1") if on_line else shell_of_spheres() + pin("cut", "u_y = 0")) +
               field("u", components=2 - on_line) + field("p", "q1") +
               equation("pvd-with-pressure", displacement="u", pressure="p", material="neo-hookean", c1=0.5,
                        incompressible="yes") +
               equation("traction", on="left" if on_line else "inner", unknown="u", pressure=pressure,
                        follow="yes") + quantities(swell=f"value = u_x|at = {'1' if on_line else '1, 0'}"))
    assert_close(run_unwarned(problem)["swell"], 0.3, 1e-3)
    assert_jacobian_agrees(problem)


def test_growth_about_an_axis_is_of_the_volume():
    problem = (box(cells="1, 1") + field("u", components=2) + SOLIDS["pvd"] + "growth = 1.331\n" +
               pin("bottom", "u_y = 0") +
               quantities(wider="value = u_x|at = 1, 1", taller="value = u_y|at = 0, 1"))
    assert_all_close(run(problem), 1e-8, wider=0.1, taller=0.1)


# Shells of revolution

def shell(position, to, cells=16, **keys):
    return (f"[geometry curve]\nplugin = formula\nposition = {position}\n" +
            box(to, cells).replace("[mesh]", "[mesh wall]") + "shape = curve\n" +
            field("R", "hermite", 2, "x, y") + "mesh = wall\n" +
            equation("kirchhoff-love-shell", position="R", thickness=0.01, young=1e6, poisson=0.3, **keys))


RIGIDITY = 1 / (12 * 0.91)


@cases(("clamped", 1), ("pinned", 5.3 / 1.3))
def test_circular_plate(support, factor):
    problem = (shell("xi, 0", 1, load="0, 1", linear="yes") + pin("right", f"R = {support}") +
               quantities(middle="value = R_y|at = 0", held="reaction = R_y|on = right"))
    assert_all_close(run_unwarned(problem), 1e-5, middle=factor / (64 * RIGIDITY), held=-math.pi)


def test_clamped_tube_has_its_boundary_layer():
    beta = (3 * 0.91 / 1e-4)**0.25
    problem = (shell("1, xi", 1, 64, load="1, 0", linear="yes") + pin("left", "R = clamped") +
               quantities(near="value = R_x - x|at = 0.125", far="value = R_x - x|at = 1"))
    s = beta / 8
    assert_all_close(run_unwarned(problem), 1e-3, far=1e-4,
                     near=1e-4 * (1 - math.exp(-s) * (math.cos(s) + math.sin(s))))


def test_spherical_shell_swells_far():
    """The tension E h (s^2 - 1) / (2 (1 - nu)) holds the pressure P s / 2."""
    pressure = 1e4 * (1.1**2 - 1) / (0.7 * 1.1)
    problem = (shell("sin(xi), cos(xi)", "pi/2", pressure=-pressure) + pin("right", "R = symmetry") +
               quantities(pole="value = R_y|at = 0", equator="value = R_x|at = pi/2"))
    assert_all_close(run_unwarned(problem), 1e-5, pole=1.1, equator=1.1)
    assert_jacobian_agrees(problem)


def test_fluid_swells_a_tube():
    """By p a^2 / (E h), in Poiseuille flow with p = 4 (5 - y)."""
    problem = (shell("1, xi", 5, 20) + pin("left", "R = clamped") +
               "[geometry tube]\nplugin = deformed\nposition = R\n"
               "[mesh fluid]\nplugin = blocks\ncoordinates = axisymmetric\npoint O = 0, 0\n"
               "point P = 0, tube_y(5)\ncurve A B = tube(0), tube(5)\n"
               "block pipe = O A B P\ncells pipe = 2, 20\n"
               "boundary side = A B\nboundary inlet = O A\nboundary outlet = P B\n" +
               field("u", components=2) + "mesh = fluid\n" + field("p", "q1") + "mesh = fluid\n" +
               equation("navier-stokes", velocity="u", pressure="p") + pin("outlet", "u_x = 0") +
               pin("inlet", "u = 0, 1 - x^2") + pin("side", "u = 0") +
               equation("fluid-load", on="side", velocity="u", scale=0.01) +
               quantities(bulge="value = R_x - x|at = 2.5"))
    # The wall's drag of 2 pulls it along with a tension of 2 (5 - y), which narrows it.
    assert_close(run_unwarned(problem)["bulge"], 0.01 * (10 - 0.3 * 5) / 1e4, 2e-3)
    assert_jacobian_agrees(problem)


# Free surfaces

def test_viscous_thread_breaks_at_rayleighs_rate():
    k = 0.5
    i0, i1 = (sum((k / 2)**(2 * m + n) / (math.factorial(m) * math.factorial(m + n)) for m in range(9))
              for n in (0, 1))
    rate = (1 - k * k) / (2 * (k * k * i0**2 / i1**2 - 1 - k * k))
    problem = (box(f"1, pi/{k}", "3, 8") + flow() + field("h", initial=f"1e-4*cos({k}*y)") + "on = right\n" +
               "[motion]\nplugin = spine\nbase = 0, y\ndirection = 1, 0\nfraction = x\n"
               "height = 1 + h(1, y)\n" +
               equation("free-surface", on="right", velocity="u", height="h") +
               pin("top, bottom", "u_y = 0") +
               "[time]\nstep = 0.1\nend = 2\n" + quantities(volume="integral = 1") +
               quantities(wave=f"value = (h(1, 0) - h(1, pi/{k}))/2"))
    result = run_unwarned(problem)
    assert_close(math.log(result["wave"] / 1e-4) / 2, rate, 1e-3)
    assert_close(result["volume"], result.column("volume")[0], 1e-8)


def test_error_falls_at_full_order_up_to_the_axis():
    problem = (box() + field("u") + equation("poisson", unknown="u", source="0") +
               pin("right, top, bottom", "u = j0(2*x)*exp(2*y)") +
               quantities(error="integral = (u - j0(2*x)*exp(2*y))^2"))
    assert_order([math.sqrt(run(problem, f"mesh/refine={n}")["error"]) for n in (0, 1)], 3)


def test_jacobian_of_a_slip_wall_that_an_unknown_moves():
    problem = (shell_of_spheres(cells="2, 3").replace("plugin = circle\nradius = 1",
                                                      "plugin = formula\nposition = a*cos(xi), sin(xi)") +
               "[unknown a]\ninitial = 1.1\nresidual = a - 1.2\n" + pin("cut", "u = 0, 1") +
               flow().replace("initial = 0", "initial = x*y, 1 + x", 1) + pin("inner", "u = symmetry") +
               quantities(leak="integral = dot(u, normal)|on = inner"))
    assert_jacobian_agrees(problem)
    assert abs(run(problem)["leak"]) < 1e-9
