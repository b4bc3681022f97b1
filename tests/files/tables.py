"""[table]: reading CSV as spreadsheets save it, interpolating it, and using it in each kind of formula."""
import itertools
import math
from pathlib import Path
from random import Random

from harness import assert_close, assert_jacobian_agrees, cases, fails, long, run, run_unwarned, warns

TABLE = "[table f]\nfile = f.csv\n"
LINE = "[mesh]\nplugin = box\ncells = 16\n[field u]\nelement = q2\n"
PLAIN = "t,F\n0,-1.5\n0.5,2.25\n10,1234.5\n"
GERMAN = PLAIN.replace(",", ";").replace(".", ",")


def write(content):
    if not isinstance(content, (str, bytes)):
        content = "".join(",".join(map(repr, row)) + "\n" for row in content)
    Path("f.csv").write_bytes(content.encode() if isinstance(content, str) else content)


def asking(*formulas):
    """A problem whose quantities q0, q1 and so on are the formulas."""
    return TABLE + "[unknown a]\nresidual = a\n" + "".join(
        f"[quantity q{i}]\nvalue = {formula}\n" for i, formula in enumerate(formulas))


def assert_gives(expected, *settings):
    result = run_unwarned(asking(*expected), *settings)
    for i, (formula, value) in enumerate(expected.items()):
        assert abs(result[f"q{i}"] - value) < 1e-11 * max(1, abs(value)), (formula, result[f"q{i}"], value)


SPELLINGS = {
    "plain": PLAIN,
    "mark and CRLF": PLAIN.replace("\n", "\r\n").encode("utf-8-sig"),
    "CR": PLAIN.replace("\n", "\r").rstrip(),
    "Unicode text": PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16BE with no mark": PLAIN.encode("utf-16-be"),
    "UTF-32": PLAIN.encode("utf-32"),
    "Windows-1252": GERMAN.replace("t;F", "t [µs];F (°C)").encode("cp1252"),
    "semicolons": "sep=;\n" + GERMAN,
    "thousands with points": GERMAN.replace("1234", "1.234"),
    "thousands with spaces": GERMAN.replace("1234", "1\u202f234").replace("-", "−"),
    "thousands with commas": PLAIN.replace("1234.5", '"1,234.5"'),
    "quoted decimal commas": '"t","F"\n"0","-1,5"\n"0,5","2,25"\n"10","1234,5"\n',
    "spaces": "  t (s)   F (N)\n  0  -1.5D0\n .5 \t +2.25\n 1e1  1234.5  # last\n",
    "spaces and decimal commas": GERMAN.replace(";", " "),
    "a comment for a header": "# made by a program\n# t F\n0 -1.5\n0.5 2.25\n10 1234.5\n",
    "titles and units": 'Run 5\nrate,100\n\nt,F\ns,N\n0,-1.5\n,\n# a "remark\n0.5,2.25\n\n10,1234.5\n',
    "trailing separators": PLAIN.replace("\n", ",,\n"),
    "other columns": ',F,"a\n""note""",t,G\n1,1234.5,"x, y",10,\n2,2.25,,0.5,n/a\n3,-1.5,z,0\n4,,,,7\n',
}


@cases(*SPELLINGS)
def test_reads(name):
    write(SPELLINGS[name])
    assert_gives({"f(0)": -1.5, "f(0.25)": 0.375, "f(10)": 1234.5}, "table/columns=t, F")


@cases("", "1, 2", "T, f", '"t", 2')
def test_columns(columns):
    write("t,F,remark\n0,1,a\n2,5,b\n")
    assert_gives({"f(0.5)": 2}, f"table/columns={columns}")


def test_thousands_are_not_guessed():
    write("0;500\n1;1,250\n")
    fails(2, asking("f(1)"), saying=["f.csv:2:", '"1,250"', "decimal = point"])
    assert_gives({"f(1)": 1250}, "table/decimal=point")
    assert_gives({"f(1)": 1.25}, "table/decimal=comma")
    write("0;0.5\n1;1,250\n")
    assert warns(asking("f(1)"), saying=["f.csv:2:", "thousands"])["q0"] == 1250


def test_header_shows_the_separator():
    write("x f\n1 200,5\n2 300,5\n")
    assert_gives({"f(1.5)": 250.5})


FAULTS = {
    "out of order": ("0,1\n2,1\n1,1\n3,1\n", "f.csv:3: the rows are out of order", "sort"),
    "repeated": ("x,f\n0,1\n1,1\n1,2\n", "f.csv:4: x is 1 here and on line 3", "jump"),
    "one row": ("x,f\n0,1\n", "f.csv:2: the table is too short", "two"),
    "empty": ("", "f.csv:1: no row has two numbers"),
    "short row": ("0,1\n1\n2,3\n", "f.csv:2: this row has 1 cell,"),
    "long row": ("0,1\n1,2,5\n", "f.csv:2: this row has 3 cells"),
    "commas for both": ("x,f\n0,5,1,5\n1,5,2,5\n", "f.csv:2:", "semicolons"),
    "gap": ("x,f\n0,1\n1,\n2,3\n", "f.csv:3: there is a gap: f has no number"),
    "gap between tabs": ("x\ty\tf\n0\t0\t1\n1\t\t3\n", "f.csv:3: there is a gap: y"),
    "mistyped first row": ("O,1\n1,2\n2,3\n", 'f.csv:1: column 1 is "O"'),
    "units in the first row": ("0 s,1 N\n1,2\n2,3\n", 'f.csv:1: column 1 is "0 s"'),
    "spreadsheet's error": ("0,1\n#N/A,2\n2,3\n", 'f.csv:2: column 1 is "#N/A"'),
    "not finite": ("0,1\n1,1e999\n", "f.csv:2:", "not a number"),
    "two decimal marks": ("0;0,5\n1;1,5\n2;2.5\n", "f.csv:3:", "decimal comma"),
    "open quote": ('0,1\n1,"2\n2,3\n', "f.csv:2: a quote is not closed"),
    "times of day": ("t,f\n0:00,1\n0:30,2\n", "f.csv:2:", "times of day"),
    "hole in a grid": ("x,y,f\n0,0,1\n0,1,1\n1,1,1\n", "f.csv:3: the grid has a gap", "x = 1, y = 0"),
    "point twice": ("x,y,f\n0,0,1\n0,1,1\n1,1,1\n0,1,2\n", "f.csv:5: x = 0, y = 1 is on line 3 too"),
    "two curves": ("t,a,b\n0,1,2\n1,3,4\n2,5,6\n", "gap", '"columns"'),
    "workbook": (b"PK\3\4\24\0\0\0", "save it as CSV"),
}


@cases(*FAULTS)
def test_refuses(name):
    write(FAULTS[name][0])
    fails(2, asking("f(0)"), saying=["problem.ini:2:", *FAULTS[name][1:]])


@cases(("columns=t, G", 'one of: "t", "F"'), ("columns=1, 3", "from 1 to 2"), ("columns=F", "then the value"),
       ("columns=t, 1", "twice"), ("outside=clamp", "error, hold, periodic"),
       ("outside=hold, hold", "2 words"),
       ("interpolation=cubic", "linear, spline"), ("plugin=circle", '[table f] has no option "plugin"'),
       ("file=g.csv", "g.csv: No such file"), ("file=", '[table f] needs "file'),
       ("outside=periodic", "f.csv:4: a periodic [table] must end as it begins"))
def test_refuses_key(setting, saying):
    write(PLAIN)
    fails(2, asking("f(0)"), f"table/{setting}", saying=saying)


@cases("[parameters]\nf = 1\n", "[unknown f]\nresidual = f\n", "[quantity f]\nvalue = 1\n",
       "[geometry f]\nplugin = circle\n", "[define]\nf(s) = s\n")
def test_name_is_taken(section):
    write(PLAIN)
    fails(2, asking("1") + section, saying='"f" is already taken')


@cases("", " t", " test", " my data")
def test_name_cannot_be_called(name):
    write(PLAIN)
    fails(2, asking("1").replace("[table f]", f"[table{name}]"), saying=["problem.ini:1:", "name"])


def test_outside():
    write("x,f\n1,2\n2,6\n4,2\n")
    fails(2, asking("f(4.5)"), saying=["f.csv:4:", "x = 4.5", "from 1 to 4", "outside = hold"])
    assert_gives({"f(1 - 1e-15)": 2, "f(4 + 1e-14)": 2})
    assert_gives({"f(-7)": 2, "f(1e300)": 2, "f(3)": 4}, "table/outside=hold")
    assert_gives({"f(4.5)": 4, "f(-1)": 6, "f(301)": 2}, "table/outside=periodic")


@cases(2, 3, 4, 9)
def test_spline_is_exact_for_a_polynomial(count):
    def cubic(x):
        return sum(c * x**p for p, c in enumerate([1, 2, -0.5, 0.1][:count]))
    write((x, cubic(x)) for x in [0, 0.7, 1, 2.5, 2.6, 3, 5, 5.5, 8][:count])
    assert_gives({f"f({x})": cubic(x) for x in (0.1, 0.65)}, "table/interpolation=spline")


def test_periodic_spline():
    """Through cos at the spacing h, the slopes are -g sin, with g = 3 sin h / (h (2 + cos h))."""
    h = 2 * math.pi / 7
    write((i * h, math.cos(i * h + 1)) for i in range(8))
    g = 3 * math.sin(h) / (h * (2 + math.cos(h)))
    factor = math.cos(h / 2) + h * g * math.sin(h / 2) / 4
    assert_gives({f"f({i * h})": factor * math.cos(i * h + 1) for i in (-0.5, 0.5, 3.5, 14.5)},
                 "table/interpolation=spline", "table/outside=periodic")


def test_spline_that_swings():
    write("0,0\n5,0\n5.01,1\n5.02,0\n10,0\n")
    warns(asking("f(1)"), "table/interpolation=spline", saying=["f.csv:1:", "swings"])


@cases(("linear", 1, 2), ("linear", 1, 3), ("spline", 3, 2), ("spline", 3, 3))
def test_grid_in_any_order(interpolation, degree, dim):
    def exact(*at):
        return math.prod(k + 1 + x**degree for k, x in enumerate(at)) - at[0] * at[1]
    axes = [(0, 0.5, 0.6, 2), (-1, 0, 1, 1.5, 3), (1, 2, 4, 5)][:dim]
    rows = [(*at, exact(*at)) for at in itertools.product(*axes)]
    Random(1).shuffle(rows)
    write(rows)
    points = [at[:dim] for at in [(0.1, 2, 3), (1.7, -0.4, 4.9), (2, 3, 1)]]
    assert_gives({f"f{at}": exact(*at) for at in points}, f"table/interpolation={interpolation}")


CONDUCTION = TABLE + LINE + """initial = 1
[equation]
plugin = unsteady-heat
unknown = u
conductivity = f(u)
[dirichlet]
on = boundary
u = 1 + 2*x
[quantity middle]
value = u
at = 0.5
"""


@cases(("linear", 1), ("spline", 1), ("spline", 2))
def test_conductivity(interpolation, ranks):
    """With k = u, the square of u is linear in x."""
    write((u, u) for u in (0, 0.8, 2, 3.1, 9))
    setting = f"table/interpolation={interpolation}"
    assert_close(run_unwarned(CONDUCTION, setting, ranks=ranks)["middle"], math.sqrt(5), 1e-6)


def test_one_rank_is_outside():
    write("0,1\n0.9,1\n")
    fails(2, CONDUCTION, "equation/conductivity=f(x)", ranks=2, saying="f.csv:2:", timeout=60)


@cases("f(u, x)", "2 + 0.01*dx(f(u, x))")
def test_jacobian(conductivity):
    write((u, x, 2 + math.sin(u + x)) for u in range(-2, 7) for x in (0, 0.3, 0.5, 1))
    assert_jacobian_agrees(CONDUCTION, "table/interpolation=spline", f"equation/conductivity={conductivity}",
                           "field/initial=1 + x")


def test_in_parameters_and_a_mesh():
    write("0,2\n10,4\n")
    text = TABLE + LINE + """[parameters]
p = 5
length = f(p)
[equation]
plugin = poisson
unknown = u
[dirichlet]
on = left
u = length
[quantity whole]
integral = u
"""
    assert_close(run_unwarned(text, "mesh/to=length", "mesh/cells=f(10)")["whole"], 9, 1e-12)
    path = ["continuation/parameter=p", "continuation/to=10", "continuation/step=2"]
    assert_close(run_unwarned(text, *path)["whole"], 4, 1e-12)


@cases(1, 1e-9)
def test_rates_of_a_pinned_value(unit):
    """They are exact at both ends of the table, in any unit of time."""
    write((s * unit, s**3) for s in (0, 0.2, 0.5, 0.9, 1))
    result = run_unwarned(TABLE + "interpolation = spline\n" + LINE + f"""[equation]
plugin = weak-form
integrand = {unit}^2*dt(dt(u))*test(u) + dx(u)*dx(test(u))
[dirichlet]
on = left
u = f(t)
[time]
plugin = newmark
step = {unit}/10
end = {unit}
[quantity speed]
value = {unit}*dt(u)
at = 0
[quantity acceleration]
value = {unit}^2*dt(dt(u))
at = 0
[quantity direct]
value = {unit}^2*dt(dt(f(t)))
""")
    for name, value in dict(speed=3, acceleration=6, direct=6).items():
        assert_close(result[name], value, 1e-9)


TANK = TABLE + "[unknown a]\nresidual = dt(a) - f(t)\n[time]\nstep = 0.1\nend = 100\ntolerance = 1e-5\n"


def test_slope_at_a_row_is_that_before_it():
    write("0,0\n0.3,3\n0.6,0\n")
    result = run_unwarned(TANK + "[quantity slope]\nvalue = dt(f(t))\n", "time/tolerance=", "time/end=1.2",
                          "table/outside=periodic")
    assert [round(slope, 6) for slope in result.column("slope")[1:]] == 2 * (3 * [10] + 3 * [-10])


@cases("bdf2", "bdf4")
def test_error_control_finds_a_pulse(stepper):
    write("0,0\n61,0\n61.001,1000\n61.002,0\n100,0\n")
    result = run_unwarned(TANK, f"time/plugin={stepper}")
    assert_close(result["a"], 1, 1e-4)
    assert len(result.trace) < 100


def test_error_control_finds_each_period_and_an_argument_of_a_grid():
    write((y, s, y * value) for y in (0, 2) for s, value in [(0, 0), (3, 0), (3.01, 100), (3.02, 0), (5, 0)])
    result = run_unwarned(TANK, "table/outside=error, periodic", "unknown/residual=dt(a) - f(1, t/2)")
    assert_close(result["a"], 20, 1e-4)


def test_error_control_does_not_land_on_each_row_of_a_record():
    count = 20_000
    width = 100 / count
    write((i * width, math.cos(i * width / 10) + (i == 7 * count // 9) * 3) for i in range(count + 1))
    result = run_unwarned(TANK, "time/tolerance=1e-7")
    assert abs(result["a"] - 10 * math.sin(10) - 3 * width) < 0.1 * 3 * width + 1e-3
    assert len(result.trace) < 2000


def test_wall_of_a_mesh_that_moves():
    """The area under 1 + x^2 is 4/3."""
    write((i / 5, 1 + i * i / 25) for i in range(6))
    text = TABLE + """interpolation = spline
[unknown height]
initial = 1
residual = area - 2
[geometry bed]
plugin = formula
position = xi, height*f(xi)
[mesh]
plugin = blocks
point A = 0, 0
point B = 1, 0
curve D C = bed(0), bed(1)
block all = A B C D
cells = 4
[field u]
element = q2
[equation]
plugin = poisson
unknown = u
[dirichlet]
on = boundary
u = dx(f(x))
[quantity area]
integral = 1
"""
    assert_close(run_unwarned(text)["height"], 1.5, 1e-9)
    assert_jacobian_agrees(text)


def test_day_and_night_in_the_ground():
    """A wave of temperature decays as exp(-x/d), and lags by x/d, with d = sqrt(2 kappa / omega)."""
    rows = (f"{hour};{10 + 5 * math.cos(math.pi * hour / 12):.5f}" for hour in range(6, 31))
    write("Stunde;Luft [°C]\r\n" + "\r\n".join(rows).replace(".", ","))
    result = run_unwarned(TABLE + """columns = Stunde, Luft
interpolation = spline
outside = periodic
[parameters]
d = sqrt(2*5e-7/(2*pi/86400))
[mesh]
plugin = box
to = 12*d
cells = 30
[field T]
element = q2
initial = 10 + 5*exp(-x/d)*cos(x/d)
[equation]
plugin = unsteady-heat
unknown = T
conductivity = 5e-7
[dirichlet]
on = left
T = f(t/3600)
[time]
step = 600
end = 2*86400
tolerance = 1e-5
[quantity below]
value = T - 10
at = d
""")
    assert_close(result["below"], 5 * math.exp(-1) * math.cos(1), 2e-3)


def test_spring_that_snaps():
    """The force s^3 - 3 s^2 + 2.25 s has its peak of 1/2 at s = 1/2."""
    write((i / 4, (i / 4)**3 - 3 * (i / 4)**2 + 2.25 * i / 4) for i in range(13))
    result = run_unwarned(TABLE + """interpolation = spline
[parameters]
load = 0
[unknown s]
residual = f(s) - load
[continuation]
parameter = load
method = arc-length
to = 1
step = 0.05
stop-at-fold = yes
""")
    assert_close(result.summary["fold"], 0.5, 1e-7)


def test_march_outruns_its_table():
    write("t,f\n5,1\n6,1\n")
    assert_close(run_unwarned(TANK, "time/begin=5", "time/end=6")["a"], 1, 1e-9)
    fails(2, TANK, "time/begin=5", "time/end=7", saying=["f.csv:3:", "from 5 to 6"])


@long
def test_a_million_rows():
    write((i / 1e6, math.sin(i / 1e6)) for i in range(1_000_001))
    result = run(asking("f(0.1234567)"), "table/interpolation=spline", timeout=60)
    assert_close(result["q0"], math.sin(0.1234567), 1e-13)
