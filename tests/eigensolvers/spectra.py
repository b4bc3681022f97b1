"""krylov-schur, called through its table, against known spectra and NumPy's dense eigenvalues."""
import ctypes as c
import math
from types import SimpleNamespace

from harness import PLUGINS, SANITIZED, Skip, cases, need_plugin

try:
    import numpy as np
except ImportError:
    np = None

NUMBERS = c.POINTER(c.c_double)
APPLY = c.CFUNCTYPE(c.c_int, c.c_void_p, NUMBERS, NUMBERS)


def struct(**members):
    return type("Struct", (c.Structure,), {"_fields_": list(members.items())})


Problem = struct(size=c.c_size_t, order=c.c_int64, apply=APPLY, data=c.c_void_p, count=c.c_int,
                 tolerance=c.c_double, least_ratio=c.c_double, least_modulus=c.c_double, most=c.c_int)
Pairs = struct(size=c.c_size_t, count=c.c_int, values=c.c_void_p, vectors=c.c_void_p, bound=c.c_double)
Table = struct(size=c.c_size_t, find=c.CFUNCTYPE(c.c_int, c.c_void_p, c.POINTER(Problem), c.POINTER(Pairs)))
Component = struct(size=c.c_size_t, kind=c.c_int, name=c.c_char_p, summary=c.c_char_p, options=c.c_void_p,
                   functions=c.POINTER(Table))
Plugin = struct(major=c.c_uint32, minor=c.c_uint32, size=c.c_size_t, version=c.c_char_p,
                components=c.POINTER(c.POINTER(Component)))


def generator(seed=0):
    need_plugin("krylov-schur")
    if np is None or SANITIZED:
        raise Skip("it needs python3-numpy, and a build without the sanitizers")
    return np.random.default_rng(seed)


def find(matrix, count, least_ratio=1e-12, least_modulus=0, most=2000):
    """A vector stands for a diagonal matrix."""
    order = len(matrix)
    found = SimpleNamespace(applications=0)

    def apply(_, x, y):
        x, y = (np.ctypeslib.as_array(each, (2 * order,)).view(complex) for each in (x, y))
        y[:] = matrix @ x if matrix.ndim == 2 else matrix * x
        found.applications += 1
        return 0
    values, vectors = np.zeros(count, complex), np.zeros((count, order), complex)
    problem = Problem(c.sizeof(Problem), order, APPLY(apply), None, count, 1e-10, least_ratio, least_modulus,
                      most)
    pairs = Pairs(c.sizeof(Pairs), 0, values.ctypes.data, vectors.ctypes.data, 0)
    plugin = Plugin.in_dll(c.CDLL(str(PLUGINS / "krylov-schur.so")), "brio_plugin_entry")
    assert plugin.components[0][0].functions[0].find(None, problem, pairs) == 0
    found.values, found.vectors, found.bound = values[:pairs.count], vectors[:pairs.count], pairs.bound
    for value, vector in zip(found.values, found.vectors):
        residual = np.linalg.norm((matrix @ vector if matrix.ndim == 2 else matrix * vector) - value * vector)
        assert residual <= 1e-10 * abs(value) + 1e-14 * np.linalg.norm(matrix), (value, residual)
        assert abs(np.linalg.norm(vector) - 1) < 1e-12
    return found


def assert_finds(matrix, spectrum, count, accuracy=1e-8, **how):
    found = find(matrix, count, **how)
    moduli = np.sort(abs(np.array(spectrum)))[::-1]
    assert len(found.values) == min(count, len(moduli)), found.values
    assert np.allclose(abs(found.values), moduli[:count], rtol=accuracy, atol=0), found.values
    left = list(spectrum)
    for value in found.values:
        nearest = left.pop(np.argmin(abs(np.array(left) - value)))
        assert abs(nearest - value) <= accuracy * abs(value), (value, nearest)
    if len(moduli) < count:
        assert found.bound == 0, found.bound
    else:
        assert found.bound >= max(map(abs, left), default=0) * (1 - 1e-7)
        assert found.bound <= abs(found.values[-1]) * (1 + 1e-14)
    return found


def disguise(matrix, random):
    """A full matrix that is similar to this one, and not normal."""
    order = len(matrix)
    left, right = (np.linalg.qr(random.normal(size=(order, order)))[0] for _ in range(2))
    change = left * np.geomspace(1, 5, order) @ right
    return change @ matrix @ np.linalg.inv(change)


@cases((8, 100), (1, 40), (40, 300))
def test_membrane_with_its_double_modes(count, most):
    generator()
    spectrum = np.array([1 / (i * i + j * j) for i in range(1, 100) for j in range(1, 100)])
    found = assert_finds(spectrum, spectrum, count)
    assert found.applications <= most, found.applications
    assert np.allclose(found.vectors.conj() @ found.vectors.T, np.eye(count), atol=1e-8)


@cases(*range(6))
def test_multiple_and_nearly_multiple(seed):
    random = generator(seed)
    for split in 0, 1e-13, 1e-11, 1e-9, 1e-6:
        spectrum = np.repeat(np.exp(6j * random.random(60)) / np.arange(2, 62), random.integers(1, 5, 60))
        spectrum *= 1 + split * random.random(len(spectrum))
        found = assert_finds(disguise(np.diag(spectrum), random), spectrum, int(random.integers(2, 14)))
        assert np.linalg.svd(found.vectors)[1][-1] > 0.05


@cases(1, 2, 3, 4, 7)
def test_orders_below_the_count(order):
    matrix = generator(order).normal(size=(order, order))
    for count in 1, order, 8:
        assert_finds(matrix, np.linalg.eigvals(matrix), count)
        assert_finds(np.eye(order), [1] * order, count)
        assert_finds(0 * matrix, [], count)


@cases(0, 1, 3, 6, 12)
def test_jordan_blocks_at_zero_give_nothing(rank):
    for seed in range(24):
        random = generator(seed)
        spectrum = np.geomspace(1, [0.5, 0.05, 0.005][seed % 3], rank) * random.choice([-1, 1], rank)
        above = [0] * rank + [1, 1, 0, 1, 0, 0] * [1, 2, 15, 30][seed % 4]
        matrix = np.diag(above, 1) + np.diag([*spectrum, *[0] * (len(above) + 1 - rank)])
        for each in matrix, disguise(matrix, random):
            assert assert_finds(each, spectrum, 14, accuracy=1e-6).applications < 300


def test_small_eigenvalues_beside_a_large_null_block_are_kept():
    generator()
    spectrum = 1 / np.arange(1., 51) ** 2
    zero = np.zeros((50, 50))
    assert_finds(np.block([[np.diag(spectrum), zero], [1e4 * np.eye(50), zero]]), spectrum, 6, accuracy=1e-6)


@cases(1e3, 1e6, 1e9)
def test_shift_nearly_on_an_eigenvalue(largest):
    generator()
    spectrum = np.array([largest, largest, *1 / np.arange(1., 300)])
    assert_finds(spectrum, spectrum, 8)


@cases(5, 6, 20)
def test_conjugate_pairs(count):
    matrix = np.linalg.inv(generator(count).normal(size=(200, 200)))
    assert_finds(matrix, np.linalg.eigvals(matrix), count)


def test_crowded_rim_needs_restarts():
    matrix = generator().normal(size=(300, 300))
    assert_finds(matrix, np.linalg.eigvals(matrix), 6)


@cases(1e-100, 1e100)
def test_units(unit):
    generator()
    spectrum = unit / np.arange(1., 200)
    assert_finds(spectrum, spectrum, 5)


def test_orr_sommerfeld():
    """Plane Poiseuille flow at Re = 10000, by Chebyshev collocation. The wave speed is Orszag's."""
    generator()
    n = 80
    y = np.cos(np.pi * np.arange(n + 1) / n)
    weights = np.array([2, *[1] * (n - 1), 2]) * (-1) ** np.arange(n + 1)
    d = np.outer(weights, 1 / weights) / (y[:, None] - y + np.eye(n + 1))
    d -= np.diag(d.sum(axis=1))
    d2, d3, d4 = (np.linalg.matrix_power(d, k) for k in (2, 3, 4))
    u, one = 1 - y[1:-1] ** 2, np.eye(n - 1)
    d4 = (np.diag(1 - y * y) @ d4 - 8 * np.diag(y) @ d3 - 12 * d2)[1:-1, 1:-1] / u
    mass = d2[1:-1, 1:-1] - one
    stiffness = (d4 - 2 * mass - one) / 1e4 - 2j * one - 1j * np.diag(u) @ mass
    for shift in 0.02 - 0.6j, 0.02 - 0.95j, 0.02 - 0.2j:
        matrix = np.linalg.solve(stiffness - shift * mass, mass)
        found = assert_finds(matrix, np.linalg.eigvals(matrix), 8, accuracy=1e-4)
        assert found.applications < 150, found.applications
    assert abs(1j * (shift + 1 / found.values[0]) - (0.23752649 + 0.00373967j)) < 1e-7


def test_least_modulus():
    generator()
    spectrum = 1 / np.arange(1., 500)
    for least, count in (0.22, 4), (2, 0):
        found = find(spectrum, 10, least_modulus=least)
        assert len(found.values) == count and spectrum[count] <= found.bound <= least


def test_it_gives_up_and_says_so():
    generator()
    found = find(np.array([9, *np.linspace(1, 0, 3000)]), 4, most=60)
    assert np.allclose(found.values, [9]) and found.bound == math.inf and found.applications < 70
