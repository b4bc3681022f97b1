"""Every solver tells a singular matrix from one that is only ill-conditioned."""
import os

from harness import assert_close, cases, fails, long, need_plugin, run

# Ranks that wait must not spin, since there may be more of them than processors.
os.environ["OMPI_MCA_mpi_yield_when_idle"] = "1"

SPARSE = ["umfpack", "cholmod", "mumps-serial", "mumps", "superlu", "superlu-dist", "amesos2", "belos"]

# Beam theory bends the tip by 12 q L^4 / 8 under a load q, which here is 1.5e-3 L.
STRIP = """\
[parameters]
L = 1000
[mesh]
plugin = box
to = L, 1
cells = L, 2
[field u]
element = q2
components = 2
[equation]
plugin = pvd
displacement = u
material = st-venant-kirchhoff
poisson = 0
body-force = 0, -1e-3/L^3
[dirichlet]
on = left
u = 0, 0
[quantity tip]
value = u_y/L
at = L, 0.5
"""

# The load is in balance, so the system has solutions: one for each angle about the pin.
HINGED_PLATE = """\
[parameters]
n = 14
[mesh]
plugin = box
from = -1, -1
to = 1, 1
cells = n, n
[field u]
element = q2
components = 2
[equation]
plugin = weak-form
integrand = dot(grad(u) + transpose(grad(u)), grad(test(u))) - x*test(u_x) - y*test(u_y)
[dirichlet]
at = 0, 0
u = 0, 0
"""

# Stokes flow on flat cells. What flows in, 4/9 of the inlet's area, must flow out.
SLOT = """\
[parameters]
ratio = 25
[mesh]
plugin = box
to = 1, 1, 1/ratio
cells = 5, 5, 5
[field u]
element = q2
components = 3
[field p]
element = dp1
[equation]
plugin = navier-stokes
velocity = u
pressure = p
[dirichlet walls]
on = top, bottom, back, front
u = 0, 0, 0
[dirichlet inlet]
on = left
u = 16*y*(1 - y)*ratio*z*(1 - ratio*z), 0, 0
[solver]
plugin = belos
[quantity outflow]
integral = ratio*u_x
on = right
"""

# As k grows, T at the far end tends to 3/8.
TWO_CONDUCTORS = """\
[parameters]
k = 1e6
[mesh]
plugin = box
cells = 40, 40
[field T]
element = q2
[equation]
plugin = unsteady-heat
unknown = T
conductivity = if(x > 0.5, k, 1)
source = -1
[dirichlet]
on = left
T = 0
[quantity far]
value = T
at = 1, 0.5
"""


@cases("automatic", *SPARSE)
def test_slender_body_is_not_singular(solver):
    need_plugin("umfpack", solver)
    assert_close(run(STRIP, f"solver/plugin={solver}")["tip"], -1.5e-3, 1e-4)


@cases("automatic", "superlu-dist", "belos")
def test_slender_body_on_two_ranks(solver):
    need_plugin("mumps", solver)
    assert_close(run(STRIP, "L=300", f"solver/plugin={solver}", ranks=2)["tip"], -1.5e-3, 1e-4)


@cases(("automatic", 2), ("automatic", 14), ("automatic", 30), ("dense", 4), ("belos", 4),
       *((solver, 14) for solver in SPARSE))
def test_body_that_may_turn_is_singular(solver, cells):
    need_plugin(solver)
    fails(1, HINGED_PLATE, f"n={cells}", f"solver/plugin={solver}", saying="singular")


@cases("mumps", "superlu-dist", "amesos2", "belos")
def test_body_that_may_turn_is_singular_on_two_ranks(solver):
    need_plugin(solver)
    fails(1, HINGED_PLATE, f"solver/plugin={solver}", ranks=2, saying="singular")


@long
@cases(*SPARSE)
def test_rounding_never_hides_a_free_turn(solver):
    need_plugin(solver)
    for cells in range(4, 32, 2):
        for element in "q1", "q2":
            fails(1, HINGED_PLATE, f"n={cells}", f"field/u/element={element}", f"solver/plugin={solver}",
                  saying="singular")


@cases("automatic", *SPARSE)
def test_contrast_within_double_precision(solver):
    need_plugin("umfpack", solver)
    assert_close(run(TWO_CONDUCTORS, "k=1e7", f"solver/plugin={solver}")["far"], 0.375, 1e-4)


@cases("1e13", "1e16")
def test_contrast_beyond_double_precision(contrast):
    need_plugin("umfpack")
    message = fails(1, TWO_CONDUCTORS, f"k={contrast}", saying="beyond double precision")
    assert "up to a constant" not in message, message


def assert_slot_solves(*settings, **how):
    need_plugin("belos")
    assert_close(run(SLOT, *settings, **how)["outflow"], 4 / 9, 1e-7)


def test_belos_solves_on_flat_cells():
    assert_slot_solves()


@long
@cases(("ratio=8", 1), ("ratio=200", 1), ("field/p/element=q1", 1), ("mesh/cells=8,8,8", 1), ("ratio=25", 2))
def test_belos_solves_on_other_flat_cells(setting, ranks):
    assert_slot_solves(setting, ranks=ranks)
