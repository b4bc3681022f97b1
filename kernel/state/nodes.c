/* Walking over a field's nodes, and tying those that hang to their masters. */
#include "state/nodes.h"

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
            BrioSparseEntry masters[BRIO_MAX_BASIS];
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
static bool visit_face(const Walk *walk, int cell, int face, GError **error)
{
    const BrioSpace *space = brio_layout_space(walk->layout, walk->field);
    const BrioBasis *basis = space->basis;
    for (int a = 0; a < basis->abi.count; a++) {
        const int node = brio_space_nodes(space, cell)[a];
        const int dof = brio_layout_dof(walk->layout, walk->field, node, 0);
        const bool is_there = node != 0 && (face < 0 || brio_basis_on_face(basis, a, face));
        if (!is_there || hangs(walk->layout, dof) != walk->takes_masters)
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
                !visit_face(walk, cell, subdomain->of_faces ? bit : -1, error))
                return false;
    }
    return true;
}

bool brio_visit_nodes(const BrioLayout *layout, const BrioField *field, const BrioSubdomain *subdomain,
                      BrioNodeVisitor *visit, void *data, GError **error)
{
    const BrioSpace *space = brio_layout_space(layout, field);
    const bool has_masters = space->hanging->len > 0 && space->basis->is_nodal;
    if (has_masters && !visit_cells(&(Walk){layout, field, true, visit, data}, subdomain, error))
        return false;
    return visit_cells(&(Walk){layout, field, false, visit, data}, subdomain, error);
}
