"""[remesh] with gmsh-mesher: what is kept, what is carried over, the sizes, and how it fails."""
import json
import math
import subprocess
from pathlib import Path

import meshio
import numpy as np

from harness import (PLUGINS, assert_close, assert_order, brio, cases, fails, long,
                     need_plugin, warns)
from harness import run as solve
from references import assert_references_hold, runs_of

BOX = "[mesh]\nplugin = box\ncells = 3, 3\n"
BENDING = "[motion]\nplugin = pseudo-solid\nposition = x + 0.5*sin(t)*y^2, y\n"
ALWAYS = "[remesh]\nwhen = 1\n"
MARCH = "[time]\nstep = 0.25\nend = 1\n"
LINEAR = """
[field u]
element = q2
initial = x + 2*y
[equation]
plugin = unsteady-heat
unknown = u
[dirichlet]
on = boundary
u = x + 2*y
[quantity error]
max = abs(u - x - 2*y)
[quantity area]
integral = 1
"""
STILL = BOX + ALWAYS + MARCH + LINEAR
SHORT_HOLE = ("L=2", "time/step=0.04", "remesh/size=0.25", "remesh/edge-angle=0.4", "remesh/quality=0.6")

# A square with a round hole and a round inclusion, a baffle, a marked point, and a blunt corner at (3, 0).
PLATE = """
SetFactory("OpenCASCADE");
Point(1) = {0, 0, 0}; Point(2) = {3, 0, 0}; Point(3) = {4, 0.1, 0}; Point(4) = {4, 2, 0};
Point(5) = {0, 2, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5}; Line(5) = {5, 1};
Circle(6) = {1, 1, 0, 0.5}; Circle(7) = {2.5, 1, 0, 0.4};
Curve Loop(1) = {1:5}; Curve Loop(2) = {6}; Curve Loop(3) = {7};
Plane Surface(1) = {1, 2, 3}; Curve Loop(10) = {7}; Plane Surface(2) = {10};
Point(20) = {3.5, 0.5, 0}; Point(21) = {3.5, 1.5, 0}; Line(20) = {20, 21}; Curve{20} In Surface{1};
Point(22) = {1.8, 0.3, 0}; Point{22} In Surface{1};
Physical Surface("plate") = {1}; Physical Surface("inclusion") = {2};
Physical Curve("walls") = {1:5}; Physical Curve("hole") = {6}; Physical Curve("baffle") = {20};
Physical Point("spot") = {22};
Mesh.MeshSizeMax = 0.3; Mesh.MeshSizeFromCurvature = 24; Mesh.ElementOrder = 2;
"""


def run(problem, *settings, **how):
    need_plugin("gmsh-mesher")
    result = solve(problem, *settings, **how)
    assert result.summary["remeshings"] > 0
    return result


def gmsh_mesh(geometry):
    Path("mesh.geo").write_text(geometry, encoding="utf-8")
    subprocess.run(["gmsh", "-2", "mesh.geo"], check=True, capture_output=True)
    return "[mesh]\nplugin = gmsh\nfile = mesh.msh\n"


def last_triangles(result):
    """The corners of the last frame's cells."""
    frame = meshio.read(sorted(result.folder.glob("*.vtu"))[-1])
    return frame.points[frame.cells[0].data[:, :3], :2]


def edge_lengths(corners):
    return np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)


@long
@cases(*runs_of("remeshing"))
def test_reference(file, settings):
    need_plugin("gmsh-mesher")
    assert_references_hold(file, settings)


def test_a_linear_field_stays_exact_round_a_travelling_hole():
    result = run("travelling-hole.ini", *SHORT_HOLE, "output/every=1", formats="vtu")
    assert max(result.column("error")) < 1e-8
    assert all(abs(area - (2 - math.pi * 0.04)) < 2e-5 for area in result.column("area"))
    assert result.column("step") == list(range(26))
    assert result.summary["remeshings"] == result.stderr.count("remeshed:") < 12
    assert len(list(result.folder.glob("*.vtu"))) == 26
    assert next(result.folder.glob("*.pvd")).read_text(encoding="utf-8").count("<DataSet") == 26


def test_a_coarse_bubble_rises_as_hysing_says():
    result = run("rising-bubble-2.ini", "rho_in=100", "mu_in=1", "sigma=24.5", "refine=0", "h=0.12",
                 "dt=0.05", "time/end=1.2", "remesh/quality=0.7")
    assert_close(max(result.column("rise")), 0.2417, 1e-2)
    assert_close(result["area"], math.pi / 32, 3e-3)


def test_a_coarse_thread_thins_as_papageorgiou_says():
    result = run("pinch-off.ini", "final=0.02", "fall=0.25", "tension=2", "mesh/cells=2,10",
                 "remesh/size=min(0.5, radius/2 + y/4)")
    assert_close(result["radius"], 0.02, 2e-3)
    assert_close(result["thinning"], 2 * 0.0709, 5e-2)


@cases(("bdf2", 2), ("bdf4", 4), ("sdirk2", 2))
def test_the_stepper_keeps_its_order(stepper, order):
    """The walls stay straight, and the field is linear in space, so the cells add no error."""
    motion = BENDING.replace("0.5*sin(t)*y^2", "sin(t)*x*y")
    problem = BOX + motion + MARCH + "[remesh]\nwhen = t == 0.25 || t == 0.5 || t == 0.75\n" + LINEAR
    exact = "(x + 2*y)*exp(t)"
    errors = [run(problem, f"time/plugin={stepper}", f"time/step={step}", f"field/u/initial={exact}",
                  f"dirichlet/u={exact}", f"equation/source=-{exact}", "equation/conductivity=0.01",
                  f"quantity/error/max=abs(u - {exact})", "time/start=exact",
                  "newton/tolerance=1e-12")["error"]
              for step in (1 / 16, 1 / 32)]
    assert_order(errors, order, 0.3)


@cases("Mesh.RecombineAll = 0;", "Mesh.RecombineAll = 1;")
def test_regions_boundaries_corners_and_marks_stay(extra):
    integrals = {"plate": "on = plate", "inclusion": "on = inclusion", "walls": "on = walls",
                 "hole": "on = hole", "baffle": "on = baffle"}
    problem = gmsh_mesh(PLATE + extra) + ALWAYS + "size = 0.2 + 0.2*t\n" + MARCH + LINEAR
    problem += "".join(f"[quantity of_{name}]\nintegral = 1\n{on}\n" for name, on in integrals.items())
    problem += """
[quantity across]
integral = normal_x
on = baffle
[field v]
element = q2
[equation v]
plugin = poisson
unknown = v
source = 1
[dirichlet v]
on = spot
v = 0
[quantity at_spot]
value = v
at = 1.8, 0.3
"""
    result = run(problem)
    assert_close(result["of_plate"], 7.95 - math.pi * 0.41, 5e-5)
    assert_close(result["of_inclusion"], math.pi * 0.16, 1e-4)
    assert_close(result["of_walls"], 10.9 + math.hypot(1, 0.1), 1e-12)
    assert_close(result["of_hole"], math.pi, 1e-4)
    assert_close(result["of_baffle"], 1, 1e-12)
    assert all(abs(each - result.trace[0]["across"]) < 1e-12 for each in result.column("across"))
    assert abs(result["at_spot"]) < 1e-10 and result["error"] < 1e-8


def test_a_block_is_kept_only_if_the_problem_names_it():
    settings = (*SHORT_HOLE, "geometry/rim/centre=0.5 + 0*t, 0.5", "time/end=0.08", "remesh/when=1")
    whole = run("travelling-hole.ini", *settings)
    named = run("travelling-hole.ini", *settings, "quantity/area/on=behind")
    assert_close(whole["area"], 2 - math.pi * 0.04, 1e-5)
    assert whole.column("cells")[-1] != named.column("cells")[-1]
    assert_close(named["area"], 0.25 - math.pi * 0.01, 1e-4)


@cases((1, 0), (1e-6, 0), (1, 1e4))
def test_the_size_follows_its_formula_in_any_units(unit, shift):
    size = f"{unit}*0.03 + 0.1*(x - {shift})"
    result = run(STILL, f"mesh/from={shift}, 0", f"mesh/to={shift + unit}, {unit}", f"remesh/size={size}",
                 "time/end=0.25", formats="vtu")
    corners = (last_triangles(result) - [shift, 0]) / unit
    ratios = edge_lengths(corners).mean(axis=1) / (0.03 + 0.1 * corners[:, :, 0].mean(axis=1))
    assert 0.85 < ratios.mean() < 1.1 and 0.6 < ratios.min() and ratios.max() < 1.4


def test_bounds_and_gradation():
    result = run(STILL, "remesh/size=if(x < 0.1, 0, 10)", "remesh/min-size=0.03", "remesh/max-size=0.15",
                 "remesh/gradation=0.2", "time/end=0.25", formats="vtu")
    corners = last_triangles(result)
    wanted = np.clip(0.03 + 0.2 * (corners[:, :, 0].mean(axis=1) - 0.1), 0.03, 0.15)
    ratios = edge_lengths(corners).mean(axis=1) / wanted
    assert 0.6 < ratios.min() and ratios.max() < 1.4


def test_the_count_of_cells_does_not_drift():
    cells = run(STILL, "mesh/cells=8,8", "time/step=0.08").column("cells")
    assert all(0.8 * 128 < count < 1.25 * 128 for count in cells[1:]), cells


def test_a_new_mesh_is_not_due_even_with_a_sharp_corner():
    result = run(STILL, "mesh/map=x + 5*y, y", "remesh/when=t == 0", "remesh/quality=1")
    assert result.summary["remeshings"] == 1
    assert_close(result["area"], 1, 1e-12)


FRONT = BOX + MARCH + """
[field u]
element = q2
initial = tanh(10*(x - 0.2))
[equation]
plugin = poisson
unknown = u
source = -200*tanh(10*(x - 0.2 - 0.6*t))/cosh(10*(x - 0.2 - 0.6*t))^2
[dirichlet]
on = left, right
u = tanh(10*(x - 0.2 - 0.6*t))
[quantity error]
max = abs(u - tanh(10*(x - 0.2 - 0.6*t)))
"""


def test_the_error_estimate_draws_small_cells_to_a_front():
    result = run(FRONT + "[remesh]\nmax-error = 1e-3\nmax-size = 0.3\n", "time/step=0.05", formats="vtu")
    corners = last_triangles(result)
    sizes = edge_lengths(corners).mean(axis=1)
    x = corners[:, :, 0].mean(axis=1)
    assert result["error"] < 1e-2
    assert sizes[x < 0.3].mean() > 2 * sizes[abs(x - 0.8) < 0.1].mean()


def test_with_adaptation():
    problem = FRONT + BENDING.replace("0.5*sin(t)*y^2, y", "0, y*(1 + t*x)") + ALWAYS + "size = 0.3\n"
    plain = run(problem, "time/step=0.5")
    adapted = run(problem + "[adapt]\nmax-error = 2e-3\nsteps = 3\n", "time/step=0.5",
                  "dirichlet/on=boundary")
    assert adapted["error"] < 1e-2 < plain["error"]


def test_a_march_ends_when_its_condition_is_true():
    problem = BOX + MARCH + LINEAR + "[quantity clock]\nvalue = t^2\n"
    assert solve(problem, "time/stop=clock > 0.2").column("t") == [0, 0.25, 0.5]


def test_a_field_from_the_mesh_file_is_traced_back():
    first = solve(BOX + LINEAR, "equation/plugin=poisson", out="first", formats="vtu")
    mesh = f"[mesh]\nplugin = file\nfile = {next(first.folder.glob('*.vtu'))}\n"
    result = run(mesh + ALWAYS + MARCH + LINEAR.replace("initial = x + 2*y", "from = mesh"))
    assert max(result.column("error")) < 1e-8


def test_a_contact_line_slides_over_new_meshes():
    result = run("sessile-drop.ini", "remesh/when=1")
    assert_close(result["base"], result["exact_base"], 1e-5)


def test_a_continuation_goes_round_its_fold():
    result = run("bratu.ini", "n=8", "remesh/when=u_centre > 0.5 && u_centre < 2")
    assert_close(result.summary["fold"], 6.808124, 5e-4)
    assert result["u_centre"] > 4


def test_a_continuation_moves_a_wall():
    problem = "[parameters]\ns = 0\n[continuation]\nparameter = s\nstep = 0.25\nto = 3\n[remesh]\n"
    result = run(problem + BOX + BENDING.replace("0.5*sin(t)*y^2", "s*x*y^2") + LINEAR,
                 "equation/plugin=poisson")
    assert result["error"] < 1e-8
    assert_close(result["area"], 2, 1e-4)


def test_the_state_at_points_is_carried_over():
    """Simple shear to twice the yield strain and back to none leaves the yield stress, reversed."""
    problem = BOX + ALWAYS + """
[field u]
element = q2
components = 2
[equation]
plugin = small-strain
displacement = u
material = j2-plasticity
young = 260
poisson = 0.3
yield = sqrt(3)
[dirichlet]
on = boundary
u = 0.015*min(t, 2 - t)*y, 0
[time]
step = 0.25
end = 2
[quantity shear]
integral = stress_xy
"""
    assert_close(run(problem)["shear"], 100 * (0.01 - 0.015), 1e-6)


@cases("rt2", "nedelec2", "dp1")
def test_a_vector_element_is_carried_over(element):
    problem = BOX + ALWAYS + "size = 0.4 - 0.2*t\n" + MARCH + f"""
[field q]
element = {element}
{"components = 2" if element == "dp1" else ""}
initial = 1 + x - y, 2*x + 3*y
[equation]
plugin = weak-form
integrand = dot(dt(q), test(q))
[quantity error]
max = abs(q_x - 1 - x + y) + abs(q_y - 2*x - 3*y)
"""
    assert run(problem)["error"] < 1e-9


def test_a_surfactant_keeps_its_mass():
    result = run(BOX + BENDING + ALWAYS + "size = 0.15\n" + MARCH + """
[field G]
element = q2
on = right
initial = 1 + y
[equation]
plugin = weak-form
on = right
integrand = (dt(G) + surface_div(G*mesh_velocity))*test(G)
[quantity mass]
integral = G
on = right
""", "time/step=0.05")
    assert_close(result["mass"], 1.5, 1e-3)


def test_a_restart_and_a_resumption_give_the_unbroken_run():
    whole = run("travelling-hole.ini", *SHORT_HOLE, "time/end=0.6", out="whole")
    for out, options in (("again", ["--restart", "again/checkpoint.brio"]), ("resumed", ["--resume"])):
        half = run("travelling-hole.ini", *SHORT_HOLE, "time/end=0.32", out=out, options=["--resume"])
        rest = run("travelling-hole.ini", *SHORT_HOLE, "time/end=0.6", out=out, options=options)
        assert rest.trace == whole.trace
        assert half.summary["remeshings"] < rest.summary["remeshings"] == whole.summary["remeshings"]


def test_two_ranks_make_the_same_meshes():
    one = run("travelling-hole.ini", *SHORT_HOLE, "time/end=0.4", out="one")
    two = run("travelling-hole.ini", *SHORT_HOLE, "time/end=0.4", out="two", ranks=2)
    assert two.column("cells") == one.column("cells") and two["error"] < 1e-8


def assert_ends_well(problem, *settings, saying):
    need_plugin("gmsh-mesher")
    message = fails(1, problem, *settings, saying=["last good state", saying])
    assert message.count("\n") == 1, message
    assert json.loads(Path("out/summary.json").read_text(encoding="utf-8"))["status"] != "solved"
    rest = solve(problem, "remesh/when=0", options=["--restart", "out/checkpoint.brio"])
    assert rest.column("t") == [0, 0.25, 0.5, 0.75, 1] and rest["error"] < 1e-8


def test_too_many_cells_end_the_run_at_its_last_good_state():
    assert_ends_well(STILL, "remesh/size=if(t > 0.4, 1e-7, 0.3)", "remesh/max-cells=1000", saying="max-cells")


def test_a_size_of_zero_is_refused():
    assert_ends_well(STILL, "remesh/size=if(t > 0.4, 0, 0.3)", saying="set min-size")


def test_a_mesh_that_overlaps_itself_does_too():
    """The strip winds round one and a quarter times, and so lies over itself."""
    strip = "cells = 1, 20\nmap = (1 + x)*cos(2.5*pi*y), (1 + x)*sin(2.5*pi*y)"
    assert_ends_well(STILL.replace("cells = 3, 3", strip), "remesh/when=t > 0.4", saying="touch or cross")


def test_a_failure_of_gmsh_does_too():
    """The ring is not closed, but its two ends coincide."""
    ring = "cells = 1, 12\nmap = (1 + x)*cos(2*pi*y), (1 + x)*sin(2*pi*y)*(y < 1)"
    assert_ends_well(STILL.replace("cells = 3, 3", ring), "remesh/when=t > 0.4", saying="Gmsh has failed")


@cases(("mesh/cells=4", "a curve or a surface"),
       ("mesh/periodic=left right", "periodic"), ("field/u/element=hermite", "derivatives at its nodes"),
       ("converge/levels=2", "across remeshings"), ("remesh/quality=2", "from 0 to 1"),
       ("remesh/max-size=0", "positive"), ("remesh/sise=1", "size"), ("remesh/when=nonsense", "nonsense"))
def test_refusal(setting, saying):
    need_plugin("gmsh-mesher")
    fails(2, STILL, setting, "remesh/when=0" if "when" not in setting else setting, saying=saying)


def test_a_mesh_in_space_is_refused_before_any_step():
    need_plugin("gmsh-mesher")
    fails(1, STILL, "mesh/cells=2,2,2", saying="only triangles")


def test_a_field_read_at_points_of_a_moving_mesh_is_refused():
    fails(2, STILL + BENDING + "[quantity there]\nvalue = u(0.5, 0.5)\n", saying="u(x, y)")


def test_a_broken_pressure_gets_a_warning():
    need_plugin("gmsh-mesher")
    warns("rising-bubble.ini", "refine=0", "time/end=0.001", "remesh/quality=0.1", saying="not stable")


def test_it_passes_the_conformance_suite():
    need_plugin("gmsh-mesher")
    process = brio("verify", PLUGINS / "gmsh-mesher.so")
    assert process.returncode == 0 and "SKIP" not in process.stdout, process.stdout
