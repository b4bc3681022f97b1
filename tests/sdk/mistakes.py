"""Mistakes for brio verify to find, each made in the code that brio new writes."""
from typing import NamedTuple


class Mistake(NamedTuple):
    kind: str
    name: str
    check: str      # the title of the check that must fail
    saying: str     # a part of its finding
    changes: tuple  # texts, each followed by what replaces it

    def __str__(self):
        return f"{self.kind}: {self.name}"


MISTAKES = []


def add(kind, name, check, saying, *changes):
    MISTAKES.append(Mistake(kind, name, check, saying, changes))


STATICS = "keeps nothing in static variables"
THREADS = "runs on several threads"
LENGTHS = "refuses formulas with too many components"
STARTS = "starts, and reads only the options that it declares"
DERIVATIVES = "has exact derivatives"
SLOPES = "has exact derivatives by the unknowns"
IN_STATIC = ("*self = malloc(sizeof *self);", "*self = malloc(sizeof *self); static void *last; last = self;")
CUBE = "u * u * u"

add("equation", "fabs", DERIVATIVES, "f->value[unknown][0] by value[unknown][0]", CUBE, "fabs(u) * u")
add("equation", "a cast", DERIVATIVES, "by gradient[unknown][0][0] is 0,",
    "= diffusivity * at", "= diffusivity * (double)at")
add("equation", "a coefficient in a double", DERIVATIVES, "by coefficient[reaction][0]",
    "const brio_scalar reaction", "const double reaction")
add("equation", "creal in an output", DERIVATIVES, "f->output[flux][0]",
    "-diffusivity * at->gradient[U][0][k]", "-diffusivity * __builtin_creal(at->gradient[U][0][k])")
add("equation", "an undeclared rate", "reads only the inputs that it declares", ".needs.time_derivatives = 1",
    ".needs.time_derivatives = 1,", "")
add("equation", "an undeclared cell size", "reads only the inputs that it declares", ".needs.cell_size",
    CUBE, "at->cell_size")
add("equation", "an undeclared second gradient", "gives numbers", ".needs.hessians",
    CUBE, "at->hessian[U][0][0][0]")
add("equation", "a second direction on a line", "gives numbers", "dim = 1", CUBE, "at->gradient[U][0][1]")
add("equation", "a hyphen in an output", "declares its fields, coefficients and outputs", "heat-flux",
    '"flux"', '"heat-flux"')
add("equation", "one key twice", "declares its fields, coefficients and outputs", "twice",
    '"reaction"', '"source"')
add("equation", "a field with no terms", "gives terms for each field", "other",
    ".fields = {", '.fields = {[1] = {"other", BRIO_SCALAR, BRIO_C0, "Forgotten"}, ')
add("equation", "a root with no guard", "has finite derivatives at rest", "by value[unknown][0]",
    CUBE, "brio_lift(u * u, sqrt(brio_real(u * u)), 0.5 / sqrt(brio_real(u * u)))")
add("equation", "a SIMD loop that forgets the last points", "gives the same in each instruction set", "AVX2",
    "enum { U };", """enum { U };
    #undef BRIO_BATCH_FUNCTION_IF
    #define BRIO_BATCH_FUNCTION_IF(_, name, at_point) BRIO_PLAIN_BATCH_FUNCTION(name##_all, at_point) \\
        static void name(const brio_batch *batch) { brio_batch most = *batch; \\
            most.count -= batch->instruction_set ? most.count % 4 : 0; name##_all(&most); }""")
add("equation", "a static scratch variable", STATICS, "static",
    "const brio_scalar u =", "static brio_scalar u; u =")
add("equation", "scratch on the heap", THREADS, "threads",
    "const brio_scalar u = at->value[U][0];",
    "static brio_scalar *kept; if (!kept) kept = __builtin_malloc(16); *kept = at->value[U][0];"
    "int usleep(unsigned); if (brio_real(*kept) > 0.75 && !__imag__ *kept) usleep(1);"
    "const brio_scalar u = *kept;")
add("equation", "a crash", "gives numbers", "It crashes: Segmentation fault", CUBE, "*(volatile double *)8")
add("equation", "an exit", "gives numbers", "ends the program", CUBE, "(__builtin_exit(0), u)")

add("equation", "the physical i", "leaves the imaginary part to the derivative", "f->value[unknown][0]",
    CUBE, "1.0i * u")
add("equation", "pow beyond yield", "has exact derivatives at small and large values", "by value[unknown][0]",
    CUBE, "(brio_real(u) > 2 ? pow(u - 2, 2) : 0)")
add("equation", "a direction at rest", "gives numbers at rest", "f->value[unknown][0]",
    CUBE, "u / brio_abs(u)")
add("equation", "a shortcut at rest", "has exact derivatives at rest and at equal principal values",
    "is 0, but", CUBE, "(brio_real(u) == 0 ? 0 : u)")
DROPPED = "sets no term that its declaration drops"
add("equation", "a flux of a field that may jump", DROPPED, "f->gradient[unknown][0]", "BRIO_C0", "BRIO_L2")
add("equation", "a moment of a field with kinks", DROPPED, "f->hessian[unknown][0]",
    "f->value[U][0] =", "f->hessian[U][0][0][0] = u; f->value[U][0] =")
add("equation", "a second component of a scalar", DROPPED, "has only 1 component",
    "f->value[U][0] =", "if (brio_real(u) > 9) f->value[U][1] = u; f->value[U][0] =")
add("equation", "a field with no row", DROPPED, "no row 1",
    "f->value[U][0] =", "f->value[1][0] = u; f->value[U][0] =")


def with_state(code):
    """The changes that give the equation a state, and a term `extra` that the code computes."""
    return (".fields =", '.state = {{"past", BRIO_SCALAR, "0", "Memory"}}, .fields =', "f->value[U][0] =",
            f"const brio_scalar old = at->state[0][0]; brio_scalar extra; {code}; f->value[U][0] = extra +")


add("equation", "a rate from the state", "takes a step of zero", "f->value[unknown][0]",
    *with_state("extra = (u - old) / at->step; f->state[0][0] = u"))
add("equation", "an increment for a total", "keeps its state on unloading", "state[past][0]",
    *with_state("f->state[0][0] = brio_max(0, u - old - 0.1); extra = u - old - f->state[0][0]"))
add("equation", "a slip that needs a past", DERIVATIVES, "by value[unknown][0]",
    *with_state("extra = old * brio_real(u); f->state[0][0] = old + u"))


def with_faces(code):
    return ("<brio/equation.h>", "<brio/faces.h>", "BRIO_EQUATION(weak_form,",
            "static void between(const brio_face *at, brio_terms f[2]) {"
            f"const brio_scalar jump = brio_jump(at, U, 0); {code}; }}"
            "BRIO_EQUATION_WITH_FACES(weak_form, between, NULL,")


SIDES = "gives the same terms from either side of a face"
add("equation", "a flux with one sign", SIDES, "f->value[unknown][0]",
    *with_faces("f[0].value[U][0] = f[1].value[U][0] = jump"))
add("equation", "fabs of a jump", DERIVATIVES, "by the first side's value[unknown][0]",
    *with_faces("f[1].value[U][0] = -(f[0].value[U][0] = fabs(jump) * jump)"))

STRESS = "stiffness * at->strain.at[i][j]"
add("material", "exp", DERIVATIVES, "by strain[0][0]", "* brio_exp(", "* exp(")
add("material", "the metric for the strain", "has no stress at zero strain", "stress[0][0]",
    STRESS, "stiffness * ((i == j) + 2 * at->strain.at[i][j])")
add("material", "one triangle", "has a symmetric stress", "mirror", STRESS, f"i <= j ? {STRESS} : 0")
add("material", "the wrong sign", "resists each small strain", "changes stress[0][0] by -", STRESS,
    "-" + STRESS)
add("material", "the secant for the tangent", DERIVATIVES, "own tangent",
    "BRIO_MATERIAL(law,", """static void answer(const brio_material_point *at, brio_material_response *out) {
        law(at, &out->stress);
        for (int i = 0; i < 81; i++) (&out->tangent[0][0][0][0])[i] = i % 10 ? 0 : at->coefficient[0][0]; }
    BRIO_TANGENT_MATERIAL(answer,""", "[MODULUS] = {", ".coefficients = {{", 'strain"});', 'strain"}});')
add("material", "a history", "treats each point by itself", "another order",
    "brio_scalar squared_strain = 0;", "static brio_scalar squared_strain; squared_strain /= 2;")
add("material", "a default that is no formula", "declares its coefficients", "modulus",
    '"1", "Young', '"(1", "Young')

add("element", "nodes from -1", "describes its basis", "node 0 lies outside", "{0, 0}}", "{-1, -1}}")
add("element", "too few points", "describes its basis", "quadrature_degree", "degree = 5", "degree = 1")
add("element", "nodes out of order", "has functions that are 1 at their own node and 0 at the others",
    "at node 4", "{0.5, 0}}, {.local = {0, 0.5}", "{0, 0.5}}, {.local = {0.5, 0}")
add("element", "a wrong coefficient", "has functions that sum to one", "sum to", "-3, 2, 5,", "-3, 2, 4,")
add("element", "too high a degree", "holds each polynomial of its degree", "x^3", ".degree = 2",
    ".degree = 3")
add("element", "a wrong second derivative", "has exact first and second derivatives", "{2, 0, 0}",
    "*= power - i", "*= power")
add("element", "slopes that jump", "is as smooth as it says", "slope", "BRIO_C0", "BRIO_C1")
add("element", "a node off the middle of its edge", "has nodes that lie symmetrically on each face", "node 4",
    "{.local = {0.5, 0}}", "{.local = {0.4, 0}}")
add("element", "slanting directions", "has directions that neighbours can share, if it is mapped", "node 0",
    ".nodes = nodes,", ".nodes = nodes, .map = BRIO_COVARIANT, .directions = (const double[COUNT][3]){"
    + "{1, 1}, " * 8 + "},", "BRIO_C0", "BRIO_L2",
    "values[node] = 0;", "values[node] = values[node + COUNT] = values[node + 2 * COUNT] = 0;")
add("element", "shared scratch", THREADS, "threads",
    "    (void)self;", "static double kept[2]; int usleep(unsigned);"
    "kept[0] = local[0]; kept[1] = local[1]; usleep(1); local = kept;")

add("geometry", "no summary", "describes itself", "summary", '"An ellipse about the origin"', '""')
add("geometry", "a misspelt key", STARTS, "semiaxes", 'function(context, "semi-axes")',
    'function(context, "semiaxes")')
add("geometry", "a formula read as a number", STARTS, "another type",
    "    *instance = self;", '*instance = self; brio_option_number(context, "semi-axes");')
add("geometry", "a component left out", "gives a position for each xi from 0 to 1", "the z", "*dim = 2",
    "*dim = 3")
add("geometry", "a plain sine", "has exact derivatives by xi and by the unknowns", "y by xi[0] is 0,",
    "brio_tracked_sin(tape, xi[0])", "brio_constant(sin(xi[0].value))")
add("geometry", "an option's plain value", "has exact derivatives by xi and by the unknowns", "component 1",
    "tape, semi_axes[1]", "tape, brio_constant(semi_axes[1].value)")
add("geometry", "a formula evaluated once", "has exact derivatives by xi and by the unknowns",
    "differences give 0",
    "    brio_tracked semi_axes[2];", "static brio_tracked semi_axes[2]; static const void *owner;",
    "if (brio_call(", "if (owner != self && (owner = self) && brio_call(")
add("geometry", "a failure ignored", "passes on the failure of a formula", "BRIO_OK",
    "return BRIO_FAILED;", "(void)0;")
add("geometry", "any number of formulas", LENGTHS, "semi-axes", "component_count != 2", "component_count < 2")
add("geometry", "a global instance", STATICS, "static", *IN_STATIC)

add("node-update", "a silent refusal", "places the nodes of the unit cube", "no reason",
    "if (node->dim < 2)", "if (node->dim < 2) return BRIO_FAILED; if (0)")
add("node-update", "a wrong partial", SLOPES, "differences give",
    "brio_tracked_cos(tape, angle)",
    "brio_chain(tape, cos(angle.value), 1, &angle, &(double){sin(angle.value)})")
add("node-update", "a failure ignored", "passes on the failure of a formula or of the macro element",
    "BRIO_OK",
    "return BRIO_FAILED;", "position[0] = angle;")
add("node-update", "any number of formulas", LENGTHS, "angle", "component_count != 1", "component_count < 1")

add("mesh", "vertices from 1", "builds a sound mesh", "out of range", "6, 7, 0, 1}", "6, 7, 8, 1}")
add("mesh", "one name twice", "builds a sound mesh", "the same", '{"outer"', '{"inner"')
add("mesh", "inside out", "has right-handed cells", "Cell 0 is inside out", "angle = 2", "angle = -2")
add("mesh", "vertices round the cell", "has neighbours that agree where they meet", "Cells 0 and 1",
    "{0, 1, 2, 3, 2", "{0, 1, 3, 2, 2")
add("mesh", "a gap between vertices", "has neighbours that agree where they meet", "point of a face",
    "radii[0], local[0],", "radii[0], cell ? local[0] : local[0] * local[0],")
add("mesh", "a plain radius", SLOPES, "differences give", "local[0], width",
    "local[0], brio_constant(width.value)")

add("time-stepper", "too short a past", "gives the weights of all three formulas", "value[2]", "? 2 : 1",
    "? 1 : 1")
add("time-stepper", "too high an order", "has its order with even steps", "t^3", ".order = 2", ".order = 3")
FIRST = ("weights->value[0] = 2 / h;", "weights->value[1] = -2 / h;", "weights->rate = -1;")


def first_derivative(*weights):
    """The changes that give the first derivative these weights on the values, over h."""
    code = "".join(f"weights->value[{k}] = {weight} / h;" for k, weight in enumerate(weights))
    return FIRST[1], "", FIRST[2], "", FIRST[0], code, "? 2 : 1", "? 2 : 2"


add("time-stepper", "BDF2 for even steps", "keeps its order with uneven steps", "t^1",
    *first_derivative(1.5, -2, 0.5))
add("time-stepper", "an estimate of first order", "estimates the error of a step", "t^2",
    "reach = h * h / (k * k)", "reach = 0")
add("time-stepper", "a root outside the circle", "is zero-stable", "grow", *first_derivative(-0.5, 2, -1.5))

FRACTION = "sqrt(errors[cell]) / norm"
add("estimator", "errors never cleared", "gives each cell an error", "nan", "errors[cell] = 0;", ";")
add("estimator", "the flux itself", "finds no error in a uniform flux", "uniform", "(flux - smooth)", "flux")
add("estimator", "zero over zero", "finds none where there is no flux", "nan", "survey->least_norm", "0")
add("estimator", "the wrong cell", "finds the cells beside a jump", "beside",
    "squared_errors[cell] +=", "squared_errors[(cell + 4) % survey->cell_count] +=")
add("estimator", "an absolute error", "does not depend on the units", "units", FRACTION, "sqrt(errors[cell])")
add("estimator", "a mean for a norm", "falls as the mesh is refined", "Halving",
    FRACTION, "sqrt(errors[cell] * survey->cell_count) / norm")

BREAKDOWN = 'return brio_fail(self->context, NULL, "the matrix is singular or indefinite");'
EXHAUSTED = 'return brio_fail(self->context, NULL, "no convergence; raise max-iterations in [solver]");'
HIDDEN = (BREAKDOWN, "break;", EXHAUSTED, "break;")
COPY = "memcpy(self->entries,"
add("solver", "a solution never cleared", "solves a symmetric, positive definite system", "nan",
    "x[i] = 0;", "")
add("solver", "symmetry taken for granted", "solves a nonsymmetric system, or refuses it", "reports success",
    "!matrix->symmetric", "0", *HIDDEN)
add("solver", "a breakdown hidden", "solves an indefinite system, or refuses it", "reports success", *HIDDEN)
add("solver", "a complex matrix taken for Hermitian", "solves a complex system, or refuses it",
    "reports success", "!matrix->symmetric", "!matrix->symmetric && !matrix->is_complex", *HIDDEN)
add("solver", "a transpose that is none", "solves with the transpose", "reports success",
    "static const brio_solver functions = {",
    "static brio_status none(void *self, const double *b, double *x, double tolerance, int *iterations)"
    "{ return solve(self, b, x, 0.1, iterations); }"
    "static const brio_solver functions = {.solve_transposed = none, ")
add("solver", "a failure hidden", "fails on a singular system", "reports success", *HIDDEN)
add("solver", "a failure with no reason", "fails on a singular system", "no reason",
    BREAKDOWN, "return BRIO_FAILED;", EXHAUSTED, "return BRIO_FAILED;")
add("solver", "a failure that sticks", "works again after a failure", "It fails",
    BREAKDOWN, "{ ((solver *)self)->max_iterations = 0; " + BREAKDOWN + " }",
    EXHAUSTED, "{ ((solver *)self)->max_iterations = 0; " + EXHAUSTED + " }")
add("solver", "stale entries", "takes new right sides and new entries", "reports success",
    COPY, "if (!self->entries[0]) " + COPY)
add("solver", "a state that outlives its pattern", "takes a new pattern", "It fails",
    "self->matrix = matrix;", "if (self->matrix) self->max_iterations = 0; self->matrix = matrix;")
add("solver", "a relative residual of zero", "solves with a zero right side, and with no unknowns",
    "It fails",
    "squared <= target", "squared / target <= 1")
add("solver", "an absolute tolerance", "does not depend on the units", "reports success",
    "tolerance * tolerance * squared", "tolerance * tolerance")
add("solver", "a global instance", "keeps its instances apart", "reports success",
    "} solver;", "} solver; static solver *only;", "    *instance = self;", "*instance = only = self;",
    "const solver *self = instance;", "const solver *self = only;")
add("solver", "a loop with no end", "fails on a singular system", "not returned",
    BREAKDOWN, "for (;;) { int pause(void); pause(); }", EXHAUSTED, ";")

add("writer", "fopen", "writes its files to the output folder", "writes nothing",
    "brio_open_output(self, name)", 'fopen(name, "w")', "brio_close_output(self, file)", "fclose(file)")
add("writer", "a file left open", "writes its files to the output folder", "open",
    "brio_close_output(self, file)", "BRIO_OK")
add("writer", "a name as a format", "takes NaN, and any name", "crashes",
    '" %s[%d]", grid->arrays[a].name, c', "grid->arrays[a].name, 1, 1, 1, 1")
add("writer", "its own count of frames", "writes the same after a restart", "another nodes-0-0000.txt",
    "g, frame->index", "g, count++", ".functions =", ".create = start, .functions =",
    "static brio_status write_frame",
    "static int count; static brio_status start(brio_context *context, void **self)"
    "{ count = 0; *self = context; return BRIO_OK; } static brio_status write_frame")
add("writer", "a frame's name ignored", "keeps named frames apart", "the run's own",
    ".write = write_frame", ".write = write_frame, .takes_names = true")
add("writer", "a failure hidden", "fails if it cannot write", "reports success",
    "return BRIO_FAILED;", "return BRIO_OK;")
add("writer", "a plot that is lost", "plots curves", "writes nothing",
    "static const brio_writer functions = {",
    "static brio_status plot(void *self, const brio_curves *curves) { return BRIO_OK; }"
    "static const brio_writer functions = {.plot = plot, ")

add("eigensolver", "a loose tolerance", "finds the largest eigenvalues", "residual",
    "residual < problem->tolerance", "residual < 100 * problem->tolerance")
add("eigensolver", "a bound that forgets copies", "leaves out no copy of a multiple eigenvalue", "bound",
    "bound = cabs(*mu)", "bound = 0.9 * cabs(*mu)")
add("eigensolver", "a least order", "takes operators of order 1, 2 and 3", "It fails",
    "if (!y)", "if (problem->order < problem->count)")
add("eigensolver", "zero as an eigenvalue", "finds nothing in a null space", "Eigenvalue 1",
    "residual < problem", "residual <= problem")
add("eigensolver", "a seed that is kept", "gives the same pairs twice", "other vectors",
    "uint32_t seed", "static uint32_t seed")
add("eigensolver", "a failure hidden", "stops when the operator fails", "goes on",
    "return BRIO_FAILED;", "continue;")

SOLVE = "BRIO_TRY(problem->factor(problem, NULL));"
add("study", "a parameter that is not declared", "runs on a small problem", "has declared that it varies",
    'declaration->vary(declaration, "parameter", parameter);', ";")
add("study", "a result that drifts", "gives the same results twice", "second run",
    SOLVE, SOLVE + ' static int runs; problem->add_result(problem, "drift", runs++);')
add("study", "a solve that is not looked at", "passes failures on", "BRIO_STOPPED",
    SOLVE, "problem->newton(problem, NULL); " + SOLVE)
add("study", "a count that is no variable", "goes on from a checkpoint", "restarted",
    SOLVE, SOLVE + " for (int i = 0; i < 3; i++) BRIO_TRY(problem->accept(problem, false));")

add("mesher", "clockwise cells", "turns no cell inside out", "inside out",
    "(centre[1] - a[1]) <", "(centre[1] - a[1]) >")
add("mesher", "the wrong face", "keeps the regions and the boundaries", "rim",
    "self->faces[count++] = 2;", "self->faces[count++] = 0;")
add("mesher", "a mark dropped", "keeps the marks", "is lost",
    ".mark_count = coarse->mark_count", ".mark_count = 0")
add("mesher", "a mesh in space", "makes triangles of a plane mesh", "not triangles in the plane",
    ".dim = 2,", ".dim = 3,")
add("mesher", "a midside off the middle", "gives neighbours the same nodes", "its neighbour",
    "(corners[v][0] + corners[w][0]) / 2,", "0.51 * corners[v][0] + 0.49 * corners[w][0],")
add("mesher", "chance", "makes the same mesh twice", "another mesh",
    "= point.position[k];", "= point.position[k] + 1e-14 * (rand() % 9);")
add("mesher", "a failure ignored", "stops when a sample fails", "has failed",
    "&point) != BRIO_OK)", "&point) != BRIO_OK && cell < 0)")
add("mesher", "always due", "is content with its own mesh", "just made", "*due = false", "*due = true")
