/* Grouping the faces at a node into smooth walls, and choosing a pivot for each that is independent. */
#include "constraints/walls.h"

#include "constraints/midsides.h"
#include "state/nodes.h"

/* Two faces are one wall if the cosine between their normals is above that of 50 degrees, so that a round
 * wall of flat facets slips. If two sections name them, it is that of 17 degrees. */
static const double SMOOTH_COSINE = 0.64;
static const double JOINED_COSINE = 0.955;
/* A row is implied by others if less than this is left of it; or, where the wall is not flat, less than a
 * multiple of the angle by which its normal is in doubt. */
static const double LEAST_PIVOT = 1e-6;
static const double DOUBT_FACTOR = 1.5;

typedef struct {
    BrioEvaluation *evaluation;
    const BrioField *field;
    BrioNormals *normals;
    GArray *shares;
    GHashTable *doubts; /* a cell and a face -> the largest sine between its normal and a node's */
} Walls;

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* A node that hangs passes its share on to its masters. */
static void add_shares(const Walls *walls, BrioWallShare share)
{
    const BrioLayout *layout = walls->evaluation->layout;
    const BrioSlice *slice = brio_layout_slice(layout, walls->field);
    brio_tracked n[3] = {{0}};
    brio_add_normal(walls->normals, walls->evaluation, walls->field->mesh->reference, share.cell, share.face,
                    share.a, 1, n);
    for (int k = 0; k < 3; k++)
        share.direction[k] = n[k].value / hypot(hypot(n[0].value, n[1].value), n[2].value);
    g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    brio_add_unhung(layout, brio_layout_dof(layout, walls->field, share.node, 0), 1, sum);
    for (guint i = 0; i < sum->len; i++) {
        share.node = (g_array_index(sum, BrioSparseEntry, i).index - slice->first) / walls->field->components;
        share.weight = g_array_index(sum, BrioSparseEntry, i).weight;
        g_array_append_val(walls->shares, share);
    }
}

/* A face that several sections name goes to the last. */
static void add_face(const Walls *walls, int cell, int face)
{
    const BrioSpace *space = brio_layout_space(walls->evaluation->layout, walls->field);
    const BrioCondition *last = NULL;
    BRIO_FOR_EACH (const BrioCondition, condition, walls->evaluation->model->conditions)
        if (condition->field == walls->field && condition->kind == BRIO_SLIP &&
            brio_has_bit(brio_forest_membership(space->forest, condition->subdomain, cell), face))
            last = condition;
    const int *nodes = brio_space_nodes(space, cell);
    const BrioBasis *basis = brio_space_basis(space, cell);
    for (int a = 0; last && a < basis->abi.count; a++)
        if (nodes[a] && brio_basis_on_face(basis, a, face))
            add_shares(walls, (BrioWallShare){
                                  .node = nodes[a], .cell = cell, .face = face, .a = a, .condition = last});
}

static int compare_nodes(gconstpointer a, gconstpointer b)
{
    return ((const BrioWallShare *)a)->node - ((const BrioWallShare *)b)->node;
}

/* Gives the shares of one wall the same row: the index of the first. Single linkage does not depend on order.
 */
static void group(BrioWallShare *shares, int count)
{
    for (int i = 0; i < count; i++) {
        shares[i].row = i;
        for (int j = 0; j < i; j++) {
            const double least = shares[i].condition == shares[j].condition ? SMOOTH_COSINE : JOINED_COSINE;
            const int higher = MAX(shares[i].row, shares[j].row);
            const int lower = MIN(shares[i].row, shares[j].row);
            for (int k = 0; k <= i && dot(shares[i].direction, shares[j].direction) > least; k++)
                shares[k].row = shares[k].row == higher ? lower : shares[k].row;
        }
    }
}

static double *doubt_of(const Walls *walls, const BrioWallShare *share)
{
    gpointer key = GINT_TO_POINTER(share->cell * BRIO_MAX_FACES + share->face);
    if (!g_hash_table_contains(walls->doubts, key))
        g_hash_table_insert(walls->doubts, key, g_new0(double, 1));
    return g_hash_table_lookup(walls->doubts, key);
}

static void find_normal(const Walls *walls, const BrioSlipNode *slip, int row, double normal[3])
{
    brio_tracked tracked[3];
    brio_slip_normal(walls->evaluation, slip, row, tracked);
    for (int k = 0; k < 3; k++)
        normal[k] = tracked[k].value;
}

static void note_doubts(const Walls *walls, const BrioSlipNode *slip)
{
    for (const BrioWallShare *share = slip->shares; share < slip->shares + slip->share_count; share++) {
        double normal[3];
        find_normal(walls, slip, share->row, normal);
        const double cosine = dot(normal, share->direction);
        *doubt_of(walls, share) = fmax(*doubt_of(walls, share), sqrt(fmax(1 - cosine * cosine, 0)));
    }
}

/* The strongest component of a row that is free; or else of those that an earlier section has pinned, since
 * the later wins. -1 if the row is implied. */
static int choose_pivot(const Walls *walls, const BrioSlipNode *slip, int row, const double normal[3])
{
    const BrioLayout *layout = walls->evaluation->layout;
    double least = LEAST_PIVOT;
    int order = 0;
    for (const BrioWallShare *share = slip->shares; share < slip->shares + slip->share_count; share++)
        if (share->row == row) {
            least = fmax(least, fmin(DOUBT_FACTOR * *doubt_of(walls, share), 0.5));
            order = MAX(order, share->condition->index);
        }
    int pivot = -1;
    for (int replaces = 0; replaces < 2 && pivot < 0; replaces++)
        for (int c = 0; c < walls->field->mesh->dim; c++) {
            const BrioConstraint *pin =
                brio_layout_constraint(layout, brio_layout_dof(layout, walls->field, slip->shares->node, c));
            const bool is_open = !pin || (replaces && (!pin->condition || pin->condition->index < order));
            if (is_open && fabs(normal[c]) > (pivot < 0 ? least : fabs(normal[pivot])))
                pivot = c;
        }
    return pivot;
}

static void choose_rows(const Walls *walls, BrioSlipNode *slip)
{
    double reduced[4][3];
    for (int row = 0; row < slip->share_count && slip->row_count < 3; row++) {
        if (slip->shares[row].row != row)
            continue;
        double *normal = reduced[slip->row_count];
        find_normal(walls, slip, row, normal);
        for (int r = 0; r < slip->row_count; r++) {
            const double factor = normal[slip->pivots[r]] / reduced[r][slip->pivots[r]];
            for (int c = 0; c < 3; c++)
                normal[c] -= factor * reduced[r][c];
        }
        slip->pivots[slip->row_count] = choose_pivot(walls, slip, row, normal);
        slip->rows[slip->row_count] = row;
        slip->row_count += slip->pivots[slip->row_count] >= 0;
    }
}

static void keep_pins(const BrioLayout *layout, BrioSlipNode *slip)
{
    for (int c = 0; c < slip->field->mesh->dim; c++) {
        const BrioConstraint *pin =
            brio_layout_constraint(layout, brio_layout_dof(layout, slip->field, slip->shares->node, c));
        if (!pin || pin->master_count > 0)
            continue;
        slip->pins[c] = *pin;
        slip->pins[c].changes = true; /* so that it is computed again when it comes back */
    }
}

/* Curved midside nodes come last, since their rows have other nodes' dofs. */
static bool constrain_nodes(const Walls *walls, GArray *nodes, GError **error)
{
    BrioEvaluation *evaluation = walls->evaluation;
    BrioNormals *exact = brio_normals_new(evaluation->layout, walls->field, true);
    g_autoptr(GPtrArray) midsides = g_ptr_array_new();
    BRIO_FOR_EACH_ELEMENT (BrioSlipNode, slip, nodes) {
        keep_pins(evaluation->layout, slip);
        choose_rows(walls, slip);
        if (brio_is_curved_midside(evaluation, exact, slip))
            g_ptr_array_add(midsides, slip);
        else
            brio_constrain_slip(evaluation, slip);
    }
    BRIO_FOR_EACH (const BrioSlipNode, slip, midsides)
        if (!brio_tie_midside(evaluation, exact, slip, error))
            return false;
    return true;
}

bool brio_constrain_walls(BrioEvaluation *evaluation, const BrioField *field, GError **error)
{
    BrioLayout *layout = evaluation->layout;
    const BrioForest *forest = brio_layout_forest(layout, field->mesh);
    g_autoptr(GHashTable) doubts = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    const Walls walls = {evaluation, field, brio_normals_new(layout, field, false),
                         g_array_new(FALSE, FALSE, sizeof(BrioWallShare)), doubts};
    for (int cell = 0; cell < forest->cell_count; cell++)
        for (int face = 0; face < forest->coarse->most_faces; face++)
            if (brio_forest_leaf(forest, cell)->root_faces[face] >= 0)
                add_face(&walls, cell, face);
    g_array_sort(walls.shares, compare_nodes);

    GArray *nodes = g_array_new(FALSE, FALSE, sizeof(BrioSlipNode));
    BrioWallShare *shares = (BrioWallShare *)walls.shares->data;
    for (guint first = 0, end = 0; first < walls.shares->len; first = end) {
        while (end < walls.shares->len && shares[end].node == shares[first].node)
            end++;
        const BrioSlipNode slip = {.field = field,
                                   .normals = walls.normals,
                                   .shares = shares + first,
                                   .share_count = (int)(end - first)};
        group(shares + first, slip.share_count);
        note_doubts(&walls, &slip);
        g_array_append_val(nodes, slip);
    }
    g_ptr_array_add(layout->arrays, walls.shares);
    g_ptr_array_add(layout->arrays, nodes);
    return constrain_nodes(&walls, nodes, error);
}
