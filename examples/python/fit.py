"""Fits a fin's conductivity and loss to five temperatures, by SciPy with Brio's adjoint gradients."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares  # type: ignore

import brio

Array = NDArray[np.float64]

# The exact solution for k = 0.5 and h = 2, which is cosh(2 (1 - x))/sinh(2), to three decimals.
PLACES = [0.0, 0.25, 0.5, 0.75, 1.0]
TEMPERATURES = [1.037, 0.649, 0.425, 0.311, 0.276]

fin = brio.Problem(Path(__file__).with_name("fin.ini"))
probes = [f"T{index}" for index in range(len(PLACES))]
for probe, place in zip(probes, PLACES):
    fin.put(f"quantity {probe}", "value", "T")
    fin.put(f"quantity {probe}", "at", place)


def misfits(values: Array) -> Array:
    fin["k"], fin["h"] = values
    fin.solve()
    return np.array([fin.results[probe] for probe in probes]) - TEMPERATURES


def slopes(values: Array) -> Array:
    fin["k"], fin["h"] = values
    return np.array([list(fin.gradient(probe, by=["k", "h"]).values()) for probe in probes])


fit = least_squares(misfits, [1, 1], jac=slopes, bounds=(0.01, 100))
print(f"k = {fit.x[0]:.4f}")
print(f"h = {fit.x[1]:.4f}")
print(f"solves = {fit.nfev}")
