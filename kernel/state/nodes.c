/* Walking over a field's nodes, and tying those that hang to their masters. */
#include "state/nodes.h"

#include "mesh/junctions.h"
/* In a coarse cell's coordinates: above rounding, and below the spacing of the finest nodes. */
static const double ON_FACE = 1e-14;

typedef struct {
    const BrioLayout *layout;
    const BrioField *field;
    bool takes_masters; /* of the nodes that hang; else it takes the nodes that do not */
    BrioNodeVisitor *visit;
    void *data;
} Walk;

void brio_constrain_hanging(BrioLayout *layout, const BrioField *field)
{
    const BrioSpace *space = brio_layout_space(layout, field);
    for (guint i = 0; i < space->hanging->len; i++) {
        const BrioHanging *hanging = &g_array_index(space->hanging, BrioHanging, i);
        const BrioMaster *nodes = &g_array_index(space->masters, BrioMaster, hanging->first_master);
        for (int c = 0; c < field->components; c++) {
            BrioSparseEntry masters[BRIO_MAX_FUNCTIONS];
            for (int m = 0; m < hanging->master_count; m++)
                masters[m] =
                    (BrioSparseEntry){brio_layout_dof(layout, field, nodes[m].node, c), nodes[m].weight};
            const BrioConstraint constraint = {.dof = brio_layout_dof(layout, field, hanging->node, c),
                                               .field = field,
                                               .hangs = true,
                                               .master_count = hanging->master_count};
            brio_layout_constrain(layout, constraint, masters);
        }
    }
}

void brio_interpolate_hanging(const BrioLayout *layout, const BrioField *field, double *dofs)
{
    const BrioSlice *slice = brio_layout_slice(layout, field);
    if (slice->space)
        brio_space_interpolate_hanging(slice->space, field->components, dofs + slice->first);
}

void brio_share_across_cuts(const BrioLayout *layout, const BrioField *field, double *numbers)
{
    const BrioSlice *slice = brio_layout_slice(layout, field);
    g_autofree double *greatest = g_new0(double, slice->glued->node_count);
    for (int node = 1; node < slice->space->node_count; node++) {
        const int twin = brio_space_counterpart(slice->space, node, slice->glued);
        greatest[twin] = MAX(greatest[twin], numbers[node]);
    }
    for (int node = 1; node < slice->space->node_count; node++)
        numbers[node] = greatest[brio_space_counterpart(slice->space, node, slice->glued)];
}

static bool hangs(const BrioLayout *layout, int dof)
{
    const BrioConstraint *constraint = brio_layout_constraint(layout, dof);
    return constraint && constraint->hangs;
}

void brio_add_unhung(const BrioLayout *layout, int dof, double weight, GArray *sum)
{
    if (hangs(layout, dof)) {
        const BrioConstraint *constraint = brio_layout_constraint(layout, dof);
        const BrioSparseEntry *masters = brio_layout_masters(layout, constraint);
        for (int m = 0; m < constraint->master_count; m++)
            brio_add_unhung(layout, masters[m].index, weight * masters[m].weight, sum);
        return;
    }
    guint at = 0;
    while (at < sum->len && g_array_index(sum, BrioSparseEntry, at).index != dof)
        at++;
    if (at == sum->len)
        g_array_append_vals(sum, &(BrioSparseEntry){dof, 0}, 1);
    g_array_index(sum, BrioSparseEntry, at).weight += weight;
}

static bool visit_masters(const Walk *walk, int dof, GError **error)
{
    const BrioSlice *slice = brio_layout_slice(walk->layout, walk->field);
    g_autoptr(GArray) sum = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    brio_add_unhung(walk->layout, dof, 1, sum);
    for (guint i = 0; i < sum->len; i++) {
        const int node =
            (g_array_index(sum, BrioSparseEntry, i).index - slice->first) / walk->field->components;
        const BrioCellPoint point = brio_space_node_point(slice->space, node);
        if (!walk->visit(walk->data, node, slice->space->owner_nodes[node], &point, error))
            return false;
    }
    return true;
}

/* The nodes on one face of a cell, or with -1 all of the cell's. */
static bool visit_face(const Walk *walk, const BrioSubdomain *subdomain, int cell, int face, GError **error)
{
    const BrioSpace *space = brio_layout_space(walk->layout, walk->field);
    const BrioBasis *basis = brio_space_basis(space, cell);
    for (int a = 0; a < basis->abi.count; a++) {
        const int node = brio_space_nodes(space, cell)[a];
        const int dof = brio_layout_dof(walk->layout, walk->field, node, 0);
        const bool is_there = node != 0 && (face < 0 || brio_basis_on_face(basis, a, face));
        if (!is_there || hangs(walk->layout, dof) != walk->takes_masters)
            continue;
        if (subdomain->junctions &&
            !brio_is_on_junction(space->forest, subdomain, cell, basis->abi.nodes[a].local))
            continue;
        const BrioCellPoint point = brio_cell_point(cell, face, basis->abi.nodes[a].local);
        if (walk->takes_masters && !visit_masters(walk, dof, error))
            return false;
        if (!walk->takes_masters && !walk->visit(walk->data, node, a, &point, error))
            return false;
    }
    return true;
}

static bool visit_cells(const Walk *walk, const BrioSubdomain *subdomain, GError **error)
{
    const BrioForest *forest = brio_layout_forest(walk->layout, walk->field->mesh);
    for (int cell = 0; cell < forest->cell_count; cell++) {
        const unsigned membership = brio_forest_membership(forest, subdomain, cell);
        for (int bit = 0; membership >> bit; bit++)
            if (brio_has_bit(membership, bit) &&
                !visit_face(walk, subdomain, cell, subdomain->of_faces ? bit : -1, error))
                return false;
    }
    return true;
}

bool brio_visit_nodes(const BrioLayout *layout, const BrioField *field, const BrioSubdomain *subdomain,
                      BrioNodeVisitor *visit, void *data, GError **error)
{
    const BrioSpace *space = brio_layout_space(layout, field);
    const bool has_masters = space->hanging->len > 0 && !space->element->has_derivatives;
    if (has_masters && !visit_cells(&(Walk){layout, field, true, visit, data}, subdomain, error))
        return false;
    return visit_cells(&(Walk){layout, field, false, visit, data}, subdomain, error);
}

static BrioKey coarse_key(const BrioForest *forest, int root, unsigned vertices)
{
    const BrioKey pattern = brio_key_pattern(vertices, NULL, 0);
    return brio_forest_key(forest, root, &pattern, false);
}

/* Every set of vertices that lies in one of a boundary's coarse faces. */
static BrioKeyTable *list_entities(const BrioForest *forest, const BrioSubdomain *boundary)
{
    BrioKeyTable *entities = brio_key_table_new();
    for (int root = 0; root < forest->coarse->cell_count; root++)
        for (int face = 0; face < forest->coarse->most_faces; face++) {
            const unsigned all = brio_has_bit(boundary->members[root], face)
                                     ? brio_coarse_cell(forest->coarse, root)->face_masks[face]
                                     : 0;
            for (unsigned some = all; some; some = (some - 1) & all) {
                const BrioKey key = coarse_key(forest, root, some);
                brio_key_table_add(entities, &key, 0);
            }
        }
    return entities;
}

/* The smallest entity of the coarse mesh that holds a node of a boundary: what its faces have in common. */
static BrioKey find_entity(const BrioSpace *space, int node)
{
    const BrioCell *cell = brio_space_owner(space, node)->cell;
    const BrioCellPoint point = brio_space_node_point(space, node);
    const BrioAffine map = brio_forest_map_to_root(space->forest, point.cell);
    double local[3];
    brio_affine_apply(&map, point.local, local);
    unsigned vertices = cell->all_vertices;
    for (int face = 0; face < cell->shape.face_count; face++)
        if (fabs(brio_face_height(cell, face, local)) < ON_FACE)
            vertices &= cell->face_masks[face];
    return coarse_key(space->forest, brio_forest_leaf(space->forest, point.cell)->root, vertices);
}

bool brio_visit_rim(const BrioLayout *layout, const BrioField *field, const BrioSubdomain *boundary,
                    BrioNodeVisitor *visit, void *data, GError **error)
{
    const BrioSpace *space = brio_layout_space(layout, field);
    if (!field->subdomain->of_faces || !boundary->of_faces || boundary->junctions ||
        !space->element->is_nodal)
        return true;
    g_autoptr(BrioKeyTable) entities = list_entities(space->forest, boundary);
    const Walk walk = {layout, field, true, visit, data};
    for (int node = 1; node < space->node_count; node++) {
        const BrioKey key = find_entity(space, node);
        if (brio_key_table_find(entities, &key) >= 0 &&
            !visit_masters(&walk, brio_layout_dof(layout, field, node, 0), error))
            return false;
    }
    return true;
}
