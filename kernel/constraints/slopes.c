/* The ties of slopes and twists on an edge.
 *
 * u is the field less its initial value, and r the mesh's position. Index 1 is a derivative by the local
 * coordinate across the edge, and 2 by that along it. The slope u_1 obeys the condition, and the twist u_12
 * its derivative along the edge. */
#include "constraints/slopes.h"

#include "constraints/pin.h"
#include "constraints/ties.h"
#include "evaluate/point.h"
#include "model/cell-map.h"
#include "state/nodes.h"

/* The least pivots. A slope's row has the nodes' own directions; a twist's has their derivatives too, which
 * are only as good as the mesh. */
static const double MIN_PIVOTS[2] = {1e-6, 0.05};
/* A normal that turns by a smaller angle along a cell is constant. */
static const double MIN_TURN = 1e-6;

/* The rows of one node and face, summed over the one or two cells that have it. */
typedef struct {
    int twist;     /* 1 if the node is u_12, and 0 if it is u_1 */
    double length; /* |r_2| in the first of those cells */
    GArray *rows[BRIO_MAX_COMPONENTS];
} Rows;

typedef struct {
    BrioEvaluation *evaluation;
    const BrioCondition *condition;
    GHashTable *found;  /* 4 node + face -> Rows */
    GPtrArray *all;     /* of Rows, as they were met */
    BrioDigest *digest; /* of the directions in the rows */
} Gathering;

/* One node in one cell. */
typedef struct {
    BrioDigest *digest;
    BrioEvaluation *evaluation;
    const BrioField *field;
    const BrioCellPoint *point;
    int along;    /* the axis of the edge */
    double scale; /* T_aa */
    Rows *rows;
} Visit;

bool brio_ties_slopes(const BrioCondition *condition)
{
    const BrioField *field = condition->field;
    if (!field->element->has_derivatives || field->mesh->coarse->dim != 2)
        return false;
    const bool is_vector_on_surface = field->components == 3 && field->mesh->dim == 3;
    return condition->kind == BRIO_SYMMETRY || (condition->kind == BRIO_CLAMPED && is_vector_on_surface);
}

static BrioNode derive(const Visit *visit, BrioNode formula, int axis)
{
    return brio_axis_derivative(visit->evaluation->model, formula, axis, NULL);
}

static double evaluate(const Visit *visit, BrioNode formula)
{
    return brio_evaluate_at(visit->evaluation, formula, visit->point).value;
}

/* The same for a direction or an angle, which the ties keep as it is now. */
static double freeze(const Visit *visit, BrioNode formula)
{
    const double value = evaluate(visit, formula);
    brio_digest_add(visit->digest, value);
    return value;
}

/* Adds to row k: weight x a derivative of one component, at a point of the cell. */
static void add_term(const Visit *visit, int k, const double local[3], int component, int across, int along,
                     double weight)
{
    const BrioLayout *layout = visit->evaluation->layout;
    const BrioSpace *space = brio_layout_space(layout, visit->field);
    const int *nodes = brio_space_nodes(space, visit->point->cell);
    int derivative[3] = {across, across, 0};
    derivative[visit->along] = along;
    double weights[BRIO_MAX_FUNCTIONS];
    const int count = brio_space_weights(space, visit->point->cell, local, derivative, 0, weights);
    if (!visit->rows->rows[k])
        visit->rows->rows[k] = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    for (int a = 0; a < count; a++)
        if (weight * weights[a] != 0)
            brio_add_unhung(layout, brio_layout_dof(layout, visit->field, nodes[a], component),
                            weight * weights[a] / visit->scale, visit->rows->rows[k]);
}

/* N . u_1 = 0, and N . u_12 + N_2 . u_1 = 0, with N the surface's normal.
 *
 * If N turns along the edge, a free twist in the direction w = N_2 / |N_2| would tilt the surface between
 * the nodes. So w . u_12 is the difference quotient of w . u_1. */
static void add_clamped_rows(const Visit *visit, const BrioCellMap *map)
{
    const int twist = visit->rows->twist;
    const double *here = visit->point->local;
    double turn[3];
    for (int c = 0; c < 3; c++) {
        turn[c] = evaluate(visit, derive(visit, map->normal[c], visit->along));
        add_term(visit, 0, here, c, 1, twist, freeze(visit, map->normal[c]));
        add_term(visit, 0, here, c, 1, 0, twist * turn[c]);
    }
    const double angle = hypot(hypot(turn[0], turn[1]), turn[2]);
    if (!twist || angle < MIN_TURN)
        return;

    double there[3] = {here[0], here[1], 0};
    there[visit->along] = 1 - here[visit->along];
    const double step = there[visit->along] - here[visit->along];
    for (int c = 0; c < 3; c++) {
        const double w = turn[c] / angle;
        add_term(visit, 1, here, c, 1, 1, w);
        add_term(visit, 1, there, c, 1, 0, -w / step);
        add_term(visit, 1, here, c, 1, 0, w / step);
    }
}

/* e = P (u_1 - b u_2) = 0, and e_2 = P (u_12 - b u_22 - b_2 u_2) = 0.
 *
 * b = r_1 . r_2 / r_2 . r_2 is the skew. P = I - n n for a vector, with n the edge's normal; else P = I.
 *
 * Since u_22 jumps at the nodes, e cannot vanish between them. Its integral must, or the edge's moment does
 * work and the error is of first order. Over a cell that is length x (e + e_2 / 6 at 0, plus e - e_2 / 6 at
 * 1) / 2, so the slope's row is the node's share of this sum. */
static void add_symmetry_rows(const Visit *visit, const BrioCellMap *map)
{
    const int count = visit->field->components;
    const bool is_vector = count >= map->mesh->dim && count <= 3;
    const double *here = visit->point->local;
    BrioNode r_1[3];
    BrioNode r_2[3];
    double n[BRIO_MAX_COMPONENTS] = {0};
    for (int c = 0; c < 3; c++) {
        r_1[c] = derive(visit, map->position[c], 1 - visit->along);
        r_2[c] = derive(visit, map->position[c], visit->along);
        n[c] = is_vector ? freeze(visit, map->face_normal[c]) : 0;
    }
    BrioPool *pool = map->model->pool;
    BrioNode squared_length = brio_inner(pool, 3, r_2, r_2);
    BrioNode skew = brio_divide(pool, brio_inner(pool, 3, r_1, r_2), squared_length);
    const double b = freeze(visit, skew);
    const double b_2 = evaluate(visit, derive(visit, skew, visit->along));
    const double length = sqrt(evaluate(visit, squared_length));
    if (visit->rows->length == 0)
        visit->rows->length = length;
    const double of_e = visit->rows->twist ? 0 : length / visit->rows->length;
    const double of_e_2 = visit->rows->twist ? 1 : of_e * (1 - 2 * here[visit->along]) / 6;
    for (int k = 0; k < count; k++)
        for (int c = 0; c < count; c++) {
            const double projection = (k == c) - n[k] * n[c];
            add_term(visit, k, here, c, 1, 0, projection * of_e);
            add_term(visit, k, here, c, 1, 1, projection * of_e_2);
            add_term(visit, k, here, c, 0, 1, -projection * (b * of_e + b_2 * of_e_2));
            add_term(visit, k, here, c, 0, 2, -projection * b * of_e_2);
        }
}

static bool gather_rows(void *data, int node, int a, const BrioCellPoint *point, GError **error)
{
    const Gathering *gathering = data;
    const BrioField *field = gathering->condition->field;
    if (!brio_is_across(field->element, a, point->face))
        return true;
    const BrioSpace *space = brio_layout_space(gathering->evaluation->layout, field);
    gpointer key = GINT_TO_POINTER(4 * node + point->face);
    Visit visit = {.digest = gathering->digest,
                   .evaluation = gathering->evaluation,
                   .field = field,
                   .point = point,
                   .along = field->element->bases[0]->cell->face_normals[point->face][0] != 0,
                   .scale = brio_transform_scale(space->transform, point->cell, a),
                   .rows = g_hash_table_lookup(gathering->found, key)};
    if (!visit.rows) {
        visit.rows = g_new0(Rows, 1);
        visit.rows->twist = field->element->bases[0]->abi.nodes[a].derivative[visit.along];
        g_hash_table_insert(gathering->found, key, visit.rows);
        g_ptr_array_add(gathering->all, visit.rows);
    }
    if (gathering->condition->kind == BRIO_CLAMPED)
        add_clamped_rows(&visit, field->mesh->reference_map);
    else
        add_symmetry_rows(&visit, field->mesh->reference_map);
    return brio_tape_check(&gathering->evaluation->tape, error);
}

static void free_rows(gpointer data)
{
    Rows *rows = data;
    for (int k = 0; k < BRIO_MAX_COMPONENTS && rows->rows[k]; k++)
        g_array_unref(rows->rows[k]);
    g_free(rows);
}

/* The condition's Rows, or NULL. It adds their directions to a digest. */
static GPtrArray *gather(BrioEvaluation *evaluation, const BrioCondition *condition, BrioDigest *digest,
                         GError **error)
{
    g_autoptr(GHashTable) found = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) all = g_ptr_array_new_with_free_func(free_rows);
    Gathering gathering = {evaluation, condition, found, all, digest};
    if (!brio_visit_nodes(evaluation->layout, condition->field, condition->subdomain, gather_rows, &gathering,
                          error))
        return NULL;
    return g_steal_pointer(&all);
}

bool brio_tie_slopes(BrioEvaluation *evaluation, const BrioCondition *condition, GError **error)
{
    BrioLayer *layer = &evaluation->layout->layers[condition->field->mesh->index];
    g_autoptr(GPtrArray) all = gather(evaluation, condition, &layer->slope_digest, error);
    if (!all)
        return false;
    BRIO_FOR_EACH (const Rows, rows, all)
        for (int k = 0; k < BRIO_MAX_COMPONENTS && rows->rows[k]; k++) {
            const BrioTie tie = {.field = condition->field,
                                 .formulas = condition->formulas,
                                 .row = rows->rows[k],
                                 .order = 1 + rows->twist,
                                 .min_pivot = MIN_PIVOTS[rows->twist]};
            if (!brio_tie(evaluation, &tie, error))
                return false;
        }
    return true;
}

void brio_check_slopes(BrioEvaluation *evaluation, const BrioMesh *mesh)
{
    BrioDigest digest = {0};
    BRIO_FOR_EACH (const BrioCondition, condition, evaluation->model->conditions)
        if (condition->field->mesh == mesh && brio_ties_slopes(condition)) {
            g_autoptr(GPtrArray) all = gather(evaluation, condition, &digest, NULL);
            if (!all)
                return;
        }
    if (brio_digests_differ(digest, evaluation->layout->layers[mesh->index].slope_digest))
        brio_warn_at(
            &evaluation->model->context->report, mesh->section->location,
            "the varied parameter turns an edge that is \"clamped\" or has \"symmetry\", but its slopes "
            "stay held in their first directions. Solve for each value in a run of its own.");
}
