"""Pieces of problem files for manufactured solutions, and the errors that they give."""
import math

from harness import BUILD, run

AXES = "xyz"
SIDES = ["left", "right", "bottom", "top", "back", "front"]

# A smooth function with no symmetry, for each dimension.
SMOOTH = {1: "sin(2.3*x + 0.4)",
          2: "sin(2.3*x + 0.4)*exp(0.7*y) + cos(1.9*y)",
          3: "sin(2.3*x + 0.4)*exp(0.7*y) + cos(1.9*y - 1.3*z) + x*z"}

# Maps of the unit box that curve every cell and every side.
BENT = {1: "x + 0.2*x*(1 - x)",
        2: "x + 0.1*sin(2*y + x), y + 0.1*cos(2*x - y)",
        3: "x + 0.1*sin(2*y + z), y + 0.1*cos(2*x - z), z + 0.1*sin(x + 2*y)"}


def section(heading, **keys):
    """A section's text. In a key, _ stands for a hyphen, except in the components of u."""
    lines = [f"{key if key.startswith('u_') else key.replace('_', '-')} = {text}"
             for key, text in keys.items()]
    return "\n".join([f"[{heading}]", *lines, ""])


def box(dim, cells=2, **keys):
    return section("mesh", plugin="box", cells=", ".join([str(cells)] * dim), **keys)


def marking(where, steps=1, joins=False, **keys):
    """Splits the cells in more than half of which a formula is 1, and perhaps joins those where it is 0."""
    return (section("plugins", path=BUILD / "tests" / "physics" / ".libs")
            + section("adapt", plugin="marker", flux=where, max_error=0.5, min_error=0.1 * joins,
                      steps=steps, **keys))


def corner(dim, size=0.5):
    """The formula that is 1 in the corner at the origin."""
    return " && ".join(f"{axis} < {size}" for axis in AXES[:dim])


def mesh_of(kind, dim, cells=2):
    """A unit box that is `even`, or `curved`, or curved with `hanging` nodes round one corner."""
    text = box(dim, cells) if kind == "even" else box(dim, cells, map=BENT[dim])
    return text + (marking(corner(dim, 0.55)) if kind == "hanging" else "")


def squared_error(name, difference):
    return section(f"quantity {name}", integral=f"dot(({difference}), ({difference}))", quadrature=9)


def norms(runs, name):
    return [math.sqrt(result[name]) for result in runs]


def refined(problem, *levels):
    """A run on each refinement."""
    return [run(problem, f"mesh/refine={level}") for level in levels]


def poisson(exact, element="q2", source=None, on="boundary"):
    """All but the mesh of a problem with this solution. Its quantities are the squares of two errors."""
    return (section("field u", element=element)
            + section("equation", plugin="poisson", unknown="u", source=source or f"div(grad({exact}))")
            + section("dirichlet", on=on, u=exact)
            + squared_error("value_error", f"u - ({exact})")
            + squared_error("slope_error", f"grad(u - ({exact}))"))
