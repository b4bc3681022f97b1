/* Numbering the nodes of an element on a forest, and finding those that hang.
 *
 * A node hangs if it lies inside an edge or a face of one of its cell's ancestors that is also an
 * edge or a face of a leaf. Its value is then the ancestor's interpolant, whose nodes there are that
 * leaf's. So no neighbour is ever looked at, and orientation and dimension do not matter. */
#include "space/space.h"

#include "space/orientation.h"

typedef struct {
    BrioSpace *space;
    BrioKeyTable *nodes;
    BrioKeyTable *entities; /* the edges and faces of the leaves */
} Numbering;

/* Whether the subdomain, which has `membership` of a cell, has the entity with these vertices. */
static bool has_entity(const BrioSpace *space, const BrioCell *cell, unsigned membership, unsigned vertices)
{
    if (!space->subdomain->of_faces)
        return membership != 0;
    for (int face = 0; membership >> face; face++)
        if (membership >> face & 1 && (vertices & ~cell->face_masks[face]) == 0)
            return true;
    return false;
}

static void number_node(Numbering *numbering, int cell, const BrioBasis *basis, int a)
{
    BrioSpace *space = numbering->space;
    const size_t at = (size_t)cell * space->element->most_nodes + a;
    int node = space->node_count;
    double scale = 1;
    if (basis->supports[a] != basis->cell->all_vertices && !(space->unshared && space->unshared[at])) {
        BrioKey key;
        scale = brio_orient_node(space->forest, space->forest->leaves[cell], basis, a, space->periodic, &key);
        node = brio_key_table_add(numbering->nodes, &key, node);
    }
    if (basis->abi.map)
        space->transform->scales[at] = scale;
    space->cell_nodes[at] = node;
    if (node == space->node_count) {
        space->owner_cells[node] = cell;
        space->owner_nodes[space->node_count++] = (guint16)a;
    }
}

static void number_nodes(Numbering *numbering)
{
    BrioSpace *space = numbering->space;
    const size_t most = (size_t)space->forest->cell_count * space->element->most_nodes + 1;
    space->cell_nodes = g_new0(int, most);
    space->owner_cells = g_new0(int, most);
    space->owner_nodes = g_new0(guint16, most);
    space->node_count = 1;
    for (int cell = 0; cell < space->forest->cell_count; cell++) {
        const unsigned membership = brio_forest_membership(space->forest, space->subdomain, cell);
        const BrioBasis *basis = brio_space_basis(space, cell);
        for (int a = 0; membership && a < basis->abi.count; a++)
            if (has_entity(space, basis->cell, membership, basis->supports[a]))
                number_node(numbering, cell, basis, a);
    }
    space->owner_cells = g_renew(int, space->owner_cells, space->node_count);
    space->owner_nodes = g_renew(guint16, space->owner_nodes, space->node_count);
}

static BrioKey entity_key(const BrioSpace *space, int branch, unsigned vertices)
{
    const BrioKey pattern = brio_key_pattern(vertices, NULL, 0);
    return brio_forest_key(space->forest, branch, &pattern, space->periodic);
}

/* An edge is what two faces of a cell share. */
static void record_entities(Numbering *numbering)
{
    const BrioSpace *space = numbering->space;
    for (int cell = 0; cell < space->forest->cell_count; cell++) {
        const unsigned membership = brio_forest_membership(space->forest, space->subdomain, cell);
        const BrioCell *shape = brio_forest_cell(space->forest, cell);
        for (int face = 0; face < shape->shape.face_count; face++)
            for (int other = 0; other <= face; other++) {
                const unsigned vertices = shape->face_masks[face] & shape->face_masks[other];
                if (__builtin_popcount(vertices) < 2 || !has_entity(space, shape, membership, vertices))
                    continue;
                const BrioKey key = entity_key(space, space->forest->leaves[cell], vertices);
                brio_key_table_add(numbering->entities, &key, cell);
            }
    }
}

/* Adds the nodes of a triangle's other two edges, as what makes up the dof with this key. */
static void add_other_edges(Numbering *numbering, BrioKey key, double weight)
{
    const int tag = key.tag;
    for (key.tag = 0; key.tag < BRIO_EDGE_TAGS; key.tag++) {
        const BrioMaster master = {brio_key_table_find(numbering->nodes, &key),
                                   weight * brio_edge_weight(tag, key.tag)};
        if (key.tag != tag && master.node > 0)
            g_array_append_val(numbering->space->masters, master);
    }
}

/* Makes the node follow the ancestor, in whose entity `support` it lies: u_a = the sum over b of
 * L_a(psi_b) T_bb u_b / T_aa, where L_a takes the node's dof. */
static void hang(Numbering *numbering, int node, int ancestor, unsigned support,
                 const BrioAffine *to_ancestor)
{
    BrioSpace *space = numbering->space;
    const BrioBasis *basis = brio_space_owner(space, node);
    const int cell = space->owner_cells[node];
    const int a = space->owner_nodes[node];
    BrioHanging hanging = {node, space->forest->branches[ancestor].level, (int)space->masters->len, 0};
    const int levels = brio_forest_leaf(space->forest, cell)->level - hanging.level;

    double values[BRIO_MAX_FUNCTIONS];
    brio_basis_take_dof(basis, a, basis, to_ancestor, values);
    for (int b = 0; b < basis->abi.count; b++) {
        if (values[b] == 0 || basis->supports[b] & ~support)
            continue;
        BrioKey key;
        double scale = brio_orient_node(space->forest, ancestor, basis, b, space->periodic, &key);
        if (!basis->abi.map)
            scale = brio_transform_ancestor_scale(space->transform, cell, levels, b);
        const BrioMaster master = {
            brio_key_table_find(numbering->nodes, &key),
            values[b] * (scale / brio_transform_ancestor_scale(space->transform, cell, levels, a))};
        if (master.node > 0)
            g_array_append_val(space->masters, master);
        else if (basis->abi.map == BRIO_COVARIANT)
            add_other_edges(numbering, key, master.weight);
    }
    hanging.master_count = (int)space->masters->len - hanging.first_master;
    g_array_append_val(space->hanging, hanging);
}

/* Returns whether it hangs. */
static bool hang_on_ancestor(Numbering *numbering, int node)
{
    const BrioSpace *space = numbering->space;
    const BrioBasis *basis = brio_space_owner(space, node);
    const double *own = basis->abi.nodes[space->owner_nodes[node]].local;
    if (basis->supports[space->owner_nodes[node]] == basis->cell->all_vertices)
        return false;

    BrioAffine upward = brio_identity;
    const BrioBranch *branch = brio_forest_leaf(space->forest, space->owner_cells[node]);
    for (; branch->parent >= 0; branch = &space->forest->branches[branch->parent]) {
        double local[3];
        double weights[BRIO_MAX_VERTICES];
        upward = brio_affine_compose(&basis->cell->to_parent[branch->child], &upward);
        brio_affine_apply(&upward, own, local);
        const unsigned support = brio_cell_support(basis->cell, local, weights);
        if (support == basis->cell->all_vertices)
            return false;
        const BrioKey key = entity_key(space, branch->parent, support);
        if (key.count > 1 && brio_key_table_find(numbering->entities, &key) >= 0) {
            hang(numbering, node, branch->parent, support, &upward);
            return true;
        }
    }
    return false;
}

/* Two cells may have chosen different edges of the triangle between them. The last of the three then follows
 * the others. */
static void hang_third_edge(Numbering *numbering, int node)
{
    BrioSpace *space = numbering->space;
    const int leaf = space->forest->leaves[space->owner_cells[node]];
    const BrioBasis *basis = brio_space_owner(space, node);
    if (__builtin_popcount(basis->supports[space->owner_nodes[node]]) != 3 || basis->cell->shape.dim < 3)
        return;
    BrioKey key;
    brio_orient_node(space->forest, leaf, basis, space->owner_nodes[node], space->periodic, &key);
    for (BrioKey other = key; (other.tag = (other.tag + 1) % BRIO_EDGE_TAGS) != key.tag;) {
        const int sibling = brio_key_table_find(numbering->nodes, &other);
        if (sibling < 0 || sibling > node)
            return;
    }
    const BrioHanging hanging = {node, space->forest->branches[leaf].level, (int)space->masters->len, 2};
    add_other_edges(numbering, key, 1);
    g_array_append_val(space->hanging, hanging);
}

static int compare_levels(gconstpointer a, gconstpointer b)
{
    return ((const BrioHanging *)a)->level - ((const BrioHanging *)b)->level;
}

BrioSpace *brio_space_new(const BrioForest *forest, const BrioElement *element,
                          const BrioSubdomain *subdomain, bool periodic, const BrioTransform *transform,
                          const bool *unshared)
{
    BrioSpace *space = g_new(BrioSpace, 1);
    *space =
        (BrioSpace){.forest = forest,
                    .element = element,
                    .subdomain = subdomain,
                    .periodic = periodic,
                    .transform = element->map ? brio_transform_new(element, forest->cell_count) : transform,
                    .unshared = unshared};
    space->hanging = g_array_new(FALSE, FALSE, sizeof(BrioHanging));
    space->masters = g_array_new(FALSE, FALSE, sizeof(BrioMaster));

    g_autoptr(BrioKeyTable) nodes = brio_key_table_new();
    g_autoptr(BrioKeyTable) entities = brio_key_table_new();
    Numbering numbering = {space, nodes, entities};
    number_nodes(&numbering);
    const bool can_hang =
        !forest->is_even && !element->is_bare && (element->continuity > BRIO_L2 || element->map);
    if (can_hang)
        record_entities(&numbering);
    for (int node = 1; node < space->node_count; node++)
        if (!(can_hang && hang_on_ancestor(&numbering, node)) && element->map == BRIO_COVARIANT)
            hang_third_edge(&numbering, node);
    g_array_sort(space->hanging, compare_levels);
    return space;
}

void brio_space_free(BrioSpace *space)
{
    if (space->element->map)
        brio_transform_free((BrioTransform *)space->transform);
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

int brio_space_weights(const BrioSpace *space, int cell, const double local[3], const int derivative[3],
                       int axis, double *weights)
{
    const BrioBasis *basis = brio_space_basis(space, cell);
    brio_basis_evaluate(basis, local, derivative, axis, weights);
    brio_transform_apply(space->transform, cell, basis->abi.count, weights, 1);
    return basis->abi.count;
}
