/* Making the free dofs of a layout its unknowns. */
#include "state/layout.h"

static bool can_be_free(const BrioField *field)
{
    return !brio_field_is_given(field) && field->components > 0 && !brio_field_is_measured(field);
}

static bool refuse_untested(const BrioField *field, GError **error)
{
    if (field->kind == BRIO_FIELD_UNKNOWN)
        return brio_refuse(error, field->section->location,
                           "no equation tests the unknown %s, so nothing determines it. "
                           "Give it a \"residual\", or make it a parameter.",
                           field->name);
    return brio_refuse(error, field->section->location,
                       "no equation tests the field %s, so nothing determines it. "
                       "Add an [equation] for it, or remove it.",
                       field->name);
}

/* Whether reactions are passed on to whatever moves a mesh. If none reaches an unknown, Newton's method says
 * so. */
static bool takes_loads(const BrioModel *model)
{
    BRIO_FOR_EACH (const BrioNodalTerm, term, model->nodal_terms)
        if (term->is_reaction)
            return true;
    return false;
}

static bool number_node(BrioLayout *layout, const BrioField *field, int node, GError **error)
{
    for (int c = 0; c < field->components; c++) {
        const int dof = brio_layout_dof(layout, field, node, c);
        if (layout->links[dof] != BRIO_FIXED)
            continue;
        if (!field->is_tested && !(field->kind == BRIO_FIELD_UNKNOWN && takes_loads(layout->model)))
            return refuse_untested(field, error);
        layout->free_dofs[layout->unknown_count] = dof;
        layout->links[dof] = layout->unknown_count++;
    }
    return true;
}

/* Cell by cell, so that a run of unknowns is a compact piece of the mesh. */
static bool number_mesh(BrioLayout *layout, const BrioMesh *mesh, GError **error)
{
    g_autoptr(GPtrArray) fields = g_ptr_array_new();
    BRIO_FOR_EACH (BrioField, field, layout->model->fields)
        if (field->mesh == mesh && can_be_free(field))
            g_ptr_array_add(fields, field);
    g_autofree int *last_nodes = g_new0(int, fields->len + 1);
    for (int cell = 0; cell < brio_layout_forest(layout, mesh)->cell_count; cell++)
        for (guint i = 0; i < fields->len; i++) {
            const BrioSpace *space = brio_layout_space(layout, fields->pdata[i]);
            while (last_nodes[i] + 1 < space->node_count && space->owner_cells[last_nodes[i] + 1] == cell)
                if (!number_node(layout, fields->pdata[i], ++last_nodes[i], error))
                    return false;
        }
    return true;
}

bool brio_layout_number(BrioLayout *layout, GError **error)
{
    layout->free_dofs = g_new(int, layout->dof_count + 1);
    BRIO_FOR_EACH (const BrioMesh, mesh, layout->model->meshes)
        if (!number_mesh(layout, mesh, error))
            return false;
    BRIO_FOR_EACH (const BrioField, field, layout->model->fields)
        if (!field->mesh && can_be_free(field) && !number_node(layout, field, 0, error))
            return false;
    layout->free_dofs = g_renew(int, layout->free_dofs, layout->unknown_count + 1);
    return true;
}
