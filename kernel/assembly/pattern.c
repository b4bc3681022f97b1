/* Sharing the rows out among the ranks, and listing the cliques that fill this rank's. */
#include "assembly/pattern.h"

#include "assembly/hints.h"
#include "assembly/scatter.h"

#include <string.h>

typedef struct {
    const brio_matrix *abi;
    GArray *cliques;
    GArray *lines;
    int *seen; /* for each unknown, the last list that it was put on */
    int list;
} Pattern;

static bool continues_node(const BrioLayout *layout, int64_t row)
{
    const int dof = layout->free_dofs[row];
    const BrioField *field = brio_layout_field_of(layout, dof);
    const int component = (dof - brio_layout_slice(layout, field)->first) % field->components;
    return layout->free_dofs[row - 1] >= dof - component && layout->free_dofs[row - 1] <= dof;
}

/* Shares out the rows evenly, except that the components of a node stay together. */
static int64_t *share_rows(const BrioLayout *layout, int rank_count)
{
    int64_t *starts = g_new(int64_t, rank_count + 1);
    for (int rank = 0; rank <= rank_count; rank++) {
        starts[rank] = (int64_t)layout->unknown_count * rank / rank_count;
        while (starts[rank] > 0 && starts[rank] < layout->unknown_count &&
               continues_node(layout, starts[rank]))
            starts[rank]++;
    }
    return starts;
}

/* An unknown as a column, or as a row of this rank; -1 if it is none. */
static int line_of(const brio_matrix *abi, int unknown, bool as_row)
{
    if (!as_row)
        return unknown;
    return unknown >= abi->first_row && unknown < abi->first_row + abi->row_count
               ? unknown - (int)abi->first_row
               : -1;
}

/* Lists a line for each of a plain cell's expansions. Returns how many are not -1. */
static int list_plain(Pattern *pattern, int count, const BrioExpansion *expansions, bool as_rows)
{
    const guint first = pattern->lines->len;
    int *lines = (int *)g_array_set_size(pattern->lines, first + count)->data + first;
    int listed = 0;
    for (int i = 0; i < count; i++) {
        lines[i] = expansions[i].count ? line_of(pattern->abi, expansions[i].entries->index, as_rows) : -1;
        listed += lines[i] >= 0;
    }
    return listed;
}

/* Lists each unknown of the expansions once. Returns how many there are. */
static int list_distinct(Pattern *pattern, int count, const BrioExpansion *expansions, bool as_rows)
{
    const guint first = pattern->lines->len;
    pattern->list++;
    for (int i = 0; i < count; i++)
        for (int e = 0; e < expansions[i].count; e++) {
            const int unknown = expansions[i].entries[e].index;
            const int line = line_of(pattern->abi, unknown, as_rows);
            if (line >= 0 && pattern->seen[unknown] != pattern->list)
                g_array_append_val(pattern->lines, line);
            pattern->seen[unknown] = pattern->list;
        }
    return (int)(pattern->lines->len - first);
}

/* Returns whether it has rows on this rank; if not it is left out. */
static bool add_clique(Pattern *pattern, int row_count, int column_count, const BrioExpansion *expansions,
                       bool is_plain)
{
    int (*list)(Pattern *, int, const BrioExpansion *, bool) = is_plain ? list_plain : list_distinct;
    BrioClique clique = {.first = pattern->lines->len};
    if (list(pattern, row_count, expansions, true) == 0) {
        g_array_set_size(pattern->lines, clique.first);
        return false;
    }
    clique.row_count = (int)(pattern->lines->len - clique.first);
    list(pattern, column_count, expansions + row_count, false);
    clique.column_count = (int)(pattern->lines->len - clique.first) - clique.row_count;
    g_array_append_val(pattern->cliques, clique);
    return true;
}

static void add_integral(Pattern *pattern, BrioBatches *batches, const BrioState *state)
{
    guint clique = pattern->cliques->len;
    size_t map_count = 0;
    for (int index = 0; index < batches->count; index++) {
        BrioBatch *batch = &batches->items[index];
        batch->plain = batch->mine = 0;
        batch->first_entry = 0;
        for (int lane = 0; lane < batch->cells.count; lane++) {
            const bool is_plain = brio_batches_expand(batches, state, index, lane, batches->workspaces);
            const bool is_mine = add_clique(pattern, batches->row_count, batches->column_count,
                                            batches->workspaces->expansions, is_plain);
            batch->plain |= is_plain << lane;
            batch->mine |= is_mine << lane;
        }
        map_count += (batch->plain & batch->mine) != 0;
    }

    const size_t size = (size_t)batches->row_count * batches->column_count * batches->lanes->width;
    guint32 *map = batches->scatter_maps = g_renew(guint32, batches->scatter_maps, map_count * size + 1);
    memset(map, 0xff, map_count * size * sizeof(guint32));
    for (int index = 0; index < batches->count; index++) {
        BrioBatch *batch = &batches->items[index];
        batch->scatter_map = batch->plain & batch->mine ? map : NULL;
        map += batch->scatter_map ? size : 0;
        for (int lane = 0; lane < batch->cells.count; lane++)
            if (brio_has_bit(batch->mine, lane))
                g_array_index(pattern->cliques, BrioClique, clique++).scatter_map =
                    brio_has_bit(batch->plain, lane) ? batch->scatter_map + lane : NULL;
    }
}

BrioSparsity *brio_make_sparsity(const BrioTerms *terms, BrioEvaluation *evaluation, GError **error)
{
    const BrioModel *model = evaluation->model;
    const BrioCommunicator *communicator = &model->context->communicator;
    g_autoptr(BrioSparsity) sparsity = brio_sparsity_new(
        communicator, share_rows(evaluation->layout, communicator->count), (int)model->fields->len);
    g_autoptr(GArray) cliques = g_array_new(FALSE, FALSE, sizeof(BrioClique));
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(int));
    g_autofree int *seen = g_new0(int, evaluation->layout->unknown_count + 1);
    Pattern pattern = {&sparsity->abi, cliques, lines, seen, 0};
    BRIO_FOR_EACH (BrioBatches, batches, terms->integrals)
        add_integral(&pattern, batches, evaluation->state);
    BRIO_FOR_EACH_ELEMENT (const BrioNodalRow, row, terms->nodal_rows) {
        BrioSparseEntry own = {0};
        const BrioExpansion expansions[] = {brio_state_expansion(evaluation->state, row->dof, true, &own),
                                            brio_gradient_expansion(row->residual.gradient)};
        add_clique(&pattern, 1, 1, expansions, false);
    }
    if (!brio_sparsity_fill(sparsity, cliques, (const int *)lines->data, model->lanes->width, error))
        return NULL;
    BRIO_FOR_EACH (BrioBatches, batches, terms->integrals)
        brio_batches_share_maps(batches);
    return brio_add_hints(sparsity, evaluation, true, error) ? g_steal_pointer(&sparsity) : NULL;
}
