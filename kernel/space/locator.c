/* Finding the cell that holds a point: a tree of boxes over runs of cells, then Newton's method. */
#include "space/locator.h"

#include <math.h>
#include <string.h>

static const double MARGIN = 0.15;   /* of its size, by which a cell may bulge out of its nodes' box */
static const double NEAR = 0.05;     /* how far outside a cell a point may lie, in local units */
static const double ROUNDING = 1e-9; /* and how far counts as not at all */
enum { MOST_ITERATIONS = 30 };

typedef struct {
    double low[3];
    double high[3];
} Box;

struct BrioLocator {
    const BrioSpace *space;
    const BrioSubdomain *subdomain;
    int dim;
    double *positions;
    GArray *cells;
    Box *boxes; /* box i holds boxes 2i and 2i + 1; from `width` on, each holds one cell */
    guint width;
};

typedef struct {
    const double *point;
    bool clamps; /* it seeks the nearest point in the cells, and measures in their longest sides */
    double miss; /* of the best so far */
    BrioCellPoint at;
    double slopes[3][3];
} Search;

static void enclose(Box *box, int dim, const double *low, const double *high)
{
    for (int k = 0; k < dim; k++) {
        box->low[k] = MIN(box->low[k], low[k]);
        box->high[k] = MAX(box->high[k], high[k]);
    }
}

static void enclose_cell(const BrioLocator *locator, int cell, Box *box)
{
    const int *nodes = brio_space_nodes(locator->space, cell);
    for (int a = 0; a < brio_space_basis(locator->space, cell)->abi.count; a++) {
        const double *position = locator->positions + (size_t)nodes[a] * locator->dim;
        enclose(box, locator->dim, position, position);
    }
    double size = 0;
    for (int k = 0; k < locator->dim; k++)
        size = MAX(size, box->high[k] - box->low[k]);
    for (int k = 0; k < locator->dim; k++) {
        box->low[k] -= MARGIN * size;
        box->high[k] += MARGIN * size;
    }
}

BrioLocator *brio_locator_new(const BrioSpace *space, int dim, const double *positions,
                              const BrioSubdomain *subdomain)
{
    BrioLocator *locator = g_new(BrioLocator, 1);
    *locator = (BrioLocator){.space = space, .subdomain = subdomain, .dim = dim, .width = 1};
    locator->positions = g_memdup2(positions, (size_t)space->node_count * dim * sizeof(double));
    locator->cells = brio_forest_cells(space->forest, subdomain, -1);

    while (locator->width < locator->cells->len)
        locator->width *= 2;
    locator->boxes = g_new(Box, 2 * (size_t)locator->width);
    for (guint i = 2 * locator->width - 1; i > 0; i--) {
        Box *box = &locator->boxes[i];
        *box = (Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
        for (guint inner = 2 * i; i < locator->width && inner <= 2 * i + 1; inner++)
            enclose(box, dim, locator->boxes[inner].low, locator->boxes[inner].high);
        if (i >= locator->width && i - locator->width < locator->cells->len)
            enclose_cell(locator, g_array_index(locator->cells, int, i - locator->width), box);
    }
    return locator;
}

void brio_locator_free(BrioLocator *locator)
{
    if (!locator)
        return;
    g_free(locator->positions);
    g_array_unref(locator->cells);
    g_free(locator->boxes);
    g_free(locator);
}

/* The position, or its derivative by local coordinate `axis` unless that is -1, less `origin`. */
static void interpolate(const BrioLocator *locator, const BrioCellPoint *at, int axis, const double *origin,
                        double x[3])
{
    const int derivative[3] = {axis == 0, axis == 1, axis == 2};
    const int *nodes = brio_space_nodes(locator->space, at->cell);
    double weights[BRIO_MAX_FUNCTIONS];
    const int count = brio_space_weights(locator->space, at->cell, at->local, derivative, 0, weights);
    x[0] = x[1] = x[2] = 0;
    for (int a = 0; a < count; a++)
        for (int k = 0; k < locator->dim; k++)
            x[k] += weights[a] * (locator->positions[(size_t)nodes[a] * locator->dim + k] - origin[k]);
}

/* One step of Gauss and Newton towards the point. Returns the step's length, and stores the distance
 * that was left, in the longest side of the cell. */
static double step_towards(const BrioLocator *locator, const double *point, BrioCellPoint *at,
                           double slopes[3][3], double *distance)
{
    const int cell_dim = locator->space->forest->coarse->cell_dim;
    double excess[3];
    double tangents[3][3] = {{0}};
    BrioAffine metric = {0};
    interpolate(locator, at, -1, point, excess);
    for (int i = 0; i < cell_dim; i++)
        interpolate(locator, at, i, point, tangents[i]);
    for (int i = 0; i < cell_dim; i++)
        for (int j = 0; j < cell_dim; j++)
            for (int k = 0; k < 3; k++)
                metric.matrix[i][j] += tangents[i][k] * tangents[j][k];
    *distance = hypot(hypot(excess[0], excess[1]), excess[2]) /
                sqrt(fmax(metric.matrix[0][0], fmax(metric.matrix[1][1], metric.matrix[2][2])));

    double step[3] = {0};
    for (int k = 0; k < 3; k++) {
        const double column[3] = {tangents[0][k], tangents[1][k], tangents[2][k]};
        double slope[3];
        brio_solve_small(cell_dim, ((const BrioAffine *)&metric)->matrix, column, slope);
        for (int i = 0; i < 3; i++) {
            slopes[i][k] = slope[i];
            step[i] -= slope[i] * excess[k];
        }
    }
    const double length = fabs(step[0]) + fabs(step[1]) + fabs(step[2]);
    for (int i = 0; i < 3; i++)
        at->local[i] += step[i] / MAX(length, 1);
    return length;
}

/* Of the cell's faces in the subdomain, chooses the nearest; returns how far the place is from it. */
static double choose_face(const BrioLocator *locator, BrioCellPoint *at)
{
    const BrioCell *cell = brio_forest_cell(locator->space->forest, at->cell);
    const unsigned faces = brio_forest_membership(locator->space->forest, locator->subdomain, at->cell);
    double least = INFINITY;
    for (int face = 0; faces >> face; face++) {
        const double height = brio_face_height(cell, face, at->local);
        if (faces >> face & 1 && fabs(height) < least) {
            least = fabs(height);
            at->face = face;
        }
    }
    return least;
}

/* Moves a point that is outside the cell onto its surface, by dropping the negative vertex weights. */
static void clamp(const BrioCell *cell, double local[3])
{
    double weights[BRIO_MAX_VERTICES];
    brio_cell_support(cell, local, weights);
    double sum = 0;
    double point[3] = {0};
    for (int v = 0; v < cell->shape.vertex_count; v++) {
        sum += fmax(weights[v], 0);
        for (int k = 0; k < 3; k++)
            point[k] += fmax(weights[v], 0) * cell->shape.vertices[v][k];
    }
    for (int k = 0; k < 3; k++)
        local[k] = point[k] / sum;
}

static void try_cell(const BrioLocator *locator, int index, Search *search)
{
    const BrioCell *cell = brio_forest_cell(locator->space->forest, index);
    BrioCellPoint at = brio_cell_point(index, -1, cell->centre);
    double slopes[3][3];
    double distance = 0;
    double step = INFINITY;
    for (int iteration = 0; iteration < MOST_ITERATIONS && step > ROUNDING; iteration++) {
        step = step_towards(locator, search->point, &at, slopes, &distance);
        if (search->clamps)
            clamp(cell, at.local);
    }
    if (!(step <= ROUNDING) && !search->clamps)
        return;

    double miss = MAX(brio_cell_height(cell, at.local),
                      cell->shape.dim < locator->dim || search->clamps ? distance : 0);
    if (locator->subdomain->of_faces)
        miss += choose_face(locator, &at);
    if (miss < search->miss) {
        search->miss = miss;
        search->at = at;
        memcpy(search->slopes, slopes, sizeof slopes);
    }
}

static void descend(const BrioLocator *locator, guint index, Search *search)
{
    const Box *box = &locator->boxes[index];
    for (int k = 0; k < locator->dim; k++)
        if (!(search->point[k] >= box->low[k] && search->point[k] <= box->high[k]))
            return;
    if (index >= locator->width) {
        try_cell(locator, g_array_index(locator->cells, int, index - locator->width), search);
        return;
    }
    descend(locator, 2 * index, search);
    if (search->miss > ROUNDING)
        descend(locator, 2 * index + 1, search);
}

static double search_cells(const BrioLocator *locator, Search search, BrioCellPoint *at, double slopes[3][3])
{
    descend(locator, 1, &search);
    *at = search.at;
    if (slopes)
        memcpy(slopes, search.slopes, sizeof search.slopes);
    return search.miss;
}

double brio_locator_miss(const BrioLocator *locator, const double *point, BrioCellPoint *at,
                         double slopes[3][3])
{
    return search_cells(locator, (Search){.point = point, .miss = NEAR}, at, slopes);
}

/* A curved wall may lie many times a thin cell's width beyond it. The nearest point of the cell then serves.
 */
bool brio_locator_find(const BrioLocator *locator, const double *point, BrioCellPoint *at,
                       double slopes[3][3])
{
    return brio_locator_miss(locator, point, at, slopes) < NEAR ||
           search_cells(locator, (Search){.point = point, .clamps = true, .miss = NEAR}, at, slopes) < NEAR;
}
