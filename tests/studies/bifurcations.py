"""Folds, branch points and Hopf points: located, left and followed, against exact answers."""
import csv
from math import pi, sin, sqrt

from harness import PROBLEMS, SOURCE, assert_close, cases, fails, long, need_plugin, run, run_unwarned, warns
from references import assert_references_hold, runs_of


def system(equations, sections, parameters="p = 0\nq = 0"):
    """Ordinary equations, as {name: (first value, residual)}, for fields that are uniform on one cell."""
    fields = "".join(f"[field {name}]\nelement = q1\ninitial = {first}\n"
                     f"[quantity {name}_0]\nintegral = {name}\n"
                     for name, (first, _) in equations.items())
    terms = " + ".join(f"({residual})*test({name}) + 1000*dx({name})*dx(test({name}))"
                       for name, (_, residual) in equations.items())
    return f"""[parameters]\n{parameters}\n[mesh]\nplugin = box\ncells = 1\n{fields}
[equation]\nplugin = weak-form\nintegrand = {terms}\n{sections}"""


def rod(reaction, sections, parameters="p = 0\nq = 0", mesh="cells = 16", element="q3"):
    """du/dt = d2u/dx2 + reaction on [0, 1], with u = 0 at the ends."""
    return f"""[parameters]\n{parameters}\n[mesh]\nplugin = box\n{mesh}\n[field u]\nelement = {element}
[equation]\nplugin = weak-form\nintegrand = (dt(u) - ({reaction}))*test(u) + dot(grad(u), grad(test(u)))
[dirichlet]\non = boundary\nu = 0\n[quantity mean]\nintegral = u\n{sections}"""


def path(to, step, *more, count=2):
    keys = "\n".join(more)
    return f"[continuation]\nparameter = p\nto = {to}\nstep = {step}\n{keys}\n[eigen]\ncount = {count}\n"


def track(to, step, *more, name="", parameter="q"):
    return f"[track {name}]\nparameter = {parameter}\nto = {to}\nstep = {step}\n" + "\n".join(more) + "\n"


def points(result):
    return {name: value for name, value in result.values.items()
            if name.startswith(("fold", "branch", "hopf"))}


def assert_points(result, tolerance=1e-7, **expected):
    assert points(result).keys() == expected.keys(), points(result)
    for name, value in expected.items():
        assert abs(result[name] - value) <= tolerance * max(1, abs(value)), (name, result[name], value)


def table(result, name="track"):
    with open(result.folder / f"{name}.csv", encoding="utf-8") as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


CUBIC = {"v": (-2.1, "dt(v) + v^3 - 3*v - p")}  # an S, with folds at p = 2 and -2
OSCILLATOR = {"a": (0, "dt(a) - (p - 1 - (q - 0.5)^2)*a + (2 + q)*b + a^3"),
              "b": (0, "dt(b) - (p - 1 - (q - 0.5)^2)*b - (2 + q)*a")}


@cases("step", "arc-length")
def test_transcritical_point_is_left_towards_the_end(method):
    """The branches are v = sin(p) and v = sin(p) + p - 1."""
    equations = {"v": (0, "dt(v) - (v - sin(p))*(p - 1 - v + sin(p))")}
    result = run_unwarned(system(equations, path(2, 0.3, "switch = 1", f"method = {method}")))
    assert_points(result, branch_1=1)
    assert_close(result["v_0"], sin(2) + 1, 1e-8)
    assert result["unstable"] == 0


def test_switch_to_a_branch_of_no_amplitude():
    result = run_unwarned(system({"v": (-1, "dt(v) - v*(p - 1 - v)")}, path(2, 0.3, "switch = 1")))
    assert_points(result, branch_1=1)
    assert abs(result["v_0"]) < 1e-9


@cases(1e-6, 1, 1e6)
def test_pitchfork_in_any_units(unit):
    problem = system({"v": (0, f"dt(v) - (p/{unit} - 1)*v + v^3*{unit}^2")},
                     path(3 * unit, 0.3 * unit, "switch = 1"))
    result = run_unwarned(problem)
    assert_close(result["branch_1"], unit, 1e-8)
    assert_close(result["v_0"], sqrt(2) / unit, 1e-8)


def test_subcritical_pitchfork_needs_arc_length_and_has_a_fold():
    problem = system({"v": (0, "dt(v) - (p - 1)*v - v^3 + v^5")}, path(3, 0.1, "switch = 1"))
    fails(1, problem, saying=["cannot switch", "arc-length"])
    result = run_unwarned(problem, "continuation/method=arc-length", out="arc")
    assert_points(result, branch_1=1, fold_1=0.75)
    assert_close(result["v_0"], sqrt(2), 1e-8)


@cases(("method = arc-length", 0), ("control = v_0", -1))
def test_pitchfork_reached_along_its_bent_branch_is_no_fold(method, to):
    problem = system({"v": (1, "dt(v) - (p - 1)*v + v^3")}, path(to, 0.23, method), "p = 2")
    result = run_unwarned(problem, "continuation/stop=v_0 < -0.5")
    assert_points(result, branch_1=1)
    assert_close(result["v_0"], -sqrt(result.column("p")[-1] - 1), 1e-8)


def test_pitchfork_on_an_unsymmetric_mesh():
    """About the state sin(pi x), the second mode breaks the symmetry at p = 4 pi^2."""
    reaction = "p*(u - sin(pi*x)) - (u - sin(pi*x))^3 + pi^2*sin(pi*x) + 30*(u - sin(pi*x))^2"
    problem = rod(reaction, path(45, 3, "stop-at = branch", count=3), "p = 31",
                  "cells = 12\nmap = x*(2 + x)/3", "q2")
    result = run_unwarned(problem, "field/u/initial=sin(pi*x)")
    assert_points(result, 1e-3, branch_1=4 * pi**2)
    assert "slack" in result.stderr


def test_jump_across_a_wide_imperfection_gives_a_warning():
    warns(system({"v": (0, "dt(v) - (p - 1)*v + v^3 - 0.1")}, path(3, 3)),
          saying=["do not meet", "arc-length"])


def test_several_crossings_in_one_step_leave_the_steps_as_they_were():
    result = run_unwarned(rod("p*u - u^3", path(100, 100, count=5)))
    assert_points(result, 1e-6, branch_1=pi**2, branch_2=4 * pi**2, branch_3=9 * pi**2)
    assert result.column("p") == [0, result.summary["results"]["branch_1"], *result.column("p")[2:4], 100]


def test_two_crossings_that_cancel_in_the_count():
    equations = {"a": (0, "dt(a) - (p - 1.2)*a + a^3"), "b": (0, "dt(b) - (1.3 - p)*b + b^3")}
    assert_points(run_unwarned(system(equations, path(2, 1))), branch_1=1.2, branch_2=1.3)


def test_crossings_that_are_very_close():
    equations = {"a": (0, "dt(a) - (p - 1.2)*a + a^3"), "b": (0, "dt(b) - (p - 1.2001)*b + b^3")}
    assert_points(run_unwarned(system(equations, path(2, 1))), branch_1=1.2, branch_2=1.2001)


@cases("p - 1", "1 - p")
def test_step_that_lands_on_the_point(growth):
    assert_points(run_unwarned(system({"v": (0, f"dt(v) - ({growth})*v + v^3")}, path(2, 0.5))), branch_1=1)


def test_double_point_of_a_square_is_followed():
    problem = rod("(p + q)*u - u^3", path(55, 7, count=4), "p = 30\nq = 0", "cells = 4, 4")
    result = run_unwarned(problem + track(2, 1), "continuation/stop-at=branch")
    assert_points(result, 1e-3, branch_1=5 * pi**2)
    assert_close(result["track_p"], result["branch_1"] - 2, 1e-8)


@cases(("method = arc-length", 4, 0.4), ("control = v_0", 2.5, 0.37), ("control = v_0", 2.5, 1.1))
def test_folds_with_eigen_are_no_branch_points(method, to, step):
    result = run_unwarned(system(CUBIC, path(to, step, method), "p = -2.961"))
    assert_points(result, fold_1=2, fold_2=-2)
    assert max(result.column("unstable")) == 1


def test_folds_of_a_control_add_no_rows_without_eigen():
    problem = system(CUBIC, "[continuation]\nparameter = p\ncontrol = v_0\nto = 1.1\nstep = 0.8\n",
                     "p = -2.961")
    result = run_unwarned(problem)
    assert_points(result, fold_1=2, fold_2=-2)
    assert len(result.trace) == 5
    assert_close(run_unwarned(problem, "continuation/stop-at=fold")["v_0"], -1, 1e-7)


def test_a_quantity_may_still_be_called_fold_1():
    problem = system(CUBIC,
                     "[continuation]\nparameter = p\nmethod = arc-length\nstep = 0.5\nstop-at-fold = yes\n"
                     "[quantity fold_1]\nintegral = v\n", "p = -2.961")
    assert_close(warns(problem, saying="is taken")["fold_1"], -1, 1e-6)


def test_stop_sees_the_present_growth():
    result = run_unwarned(rod("p*u", path(20, 1, "stop = growth_1 > -5")))
    assert result.column("p")[-1] == 5


def test_hopf_point_and_its_minimum():
    result = run_unwarned(system(OSCILLATOR, path(3, 0.4, "stop-at = hopf") +
                                 track(2, 0.2, "stop-at = minimum")),
                          formats=None)
    assert_points(result, hopf_1=1.25, hopf_1_frequency=2)
    for name, value in ("track_p", 1), ("track_q", 0.5), ("track_frequency", 2.5):
        assert_close(result[name], value, 1e-6)
    assert all(abs(row["p"] - 1 - (row["q"] - 0.5)**2) + abs(row["frequency"] - 2 - row["q"]) < 1e-8
               for row in table(result))
    need_plugin("png")
    assert (result.folder / "track.png").exists()


def test_curve_is_no_part_of_the_branchs_picture():
    need_plugin("png")
    problem = system(OSCILLATOR, path(3, 0.4, "stop-at = hopf") + track(2, 0.5))
    pictures = [run(problem, f"track/to={to}", formats="png").folder.joinpath("branch.png").read_bytes()
                for to in (1, 2)]
    assert pictures[0] == pictures[1]


def test_a_minimum_that_is_not_met_gives_a_warning():
    problem = system(OSCILLATOR, path(3, 0.4, "stop-at = hopf") + track(-0.5, 0.2, "stop-at = minimum"))
    assert_close(warns(problem, saying="before it met one")["track_p"], 2, 1e-8)


def test_hopf_curve_that_ends_keeps_its_rows():
    """The frequency is sqrt(1 - q)."""
    problem = system({"v": (0, "dt(dt(v)) - (p - 1)*dt(v) + (1 - q)*v")}, path(2, 0.3, "stop-at = hopf") +
                     track(2, 0.2))
    fails(1, problem, saying=["lost the Hopf point", "q = 0.99"])
    with open("out/track.csv", encoding="utf-8") as file:
        assert len(file.readlines()) > 5


def test_folds_curve_goes_round_its_cusp():
    """The folds of v^3 + (q - 3) v = p are where 27 p^2 = 4 (3 - q)^3."""
    problem = system({"v": (-2.1, "v^3 + (q - 3)*v - p")},
                     "[continuation]\nparameter = p\nmethod = arc-length\n"
                     "step = 0.5\nstop-at = fold\n[track]\nparameter = q\nstep = 0.5\n", "p = -2.961\nq = 0")
    cusp = run_unwarned(problem, "track/stop-at=cusp")
    assert abs(cusp["track_q"] - 3) + abs(cusp["track_p"]) < 1e-8 and abs(cusp["v_0"]) < 1e-5
    rows = table(run_unwarned(problem, "track/stop=p < -1"))
    assert rows[-1]["p"] < -1 and all(abs(27 * row["p"]**2 - 4 * (3 - row["q"])**3) < 1e-6 for row in rows)
    assert_close(run_unwarned(problem, "track/to=2.99")["track_p"], sqrt(4e-6 / 27), 1e-6)


def test_second_track_goes_on_from_the_first():
    problem = rod("(p - q - r^2)*u - u^3", path(20, 3, "stop-at = branch") + track(1, 0.5, name="one") +
                  track(2, 1, name="two", parameter="r"), "p = 0\nq = 0\nr = 0")
    result = run_unwarned(problem)
    assert_close(result["one_track_p"], pi**2 + 1, 1e-7)
    assert_close(result["two_track_p"], pi**2 + 5, 1e-7)


LAYER = """[parameters]\np = 0\nk = 0.6\n[mesh]\nplugin = box\ncells = 1, 1\n[field u]\nelement = q1
[field w]\nelement = q1\n[equation]\nplugin = weak-form
integrand = (dt(u) - p*u + u + 2*w + u^3)*test(u) - dot(grad(w), grad(test(u))) - w*test(w) \
 - dot(grad(u), grad(test(w)))
[continuation]\nparameter = p\nto = 0.9\nstep = 0.25\n"""


def test_wavenumber_is_tracked_to_the_most_dangerous():
    """Swift and Hohenberg's equation has the neutral curve p = (1 - k^2)^2."""
    problem = LAYER + "stop-at = branch\n[eigen]\nwavenumber = k\ncount = 1\n" + track(2, 0.15, parameter="k")
    result = run_unwarned(problem, "track/stop-at=minimum")
    assert_points(result, branch_1=0.64**2)
    assert abs(result["track_k"] - 1) < 1e-6 and abs(result["track_p"]) < 1e-9
    fails(1, problem, "continuation/switch=1", saying="direction that the mesh does not have")


def test_points_of_several_sections_are_numbered_as_met():
    sections = "".join(f"[eigen {name}]\nwavenumber = {k}\ncount = 1\n" for name,
                       k in (("a", 0.6), ("b", 0.65)))
    assert_points(run_unwarned(LAYER + sections), branch_1=(1 - 0.65**2)**2, branch_2=0.64**2)


def test_flutter_without_damping():
    """The squares of the frequencies are 2.5 +- sqrt(2.25 - p^2 / (1 + q)^2)."""
    equations = {"a": (0, "dt(dt(a)) + a + p/(1 + q)*b"), "b": (0, "dt(dt(b)) + 4*b - p/(1 + q)*a")}
    result = run_unwarned(system(equations, path(3, 0.4, "stop-at = hopf") + track(1, 0.25)))
    assert_points(result, hopf_1=1.5, hopf_1_frequency=sqrt(2.5))
    assert_close(result["track_p"], 3, 1e-7)


def test_becks_column_flutters():
    """A load that follows the tip's tangent. Beck's value is 20.05, with the frequency 11.02."""
    follower = "equation/load/integrand=P*h^3/12*(dx(R_x)*test(R_x) + dx(R_y)*test(R_y))"
    problem = (PROBLEMS / "euler-buckling.ini").read_text(encoding="utf-8").replace("switch = 1",
                                                                                    "stop-at = hopf")
    result = run_unwarned(problem, follower, "P_end=30", "continuation/step=3", "mesh/cells=16")
    assert_points(result, 1e-3, hopf_1=20.051, hopf_1_frequency=11.016)


def test_rings_buckling_pressure_is_followed_in_its_radius():
    """It is 3 / r^3, in units of the bending stiffness."""
    problem = f"""[parameters]\np = 0\nq = 1\nh = 0.01\n[geometry ring]\nplugin = circle\nradius = q
[mesh]\nplugin = box\nto = pi/2\ncells = 24\nshape = ring\n[field R]\nelement = hermite\ncomponents = 2
initial = x, y\n[equation]\nplugin = kirchhoff-love-beam\nposition = R\nthickness = h\ninertia = h^2/12
pressure = -h^3/12*p\n[dirichlet]\non = left, right\nR = symmetry\n{path(5, 0.7, "stop-at = branch")}"""
    result = run_unwarned(problem + track(1.25, 0.1))
    assert_points(result, 2e-3, branch_1=3)
    assert_close(result["track_p"], 3 / 1.25**3, 2e-3)


@cases("umfpack", "superlu", "mumps-serial")
def test_with_the_solver(name):
    need_plugin(name)
    result = run_unwarned("ignition.ini", f"solver/plugin={name}", "mesh/cells=16", "track/step=0.1")
    assert_close(result["track_lambda"], 1.1619795023, 1e-6)
    problem = system(OSCILLATOR, path(3, 0.4, "stop-at = hopf") + track(0.5, 0.5))
    assert_close(run_unwarned(problem, f"solver/plugin={name}")["track_p"], 1, 1e-8)


def test_manuals_example():
    page = (SOURCE / "docs" / "bifurcations.md").read_text(encoding="utf-8")
    problem = page.split("```ini\n")[1].split("```")[0]
    living = run_unwarned(problem, "continuation/switch=1")
    assert_points(living, 1e-6, branch_1=pi**2)
    assert living["mean"] > 0 and living["unstable"] == 0
    wide = run_unwarned(problem, "continuation/stop-at=branch", "track/parameter=L", "track/to=2",
                        "track/step=0.1")
    assert_close(wide["track_a"], pi**2 / 4, 1e-6)


def test_arc_length_follows_a_fluid_at_rest():
    result = run_unwarned("rayleigh-benard.ini", "n=4", "continuation/method=arc-length", "track/to=2.2",
                          "track/stop-at=")
    assert_points(result, 1e-2, branch_1=1994.175)


def test_points_on_a_mesh_that_adapts():
    """Bratu's fold goes as 1 / (1 + q), and the first mode of a square crosses at 2 pi^2."""
    adapt = "[adapt]\nmax-error = 3e-3\n"
    problem = rod("p*(1 + q)*exp(u)", path(9, 1.5, "method = arc-length", "stop-at = fold") + track(1, 0.5) +
                  adapt,
                  mesh="cells = 2, 2", element="q2")
    assert_close(run_unwarned(problem)["track_p"], 6.808124423 / 2, 1e-4)
    bump = "exp(-p^2*((x - 0.5)^2 + (y - 0.5)^2))"
    second = f"[field w]\nelement = q2\n[equation w]\nplugin = poisson\nunknown = w\nsource = {bump}\n" \
             "[dirichlet w]\non = boundary\nw = 0\n"
    result = run_unwarned(rod("p*u - u^3", path(24, 4) + second + adapt, mesh="cells = 4, 4", element="q2"),
                          "adapt/flux=grad(w)", "adapt/max-error=2e-2")
    assert len(set(result.column("cells"))) > 2
    assert_points(result, 1e-3, branch_1=2 * pi**2)


def test_restart_at_a_branch_point_may_switch_or_go_on():
    problem = system({"v": (0, "dt(v) - (p - 1)*v + v^3")}, path(3, 0.3))
    run(problem, "continuation/stop-at=branch", out="first", formats="vtu")
    again = ["--restart", "first/checkpoint.brio"]
    assert_points(run_unwarned(problem, options=again), branch_1=1)
    assert_close(run_unwarned(problem, "continuation/switch=1", options=again, out="bent")["v_0"], sqrt(2),
                 1e-8)


def test_unstable_modes_beyond_the_count_give_a_warning():
    warns(rod("p*u", path(45, 10, count=1)), "eigen/max-frequency=1", saying="Raise its \"count\"")


def test_mistakes():
    plain = "[continuation]\nparameter = p\nto = 1\nstep = 1\n"
    fails(2, rod("p*u", plain + "stop-at = hopf\n"), saying="Add an [eigen]")
    fails(2, rod("p*u", plain + "stop-at = fold, hop\n"), saying="any of: fold, branch, hopf")
    fails(2, rod("(p + q)*u", track(1, 1)), saying="Add a [continuation]")
    fails(2, rod("p*u", plain + track(1, 1, parameter="p")), saying="Give a second one")
    fails(1, rod("(p + q)*u", plain + track(1, 1)), saying="has not ended on one")
    warns(rod("p*u", path(1, 1, "switch = 1")), saying="has not switched")


def test_two_ranks():
    result = run_unwarned("ignition.ini", "mesh/cells=16", "track/step=0.1", ranks=2)
    assert_close(result["track_lambda"], 1.1619795023, 1e-6)


@long
@cases(*runs_of("bifurcations"))
def test_reference(file, settings):
    assert_references_hold(file, settings)
