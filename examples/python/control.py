"""A proportional-integral controller, which brings the middle of a rod to a given temperature."""
from pathlib import Path

from matplotlib import pyplot  # type: ignore

import brio

TARGET = 1.0
PROPORTIONAL_GAIN = 10.0
INTEGRAL_GAIN = 150.0
MOST_POWER = 12.0

rod = brio.Problem(Path(__file__).with_name("heater.ini"))
integral = 0.0
last_time = 0.0
for state in rod.steps():
    error = TARGET - state["middle"]
    integral += error * (state.t - last_time)
    last_time = state.t
    rod["power"] = min(max(PROPORTIONAL_GAIN * error + INTEGRAL_GAIN * integral, 0), MOST_POWER)

print(f"middle = {rod.results['middle']:.5f}")
print(f"power = {rod['power']:.5f}")
pyplot.plot(rod.trace["t"], rod.trace["middle"])
pyplot.gca().set(xlabel="t", ylabel="temperature of the middle")
pyplot.savefig("control.png")
