#!/usr/bin/python3
"""The benchmark's problems in FEniCSx, discretised as in problems/. Prints its figures as JSON.

The first run of a form compiles it, so only later ones are fit for timing.
"""
import argparse
import json
import logging
import time
from contextlib import contextmanager

import numpy
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

REYNOLDS = 100
DX = ufl.Measure("dx", metadata={"quadrature_degree": 5})


def unit_box(dim, cells):
    if dim == 2:
        return mesh.create_unit_square(MPI.COMM_WORLD, cells, cells, mesh.CellType.quadrilateral)
    return mesh.create_unit_cube(MPI.COMM_WORLD, cells, cells, cells, mesh.CellType.hexahedron)


def on_walls(grid, spaces):
    face_dim = grid.topology.dim - 1
    faces = mesh.locate_entities_boundary(grid, face_dim, lambda points: numpy.ones(points.shape[1], bool))
    return fem.locate_dofs_topological(spaces, face_dim, faces)


class Poisson:
    def __init__(self, grid):
        space = fem.FunctionSpace(grid, ("Q", 2))
        self.solution = fem.Function(space)
        test = ufl.TestFunction(space)
        self.residual = ufl.inner(ufl.grad(self.solution), ufl.grad(test)) * DX + test * DX
        self.conditions = [fem.dirichletbc(0.0, on_walls(grid, space), space)]
        self.figure = self.solution * DX


def wall_velocity(points, dim):
    velocity = numpy.zeros((dim, points.shape[1]))
    velocity[0] = numpy.isclose(points[dim - 1], 1)
    for along in points[:dim - 1]:
        velocity[0] *= (4 * along * (1 - along)) ** 2
    return velocity


class Cavity:
    def __init__(self, grid):
        elements = [ufl.VectorElement("Q", grid.ufl_cell(), 2), ufl.FiniteElement("Q", grid.ufl_cell(), 1)]
        space = fem.FunctionSpace(grid, ufl.MixedElement(elements))
        self.solution = fem.Function(space)
        velocity, pressure = ufl.split(self.solution)
        velocity_test, pressure_test = ufl.TestFunctions(space)
        inertia = REYNOLDS * ufl.dot(ufl.dot(ufl.grad(velocity), velocity), velocity_test)
        friction = 2 * ufl.inner(ufl.sym(ufl.grad(velocity)), ufl.grad(velocity_test))
        constraint = pressure * ufl.div(velocity_test) + pressure_test * ufl.div(velocity)
        self.residual = (inertia + friction - constraint) * DX
        self.conditions = [self.no_slip(grid, space.sub(0)), self.gauge(space.sub(1))]
        self.figure = ufl.inner(velocity, velocity) / 2 * DX

    @staticmethod
    def no_slip(grid, part):
        alone, _ = part.collapse()
        given = fem.Function(alone)
        given.interpolate(lambda points: wall_velocity(points, grid.topology.dim))
        return fem.dirichletbc(given, on_walls(grid, (part, alone)), part)

    @staticmethod
    def gauge(part):
        alone, _ = part.collapse()
        origin = fem.locate_dofs_geometrical((part, alone), lambda at: numpy.isclose(at, 0).all(axis=0))
        return fem.dirichletbc(fem.Function(alone), origin, part)


def linear_solver(matrix, method):
    solver = PETSc.KSP().create(MPI.COMM_WORLD)
    solver.setOperators(matrix)
    if method == "amg":
        solver.setType("cg")
        solver.getPC().setType("gamg")
        solver.setTolerances(rtol=1e-10)
    else:
        solver.setType("preonly")
        solver.getPC().setType("lu")
        solver.getPC().setFactorSolverType("mumps")
    solver.setFromOptions()
    return solver


def compiled(form):
    return fem.form(form, jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]})


@contextmanager
def timed(durations):
    began = time.perf_counter()
    yield
    durations.append(time.perf_counter() - began)


def solve(problem, method):
    """Newton's method. Returns the time of each assembly of the Jacobian."""
    residual_form = compiled(problem.residual)
    jacobian_form = compiled(ufl.derivative(problem.residual, problem.solution))
    jacobian = petsc.create_matrix(jacobian_form)
    solver = linear_solver(jacobian, method)
    values = problem.solution.vector
    petsc.set_bc(values, problem.conditions)
    correction = values.duplicate()
    assemblies = []
    while len(assemblies) < 20:
        residual = petsc.assemble_vector(residual_form)
        petsc.set_bc(residual, problem.conditions, values, -1.0)
        if residual.norm(PETSc.NormType.INFINITY) < 1e-8:
            return assemblies
        with timed(assemblies):
            jacobian.zeroEntries()
            petsc.assemble_matrix(jacobian, jacobian_form, bcs=problem.conditions)
            jacobian.assemble()
        solver.solve(residual, correction)
        values.axpy(-1.0, correction)
    raise SystemExit("Newton's method failed")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", choices=["poisson", "cavity"])
    parser.add_argument("dim", type=int, choices=[2, 3])
    parser.add_argument("cells", type=int)
    parser.add_argument("method", choices=["lu", "amg"])
    asked = parser.parse_args()
    logging.disable(logging.INFO)  # or compiling a form prints into the table
    whole = []
    with timed(whole):
        problem = (Poisson if asked.problem == "poisson" else Cavity)(unit_box(asked.dim, asked.cells))
        assemblies = solve(problem, asked.method)
        figure = fem.assemble_scalar(compiled(problem.figure))
    print(json.dumps({"figure": figure, "jacobian_seconds": min(assemblies), "total_seconds": whole[0]}))


if __name__ == "__main__":
    main()
