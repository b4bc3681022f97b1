/* Giving each free value an equation, and saying which value an equation is. */
#include "model/scope.h"
#include "system/probe.h"

static bool can_be_free(const BrioField *field)
{
    if (field->quantity)
        return field->quantity->is_solved;
    return field->kind != BRIO_FIELD_REFERENCE && field->components > 0;
}

static bool refuse_untested(const BrioField *field, GError **error)
{
    if (field->kind == BRIO_FIELD_UNKNOWN)
        return brio_refuse(error, field->section->place,
                           "no equation tests the unknown %s, so nothing determines it. "
                           "Give it a \"residual\", or make it a parameter.",
                           field->name);
    return brio_refuse(error, field->section->place,
                       "no equation tests the field %s, so nothing determines it. "
                       "Add an [equation] for it, or remove it.",
                       field->name);
}

static bool number_node(BrioSystem *system, const BrioField *field, int node, GError **error)
{
    BrioStore *store = &system->store;
    for (int c = 0; c < field->components; c++) {
        const int value = brio_value_index(system, field, node, c);
        if (store->links[value] != BRIO_FIXED)
            continue;
        if (!field->is_tested)
            return refuse_untested(field, error);
        store->free_values[store->free_count] = value;
        store->links[value] = store->free_count++;
    }
    return true;
}

/* Cell by cell, so that a run of equations is a compact piece of the mesh. */
static bool number_mesh(BrioSystem *system, const BrioMesh *mesh, GError **error)
{
    const GPtrArray *all = system->model->fields;
    g_autoptr(GPtrArray) fields = g_ptr_array_new();
    for (guint i = 0; i < all->len; i++)
        if (((BrioField *)all->pdata[i])->mesh == mesh && can_be_free(all->pdata[i]))
            g_ptr_array_add(fields, all->pdata[i]);
    g_autofree int *numbered = g_new0(int, fields->len + 1);
    for (int cell = 0; cell < brio_system_forest(system, mesh)->cell_count; cell++)
        for (guint i = 0; i < fields->len; i++) {
            const BrioField *field = fields->pdata[i];
            const BrioSpace *space = system->slices[field->index].space;
            while (numbered[i] + 1 < space->node_count && space->owner_cells[numbered[i] + 1] == cell)
                if (!number_node(system, field, ++numbered[i], error))
                    return false;
        }
    return true;
}

bool brio_system_number(BrioSystem *system, GError **error)
{
    const BrioModel *model = system->model;
    system->store.free_values = g_new(int, system->store.count + 1);
    for (guint i = 0; i < model->meshes->len; i++)
        if (!number_mesh(system, model->meshes->pdata[i], error))
            return false;
    for (guint i = 0; i < model->fields->len; i++) {
        const BrioField *field = model->fields->pdata[i];
        if (!field->mesh && can_be_free(field) && !number_node(system, field, 0, error))
            return false;
    }
    system->store.free_values = g_renew(int, system->store.free_values, system->store.free_count + 1);
    return true;
}

const BrioField *brio_system_field_of(const BrioSystem *system, int value)
{
    for (guint i = 0; i < system->model->fields->len; i++)
        if (value >= system->slices[i].first && value < system->slices[i].first + system->slices[i].count)
            return system->model->fields->pdata[i];
    return NULL;
}

char *brio_system_describe_place(BrioSystem *system, BrioMesh *mesh, const BrioPlace *place)
{
    const BrioMode mode = system->mode;
    double point[3] = {0};
    system->mode = BRIO_FROZEN;
    /* Where the mesh's motion has gone wrong, the place that the point started from serves. */
    for (int reference = mode == BRIO_STARTING; reference < 2; reference++) {
        for (int k = 0; k < mesh->dim; k++)
            point[k] =
                brio_probe_once(system, brio_mesh_frame(system->model, mesh, reference)->position[k], place)
                    .value;
        if (isfinite(point[0] + point[1] + point[2]))
            break;
    }
    system->mode = mode;
    return brio_point_text(point, mesh->dim);
}

char *brio_system_describe_value(BrioSystem *system, int value)
{
    const BrioField *field = brio_system_field_of(system, value);
    const BrioSlice *slice = &system->slices[field->index];
    g_autofree char *name = brio_component_name(field, (value - slice->first) % field->components);
    if (!slice->space)
        return g_steal_pointer(&name);
    const BrioPlace place = brio_node_place(slice->space, (value - slice->first) / field->components);
    g_autofree char *point = brio_system_describe_place(system, field->mesh, &place);
    return g_strdup_printf("%s at %s", name, point);
}
