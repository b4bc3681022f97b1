/* The size that is wanted at each place, and whether the old cells are near enough to it. */
#include "wishes.h"

#include <brio/host.h>

/* A cell is poor only if it has also lost this much of the quality with which it was made. So a new mesh
 * never is, though a sharp corner may keep it below the bound. */
static const double DECAY = 0.8;
/* The factors by which a cell may be larger or smaller than wanted. */
static const double MOST_EXCESS = 2;
static const double MOST_SHORTFALL = 3;
/* An estimate or a curvature changes a size by no more than these factors at once. */
static const double MOST_REFINEMENT = 4;
static const double MOST_COARSENING = 2;
/* The fraction of max-error at which new cells aim. */
static const double AIM = 0.25;
/* A bound on the memory that very long and thin old cells can take. */
enum { MOST_DEMANDS_PER_CELL = 40 };

static double bounded(const wishes *wishes, double size)
{
    return fmin(fmax(size, wishes->min_size), wishes->max_size);
}

/* The size at which a cell would have the error aimed at, which goes as h^(degree + 1); or NaN. */
static brio_status size_by_error(const wishes *wishes, const brio_old_mesh *old, const patch *patch,
                                 double *size)
{
    const point centre = centre_of(&patch->local);
    double error = -1;
    if (wishes->max_error > 0 &&
        old->estimate(old, patch->cell, (double[3]){creal(centre), cimag(centre)}, &error) != BRIO_OK)
        return BRIO_FAILED;
    *size = NAN;
    if (error >= 0) {
        const double factor = pow(AIM * wishes->max_error / error, 1. / (old->degree + 1));
        *size = size_of(&patch->now) * CLAMP(factor, 1 / MOST_REFINEMENT, MOST_COARSENING);
    }
    return BRIO_OK;
}

static double turn_of_side(const figure *figure, int k)
{
    const point *x = figure->nodes;
    return turn_of(x[k], x[figure->sides + k], x[(k + 1) % figure->sides]);
}

static double length_of_side(const figure *figure, int k)
{
    return length(figure->nodes[(k + 1) % figure->sides] - figure->nodes[k]);
}

static bool is_too_bent(const wishes *wishes, const survey *survey, const patch *patch)
{
    for (int k = 0; k < patch->now.sides; k++)
        if (kept_side_of(survey->topology, patch, k) >= 0 &&
            length_of_side(&patch->now, k) > MOST_EXCESS * wishes->min_size &&
            turn_of_side(&patch->now, k) >
                fmax(MOST_EXCESS * wishes->edge_angle, turn_of_side(&patch->rest, k) / DECAY))
            return true;
    return false;
}

static bool is_wrong_size(const wishes *wishes, const patch *patch, double by_error)
{
    const double size = size_of(&patch->now);
    const double made = size_of(&patch->rest);
    double by_formula = NAN; /* the most that it allows in the patch */
    for (int a = 0; a < node_count(&patch->now); a++)
        by_formula = fmax(by_formula, patch->wanted[a]);
    const double asked = fmin(by_formula, by_error);
    const double wanted = bounded(wishes, isnan(asked) ? made : asked);
    return size > MOST_EXCESS * wanted || size < fmin(wanted, made) / MOST_SHORTFALL;
}

brio_status find_fault(const wishes *wishes, const survey *survey, bool *has_fault)
{
    *has_fault = false;
    for (guint i = 0; i < survey->patches->len && !*has_fault; i++) {
        const patch *each = &g_array_index(survey->patches, patch, i);
        double by_error;
        if (size_by_error(wishes, survey->old, each, &by_error) != BRIO_OK)
            return BRIO_FAILED;
        *has_fault = quality_of(&each->now) < fmin(wishes->quality, DECAY * quality_of(&each->rest)) ||
                     is_wrong_size(wishes, each, by_error) || is_too_bent(wishes, survey, each);
    }
    return BRIO_OK;
}

brio_status fail_for_count(const wishes *wishes, point where)
{
    return brio_fail(wishes->context, "max-cells",
                     "the new mesh would have more than %.0f cells, with small ones near (%g, %g). Ask for "
                     "larger cells, or raise min-size or max-cells",
                     wishes->max_cells, creal(where), cimag(where));
}

typedef struct {
    const wishes *wishes;
    const brio_old_mesh *old;
    size_field *field;
    double scale;
    double by_error;              /* in the present old cell */
    double made;                  /* the size that it was made with */
    double log_sizes[MOST_SIDES]; /* inherited, at the vertices of its coarse cell */
    bool inherits;
    double count; /* of triangles so far */
} spreading;

static double inherited_at(const spreading *self, const patch *patch, point local)
{
    const brio_shape *shape = shape_of(self->old->coarse, patch->cell);
    double weights[BRIO_MAX_VERTICES];
    shape->vertex_weights(shape, (double[3]){creal(local), cimag(local)}, (int[3]){0}, weights);
    double sum = 0;
    for (int k = 0; k < patch->local.sides; k++)
        sum += weights[corner_vertex(patch->local.sides, k)] * self->log_sizes[k];
    return exp(sum);
}

/* Cuts the patch until its nodes are no further apart than the sizes that they demand. */
static brio_status spread(spreading *self, const patch *whole)
{
    const wishes *wishes = self->wishes;
    const int count = node_count(&whole->now);
    double sizes[MOST_NODES];
    double least = INFINITY;
    double density = 0;
    for (int a = 0; a < count; a++) {
        const double asked = fmin(whole->wanted[a], self->by_error);
        const double inherited = inherited_at(self, whole, whole->local.nodes[a]);
        const double plain = bounded(wishes, isnan(asked) ? self->made : asked);
        sizes[a] = isnan(asked) ? bounded(wishes, self->scale * inherited) : plain;
        if (!(sizes[a] > 0) || isinf(sizes[a]))
            return brio_fail(
                wishes->context, NULL,
                "the size is %g at (%g, %g). Keep it positive and finite, or set min-size and max-size",
                asked, creal(whole->now.nodes[a]), cimag(whole->now.nodes[a]));
        self->inherits |= isnan(asked);
        least = fmin(least, sizes[a]);
        density += 4 / sqrt(3) / (plain * plain) / count;
    }
    if (self->count > wishes->max_cells ||
        self->field->demands->len > MOST_DEMANDS_PER_CELL * wishes->max_cells)
        return fail_for_count(wishes, centre_of(&whole->now));
    if (diameter_of(&whole->now) <= 1.7 * least) {
        self->count += density * area_of(&whole->now);
        for (int a = 0; a < count; a++)
            demand_size(self->field, whole->now.nodes[a], sizes[a]);
        return BRIO_OK;
    }
    for (int which = 0; which < 4; which++) {
        patch quarter;
        if (quarter_of(self->old, whole, which, &quarter) != BRIO_OK || spread(self, &quarter) != BRIO_OK)
            return BRIO_FAILED;
    }
    return BRIO_OK;
}

static void demand_for_curvature(const wishes *wishes, const survey *survey, const patch *patch,
                                 size_field *field)
{
    const point *x = patch->now.nodes;
    const int sides = patch->now.sides;
    for (int k = 0; k < sides; k++) {
        const double turn = turn_of_side(&patch->now, k);
        if (kept_side_of(survey->topology, patch, k) < 0 || turn < wishes->edge_angle / MOST_REFINEMENT)
            continue;
        const double share = fmax(wishes->edge_angle / turn, 1 / (MOST_REFINEMENT * MOST_REFINEMENT));
        const double size = bounded(wishes, share * length_of_side(&patch->now, k));
        demand_along(field, x[k], x[sides + k], x[(k + 1) % sides], size);
    }
}

/* The old vertex at corner k of a patch that is a whole coarse cell; else -1. */
static int vertex_of(const survey *survey, const patch *patch, int k)
{
    const bool is_whole = length_of_side(&patch->local, 0) == 1;
    return is_whole ? survey->topology->sides[patch->cell * MOST_SIDES + k].tail : -1;
}

/* At each old vertex, the mean logarithm of the sizes that its cells were made with. The least of them would
 * spread the small cells further at each remeshing. */
static double *average_sizes(const survey *survey)
{
    const int64_t count = survey->old->coarse->vertex_count;
    double *means = g_new0(double, count);
    g_autofree int *shares = g_new0(int, count);
    for (guint i = 0; i < survey->patches->len; i++) {
        const patch *each = &g_array_index(survey->patches, patch, i);
        for (int k = 0; k < each->rest.sides; k++) {
            const int v = vertex_of(survey, each, k);
            if (v >= 0)
                means[v] += (log(size_of(&each->rest)) - means[v]) / ++shares[v];
        }
    }
    return means;
}

brio_status demand_sizes(const wishes *wishes, const survey *survey, double scale, size_field *field,
                         double *expected_count)
{
    spreading self = {.wishes = wishes, .old = survey->old, .field = field, .scale = scale};
    g_autofree double *means = average_sizes(survey);
    for (guint i = 0; i < survey->patches->len; i++) {
        const patch *each = &g_array_index(survey->patches, patch, i);
        self.made = size_of(&each->rest);
        for (int k = 0; k < each->rest.sides; k++) {
            const int v = vertex_of(survey, each, k);
            self.log_sizes[k] = v >= 0 ? means[v] : log(self.made);
        }
        if (size_by_error(wishes, survey->old, each, &self.by_error) != BRIO_OK ||
            spread(&self, each) != BRIO_OK)
            return BRIO_FAILED;
        demand_for_curvature(wishes, survey, each, field);
    }
    *expected_count = self.inherits ? self.count : 0;
    return BRIO_OK;
}
