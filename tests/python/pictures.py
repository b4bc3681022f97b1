"""What Problem.plot() hands to Matplotlib."""
import numpy as np

from harness import assert_close, cases
from package import ROD, assert_near, brio, raises, shipped


def box(cells, simplices):
    """A field that is x + 2 y in the unit square or cube."""
    element = "p2" if simplices else "q2"
    settings = {"mesh/to": [1] * len(cells), "mesh/cells": cells, "mesh/simplices": simplices,
                "field/element": element, "field/initial": "x + 2*y"}
    return brio.Problem.from_text(ROD, **settings)


def test_a_curve():
    problem = brio.Problem.from_text(ROD)
    problem.solve()
    x, slope = problem.plot("dx(u)").lines[0].get_data()
    assert_near(slope, 1 - 2 * np.linspace(0, 1, 17), 1e-12)
    assert_near(x, np.linspace(0, 1, 17), 1e-12)
    with raises(brio.InputError, '"v"'):
        problem.plot("v")


@cases(False, True)
def test_triangles_cover_a_region_of(simplices):
    drawn = box((2, 3), simplices).plot("u").collections[0]
    corners = np.array([path.vertices[:3] for path in drawn.get_paths()])
    assert_close(abs(np.linalg.det(corners[:, 1:] - corners[:, :1])).sum() / 2, 1, 1e-12)
    assert_near(drawn.get_clim(), [0, 3], 1e-12)


@cases((False, 6 * 8), (True, 12 * 4))
def test_triangles_cover_a_surface_of(simplices, count):
    drawn = box((1, 1, 1), simplices).plot("u").collections[0]
    assert len(drawn.get_array()) == count
    assert_close(drawn.get_array().mean(), 1.5, 1e-12)


def test_a_vector_is_drawn_as_its_norm():
    problem = shipped("cavity.ini", n=4)
    problem.solve()
    axes = problem.plot("u")
    assert_near(axes.collections[0].get_clim(), [0, 1], 1e-12)
    axes.figure.savefig("speed.png")
