/* Making a field for each row of a state. In a march one more holds the time at which they were kept. */
#include "read/memories.h"

#include "constraints/initial.h"
#include "model/symbols.h"

static const BrioElement *points_of(BrioMesh *mesh)
{
    static const char key[] = "(points)";
    if (!g_hash_table_contains(mesh->elements, key))
        g_hash_table_insert(mesh->elements, (gpointer)key,
                            brio_element_new_points(mesh->coarse, mesh->quadrature_degree, mesh->degree));
    return g_hash_table_lookup(mesh->elements, key);
}

static BrioField *add_memory(BrioModel *model, BrioEquation *equation, const char *name, int components)
{
    BrioField *field = brio_model_add_field(model, BRIO_FIELD_MEMORY, equation->section);
    g_autofree char *whole_name = g_strdup_printf("%s of %s", name, equation->section->title);
    field->name = g_intern_string(whole_name);
    field->options = brio_options_new(equation->section, &model->host.interpreter);
    field->components = components;
    field->mesh = equation->mesh;
    field->element = points_of(equation->mesh);
    field->subdomain = brio_coarse_whole(equation->mesh->coarse);
    memcpy(field->subdomain->members, equation->subdomain->members, equation->mesh->coarse->cell_count);
    g_ptr_array_add(equation->memories, field);
    return field;
}

static bool can_remember(const BrioModel *model, const BrioEquation *equation, GError **error)
{
    const char *location = equation->section->location;
    if (!equation->mesh || equation->needs.form != BRIO_IN_CELLS || equation->subdomain->of_faces)
        return brio_refuse(error, location,
                           "%s has a state, which only terms in cells can keep. Use a field for it.",
                           equation->plugin);
    if (model->variant.span)
        return brio_refuse(error, location,
                           "a state at points has no modes across the plane. Mesh all three dimensions.");
    return points_of(equation->mesh)->most_nodes <= BRIO_MAX_FUNCTIONS ||
           brio_refuse(error, location,
                       "a cell keeps a state at %d points at most. Lower \"quadrature\" in %s.",
                       BRIO_MAX_FUNCTIONS, equation->mesh->section->title);
}

bool brio_memories_add(BrioReader *reader, BrioEquation *equation, GError **error)
{
    BrioModel *model = reader->model;
    const int count = (int)model->fields->len;
    const brio_output *row = equation->abi.outputs + equation->output_count;
    if (!row->name)
        return true;
    if (!can_remember(model, equation, error))
        return false;
    for (; row->name; row++)
        add_memory(model, equation, row->name,
                   abs(brio_component_count(row->components, brio_equation_dim(equation))));
    if (model->clock.section) {
        BrioField *time = add_memory(model, equation, "the time", 1);
        time->initial[0] = time->next[0] = brio_time_leaf(model);
    }
    brio_initialiser_grow((BrioInitialiser *)reader->loading, count);
    return true;
}

BrioNode brio_memories_step(const BrioModel *model, const BrioEquation *equation)
{
    if (!model->clock.section || equation->memories->len == 0)
        return model->pool->zero;
    BrioNode then = brio_field_leaf(model, equation->memories->pdata[equation->memories->len - 1], 0);
    return brio_apply(model->pool, "max", brio_subtract(model->pool, brio_time_leaf(model), then),
                      model->pool->zero);
}
