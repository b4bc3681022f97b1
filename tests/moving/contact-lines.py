"""Free surfaces that move their own mesh, and their ends, against the shapes of Young and Laplace."""
import math

from harness import PROBLEMS, assert_close, cases, fails, long, run, run_unwarned
from measures import assert_jacobian_agrees_at_end, period_and_decay

MENISCUS = (PROBLEMS / "meniscus.ini").read_text(encoding="utf-8")
RISE = (1 - math.sin(math.pi / 3)) / (2 * math.cos(math.pi / 3))
SPINES = "[field h]\nelement = q2\non = top\ninitial = 1\n[motion]\nplugin = spine\nheight = h(x, 1)\n"
FLUID = """
[field u]
element = q2
components = 2
[field p]
element = q1
[equation fluid]
plugin = navier-stokes
velocity = u
pressure = p
[equation surface]
plugin = free-surface
on = top
velocity = u
"""
AT_REST = FLUID + """outside-pressure = pe
contact-angle = theta
walls = right
[unknown pe]
residual = volume - V
[quantity volume]
integral = 1
[dirichlet slip]
on = left, right
u = symmetry
[dirichlet floor]
on = bottom
u = 0
[dirichlet gauge]
at = 0, 0
p = 0
[quantity reach]
max = x
on = top
[quantity level]
max = y
on = right
"""
BLOCK = """
block all = A B C D
boundary bottom = A B
boundary right = B C
boundary top = C D
boundary left = D A
cells = 8
"""
WEDGE = """
[parameters]
theta = 1
V = 0.65
[mesh]
plugin = blocks
point A = 0, 0
point B = 0.5, 0
point C = 0.8, 1
point D = 0, 1
""" + BLOCK + AT_REST
BOWL = """
[parameters]
theta = pi/2
V = 0.48
[geometry bowl]
plugin = circle
centre = 0, 0.5
radius = 1
[mesh]
plugin = blocks
point A = 0, 0
curve B C = bowl(-pi/6), bowl(0)
point D = 0, 0.5
""" + BLOCK + AT_REST


def test_meniscus_on_spines():
    result = run_unwarned(MENISCUS + SPINES, "equation/surface/height=h")
    assert_close(result["pe"], 1, 1e-6)
    assert_close(result["rise"], RISE, 1e-4)


@cases(("mesh/coordinates=axisymmetric", "unknown/pe/residual=volume - pi/4"),
       ("equation/fluid/plugin=axisymmetric-navier-stokes", "field/u/components=3",
        "dirichlet/floor/u=0", "dirichlet/sides/u_z=0"))
def test_meniscus_in_a_tube_has_twice_the_pressure(*settings):
    result = run(MENISCUS + "[quantity foot]\nmax = y\non = left\n[quantity lip]\nmax = y\n", *settings)
    assert_close(result["pe"], 2, 1e-5)
    assert_close(result["lip"] - result["foot"], RISE, 1e-4)


def test_meniscus_in_a_wedge():
    result = assert_jacobian_agrees_at_end(WEDGE)
    assert_close(result["reach"], 0.5 + 0.3 * result["level"], 1e-9)
    assert_close(result["pe"], math.cos(1 + math.atan(0.3)) / result["reach"], 1e-4)


@cases(1.1, 2)
def test_contact_line_keeps_to_a_round_wall(theta):
    result = assert_jacobian_agrees_at_end(BOWL, f"theta={theta}")
    height = result["level"] - 0.5
    assert abs(height) > 0.05
    assert_close(math.hypot(result["reach"], height), 1, 1e-5)
    assert_close(result["pe"], math.cos(theta - math.asin(height)) / result["reach"], 2e-3)


def test_contact_line_keeps_to_a_round_wall_of_several_blocks():
    problem = BOWL.replace("curve B C = bowl(-pi/6), bowl(0)", """curve B M = bowl(-pi/6), bowl(-pi/12)
        curve M C = bowl(-pi/12), bowl(0)
        point N = 0, 0.25""").replace("block all = A B C D", "block low = A B M N\nblock high = N M C D")
    problem = problem.replace("right = B C", "right = B M, M C").replace("left = D A", "left = D N, N A")
    result = assert_jacobian_agrees_at_end(problem, "V=0.3", "mesh/cells=4")
    height = result["level"] - 0.5
    assert_close(math.hypot(result["reach"], height), 1, 1e-9)
    assert_close(result["pe"], height / result["reach"], 1e-2)


def test_contact_line_follows_a_wall_that_moves():
    result = run(MENISCUS, "mesh/to=0.5 - t/10, 1", "time/step=0.1", "time/end=1", "theta=pi/2",
                 "dirichlet/sides/u_x=mesh_velocity_x", "dirichlet/floor/u=mesh_velocity",
                 "equation/surface/tension=100")
    assert_close(result["edge"], 1.25, 1e-2)


def test_meniscus_in_a_round_tube_in_space():
    geometry = """
        [parameters]
        theta = 1.2
        V = pi/4
        [geometry rim]
        plugin = formula
        position = cos(xi1), sin(xi1), xi2
        [mesh]
        plugin = blocks
        cells = 3
    """
    for level, z in enumerate("01"):
        geometry += f"""
        point O{z} = 0, 0, {level}
        point X{z} = 0.5, 0, {level}
        point M{z} = 0.4, 0.4, {level}
        point Y{z} = 0, 0.5, {level}"""
    geometry += """
        surface A0 B0 B1 A1 = rim(0, 0), rim(pi/4, 0), rim(pi/4, 1), rim(0, 1)
        surface B0 C0 C1 B1 = rim(pi/4, 0), rim(pi/2, 0), rim(pi/2, 1), rim(pi/4, 1)
        block core = O0 X0 M0 Y0 O1 X1 M1 Y1
        block east = X0 A0 B0 M0 X1 A1 B1 M1
        block north = Y0 M0 B0 C0 Y1 M1 B1 C1
        boundary bottom = O0 X0 M0 Y0, X0 A0 B0 M0, Y0 M0 B0 C0
        boundary top = O1 X1 M1 Y1, X1 A1 B1 M1, Y1 M1 B1 C1
        boundary right = A0 B0 B1 A1, B0 C0 C1 B1
        boundary left = O0 X0 X1 O1, X0 A0 A1 X1, O0 Y0 Y1 O1, Y0 C0 C1 Y1
    """
    result = run(geometry + AT_REST, "field/u/components=3", "dirichlet/gauge/at=0, 0, 0")
    assert_close(result["pe"], 2 * math.cos(1.2), 1e-3)


@cases(("lower", 1), ("upper", -1))
def test_angle_between_two_fluids_is_measured_through(side, sign):
    text = (PROBLEMS / "rayleigh-taylor.ini").read_text(encoding="utf-8")
    settings = ["G=0", "time/next-step=t", "time/end=200", "time/plugin=bdf1", "time/step=0.1",
                "equation/surface/contact-angle=1.2", "equation/surface/walls=sides"]
    fails(2, text, *settings, saying="`side`")
    result = run(text + "[quantity jump]\nvalue = p2(0.5, 2) - p1(0.5, -2)\n", *settings,
                 f"equation/surface/side={side}")
    assert_close(result["jump"], sign * 2 * math.cos(1.2), 1e-3)


def test_angle_is_a_formula():
    result = run(MENISCUS, "equation/surface/contact-angle=y")
    assert_close(result["pe"], 2 * math.cos(result["edge"]), 1e-6)


def test_tension_may_use_a_field_of_the_surface():
    field = "[field G]\nelement = q2\non = top\ninitial = 2\n[dirichlet G]\non = top\nG = 2\n"
    result = assert_jacobian_agrees_at_end(MENISCUS + field, "equation/surface/tension=G")
    assert_close(result["pe"], 2, 1e-4)
    assert_close(result["rise"], RISE, 1e-4)


def test_meniscus_on_a_mesh_that_adapts():
    result = run(MENISCUS, "mesh/cells=4,4", "adapt/flux=exp(8*x + 8*y - 12)", "adapt/steps=2")
    assert len(set(result.column("cells"))) > 1
    assert_close(result["rise"], RISE, 1e-4)


def test_surface_stays_pinned_where_the_fluid_sticks():
    top = 0.1
    radius = (0.25 + top**2) / (2 * top)
    extra = (radius**2 * math.asin(0.5 / radius) - 0.5 * (radius - top)) / 2
    result = run(MENISCUS, "equation/surface/walls=", "equation/surface/contact-angle=",
                 "dirichlet/floor/on=bottom, right", f"unknown/pe/residual=volume - 0.5 - {extra}")
    assert_close(result["rise"], -top, 1e-4)
    assert_close(result["pe"], -1 / radius, 1e-4)


FILM = "[mesh]\nplugin = box\nto = 2, 1\ncells = 6, 3\n" + FLUID + """
[dirichlet inlet]
on = left, bottom
u = 1, 0
[quantity thickness]
integral = 1
on = right
[quantity error]
max = abs(p) + norm(u - (1, 0))
"""


@cases("", "[dirichlet parallel]\non = right\nu_y = 0\n")
def test_film_leaves_by_an_open_end_undisturbed(outlet):
    result = run_unwarned(FILM + outlet, "field/u/initial=1, 0")
    assert_close(result["thickness"], 1, 1e-9)
    assert result["error"] < 1e-9


def test_with_a_height_an_end_is_balanced_only_on_request():
    problem = FILM + SPINES + "[dirichlet lip]\non = left\nh = 1\n"
    settings = ["field/u/initial=1, 0", "equation/surface/height=h", "equation/surface/tension=0.1"]
    assert run(problem, *settings)["error"] > 1e-2
    assert run(problem, *settings, "equation/surface/open-ends=balanced")["error"] < 1e-9


def test_ripple_decays_at_its_eigenvalue():
    q = math.pi / 0.5
    result = run(MENISCUS, "theta=pi/2", "mesh/cells=8,16", "eigen/count=1", "eigen/near=-3")
    rate = q / 2 * (math.sinh(q) * math.cosh(q) - q) / (math.cosh(q)**2 + q**2)
    assert_close(result["growth_1"], -rate, 2e-3)


@cases((0, "0.3,0", 0.06529186116), (2, "-0.3,0.7", -0.28801974388))
def test_thread_has_the_modes_of_rayleigh_and_plateau(m, near, growth):
    text = (PROBLEMS / "rayleigh-plateau.ini").read_text(encoding="utf-8")
    text = text[:text.index("[field h]")] + text[text.index("[field u]"):].replace("height = h\n", "")
    result = run(text, "n=6", f"m={m}", f"eigen/near={near}")
    assert_close(result["growth_1"], growth, 2e-3)


def test_two_surfaces_bound_a_sheet():
    second = """
        [equation below]
        plugin = free-surface
        on = bottom
        velocity = u
        outside-pressure = 1
        contact-angle = theta
        walls = right
        [time]
        plugin = bdf1
        step = 0.1
        end = 20
        next-step = t
        [quantity inside]
        value = p(0.2, 0.5)
    """
    text = MENISCUS[:MENISCUS.index("[dirichlet floor]")] + second
    text = text.replace("[unknown pe]\nresidual = volume - 0.5\n", "").replace("= pe", "= 1")
    assert_close(run_unwarned(text, "theta=1.2", "equation/fluid/re=1")["inside"],
                 1 - 2 * math.cos(1.2), 1e-3)


def test_stiffness_of_the_mesh_does_not_matter():
    assert_close(run(MENISCUS, "motion/stiffness=1e25")["rise"], RISE, 1e-4)


def test_wave_on_a_mesh_that_adapts_as_it_runs():
    result = run("falling-film.ini", "time/end=1", "time/next-step=min(t, 0.04)", "mesh/cells=8,2",
                 "adapt/flux=exp(-4*(x - 2 - 2*t)^2)", "adapt/max-error=1e-2", "adapt/max-level=1")
    assert len(set(result.column("cells"))) > 1
    assert_close(result["speed"], result["exact_speed"], 2e-2)


def test_free_nodes_do_not_need_the_motions_formula():
    problem = MENISCUS + "[field h]\nelement = q2\non = bottom\n[dirichlet h]\non = bottom\nh = 0\n"
    result = run(problem, "equation/surface/walls=", "equation/surface/contact-angle=",
                 "motion/plugin=pseudo-solid", "motion/position=x, y + h(x, y)", "motion/free=left, right",
                 "dirichlet/sides/position_x=pinned")
    assert_close(result["edge"], 1, 1e-9)


@cases(("equation/surface/walls=", "give both"),
       ("equation/surface/walls=bottom", "meet the surface"),
       ("equation/surface/walls=rihgt", "Check their names"),
       ("equation/surface/on=tpo", "no such boundary"),
       ("equation/surface/velocity=v", "must name a [field]"),
       ("equation/surface/contact-angle=60", "radians"),
       ("equation/surface/open-ends=yes", "balanced or loose"),
       ("dirichlet/floor/on=bottom, right", "sticks to right"),
       ("motion/plugin=spine", "pseudo-solid"),
       ("quantity/edge/integral=conormal_x", "only in a weak-form"),
       ("mesh/cells=0", "cells"))
def test_refuses(setting, saying):
    fails(2, MENISCUS, setting, saying=saying)


@long
def test_meniscus_on_two_ranks():
    assert_close(run(BOWL, "theta=1.1", ranks=2)["pe"], run(BOWL, "theta=1.1")["pe"], 1e-8)


@long
def test_drop_rings_at_its_frequency():
    result = run("lamb-drop.ini", "time/end=4.8", "mesh/refine=2")
    period, decay = period_and_decay(result, "pole", after=1)
    assert_close(2 * math.pi / period, 2.798522, 3e-3)
    assert_close(decay, 0.218735, 2e-2)
