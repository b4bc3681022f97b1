"""Every study, on an equation that was built with the headers of the first release."""
import math
from pathlib import Path

from harness import SOURCE, assert_close, cases, need_plugin, run
from tools import succeed

RELEASE = sorted((SOURCE / "tests" / "release").glob("abi-*"))[0]

# du/dt = D u'' - k u^3 + source on the unit interval. Its slowest mode is sin(pi x).
ROD = """
[plugins]
path = .
[parameters]
D = 1
k = 0
a = 1
[mesh]
plugin = box
cells = 16
[field u]
element = q2
[equation]
plugin = old
unknown = u
diffusivity = D
reaction = k
source = a*sin(pi*x)
[dirichlet]
on = boundary
u = 0
[quantity middle]
value = u
at = 0.5
"""

RATE = math.pi**2
TO_THE_BRANCH = ("k=1 equation/source=a*u eigen/count=1 continuation/parameter=a continuation/to=12 "
                 "continuation/step=2 continuation/stop-at=branch")

STUDIES = {
    "eigen": ("eigen/count=2", "growth_1", -RATE),
    "continuation": (TO_THE_BRANCH, "branch_1", RATE),
    "track": (TO_THE_BRANCH + " track/parameter=D track/to=2 track/step=0.5", "track_a", 2 * RATE),
    "deflation": ("k=1 equation/source=20*u field/u/initial=3*sin(pi*x) deflation/count=3", "solutions", 3),
    "response": ("response/parameter=a response/to=5", "middle_gain", 1 / math.hypot(RATE, 5)),
    "orbit": ("equation/source=cos(2*pi*t)*sin(pi*x) time/step=0.05 time/end=1 orbit/period=1",
              "middle_max", 1 / math.hypot(RATE, 2 * math.pi)),
    "gradient": ("gradient/of=middle gradient/by=D", "middle_by_D", -1 / RATE),
    "optimise": ("optimise/minimise=(middle-1)^2 optimise/vary=a", "a", RATE),
    "converge": ("mesh/cells=4 converge/levels=3", "middle_extrapolated", 1 / RATE),
}


@cases(*STUDIES)
def test_study(name):
    need_plugin("krylov-schur", name)
    text = (RELEASE / "plugins" / "equation" / "NAME.c").read_text(encoding="utf-8")
    Path("old.c").write_text(text.replace("@NAME@", "old"), encoding="utf-8")
    succeed("cc", "-shared", "-fPIC", f"-I{RELEASE / 'include'}", "old.c", "-o", "old.so", "-lm")
    settings, result, exact = STUDIES[name]
    assert_close(run(ROD, *settings.split())[result], exact, 1e-4)
