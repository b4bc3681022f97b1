"""Ordinary problems with a catch: each gets its exact answer, or a message that names the cause."""
import math

from harness import PROBLEMS, assert_close, assert_jacobian_agrees, brio, cases, fails, need_plugin
from harness import run, run_unwarned, warns

SQUARE = "[mesh]\nplugin = box\ncells = 4, 4\n"
POISSON = "[field u]\nelement = q2\n[equation bulk]\nplugin = poisson\nunknown = u\n"
FLOW = SQUARE + """[field u]\nelement = q2\ncomponents = 2\n[field p]\nelement = q1
[equation fluid]\nplugin = navier-stokes\nvelocity = u\npressure = p\n"""


def blocks(gap, lift=0):
    heights = (0, 0, 1, 1, lift, lift, 1 - lift, 1 - lift)
    corners = zip("ABCDEFGH", (0, 1, 1, 0, 1 + gap, 3, 3, 1 + gap), heights)
    return ("[mesh]\nplugin = blocks\ncells = 3\n" + "".join(f"point {n} = {x}, {y}\n" for n, x, y in corners)
            + "block one = A B C D\nblock two = E F G H\nboundary west = A D\nboundary east = F G\n")


@cases("0", "1")
def test_a_pool_that_stands_still_has_converged(level):
    problem = FLOW + f"""body-force = 0, -10\n[field h]\nelement = q2\non = top\ninitial = {level}
[motion]\nplugin = spine\nheight = 1 - {level} + h(x, 1)
[equation surface]\nplugin = free-surface\non = top\nvelocity = u\nheight = h
[dirichlet sides]\non = left, right\nu_x = 0\n[dirichlet floor]\non = bottom\nu = 0
[time]\nstep = 0.1\nend = 0.5\n[quantity bed]\nvalue = p\nat = 0.5, 0\n"""
    for settings in [(), ("time/tolerance=1e-4",), ("time/start=impulsive",)]:
        result = run_unwarned(problem, *settings)
        assert_close(result["bed"], 10, 1e-9)
        assert len(result.trace) < 10


def test_a_flat_free_surface_under_gravity():
    run_unwarned("free-surface.ini", "n=2", "field/h/initial=0", "equation/fluid/body-force=0,-2")


def test_a_guess_with_no_slope_is_blamed():
    problem = "[mesh]\nplugin = box\ncells = 4\n" + POISSON + """source = -2
[equation glow]\nplugin = flux\non = right\nunknown = u\nflux = -u^3/4\n[quantity end]\nvalue = u\nat = 1\n"""
    assert "pin" not in fails(1, problem, saying=["guess", "initial"])
    assert_close(run(problem, "field/u/initial=1")["end"], 2, 1e-9)


@cases(0.01, 0.005, 0.0045, 0.2)
def test_a_push_is_carried_into_the_body(push):
    """St Venant and Kirchhoff's law with no Poisson effect gives the force l (l^2 - 1) / 2."""
    problem = f"""[mesh]\nplugin = box\ncells = 1, 64\n[field u]\nelement = q2\ncomponents = 2
[equation]\ndisplacement = u\nplugin = pvd\nmaterial = st-venant-kirchhoff\npoisson = 0
[dirichlet base]\non = bottom\nu_y = 0\n[dirichlet side]\non = left, right\nu_x = 0
[dirichlet lid]\non = top\nu_y = -{push}\n[quantity force]\nreaction = u_y\non = top\n"""
    stretch = 1 - push
    assert_close(run_unwarned(problem)["force"], stretch * (stretch**2 - 1) / 2, 1e-7)


@cases(("dense", 1), ("belos", 1), ("belos", 2), ("automatic", 2))
def test_a_piece_with_no_condition_is_found(solver, ranks):
    need_plugin(solver)
    message = fails(1, blocks(1) + POISSON + "[dirichlet]\non = west\nu = 1\n", f"solver/plugin={solver}",
                    saying=["singular", "piece"], ranks=ranks)
    assert float(message.split("u at (")[1].split(",")[0]) >= 2


@cases((0, True), (-0.3, True), (0.001, False))
def test_pieces_that_touch_or_overlap(gap, is_warned):
    problem = blocks(gap, 0.1 * (gap < 0)) + POISSON + "[dirichlet]\non = west, east\nu = x\n"
    if is_warned:
        warns(problem, saying=["2 pieces", "touch or overlap at ("])
    else:
        run_unwarned(problem)


@cases((1e4, False), (1e10, True))
def test_a_contrast_that_spoils_the_answer(contrast, is_spoilt):
    problem = f"""[mesh]\nplugin = box\ncells = 40, 40\n[field T]\nelement = q2
[equation]\nplugin = unsteady-heat\nunknown = T\nconductivity = if(x > 0.5, {contrast}, 1)\nsource = -1
[dirichlet]\non = left\nT = 0\n[quantity far]\nvalue = T\nat = 1, 0.5\n"""
    if is_spoilt:
        warns(problem, saying="ill-conditioned")
    else:
        assert_close(run_unwarned(problem)["far"], 0.375 + 0.125 / contrast, 1e-7)


def test_the_boundary_leaves_out_periodic_sides():
    problem = SQUARE + "periodic = left right\n" + POISSON + """source = -8\n[dirichlet]\non = boundary\nu = 0
[quantity middle]\nvalue = u\nat = 0, 0.5\n[quantity length]\nintegral = 1\non = boundary\n"""
    result = run_unwarned(problem)
    assert_close(result["middle"], 1, 1e-12)
    assert_close(result["length"], 2, 1e-12)


@cases("", "[adapt]\nflux = exp(-30*x)\nsteps = 2\nmax-error = 1e-3\n")
def test_a_moving_mesh_stays_joined_at_its_seam(adapt):
    problem = SQUARE + """periodic = left right
[motion]\nplugin = pseudo-solid\nfree = left, right
position = x, y*(1 + 0.2*sin(2*pi*x))\n""" + POISSON + """
[dirichlet]\non = top, bottom\nu = y\n[quantity error]\nmax = abs(u - y)
[quantity west]\nintegral = x\non = left\n[quantity east]\nintegral = x - 1\non = right\n""" + adapt
    result = run_unwarned(problem)
    assert result["error"] < 1e-9, result.values
    assert abs(result["west"]) > 1e-3 and abs(result["west"] - result["east"]) < 1e-6, result.values
    assert_jacobian_agrees(problem)


@cases(("q2", 1e-3), ("q1", 3e-2))
def test_a_point_on_a_curved_wall_with_thin_cells(element, tolerance):
    problem = """[geometry hub]\nplugin = circle\nradius = 1\n[geometry rim]\nplugin = circle\nradius = 2
[mesh]\nplugin = blocks\ncurve a b = hub(0), hub(pi/2)\ncurve A B = rim(0), rim(pi/2)\nblock ring = a A B b
cells = 12, 8\ngrading A a = 1000\nboundary arcs = a b, A B\n""" + POISSON + """
[dirichlet]\non = arcs\nu = ln(hypot(x, y))\n[quantity wall]\nvalue = u\nat = 2*cos(0.3), 2*sin(0.3)\n"""
    assert_close(run(problem, f"field/u/element={element}")["wall"], math.log(2), tolerance)
    fails(2, problem, "quantity/wall/at=2.1*cos(0.3), 2.1*sin(0.3)", saying="outside")


@cases(*[(shape, centre) for shape in ("no", "yes") for centre in (0.52, 0.49, 0.5001, 0.31)])
def test_a_peak_is_found_beyond_a_cells_edge(simplices, centre):
    bump = f"1 - (x - {centre})^2 - 3*(y - {centre})^2"
    problem = SQUARE + f"simplices = {simplices}\n" + POISSON + f"""[dirichlet]\non = boundary\nu = 0
[quantity peak]\nmax = {bump}\n[quantity pit]\nmin = -({bump})\n"""
    result = run(problem, "mesh/cells=2, 2", f"field/u/element={'p2' if simplices == 'yes' else 'q2'}")
    assert_close(result["peak"], 1, 1e-10)
    assert_close(result["pit"], -1, 1e-10)


def test_a_traction_on_an_axisymmetric_flow_is_axisymmetric():
    problem = FLOW + """[equation push]\nplugin = traction\non = bottom\nunknown = u\npressure = 4
[dirichlet straight]\non = top, bottom, left\nu_x = 0\nu_z = 0\n[dirichlet wall]\non = right\nu = 0
[quantity centre]\nvalue = u_y\nat = 0, 0.5\n"""
    result = run_unwarned(problem, "equation/fluid/plugin=axisymmetric-navier-stokes", "field/u/components=3")
    assert_close(result["centre"], 1, 1e-10)


@cases(("6*y*(1 - y)", False), ("pi/2*sin(pi*y)", False), ("4*y*(1 - y)", True), ("5.8*y*(1 - y)", True))
def test_a_pinned_pressure_that_hides_a_leak(outflow, leaks):
    problem = FLOW + f"""[dirichlet walls]\non = top, bottom\nu = 0
[dirichlet in]\non = left\nu = 6*y*(1 - y), 0
[dirichlet out]\non = right\nu = {outflow}, 0\n[dirichlet gauge]\nat = 0.1, 0.3\np = 0\n"""
    for cells in (4, 24):
        if leaks:
            warns(problem, f"mesh/cells={cells}, {cells}", saying="does not balance")
        else:
            run_unwarned(problem, f"mesh/cells={cells}, {cells}")


@cases(("q1", True), ("dp1", False))
def test_a_pressure_that_cannot_jump(element, is_warned):
    problem = blocks(0).replace("E F G H", "B F G C") + f"""boundary interface = B C
[field u]\nelement = q2\ncomponents = 2\n[field p]\nelement = {element}
[field h]\nelement = q2\non = interface
[equation fluid]\nplugin = navier-stokes\nvelocity = u\npressure = p
[equation surface]\nplugin = free-surface\non = interface\nvelocity = u\nheight = h\n"""
    with open("problem.ini", "w", encoding="utf-8") as file:
        file.write(problem)
    assert ("warning:" in brio("check", "problem.ini").stderr) == is_warned


def test_one_equation_twice():
    problem = SQUARE + POISSON + "[equation heater]\nplugin = poisson\nunknown = u\n"
    problem += "[dirichlet]\non = left\nu = 1\n"
    warns(problem, saying=["[equation heater]", "[equation bulk]", "twice"])


@cases(*sorted(path.name for path in PROBLEMS.glob("*.ini")))
def test_no_warning_on_reading(name):
    process = brio("check", PROBLEMS / name)
    assert process.returncode == 0 and "warning" not in process.stderr, process.stderr
