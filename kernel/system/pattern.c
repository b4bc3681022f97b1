/* The sparsity pattern of this rank's rows: sharing them out, and listing the cliques that fill them. */
#include "system/batches.h"
#include "system/cliques.h"

#include <string.h>

typedef struct {
    BrioMatrix *matrix;
    int width;
    GArray *cliques;
    GArray *lines;
    int *seen; /* for each unknown, the last list that it was put on */
    int list;

} Pattern;

/* Shares out the rows evenly, but for keeping the components of a node together. */
static void share_rows(BrioMatrix *matrix, const BrioSystem *system)
{
    const BrioTeam *team = &system->model->host.workplace->team;
    const BrioStore *store = &system->store;
    matrix->rank_starts = g_new(int64_t, team->count + 1);
    for (int rank = 0; rank <= team->count; rank++) {
        int64_t row = (int64_t)store->free_count * rank / team->count;
        for (; row > 0 && row < store->free_count; row++) {
            const int value = store->free_values[row];
            const BrioField *field = brio_system_field_of(system, value);
            const int component = (value - system->slices[field->index].first) % field->components;
            if (store->free_values[row - 1] < value - component || store->free_values[row - 1] > value)
                break;
        }
        matrix->rank_starts[rank] = row;
    }
    matrix->abi =
        (brio_matrix){.size = sizeof(brio_matrix),
                      .order = store->free_count,
                      .first_row = matrix->rank_starts[team->rank],
                      .row_count = matrix->rank_starts[team->rank + 1] - matrix->rank_starts[team->rank],
                      .rank_count = team->count,
                      .communicator = team->communicator};
}

/* Lists the unknowns of some spreads: for a plain cell one for each, with -1 for none; else each once.
 * Rows are listed by their index on this rank. Returns how many are not -1. */
static int list_lines(Pattern *pattern, int count, const BrioSpread *spreads, bool as_rows, bool is_plain)
{
    const brio_matrix *abi = &pattern->matrix->abi;
    int listed = 0;
    guint length = pattern->lines->len;
    guint most = length + count;
    for (int i = 0; i < count && !is_plain; i++)
        most += spreads[i].count;
    int *lines = (int *)g_array_set_size(pattern->lines, most)->data;
    pattern->list++;
    for (int i = 0; i < count; i++)
        for (int s = 0; s < (is_plain ? 1 : spreads[i].count); s++) {
            /* NOLINTNEXTLINE(clang-analyzer-core.uninitialized.Assign): a spread has `count` slopes */
            const int unknown = spreads[i].count ? spreads[i].slopes[s].index : -1;
            const bool is_here =
                unknown >= 0 &&
                (!as_rows || (unknown >= abi->first_row && unknown < abi->first_row + abi->row_count));
            if (!is_plain && (!is_here || pattern->seen[unknown] == pattern->list))
                continue;
            if (!is_plain)
                pattern->seen[unknown] = pattern->list;
            lines[length++] = is_here ? unknown - (as_rows ? (int)abi->first_row : 0) : -1;
            listed += is_here;
        }
    g_array_set_size(pattern->lines, length);
    return listed;
}

/* Returns whether it has rows on this rank; if not it is left out. */
static bool add_clique(Pattern *pattern, int row_count, int column_count, const BrioSpread *spreads,
                       bool is_plain)
{
    BrioClique clique = {.first = pattern->lines->len};
    if (list_lines(pattern, row_count, spreads, true, is_plain) == 0) {
        g_array_set_size(pattern->lines, clique.first);
        return false;
    }
    clique.row_count = (int)(pattern->lines->len - clique.first);
    list_lines(pattern, column_count, spreads + row_count, false, is_plain);
    clique.column_count = (int)(pattern->lines->len - clique.first) - clique.row_count;
    g_array_append_val(pattern->cliques, clique);
    return true;
}

static void add_integral(Pattern *pattern, BrioBatches *batches)
{
    guint clique = pattern->cliques->len;
    size_t mapped = 0;
    for (guint index = 0; index < batches->batches->len; index++) {
        BrioBatch *batch = &g_array_index(batches->batches, BrioBatch, index);
        batch->plain = batch->mine = 0;
        batch->first_entry = 0;
        for (int lane = 0; lane < batch->count; lane++) {
            const bool is_plain = brio_batches_spread(batches, (int)index, lane, batches->workspaces);
            batch->plain |= is_plain << lane;
            batch->mine |= add_clique(pattern, batches->row_count, batches->column_count,
                                      batches->workspaces->spreads, is_plain)
                           << lane;
        }
        mapped += (batch->plain & batch->mine) != 0;
    }

    const size_t size = (size_t)batches->row_count * batches->column_count * pattern->width;
    guint32 *targets = batches->targets = g_renew(guint32, batches->targets, mapped * size + 1);
    memset(targets, 0xff, mapped * size * sizeof(guint32));
    for (guint index = 0; index < batches->batches->len; index++) {
        BrioBatch *batch = &g_array_index(batches->batches, BrioBatch, index);
        batch->targets = batch->plain & batch->mine ? targets : NULL;
        targets += batch->targets ? size : 0;
        for (int lane = 0; lane < batch->count; lane++)
            if (batch->mine >> lane & 1)
                g_array_index(pattern->cliques, BrioClique, clique++).targets =
                    batch->plain >> lane & 1 ? batch->targets + lane : NULL;
    }
}

bool brio_assembly_make_pattern(BrioAssembly *assembly, BrioSystem *system, GError **error)
{
    BrioMatrix *matrix = &assembly->matrix;
    BRIO_TIMED(&system->model->host.workplace->report, BRIO_PHASE_PATTERN);
    brio_matrix_clear(matrix);
    share_rows(matrix, system);
    matrix->serial = ++system->model->pattern_count;

    g_autoptr(GArray) cliques = g_array_new(FALSE, FALSE, sizeof(BrioClique));
    g_autoptr(GArray) lines = g_array_new(FALSE, FALSE, sizeof(int));
    g_autofree int *seen = g_new0(int, system->store.free_count + 1);
    Pattern pattern = {.matrix = matrix,
                       .width = system->model->lanes->width,
                       .cliques = cliques,
                       .lines = lines,
                       .seen = seen};
    for (guint i = 0; i < assembly->integrals->len; i++)
        add_integral(&pattern, assembly->integrals->pdata[i]);
    for (guint i = 0; i < assembly->nodal_rows->len; i++) {
        const BrioNodalRow *row = &g_array_index(assembly->nodal_rows, BrioNodalRow, i);
        BrioSlope own;
        const BrioSpread spreads[] = {brio_store_spread(&system->store, row->value, true, &own),
                                      brio_gradient_spread(row->residual.gradient)};
        add_clique(&pattern, 1, 1, spreads, false);
    }
    if (!brio_matrix_fill_rows(matrix, cliques, (const int *)lines->data, pattern.width, error))
        return false;
    for (guint i = 0; i < assembly->integrals->len; i++)
        brio_batches_share_targets(assembly->integrals->pdata[i]);
    return brio_matrix_make_hints(matrix, system, error);
}

void brio_matrix_clear(BrioMatrix *matrix)
{
    g_free(matrix->rank_starts);
    g_free(matrix->row_starts);
    g_free(matrix->columns);
    g_free(matrix->entries);
    g_free((void *)matrix->abi.blocks);
    g_free((void *)matrix->abi.row_blocks);
    g_free((void *)matrix->abi.row_components);
    g_free((void *)matrix->abi.row_nodes);
    g_free((void *)matrix->abi.row_positions);
    g_free((void *)matrix->abi.row_masses);
    *matrix = (BrioMatrix){0};
}
