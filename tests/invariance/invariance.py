"""An answer does not depend on the frame, the units, the numbering, or the way in which it is found.

Each test changes one thing in a file of problems/, by the seed in its title. frames.py has the notation.
"""
import functools
import math
import re
from random import Random
from signal import SIGINT

from frames import FOLDER, Frame, read
from harness import BUILD, SOURCE, cases, fails, long, need_plugin, run_unwarned

NAMES = sorted(path.stem for path in FOLDER.glob("*.ini"))
TOLERANCE = 1e-6
LOOSER = {
    # Error control measures a vector by its components, so a rotation changes the steps.
    ("swinging-solid", "rotated"): 1e-2,
    ("swinging-solid", "all_at_once"): 1e-2,
    # The field is the position, and rounding in that is not small beside the load.
    ("skew-shell", "moved"): 1e-4,
    ("skew-shell", "all_at_once"): 1e-4,
}


def solve(name, *settings, frame=None, **how):
    """The quantities that no frame changes."""
    result = run_unwarned((frame or Frame()).pose(name), *settings, **how)
    has_units = ("raw", "fold_")  # a fold is a value of a raw parameter
    return {key: value for key, value in result.values.items() if not key.startswith(has_units)}


solve_plainly = functools.cache(solve)


def rotated(name, random):
    return solve(name, frame=Frame(angles=[random.uniform(0, 2 * math.pi) for _ in range(3)]))


def quarter_turned(name, random):
    return solve(name, frame=Frame(angles=[random.randint(1, 3) * math.pi / 2 for _ in range(3)]))


def moved(name, random):
    origin = [random.choice([-1, 1]) * random.uniform(1e4, 1e5) for _ in range(3)]
    return solve(name, frame=Frame(origin=origin))


def offset(name, random):
    return solve(name, frame=Frame(units={"K0": random.uniform(300, 3000), "T0": random.uniform(-1e3, 1e3)}))


def in_units(name, random, sign):
    units = {unit: 10 ** random.uniform(-9, 9) for unit in "TKS"}
    return solve(name, frame=Frame(units={"L": 10 ** (sign * random.uniform(3, 8)), **units}))


def shrunk(name, random):
    return in_units(name, random, -1)


def enlarged(name, random):
    return in_units(name, random, 1)


def geological(name, _):
    """The Earth's mantle in SI units."""
    return solve(name, frame=Frame(units={"L": 1e5, "T": 1e13, "K": 1e3, "S": 1e10}))


def reordered(name, random):
    return solve(name, frame=Frame(mesh_order=random, section_order=random))


def all_at_once(name, random):
    return solve(name, frame=Frame(angles=[random.uniform(0, 2 * math.pi) for _ in range(3)],
                                   origin=[random.uniform(-1e4, 1e4) for _ in range(3)],
                                   units={unit: 10 ** random.uniform(-9, 9) for unit in "LTKS"},
                                   mesh_order=random, section_order=random))


def guessed(name, random):
    return solve(name, frame=Frame(guess=f"sin({random.uniform(1, 3)}*X + {random.uniform(1, 3)}*Y + 1)"))


def by_solver(name, random):
    solver = random.choice(["dense", "umfpack", "superlu", "mumps-serial", "belos", "amesos2"])
    need_plugin(solver)
    return solve(name, f"solver/plugin={solver}")


def on_threads(name, random):
    return solve(name, threads=random.randint(2, 4))


def on_ranks(name, random):
    return solve(name, ranks=random.randint(2, 3))


def restarted(name, random):
    """The meddler is a writer that raises a signal at a frame."""
    meddler = {"BRIO_PLUGIN_PATH": str(BUILD / "tests" / "files" / ".libs"),
               "MEDDLER_SIGNAL": str(int(SIGINT))}
    frame = random.randrange(1, len(run_unwarned(Frame().pose(name)).trace) - 1)
    fails(1, Frame().pose(name), "output/formats=meddler", "output/every=1", saying="--restart",
          env={**meddler, "MEDDLER_FRAME": str(frame)})
    return solve(name, options=["--restart", "out"])


def list_changes(name):
    changes = [rotated, quarter_turned, moved, shrunk, enlarged, geological, reordered, all_at_once,
               by_solver, on_threads]
    needs = {offset: "K0|T0", guessed: "GUESS", restarted: r"\[(time|continuation)]"}
    return [each.__name__ for each in changes + [key for key in needs if re.search(needs[key], read(name))]]


def assert_same(name, change, seed):
    expected = solve_plainly(name)
    found = globals()[change](name, Random(f"{name} {change} {seed}"))
    wrong = {key: (found[key], value) for key, value in expected.items()
             if not abs(found[key] - value) <= LOOSER.get((name, change), TOLERANCE) * max(1, abs(value))}
    assert not wrong, f"found, and expected: {wrong}"


@cases("equations", "node-update", "materials", "time-steppers")
def test_the_problems_use_all_the(folder):
    """The plugins of one file. umat is not among them, and needs a compiled library."""
    words = set(re.findall(r"= ([\w-]+)", "".join(map(read, NAMES))))
    assert {path.stem for path in (SOURCE / "plugins" / folder).glob("*.c")} - words == set()


@cases(*[name for name in NAMES if "balance" in read(name)])
def test_balances_of(name):
    balances = {key: value for key, value in solve_plainly(name).items() if key.startswith("balance")}
    assert all(abs(value) < 1e-8 for value in balances.values()), balances


@cases(*[(name, change, 0) for name in NAMES for change in list_changes(name)],
       ("slip-flow", "on_ranks", 0), ("wall-on-solid", "on_ranks", 0))
def test_same(name, change, seed):
    assert_same(name, change, seed)


@long
@cases(*[(name, change, seed) for seed in range(1, 5) for name in NAMES for change in list_changes(name)
         if change != "geological"],
       *[(name, "on_ranks", 1) for name in NAMES])
def test_more_seeds(name, change, seed):
    assert_same(name, change, seed)
