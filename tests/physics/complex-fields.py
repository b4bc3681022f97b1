"""Complex fields in equations that the user writes."""
import cmath
from pathlib import Path
from signal import SIGINT

from harness import BUILD, assert_close, assert_jacobian_agrees, cases, fails, run, run_unwarned

K = 10 + 0.5j
DUCT = """[define]
k = 10 + i/2
[mesh]
plugin = box
cells = 64
[field u]
element = q2
complex = yes
[equation duct]
plugin = weak-form
integrand = dx(u)*dx(test(u)) - k^2*u*test(u)
[equation outlet]
plugin = weak-form
on = right
integrand = -i*k*u*test(u)
[dirichlet]
on = left
u = 1
[quantity q]
value = imag(u)
at = 1
"""

# u = 2 exp(4 i t)
SPIN = """[mesh]
plugin = box
cells = 1
[field u]
element = q1
complex = yes
initial = 2*exp(4*i*t)
[equation]
plugin = weak-form
integrand = (dt(u) - i*u*conj(u)*u)*test(u)
[time]
step = 0.002
end = 0.2
[quantity phase]
value = arg(u)
at = 0.5
"""


@cases(("real(u)", cmath.exp(1j * K).real), ("imag(conj(u))", -cmath.exp(1j * K).imag),
       ("abs(u)", abs(cmath.exp(1j * K))), ("arg(u)", cmath.phase(cmath.exp(1j * K))),
       ("imag(sqrt(k) + log(k) + cos(k))", (cmath.sqrt(K) + cmath.log(K) + cmath.cos(K)).imag))
def test_a_damped_wave(formula, exact):
    assert_close(run_unwarned(DUCT, f"quantity/q/value={formula}")["q"], exact, 1e-4)


def test_adaptation():
    result = run(DUCT, "mesh/cells=4", "adapt/steps=6", "adapt/max-error=1e-4")
    assert_close(result["q"], cmath.exp(1j * K).imag, 1e-4)


@cases("abs(u)^2*u", "conj(u)*arg(u + 3)", "exp(i*u)/(3 + u)")
def test_jacobian_with(term):
    assert_jacobian_agrees(DUCT, "mesh/cells=3", "field/u/initial=1 + i*x",
                           f"equation/outlet/integrand={term}*test(u)")


def test_a_march_goes_on_from_a_checkpoint():
    """The meddler is a writer that raises a signal at a frame."""
    fails(1, SPIN, "output/formats=meddler", "output/every=1", saying="--restart",
          env={"BRIO_PLUGIN_PATH": str(BUILD / "tests" / "files" / ".libs"),
               "MEDDLER_SIGNAL": str(int(SIGINT)), "MEDDLER_FRAME": "40"})
    result = run(SPIN, options=["--restart", "out"])
    assert_close(result["phase"], 0.8, 1e-4)
    assert_close(result["phase"], run(SPIN, out="whole")["phase"], 1e-7)


def test_the_output_has_both_parts():
    run(DUCT, formats="vtu")
    frame = next(Path("out").rglob("*.vtu")).read_bytes()
    assert b'Name="u_real"' in frame and b'Name="u_imag"' in frame


@cases("i", "real", "imag", "conj", "arg", "infinity")
def test_a_parameter_may_be_called(name):
    assert run(f"[parameters]\n{name} = 3\n[unknown a]\nresidual = a - 2*{name}\n")["a"] == 6


@cases(("quantity/q/value=u", "must be real"), ("field/u/complex=no", "complex = yes"),
       ("quantity/q/value=max(u, 1)", "complex"), ("quantity/q/value=u < 1", "complex"),
       ("field/u/lower=0", "only a real field"))
def test_misuse(setting, message):
    fails(2, DUCT, setting, saying=message)
