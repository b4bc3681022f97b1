"""The four materials' laws as formulas, written from their definitions and in another form than the
plugins': the nominal stress P in terms of the deformation gradient F and of H = F^-T."""
from itertools import product

AXES = range(3)
IDENTITY = [[str(int(i == j)) for j in AXES] for i in AXES]
YOUNG, POISSON, C1, C2, BULK = 1.3, 0.27, 0.31, 0.17, 2.3
MU = YOUNG / (2 * (1 + POISSON))
LAMBDA = YOUNG * POISSON / ((1 + POISSON) * (1 - 2 * POISSON))
KEYS = {
    "hookean": f"young = {YOUNG}\npoisson = {POISSON}",
    "st-venant-kirchhoff": f"young = {YOUNG}\npoisson = {POISSON}",
    "neo-hookean": f"c1 = {C1}\nbulk = {BULK}",
    "mooney-rivlin": f"c1 = {C1}\nc2 = {C2}\nbulk = {BULK}",
}


def dot(first, second):
    terms = [f"({a})*({b})" for a, b in zip(first, second) if "0" not in (a, b)]
    return " + ".join(terms) or "0"


def contract(first, second, dim=3):
    pairs = list(product(range(dim), repeat=2))
    return dot([first[i][j] for i, j in pairs], [second[i][j] for i, j in pairs])


def combine(*terms):
    """The sum of factor x matrix over some pairs."""
    return [[dot([factor for factor, _ in terms], [matrix[i][j] for _, matrix in terms]) for j in AXES]
            for i in AXES]


def cubed(matrix):
    """A A^T A"""
    square = [[dot(row, other) for other in matrix] for row in matrix]
    return [[dot(row, column) for column in zip(*matrix)] for row in square]


def cofactors(matrix):
    def minor(i, j):
        upper, lower, left, right = matrix[(i + 1) % 3], matrix[(i + 2) % 3], (j + 1) % 3, (j + 2) % 3
        return dot([upper[left], dot(["-1"], [upper[right]])], [lower[right], lower[left]])
    return [[minor(i, j) for j in AXES] for i in AXES]


def determinant(matrix):
    return dot(matrix[0], cofactors(matrix)[0])


def deformation_gradient(displacement):
    dim = len(displacement)
    return [[f"{int(i == j)} + d{'xyz'[j]}({displacement[i]})" if max(i, j) < dim else IDENTITY[i][j]
             for j in AXES] for i in AXES]


def nominal_stress(material, f):
    volume = determinant(f)
    h = combine((f"1/({volume})", cofactors(f)))
    if material == "hookean":
        return combine((f"{MU} + {LAMBDA}/2*(3 - ({contract(h, h)}))", h), (-MU, cubed(h)))
    if material == "st-venant-kirchhoff":
        return combine((f"{LAMBDA}/2*({contract(f, f)} - 3) - {MU}", f), (MU, cubed(f)))
    c2 = C2 if material == "mooney-rivlin" else 0
    k = BULK - (4 * C1 + 16 * c2) / 3
    return combine((f"{2 * C1} + {2 * c2}*({contract(f, f)})", f), (-2 * c2, cubed(f)),
                   (f"{k}/2*(({volume})^2 - 1) - {2 * C1 + 4 * c2}", h))
