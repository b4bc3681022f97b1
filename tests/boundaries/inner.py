"""Boundaries with cells on both sides."""
from harness import cases, fails
from parts import (assert_near, assert_vanish, dirichlet, from_gmsh, measure, poisson, refine_near, section)

FLUX = "integral = dot(grad(u), normal); on = interface"


def inclusion(dim, names=("inclusion", "matrix")):
    """A square or a cube of side 1/2 within one of side 1. With one name, both are one region."""
    shape, body, skin = ("Rectangle", "Surface", "Curve") if dim == 2 else ("Box", "Volume", "Surface")
    groups = zip(names, ["2", "3"] if len(names) == 2 else ["2, 3"])
    return from_gmsh(f"""SetFactory("OpenCASCADE");
        {shape}(1) = {{0, 0, 0, 1, 1{", 1" * (dim - 2)}}};
        {shape}(2) = {{0.25, 0.25, {0.25 * (dim - 2)}, 0.5, 0.5{", 0.5" * (dim - 2)}}};
        BooleanFragments{{ {body}{{1, 2}}; Delete; }}{{}}
        Physical {skin}("interface") = Abs(Boundary{{ {body}{{2}}; }});
        MeshSize{{ PointsOf{{ {body}{{2, 3}}; }} }} = {0.25 if dim == 2 else 0.6};""" +
                     "".join(f'Physical {body}("{name}") = {{{tags}}};' for name, tags in groups), dim)


def bowl(dim):
    return poisson("p2", 2 * dim) + dirichlet(outside="on = boundary; u = dot(position, position)")


def two_layers():
    """Conductivities 1 and 4, on the two sides of x = 1."""
    return (section("mesh", "plugin = blocks; cells = 2; point A = 0, 0; point B = 1, 0; point C = 2, 0; "
                            "point D = 2, 1; point E = 1, 1; point F = 0, 1; "
                            "block west = A B E F; block east = B C D E; "
                            "boundary interface = B E; boundary left = F A; boundary right = C D") +
            section("field u", "element = q2") +
            section("equation poor", "plugin = unsteady-heat; unknown = u; on = west") +
            section("equation good", "plugin = unsteady-heat; unknown = u; on = east; conductivity = 4") +
            dirichlet(cold="on = left; u = 0", hot="on = right; u = 5"))


@cases(2, 3)
def test_the_normal_points_out_of_the_side(dim):
    source = 2 * dim / 2 ** dim
    result = measure(inclusion(dim) + bowl(dim), first=FLUX, inside=f"{FLUX}; side = inclusion",
                     outside=f"{FLUX}; side = matrix")
    assert_near(result, first=-source, inside=source, outside=-source)


@cases(2, 3)
def test_a_boundary_within_one_region_has_one_side(dim):
    result = measure(inclusion(dim, ["all"]) + bowl(dim), signed=FLUX, through="value = abs(signed)")
    assert_near(result, through=2 * dim / 2 ** dim)


def test_the_side_outlasts_adaptation():
    result = measure(inclusion(2) + bowl(2) + refine_near(0.25, 0.3), inside=f"{FLUX}; side = inclusion",
                     outside=f"{FLUX}; side = matrix")
    assert_near(result, inside=1, outside=-1)


def test_derivatives_are_taken_on_the_side():
    slope = "dx(u); on = interface"
    result = measure(two_layers(), first=f"integral = {slope}", poor=f"integral = {slope}; side = west",
                     good=f"integral = {slope}; side = east", most=f"max = {slope}", least=f"min = {slope}",
                     most_east=f"max = {slope}; side = east",
                     at_east=f"value = {slope}; at = 1, 0.3; side = east",
                     at_west=f"value = {slope}; at = 1, 0.3; side = west")
    assert_near(result, first=4, poor=4, good=1, most=4, least=1, most_east=1, at_east=1, at_west=4)


@cases(("west", 8), ("east", 0))
def test_an_equation_is_seen_from_its_side(side, middle):
    """A source of 20 nx on the interface raises its temperature by 4 nx."""
    source = section("equation source",
                     f"plugin = flux; unknown = u; on = interface; flux = 20*nx; side = {side}")
    assert_near(measure(two_layers() + source, middle="value = u; at = 1, 0.5"), middle=middle)


@cases("west", "east")
def test_a_field_on_an_inner_boundary_is_seen_from_either_side(side):
    film = (section("field G", "element = q2; on = interface") +
            section("equation film", f"plugin = weak-form; on = interface; side = {side}; "
                                     "integrand = (G - u*y)*test(G)"))
    assert_vanish(two_layers() + film, error=f"max = norm(grad(G) - (0, 4)); on = interface; side = {side}")


@cases("west", "east")
def test_a_field_of_one_region_is_seen_from_there(region):
    own = (section("field c", f"element = q2; on = {region}") +
           section("equation own", f"plugin = weak-form; on = {region}; integrand = (c - 3*x)*test(c)"))
    assert_near(measure(two_layers() + own, slope="integral = dx(c); on = interface"), slope=3)


def test_a_side_that_is_no_region_is_refused():
    fails(2, two_layers() + section("quantity heat", f"{FLUX}; side = north"), saying="north")


@cases("", "; side = west", "; side = east")
def test_the_fields_of_both_regions_have_values_between_them(side):
    text = two_layers()
    for name, region, value in ("p1", "west", "3*x + y"), ("p2", "east", "x*y"):
        text += section(f"field {name}", f"element = q1; on = {region}")
        text += section(f"equation {name}",
                        f"plugin = weak-form; on = {region}; integrand = ({name} - ({value}))*test({name})")
    result = measure(text, jump=f"integral = p1 - p2; on = interface{side}",
                     kink=f"integral = dx(p1) - dx(p2); on = interface{side}")
    assert abs(result["jump"] - 3) < 1e-9 and abs(result["kink"] - 2.5) < 1e-9
