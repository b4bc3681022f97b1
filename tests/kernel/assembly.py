"""Assembly: the same results with every instruction set and count of threads, and exact shape derivatives."""
import itertools

from harness import Skip, assert_close, assert_jacobian_agrees, cases, run

# Between them: hanging nodes, a moving mesh, faces, time, 3D, and batches that are not full.
RUNS = [("fish-free.ini", "adapt_steps=2"), ("convection.ini", "n=7 Ra=1e3"), ("cavity-3d.ini", "n=3"),
        ("heat-front.ini", "end=0.03"), ("advection-diffusion.ini", "adapt_steps=1")]


@cases(*[(simd, *one) for simd in ("avx2", "avx512") for one in RUNS])
def test_results_equal_the_portable_ones_with(simd, file, settings):
    wide = run(file, *settings.split(), env={"BRIO_SIMD": simd})
    if wide.summary["simd"] != simd:
        raise Skip(f"this processor has no {simd}")
    portable = run(file, *settings.split(), env={"BRIO_SIMD": "portable"})
    assert portable.summary["simd"] == "portable" and wide.column("unknowns") == portable.column("unknowns")
    for name, value in portable.values.items():
        assert_close(wide[name], value, 1e-9)


@cases(*RUNS, ("poisson.ini", "n=70"))
def test_threads_change_no_bit_of(file, settings):
    """The linear solver's own threads are not Brio's to order."""
    env = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
    one, three = (run(file, *settings.split(), threads=count, env=env) for count in (1, 3))
    assert three.summary["threads"] == 3 and one.trace == three.trace


def moving_cell(dim, element, distortion):
    """One cell whose shape follows two unknowns, with terms in the cell and on its faces."""
    axes = "xyz"[:dim]
    moved = ", ".join(f"{axis}*(1 + a/{k + 2}) + (b + {distortion})*{'*'.join(axes)}*{axes[k - 1]}/5"
                      for k, axis in enumerate(axes))
    return f"""
[unknown a]
initial = 0
residual = a - content/9
[unknown b]
initial = 0
residual = b - outflow/9
[mesh]
plugin = box
cells = {", ".join("1" * dim)}
map = {moved}
[motion]
plugin = macro-element
[field u]
element = {element}
initial = 1 + x*x - y + z*x
[equation inside]
plugin = advection-diffusion
unknown = u
wind = position
source = x*u^2
supg = yes
[equation outside]
plugin = flux
unknown = u
on = boundary
flux = nx - u*x
[time]
step = 0.1
end = 0.1
[quantity content]
integral = u*dx(u)
[quantity outflow]
integral = dot(grad(u), normal)
on = right
"""


@cases(*itertools.product((1, 2, 3), ("q1", "q2"), (0, 0.7)))
def test_jacobian_of_a_moving_cell_with_dimension_element_and_distortion(dim, element, distortion):
    assert_jacobian_agrees(moving_cell(dim, element, distortion))


@cases("q1", "q3")
def test_the_free_fish_converges_quadratically_on_hanging_nodes_with(element):
    result = run("fish-free.ini", f"field/u/element={element}", "adapt_steps=2")
    assert len(result.trace) == 3 and max(result.column("newton")) <= 5
    assert_close(result["Yc"], result["u_ctrl"], 1e-9)
