/* The checks of an error estimator, on the gradients of bilinear fields on a square. */
#include "verify/checks.h"

#include <brio/estimator.h>
#include <brio/shapes.h>

enum {
    MOST_SIDE = 8,
    MOST_CELLS = MOST_SIDE * MOST_SIDE,
    MOST_NODES = (MOST_SIDE + 1) * (MOST_SIDE + 1),
    MOST_FACES = 2 * MOST_CELLS,
    CORNERS = 4,
    POINTS = 4,
    FACE_POINTS = 2,
};

/* The field is amplitude * profile(x / length, y / length), on `side` by `side` cells. */
typedef struct {
    double (*profile)(double x, double y);
    int side;
    double amplitude;
    double length;
} Field;

typedef struct {
    brio_survey abi;
    Field field;
    double positions[MOST_CELLS][POINTS][3];
    double weights[MOST_CELLS][POINTS];
    double flux[MOST_CELLS][POINTS][2];
    int64_t cell_nodes[MOST_CELLS][CORNERS];
    double node_positions[MOST_NODES][3];
    double interpolation[POINTS][CORNERS];
    int64_t face_cells[MOST_FACES][2];
    double face_weights[MOST_FACES][FACE_POINTS];
    double face_jumps[MOST_FACES][FACE_POINTS];
} FluxSamples;

typedef struct {
    double of_cell[MOST_CELLS];
    double total;
} Errors;

/* The derivative by coordinate k of the interpolated field, at a point of a cell. */
static double slope_at(const FluxSamples *samples, int cell, const double local[3], int k)
{
    const Field *field = &samples->field;
    double slopes[BRIO_MAX_VERTICES];
    brio_cube_weights(&brio_quad, local, (int[3]){k == 0, k == 1}, slopes);
    double sum = 0;
    for (int v = 0; v < CORNERS; v++) {
        const double *corner = samples->node_positions[samples->cell_nodes[cell][v]];
        sum += slopes[v] * field->profile(corner[0] / field->length, corner[1] / field->length);
    }
    return field->amplitude * sum * field->side / field->length;
}

static void fill_cell(FluxSamples *samples, int cell)
{
    const int side = samples->field.side;
    const double h = samples->field.length / side;
    const int origin[2] = {cell % side, cell / side};
    for (int v = 0; v < CORNERS; v++) {
        const int column = origin[0] + v % 2;
        const int row = origin[1] + v / 2;
        const int64_t node = samples->cell_nodes[cell][v] = column + row * (side + 1);
        samples->node_positions[node][0] = h * column;
        samples->node_positions[node][1] = h * row;
    }
    double points[POINTS][3];
    brio_cube_quadrature(&brio_quad, 2, points, samples->weights[cell]);
    for (int q = 0; q < POINTS; q++) {
        brio_cube_weights(&brio_quad, points[q], (int[3]){0}, samples->interpolation[q]);
        samples->weights[cell][q] *= h * h;
        for (int k = 0; k < 2; k++) {
            samples->positions[cell][q][k] = h * (origin[k] + points[q][k]);
            samples->flux[cell][q][k] = slope_at(samples, cell, points[q], k);
        }
    }
}

/* Adds the face between a cell and the next along coordinate k, if there is one. */
static void add_face(FluxSamples *samples, int cell, int k)
{
    const int side = samples->field.side;
    if ((k ? cell / side : cell % side) == side - 1)
        return;
    const int other = cell + (k ? side : 1);
    const int64_t face = samples->abi.face_count++;
    samples->face_cells[face][0] = cell;
    samples->face_cells[face][1] = other;
    double points[FACE_POINTS];
    brio_gauss_rule(FACE_POINTS, points, samples->face_weights[face]);
    for (int q = 0; q < FACE_POINTS; q++) {
        const double local[3] = {points[q], points[q]}; /* the slope along k is the same all along k */
        samples->face_weights[face][q] *= samples->field.length / side;
        samples->face_jumps[face][q] = slope_at(samples, cell, local, k) - slope_at(samples, other, local, k);
    }
}

static FluxSamples *make_samples(Field field, bool with_faces)
{
    static const bool is_vertex[CORNERS] = {true, true, true, true};
    FluxSamples *samples = g_new0(FluxSamples, 1);
    samples->field = field;
    samples->abi = (brio_survey){.size = sizeof(brio_survey),
                                 .dim = 2,
                                 .cell_dim = 2,
                                 .degree = 1,
                                 .rows = 1,
                                 .cell_count = field.side * field.side,
                                 .least_norm = MAX(1e-7 * field.amplitude, G_MINDOUBLE),
                                 .point_count = POINTS,
                                 .positions = (double *)samples->positions,
                                 .weights = (double *)samples->weights,
                                 .flux = (double *)samples->flux,
                                 .node_count = (field.side + 1) * (field.side + 1),
                                 .nodes_per_cell = CORNERS,
                                 .cell_nodes = (int64_t *)samples->cell_nodes,
                                 .node_positions = (double *)samples->node_positions,
                                 .is_vertex = is_vertex,
                                 .interpolation = (double *)samples->interpolation};
    for (int cell = 0; cell < samples->abi.cell_count; cell++)
        fill_cell(samples, cell);
    if (!with_faces)
        return samples;
    for (int cell = 0; cell < samples->abi.cell_count; cell++)
        for (int k = 0; k < 2; k++)
            add_face(samples, cell, k);
    samples->abi.face_point_count = FACE_POINTS;
    samples->abi.face_cells = (int64_t *)samples->face_cells;
    samples->abi.face_weights = (double *)samples->face_weights;
    samples->abi.face_jumps = (double *)samples->face_jumps;
    return samples;
}

static bool estimate(TestCase *test, Field field, Errors *errors)
{
    const brio_estimator *functions = test->functions;
    BrioInstance *instance = test_start(test);
    g_autofree FluxSamples *samples = make_samples(field, functions->needs_faces);
    errors->total = 0;
    for (int cell = 0; cell < MOST_CELLS; cell++)
        errors->of_cell[cell] = NAN;
    if (!instance ||
        !test_succeeds(test, instance, functions->estimate(instance->self, &samples->abi, errors->of_cell)))
        return false;
    for (int cell = 0; cell < field.side * field.side; cell++) {
        if (!isfinite(errors->of_cell[cell]) || errors->of_cell[cell] < 0)
            return test_fail(test, "The error of cell %d is %g.", cell, errors->of_cell[cell]);
        errors->total = hypot(errors->total, errors->of_cell[cell]);
    }
    return true;
}

static double smooth(double x, double y)
{
    return exp(x) * cos(2 * y);
}

static double plane(double x, double y)
{
    return x - 2 * y;
}

static double creased(double x, double y)
{
    return fabs(x - 0.5) + y;
}

static bool gives_errors(TestCase *test)
{
    Errors errors;
    return estimate(test, (Field){smooth, 4, test_random(test, 1, 2), 1}, &errors);
}

static bool accepts_plane(TestCase *test)
{
    Errors errors;
    return estimate(test, (Field){plane, 4, 1, 1}, &errors) &&
           (errors.total < 1e-7 || test_fail(test, "A uniform flux has the error %g.", errors.total));
}

static bool accepts_zero(TestCase *test)
{
    Errors errors;
    return estimate(test, (Field){plane, 4, 0, 1}, &errors) &&
           (errors.total == 0 || test_fail(test, "No flux at all has the error %g.", errors.total));
}

static bool finds_crease(TestCase *test)
{
    const int edge = MOST_CELLS / 2; /* the cell at the left end of a middle row */
    Errors errors;
    return estimate(test, (Field){creased, MOST_SIDE, 1, 1}, &errors) &&
           (errors.of_cell[edge + MOST_SIDE / 2] > 2 * errors.of_cell[edge] ||
            test_fail(test, "The error is %g beside a jump in the flux, and %g far from it.",
                      errors.of_cell[edge + MOST_SIDE / 2], errors.of_cell[edge]));
}

static bool has_no_units(TestCase *test)
{
    Errors plain;
    Errors scaled;
    return estimate(test, (Field){smooth, 4, 1, 1}, &plain) &&
           estimate(test, (Field){smooth, 4, 1e6, 1e-2}, &scaled) &&
           (fabs(scaled.total - plain.total) <= 1e-6 * plain.total ||
            test_fail(test, "The error is %g in one set of units and %g in another.", plain.total,
                      scaled.total));
}

static bool converges(TestCase *test)
{
    Errors coarse;
    Errors fine;
    return estimate(test, (Field){smooth, MOST_SIDE / 2, 1, 1}, &coarse) &&
           estimate(test, (Field){smooth, MOST_SIDE, 1, 1}, &fine) &&
           (fine.total <= 0.7 * coarse.total ||
            test_fail(test, "Halving the cells takes the whole error from %g to %g. The true one halves.",
                      coarse.total, fine.total));
}

const Check estimator_checks[] = {
    {"gives each cell an error", gives_errors,
     "Store a number that is not negative for every cell. The array does not arrive as zeros.", true},
    {"finds no error in a uniform flux", accepts_plane,
     "Measure how far the flux is from a smooth one, not how large it is.", false},
    {"finds none where there is no flux", accepts_zero, "Never divide by less than survey->least_norm.",
     false},
    {"finds the cells beside a jump", finds_crease,
     "Store each error under its own cell. The faces are there only if `needs_faces` is set.", false},
    {"does not depend on the units", has_no_units,
     "Integrate with the weights, take the square root, and divide by the L2 norm of the flux.", false},
    {"falls as the mesh is refined", converges,
     "A cell's error is an L2 norm over that cell. Check the power of its size.", false},
    STATICS_CHECK,
    {0},
};
