"""The smallest problem, for tests of all that is not physics."""

# u = x (x - 1) a / 2, which the element holds exactly.
ROD = """\
[parameters]
a = 8
[mesh]
plugin = box
cells = 4
[field u]
element = q2
[equation]
plugin = poisson
unknown = u
source = a
[dirichlet ends]
on = left, right
u = 0
[quantity middle]
value = u
at = 0.5
"""
