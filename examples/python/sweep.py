"""A sweep of the Reynolds number in a driven cavity. Each solve starts from the one before."""
from pathlib import Path

import numpy as np
from matplotlib import pyplot  # type: ignore

import brio

cavity = brio.Problem(Path(__file__).with_name("cavity.ini"), Re=1)
heights = np.linspace(0, 1, 101)
centre_line = np.column_stack([np.full_like(heights, 0.5), heights])
figure, (profiles, picture) = pyplot.subplots(1, 2, figsize=(10, 4), layout="constrained")

for reynolds in 1, 100, 400, 700, 1000:
    cavity["Re"] = reynolds
    cavity.solve()
    print(f"energy at {reynolds} = {cavity.results['energy']:.8f}")
    profiles.plot(cavity.evaluate("u_x", centre_line), heights, label=f"Re = {reynolds}")

profiles.set(xlabel="u_x at x = 0.5", ylabel="y")
profiles.legend()
cavity.plot("u", picture)
figure.savefig("sweep.png")
