"""[eigen] against exact spectra and published ones."""
import cmath
import csv
import math
from pathlib import Path

from harness import PROBLEMS, Skip, assert_close, cases, fails, long, need_plugin, run_unwarned, warns
from references import assert_references_hold, runs_of

PI2 = math.pi ** 2
J11 = 3.8317059702075125  # the first zeros of Bessel's functions (Abramowitz and Stegun, table 9.5)
J21 = 5.1356223018406826

ROD = """
[parameters]
a = 0
k = 0
L = 1
[mesh]
plugin = box
to = L
cells = 64
[field u]
element = q2
[equation]
plugin = unsteady-heat
unknown = u
source = -a*u
[dirichlet]
on = boundary
u = 0
[eigen]
count = 3
"""

DISC = """
[mesh]
plugin = box
cells = 24, 2
coordinates = axisymmetric
[field u]
element = q2
[equation]
plugin = unsteady-heat
unknown = u
[dirichlet]
on = right
u = 0
[eigen]
count = 1
"""

STRIP = """
[mesh]
plugin = box
cells = 12, 2
[field u]
element = q2
[equation]
plugin = weak-form
integrand = dt(u)*test(u) + dot(grad(u), grad(test(u)))
[dirichlet]
on = left, right
u = 0
[eigen]
count = 1
wavenumber = 2
"""


def oscillators(*residuals):
    return "".join(f"[unknown q{i}]\nresidual = {text}\n" for i, text in enumerate(residuals)) + "[eigen]\n"


def spectrum(result, prefix=""):
    count = sum(name.startswith(prefix + "growth_") for name in result.values)
    return [complex(result[f"{prefix}growth_{n}"], result[f"{prefix}frequency_{n}"])
            for n in range(1, count + 1)]


def assert_spectrum(result, exact, tolerance=1e-5, prefix=""):
    found = spectrum(result, prefix)
    size = max(abs(s) for s in exact)
    assert len(found) == len(exact), found
    assert all(abs(a - b) <= tolerance * max(abs(b), 1e-3 * size) for a, b in zip(found, exact)), (found,
                                                                                                   exact)


@cases(*runs_of("eigen"))
def test_reference(file, settings):
    need_plugin("krylov-schur")
    assert_references_hold(file, settings)


@long
@cases(*runs_of("large-eigen"))
def test_large_reference(file, settings):
    need_plugin("krylov-schur")
    assert_references_hold(file, settings)


def solve(problem, *settings, **how):
    need_plugin("krylov-schur")
    return run_unwarned(problem, *settings, **how)


@cases("automatic", "dense", "umfpack", "superlu", "mumps-serial", "cholmod", "belos")
def test_a_rod_with_the_solver(solver):
    need_plugin(solver)
    exact = [5 - n * n * PI2 for n in (1, 2, 3)]
    assert_spectrum(solve(ROD, "a=5", f"solver/plugin={solver}"), exact)
    if solver != "belos":
        assert_spectrum(solve(ROD, "eigen/near=-1,3", f"solver/plugin={solver}"), [s - 5 for s in exact])


@cases(1e-9, 1, 1e7)
def test_a_rod_of_length(length):
    assert_spectrum(solve(ROD, f"L={length}"), [-n * n * PI2 / length ** 2 for n in (1, 2, 3)])


def test_two_ranks_find_the_same_modes():
    settings = ["n=4", "eigen/wavenumber=2"]
    assert_spectrum(solve("capillary-wave.ini", *settings, ranks=2), spectrum(solve("capillary-wave.ini",
                                                                                    *settings)), 1e-9)


@cases(100, 3000, 20000)
def test_the_least_stable_modes_are_found_far_to_the_right(a):
    result = solve(ROD, f"a={a}", "eigen/max-frequency=1")
    assert_spectrum(result, [a - n * n * PI2 for n in (1, 2, 3)])
    assert result["unstable"] >= 3


def test_one_fast_mode_is_found_behind_slow_ones():
    problem = ROD.replace("[eigen]", "[unknown q]\nresidual = dt(q) - 5000*q\n[eigen]")
    assert_spectrum(solve(problem, "eigen/max-frequency=1"), [5000, -PI2, -4 * PI2])


@cases("eigen/near=0,0", "eigen/max-frequency=1")
def test_zero_is_an_eigenvalue_of_the_shift(region):
    problem = STRIP.replace("wavenumber = 2", "").replace("count = 1", "count = 2")
    exact = solve(problem, "mesh/cells=32,1")["growth_1"]
    form = f"equation/integrand=(dt(u) + {exact + 1e-11!r}*u)*test(u) + dot(grad(u), grad(test(u)))"
    result = solve(problem.replace("[eigen]", "[solver]\nplugin = dense\n[eigen]"), "mesh/cells=32,1", form,
                   region)
    assert abs(result["growth_1"]) < 1e-8 and result["unstable"] == 0
    assert_close(result["growth_2"], -12, 1e-5)  # across one quadratic cell


def test_a_small_system_has_fewer_modes_than_count():
    result = solve(oscillators("dt(dt(q0)) + 0.2*dt(q0) + 4*q0", "dt(q1) - 3*q1 + q0", "q2 - q1"))
    assert_spectrum(result, [3, -0.1 + cmath.sqrt(0.01 - 4)], 1e-9)
    assert result["unstable"] == 1 and "growth_3" not in result.summary["results"]


def test_a_growing_pair_counts_twice():
    result = solve(oscillators("dt(q0) - q0 + 2*q1", "dt(q1) - q1 - 2*q0"))
    assert_spectrum(result, [1 + 2j], 1e-9)
    assert result["unstable"] == 2


def test_rates_a_million_apart():
    assert_spectrum(solve(oscillators("dt(q0) + q0", "dt(q1) + 1e6*q1 - q0")), [-1, -1e6], 1e-7)


def test_a_periodic_square_has_its_modes_four_times():
    problem = STRIP.replace("[dirichlet]\non = left, right\nu = 0\n", "").replace("wavenumber = 2", "")
    result = solve(problem, "mesh/cells=12,12", "mesh/periodic=left right, bottom top", "eigen/count=6",
                   "equation/integrand=(dt(u) + u)*test(u) + dot(grad(u), grad(test(u)))")
    assert_spectrum(result, [-1] + [-1 - 4 * PI2] * 4 + [-1 - 8 * PI2], 2e-4)


def test_a_pressure_gives_no_false_modes():
    result = solve("cavity.ini", "n=2", "Re=1", "eigen/count=30")
    velocities, pressures = 18, 8
    assert len(spectrum(result)) <= velocities - pressures
    assert all(-2000 < s.real < -30 for s in spectrum(result)), spectrum(result)


@cases((1, J11), (-1, J11), (2, J21))
def test_azimuthal_modes_of_a_disc(m, zero):
    assert_spectrum(solve(DISC, f"eigen/azimuthal={m}"), [-zero ** 2])


def test_a_wavenumber_in_a_typed_form():
    assert_spectrum(solve(STRIP), [-PI2 - 4])


def test_a_form_with_only_dx_gets_a_warning():
    need_plugin("krylov-schur")
    warns(STRIP, "equation/integrand=dt(u)*test(u) + dx(u)*dx(test(u)) + dy(u)*dy(test(u))", saying="grad")


def test_azimuthal_modes_of_a_plane_equation_get_a_warning():
    need_plugin("krylov-schur")
    warns(DISC, "mesh/coordinates=cartesian", "eigen/azimuthal=1", saying="coordinates = axisymmetric")


def test_waves_along_an_elastic_layer():
    """Between sliding walls, the slowest wave is one of shear: omega^2 = mu k^2."""
    problem = """
    [mesh]
    plugin = box
    cells = 2, 2
    periodic = left right
    [field u]
    element = q2
    components = 2
    [equation]
    plugin = pvd
    displacement = u
    material = st-venant-kirchhoff
    poisson = 0.25
    density = 1
    [equation springs]
    plugin = weak-form
    integrand = dot(u, test(u))
    [dirichlet]
    on = bottom, top
    u_y = 0
    [eigen]
    count = 2
    near = 0, 1.1
    wavenumber = 0.5
    """
    assert_spectrum(solve(problem), [1j * math.sqrt(1 + 0.4 / 4), 1j * math.sqrt(1 + 1.2 / 4)], 1e-8)


def test_a_buckling_load_follows_the_stress():
    problem = (PROBLEMS / "cantilever-modes.ini").read_text(encoding="utf-8")
    problem = problem.replace("[geometry", "P = 0\n[geometry", 1).replace("count = 4",
                                                                          "count = 2\nparameter = P")
    problem += "[equation load]\nplugin = weak-form\non = right\nintegrand = P*h^3/12*test(R_x)\n"
    result = solve(problem)
    assert_close(result["critical_1"], PI2 / 400, 1e-4)
    assert_close(result["critical_2"], 9 * PI2 / 400, 2e-4)


def test_a_clamped_beam_follows_its_length():
    result = solve("cantilever-modes.ini", "continuation/parameter=length", "continuation/to=20",
                   "continuation/step=1")
    assert_close(result["frequency_1"], (1.8751040687 / 20) ** 2 * 0.05 / math.sqrt(12), 1e-5)


def test_a_continuation_in_the_wavenumber_gives_the_dispersion_curve():
    result = solve(ROD, "a=12", "eigen/wavenumber=k", "eigen/count=1", "continuation/parameter=k",
                   "continuation/to=1",
                   "continuation/step=0.5")
    assert len(result.trace) == 3
    for row in result.trace:
        assert_close(row["growth_1"], 12 - PI2 - row["k"] ** 2, 1e-6)


def test_several_sections_put_their_names_in_front():
    result = solve(DISC.replace("[eigen]", "[eigen swirl]\ncount = 1\nazimuthal = 1\n[eigen round]"),
                   formats="vtu")
    assert_spectrum(result, [-J11 ** 2], prefix="swirl_")
    assert_spectrum(result, [-2.404825557695773 ** 2], prefix="round_")
    assert Path("out/swirl_spectrum.csv").exists() and Path("out/round_mode-1.vtu").exists()


def test_after_a_march_the_state_is_the_steady_one():
    problem = ("[unknown q]\ninitial = 0.7\nresidual = dt(q) - q*(1 - q)\n"
               "[time]\nstep = 0.1\nend = 1\n[eigen]\n")
    assert_spectrum(solve(problem), [-1], 1e-7)


def read_mode(name):
    try:
        import meshio
    except ImportError as error:
        raise Skip("meshio is not installed") from error
    return meshio.read(f"out/{name}.vtu")


def test_the_shape_of_a_mode():
    need_plugin("vtu")
    solve(ROD, formats="vtu")
    mode = read_mode("mode-2")
    sign = 1 if mode.point_data["u_real"][1] > 0 else -1
    for point, real, imaginary in zip(mode.points, mode.point_data["u_real"], mode.point_data["u_imag"]):
        assert abs(sign * real - math.sin(2 * math.pi * point[0])) < 1e-5 and abs(imaginary) < 1e-8
    with open("out/spectrum.csv", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 3 and all(float(row["residual"]) < 1e-9 for row in rows)


def test_a_mode_moves_the_mesh_with_the_fluid():
    """The kinematic condition: at the surface, the velocity is s times the displacement."""
    need_plugin("vtu")
    s = spectrum(solve("capillary-wave.ini", "n=6", formats="vtu"))[0]
    mode = read_mode("mode-1")
    data = mode.point_data
    surface = [i for i, point in enumerate(mode.points) if abs(point[1] - 0.5) < 1e-9]
    assert len(surface) == 13
    for i in surface:
        displacement = complex(data["mesh_real"][i][1], data["mesh_imag"][i][1])
        assert abs(complex(data["u_real"][i][1], data["u_imag"][i][1]) - s * displacement) < 1e-7
    assert max(abs(data["mesh_real"][i][1]) for i in surface) > 0.05


@cases((["eigen/count=0"], "count is 0"),
       (["eigen/near=1,2,3"], "not 3 numbers"),
       (["eigen/near=1", "eigen/max-frequency=1"], "not both"),
       (["eigen/azimuthal=0.5"], "whole number"),
       (["eigen/azimuthal=1", "eigen/wavenumber=1"], "not both"),
       (["eigen/parameter=b"], 'no parameter "b"'),
       (["eigen/eigensolver=none"], "not available"),
       (["equation/plugin=poisson"], "no equation has a time derivative"),
       (["mesh/coordinates=spherical", "eigen/azimuthal=1"], "no such modes"))
def test_refusal_of(settings, message):
    need_plugin("krylov-schur")
    fails(2, ROD, *settings, saying=message)


def test_a_result_may_not_take_a_name_of_the_file():
    need_plugin("krylov-schur")
    fails(2, ROD.replace("k = 0", "growth_2 = 0"), saying=["problem.ini:4", "taken by a result"])


def test_a_beam_has_no_normal_modes():
    need_plugin("krylov-schur")
    fails(2, "cantilever-modes.ini", "eigen/wavenumber=1", saying="no form in three dimensions")
