"""Specimens for materials with a history. `material` is the lines that choose one."""


def bar(equation, material, pull, end=1, step=0.1):
    """One brick in uniaxial stress."""
    return f"""
[mesh]
plugin = box
cells = 1, 1, 1
[field u]
element = q1
components = 3
[equation]
plugin = {equation}
displacement = u
{material}
[dirichlet planes]
on = left, bottom, back
u = symmetry
[dirichlet grip]
on = right
u_x = {pull}
[time]
step = {step}
end = {end}
[quantity sigma]
integral = stress_xx
[quantity side]
value = u_y
at = 1, 1, 1
"""


def square(equation, material, displacement, end, step):
    """A square in plane strain that is deformed as it is told."""
    return f"""
[mesh]
plugin = box
cells = 1, 1
[field u]
element = q1
components = 2
[equation]
plugin = {equation}
displacement = u
{material}
[dirichlet]
on = boundary
u = {displacement}
[time]
plugin = bdf1
step = {step}
end = {end}
[quantity xy]
integral = stress_xy
[quantity xx]
integral = stress_xx
[quantity yy]
integral = stress_yy
"""


def block(equation, material, load, element="q1"):
    """A block that is clamped at one end, and sheared and twisted at the other, in one steady solve."""
    return f"""
[mesh]
plugin = box
cells = 2, 1, 1
[field u]
element = {element}
components = 3
[equation]
plugin = {equation}
displacement = u
{material}
[equation load]
plugin = traction
on = right
unknown = u
traction = {load}*(1, 0.3*z, 0.2 - 0.3*y)
[dirichlet]
on = left
u = 0
[quantity tip]
value = u_z
at = 1, 1, 1
"""


def integrals(**formulas):
    return "".join(f"[quantity {name}]\nintegral = {formula}\n" for name, formula in formulas.items())
