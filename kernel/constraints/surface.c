/* Sampling a mesh's shape at the nodes of each cell, and making one interpolant of the samples. */
#include "constraints/surface.h"

#include "evaluate/call.h"

#include <complex.h>
#include <float.h>
#include <string.h>

/* One-sided derivatives are taken this fraction of a cell inside it. */
static const double INSIDE = 1e-9;
/* A smaller relative jump is rounding. */
static const double MIN_JUMP = 1e-6;
/* A fold by a smaller angle does no harm. */
static const double MIN_FOLD = 1e-3;

typedef double Vector[3];

typedef struct {
    BrioEvaluation *evaluation;
    const BrioMesh *mesh;
} Shape;

static double length(const Vector a)
{
    return hypot(hypot(a[0], a[1]), a[2]);
}

static double distance(const Vector a, const Vector b)
{
    return length((Vector){a[0] - b[0], a[1] - b[1], a[2] - b[2]});
}

/* A derivative of the exact shape by the mesh's coordinates, times a factor. */
static void derive(const Shape *shape, const double xi[3], const int derivative[3], double factor,
                   Vector result)
{
    const BrioSymbol symbol = {.owner = shape->mesh->shape,
                               .derivative = {derivative[0], derivative[1], derivative[2]}};
    const brio_tracked arguments[3] = {brio_constant(xi[0]), brio_constant(xi[1]), brio_constant(xi[2])};
    brio_tracked components[3] = {{0}};
    brio_call_derivative(shape->evaluation, &symbol, arguments, components);
    for (int c = 0; c < 3; c++)
        result[c] = factor * components[c].value;
}

static double speed(void *data, const double xi[3], int axis)
{
    Vector slope;
    derive(data, xi, (int[3]){axis == 0, axis == 1, axis == 2}, 1, slope);
    return length(slope);
}

/* The dof of node `a` as one cell would have it, (D_a r) / T_aa. A derivative that jumps is the cell's own.
 */
static void sample_node(const Shape *shape, const BrioTransform *transform, int cell, int a, Vector result)
{
    const brio_basis_node *node = &transform->basis->abi.nodes[a];
    double factor = 1 / brio_transform_scale(transform, cell, a);
    double inside[3];
    for (int k = 0; k < 3; k++) {
        factor *= node->derivative[k] ? transform->boxes[cell].to[k] - transform->boxes[cell].from[k] : 1;
        inside[k] = CLAMP(node->local[k], INSIDE, 1 - INSIDE);
    }
    double xi[3];
    brio_transform_locate(transform, cell, node->local, xi);
    derive(shape, xi, node->derivative, factor, result);
    if (brio_basis_order(transform->basis, a) == 0 || !isfinite(length(result)))
        return;
    Vector limit;
    brio_transform_locate(transform, cell, inside, xi);
    derive(shape, xi, node->derivative, factor, limit);
    if (distance(result, limit) > MIN_JUMP * length(limit))
        memcpy(result, limit, sizeof limit);
}

/* [cell][node] */
static Vector *sample_cells(const Shape *shape, const BrioTransform *transform)
{
    const int count = transform->basis->abi.count;
    Vector *samples = g_new0(Vector, (size_t)transform->cell_count * count);
    for (int cell = 0; cell < transform->cell_count; cell++)
        for (int a = 0; a < count; a++)
            sample_node(shape, transform, cell, a, samples[(size_t)cell * count + a]);
    return samples;
}

/* The greatest distance between two of a cell's vertices. */
static double cell_size(const BrioBasis *basis, Vector *samples)
{
    double size = 0;
    for (int a = 0; a < basis->abi.count; a++)
        for (int b = 0; b < a; b++)
            if (brio_basis_order(basis, a) == 0 && brio_basis_order(basis, b) == 0)
                size = MAX(size, distance(samples[a], samples[b]));
    return size;
}

static void warn_of_fold(const Shape *shape, const BrioTransform *transform, int cell, int a)
{
    double xi[3];
    brio_transform_locate(transform, cell, transform->basis->abi.nodes[a].local, xi);
    brio_warn_at(
        &shape->evaluation->model->context->report,
        brio_options_location(shape->mesh->instance->options, "shape"),
        "the shape has a fold, or its coordinates have a kink, at (%g, %g). It is rounded within the "
        "cells beside it, and is not rigid. Refine the mesh there until the answer settles.",
        xi[0], xi[1]);
}

/* Compares each sample with that of the first cell that would share the node. Returns a layer's `cuts`, and
 * adds the corners' angles to a digest. */
static bool *find_cuts(const Shape *shape, const BrioLayer *layer, BrioDigest *digest)
{
    const BrioField *surface = shape->mesh->surface;
    const BrioTransform *transform = g_hash_table_lookup(layer->transforms, surface->element);
    g_autoptr(BrioSpace) glued = brio_space_new(layer->forest, surface->element, surface->subdomain,
                                                layer->forest->coarse->images->len > 0, transform, NULL);
    g_autofree Vector *samples = sample_cells(shape, transform);
    const size_t count = transform->basis->abi.count;
    g_autofree bool *cuts = g_new0(bool, transform->cell_count *count);
    bool is_cut = false;
    for (int cell = 0; cell < transform->cell_count; cell++) {
        const double size = cell_size(transform->basis, samples + cell * count);
        for (int a = 0; a < (int)count; a++) {
            const int node = brio_space_nodes(glued, cell)[a];
            const double *own = samples[cell * count + a];
            const double *first = samples[glued->owner_cells[node] * count + glued->owner_nodes[node]];
            const int order = brio_basis_order(transform->basis, a);
            if (!(fabs(brio_transform_scale(transform, cell, a)) * distance(own, first) > MIN_JUMP * size))
                continue;
            if (order == 1 && brio_is_plane_curve(shape->mesh)) {
                cuts[cell * count + a] = true;
                brio_digest_add(digest, carg((own[0] + I * own[1]) / (first[0] + I * first[1])));
            } else if (order == 1 && distance(own, first) > MIN_FOLD * length(own)) {
                warn_of_fold(shape, transform, cell, a);
            }
            is_cut |= order == 0 || cuts[cell * count + a];
        }
    }
    return is_cut ? g_steal_pointer(&cuts) : NULL;
}

bool brio_survey_shape(BrioEvaluation *evaluation, const BrioMesh *mesh, GError **error)
{
    if (!brio_mesh_has_fixed_shape(mesh))
        return true;
    Shape shape = {evaluation, mesh};
    BrioLayer *layer = &evaluation->layout->layers[mesh->index];
    GHashTableIter transforms;
    g_hash_table_iter_init(&transforms, layer->transforms);
    for (gpointer transform; g_hash_table_iter_next(&transforms, NULL, &transform);)
        brio_transform_match_speeds(transform, speed, &shape);

    BrioDigest digest = {0};
    g_autofree bool *cuts = mesh->surface->components ? find_cuts(&shape, layer, &digest) : NULL;
    if (!layer->cuts && !brio_layout_slice(evaluation->layout, mesh->surface)->count) {
        layer->cuts = g_steal_pointer(&cuts);
        layer->corner_digest = digest;
    } else if ((cuts && !layer->cuts) || brio_digests_differ(digest, layer->corner_digest)) {
        brio_warn_at(
            &evaluation->model->context->report, brio_options_location(mesh->instance->options, "shape"),
            "the varied parameter changes a corner or a seam of the shape, but that stays joined as it "
            "was at first. Solve for each value in a run of its own.");
    }
    return brio_tape_check(&evaluation->tape, error);
}

/* For each node of the space, the mean of its cells' samples. A slope r' has the weight 1 / |r'|: the mean
 * then bisects a fold, and is at most twice the shortest, so that no cell doubles back. */
static Vector *average(const BrioSpace *space, Vector *samples)
{
    const size_t count = space->transform->basis->abi.count;
    g_autofree double *totals = g_new0(double, space->node_count);
    Vector *means = g_new0(Vector, space->node_count);
    for (size_t i = 0; i < space->forest->cell_count * count; i++) {
        const int node = space->cell_nodes[i];
        const bool is_slope = brio_basis_order(space->transform->basis, (int)(i % count)) == 1;
        const double weight = is_slope ? 1 / fmax(length(samples[i]), sqrt(DBL_MIN)) : 1;
        totals[node] += weight;
        for (int c = 0; c < 3; c++)
            means[node][c] += weight / totals[node] * (samples[i][c] - means[node][c]);
    }
    return means;
}

bool brio_place_surface(BrioEvaluation *evaluation, const BrioMesh *mesh, GError **error)
{
    const BrioSlice *slice = brio_layout_slice(evaluation->layout, mesh->surface);
    const BrioSpace *space = slice->space;
    g_autofree Vector *samples = sample_cells(&(Shape){evaluation, mesh}, space->transform);
    g_autofree Vector *means = average(slice->glued, samples);
    if (!brio_tape_check(&evaluation->tape, error))
        return false;
    for (int node = 1; node < space->node_count; node++) {
        const int a = space->owner_nodes[node];
        const size_t i = (size_t)space->owner_cells[node] * space->transform->basis->abi.count + a;
        const bool is_own = brio_basis_order(space->transform->basis, a) == 0 || brio_is_plane_curve(mesh);
        const double *r = is_own ? samples[i] : means[slice->glued->cell_nodes[i]];
        if (!isfinite(length(r)))
            return brio_give_up(error,
                                "%s: the shape or its slope is not finite at a node. Check its formula.",
                                brio_options_location(mesh->instance->options, "shape"));
        memcpy(evaluation->state->values + brio_layout_dof(evaluation->layout, mesh->surface, node, 0), r,
               mesh->dim * sizeof(double));
    }
    return true;
}

void brio_add_surface(BrioState *state, const BrioField *field, double weight)
{
    const BrioSpace *space = brio_layout_space(state->layout, field);
    const BrioField *surface = field->mesh->surface;
    for (int node = 1; node < space->node_count; node++) {
        const int twin = brio_space_counterpart(space, node, brio_layout_space(state->layout, surface));
        const double *r = state->values + brio_layout_dof(state->layout, surface, twin, 0);
        for (int age = 0; age <= state->past_count; age++)
            for (int c = 0; c < field->components; c++)
                brio_state_past(state, age)[brio_layout_dof(state->layout, field, node, c)] += weight * r[c];
    }
}
