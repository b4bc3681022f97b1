/* Numbering the nodes of an element on a forest, and finding those that hang.
 *
 * A node hangs if it lies inside an edge or a face of one of its cell's ancestors that is also an
 * edge or a face of a leaf. Its value is then the ancestor's interpolant, whose nodes there are that
 * leaf's. So no neighbour is ever looked at, and orientation and dimension do not matter. */
#include "space/space.h"

typedef struct {
    BrioSpace *space;
    BrioKeyTable *nodes;
    BrioKeyTable *entities; /* the edges and faces of the leaves */
} Numbering;

/* Whether the subdomain, which has `membership` of a cell, has the entity with these vertices. */
static bool has_entity(const BrioSpace *space, unsigned membership, unsigned vertices)
{
    if (!space->subdomain->of_faces)
        return membership != 0;
    for (int face = 0; membership >> face; face++)
        if (membership >> face & 1 && (vertices & ~space->basis->cell->face_masks[face]) == 0)
            return true;
    return false;
}

static void number_nodes(Numbering *numbering)
{
    BrioSpace *space = numbering->space;
    const BrioForest *forest = space->forest;
    const BrioBasis *basis = space->basis;
    const size_t most = (size_t)forest->cell_count * basis->abi.count + 1;
    space->cell_nodes = g_new0(int, most);
    space->owner_cells = g_new0(int, most);
    space->owner_nodes = g_new0(guint8, most);
    space->node_count = 1;

    for (int cell = 0; cell < forest->cell_count; cell++) {
        const unsigned membership = brio_forest_membership(forest, space->subdomain, cell);
        for (int a = 0; membership && a < basis->abi.count; a++) {
            if (!has_entity(space, membership, basis->supports[a]))
                continue;
            int node = space->node_count;
            const bool is_unshared = space->unshared && space->unshared[(size_t)cell * basis->abi.count + a];
            if (basis->supports[a] != basis->cell->all_vertices && !is_unshared) {
                const BrioKey key =
                    brio_forest_key(forest, forest->leaves[cell], &basis->patterns[a], space->periodic);
                node = brio_key_table_add(numbering->nodes, &key, node);
            }
            space->cell_nodes[(size_t)cell * basis->abi.count + a] = node;
            if (node == space->node_count) {
                space->owner_cells[node] = cell;
                space->owner_nodes[space->node_count++] = (guint8)a;
            }
        }
    }
    space->owner_cells = g_renew(int, space->owner_cells, space->node_count);
    space->owner_nodes = g_renew(guint8, space->owner_nodes, space->node_count);
}

/* The edges and faces of the reference cell: the faces, and whatever a child has a vertex inside. */
static GArray *list_entities(const BrioCell *cell)
{
    bool is_entity[1 << BRIO_MAX_VERTICES] = {false};
    for (int face = 0; face < cell->shape.face_count; face++)
        is_entity[cell->face_masks[face]] = true;
    for (int c = 0; c < cell->shape.child_count; c++)
        for (int v = 0; v < cell->shape.vertex_count; v++)
            is_entity[cell->shape.children[c][v]] = true;
    GArray *masks = g_array_new(FALSE, FALSE, sizeof(unsigned));
    for (unsigned mask = 0; mask < cell->all_vertices; mask++)
        if (is_entity[mask] && __builtin_popcount(mask) > 1)
            g_array_append_val(masks, mask);
    return masks;
}

static BrioKey entity_key(const BrioSpace *space, int branch, unsigned vertices)
{
    const BrioKey pattern = brio_key_pattern(vertices, NULL, 0);
    return brio_forest_key(space->forest, branch, &pattern, space->periodic);
}

static void record_entities(Numbering *numbering)
{
    const BrioSpace *space = numbering->space;
    g_autoptr(GArray) masks = list_entities(space->basis->cell);
    for (int cell = 0; cell < space->forest->cell_count; cell++) {
        const unsigned membership = brio_forest_membership(space->forest, space->subdomain, cell);
        for (guint i = 0; i < masks->len; i++)
            if (has_entity(space, membership, g_array_index(masks, unsigned, i))) {
                const BrioKey key =
                    entity_key(space, space->forest->leaves[cell], g_array_index(masks, unsigned, i));
                brio_key_table_add(numbering->entities, &key, cell);
            }
    }
}

/* Makes the node follow the ancestor, in which it lies at `local`: u_a = sum over b of
 * L_a(psi_b) T_bb u_b / T_aa, where L_a takes the node's value or derivative there. */
static void hang(Numbering *numbering, int node, int ancestor, const double local[3])
{
    BrioSpace *space = numbering->space;
    const BrioBasis *basis = space->basis;
    const int cell = space->owner_cells[node];
    const int a = space->owner_nodes[node];
    BrioHanging hanging = {node, space->forest->branches[ancestor].level, (int)space->masters->len, 0};
    const int levels = brio_forest_leaf(space->forest, cell)->level - hanging.level;

    double values[BRIO_MAX_FUNCTIONS];
    brio_basis_evaluate(basis, local, basis->abi.nodes[a].derivative, values);
    for (int b = 0; b < basis->abi.count; b++) {
        if (values[b] == 0 || basis->supports[b] == basis->cell->all_vertices)
            continue;
        const BrioKey key = brio_forest_key(space->forest, ancestor, &basis->patterns[b], space->periodic);
        BrioMaster master = {brio_key_table_find(numbering->nodes, &key), values[b]};
        master.weight *= brio_transform_ancestor_scale(space->transform, cell, levels, b) /
                         brio_transform_ancestor_scale(space->transform, cell, levels, a);
        if (master.node > 0)
            g_array_append_val(space->masters, master);
    }
    hanging.master_count = (int)space->masters->len - hanging.first_master;
    g_array_append_val(space->hanging, hanging);
}

static void hang_if_needed(Numbering *numbering, int node)
{
    const BrioSpace *space = numbering->space;
    const BrioCell *cell = space->basis->cell;
    const double *own = space->basis->abi.nodes[space->owner_nodes[node]].local;
    double local[3] = {own[0], own[1], own[2]};
    const BrioBranch *branch = brio_forest_leaf(space->forest, space->owner_cells[node]);
    for (; branch->parent >= 0; branch = &space->forest->branches[branch->parent]) {
        double weights[BRIO_MAX_VERTICES];
        brio_affine_apply(&cell->to_parent[branch->child], local, local);
        const unsigned support = brio_cell_support(cell, local, weights);
        if (support == cell->all_vertices)
            return;
        if (__builtin_popcount(support) == 1)
            continue;
        const BrioKey key = entity_key(space, branch->parent, support);
        if (brio_key_table_find(numbering->entities, &key) >= 0) {
            hang(numbering, node, branch->parent, local);
            return;
        }
    }
}

static int compare_levels(gconstpointer a, gconstpointer b)
{
    return ((const BrioHanging *)a)->level - ((const BrioHanging *)b)->level;
}

BrioSpace *brio_space_new(const BrioForest *forest, const BrioBasis *basis, const BrioSubdomain *subdomain,
                          bool periodic, const BrioTransform *transform, const bool *unshared)
{
    BrioSpace *space = g_new(BrioSpace, 1);
    *space = (BrioSpace){.forest = forest,
                         .basis = basis,
                         .subdomain = subdomain,
                         .periodic = periodic,
                         .transform = transform,
                         .unshared = unshared};
    space->hanging = g_array_new(FALSE, FALSE, sizeof(BrioHanging));
    space->masters = g_array_new(FALSE, FALSE, sizeof(BrioMaster));

    g_autoptr(BrioKeyTable) nodes = brio_key_table_new();
    g_autoptr(BrioKeyTable) entities = brio_key_table_new();
    Numbering numbering = {space, nodes, entities};
    number_nodes(&numbering);
    const bool has_functions = basis->instance || basis->abi.degree == 1;
    if (forest->is_even || basis->abi.continuity == BRIO_L2 || !has_functions)
        return space;
    record_entities(&numbering);
    for (int node = 1; node < space->node_count; node++)
        hang_if_needed(&numbering, node);
    g_array_sort(space->hanging, compare_levels);
    return space;
}

void brio_space_free(BrioSpace *space)
{
    g_free(space->cell_nodes);
    g_free(space->owner_cells);
    g_free(space->owner_nodes);
    g_array_unref(space->hanging);
    g_array_unref(space->masters);
    g_free(space);
}

void brio_space_interpolate_hanging(const BrioSpace *space, int components, double *values)
{
    for (guint i = 0; i < space->hanging->len; i++) {
        const BrioHanging *hanging = &g_array_index(space->hanging, BrioHanging, i);
        const BrioMaster *masters = &g_array_index(space->masters, BrioMaster, hanging->first_master);
        for (int c = 0; c < components; c++) {
            double sum = 0;
            for (int m = 0; m < hanging->master_count; m++)
                sum += masters[m].weight * values[masters[m].node * components + c];
            values[hanging->node * components + c] = sum;
        }
    }
}

void brio_space_gather_hanging(const BrioSpace *space, int components, double *values)
{
    for (guint i = space->hanging->len; i > 0; i--) {
        const BrioHanging *hanging = &g_array_index(space->hanging, BrioHanging, i - 1);
        const BrioMaster *masters = &g_array_index(space->masters, BrioMaster, hanging->first_master);
        for (int c = 0; c < components; c++) {
            double *own = &values[hanging->node * components + c];
            for (int m = 0; m < hanging->master_count; m++)
                values[masters[m].node * components + c] += masters[m].weight * *own;
            *own = 0;
        }
    }
}

void brio_space_weights(const BrioSpace *space, int cell, const double local[3], const int derivative[3],
                        double *weights)
{
    brio_basis_evaluate(space->basis, local, derivative, weights);
    brio_transform_apply(space->transform, cell, weights, 1);
}
