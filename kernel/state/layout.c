/* Laying a model out on its forests, field by field. */
#include "state/layout.h"

#include <string.h>

/* Indices are ints. This leaves room for those that are computed past the last dof. */
static const double MOST_DOFS = 0.9 * G_MAXINT;

static void clear(gpointer data)
{
    BrioLayout *layout = data;
    for (guint i = 0; i < layout->model->meshes->len; i++) {
        g_ptr_array_unref(layout->layers[i].spaces);
        g_hash_table_unref(layout->layers[i].transforms);
        g_free(layout->layers[i].cuts);
        brio_forest_free(layout->layers[i].forest);
    }
    g_free(layout->layers);
    g_free(layout->slices);
    g_free(layout->links);
    g_free(layout->free_dofs);
    g_array_unref(layout->constraints);
    g_array_unref(layout->masters);
    g_ptr_array_unref(layout->arrays);
}

void brio_layout_unref(BrioLayout *layout)
{
    g_rc_box_release_full(layout, clear);
}

BrioLayout *brio_layout_new(const BrioModel *model, const GPtrArray *splits, GError **error)
{
    g_autoptr(BrioLayout) layout = g_rc_box_new(BrioLayout);
    *layout = (BrioLayout){.model = model,
                           .layers = g_new0(BrioLayer, model->meshes->len),
                           .slices = g_new0(BrioSlice, model->fields->len),
                           .constraints = g_array_new(FALSE, FALSE, sizeof(BrioConstraint)),
                           .masters = g_array_sized_new(FALSE, FALSE, sizeof(BrioSparseEntry), 1),
                           .arrays = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref)};
    for (guint i = 0; i < model->meshes->len; i++) {
        layout->layers[i].spaces = g_ptr_array_new_with_free_func((GDestroyNotify)brio_space_free);
        layout->layers[i].transforms =
            g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)brio_transform_free);
    }
    for (guint i = 0; splits && i < splits->len; i++) {
        const BrioMesh *mesh = model->meshes->pdata[i];
        layout->layers[i].forest = brio_forest_new(mesh->coarse, splits->pdata[i], error);
        if (!layout->layers[i].forest)
            return NULL;
    }
    return g_steal_pointer(&layout);
}

/* Fields with one element on one subdomain share a space. */
static const BrioSpace *find_space(BrioLayer *layer, const BrioField *field, const bool *cuts)
{
    const BrioCoarse *coarse = field->mesh->coarse;
    const BrioSubdomain *subdomain = field->subdomain;
    const bool repeats = (field->kind == BRIO_FIELD_PLAIN && !brio_field_turns(field)) || field->is_shape;
    const bool periodic = repeats && !cuts && coarse->images->len > 0;
    BRIO_FOR_EACH (const BrioSpace, space, layer->spaces)
        if (space->element == field->element && space->periodic == periodic && space->unshared == cuts &&
            space->subdomain->of_faces == subdomain->of_faces &&
            memcmp(space->subdomain->members, subdomain->members, coarse->cell_count) == 0)
            return space;
    BrioSpace *space = brio_space_new(layer->forest, field->element, subdomain, periodic,
                                      g_hash_table_lookup(layer->transforms, field->element), cuts);
    g_ptr_array_add(layer->spaces, space);
    return space;
}

void brio_layout_grow(BrioLayout *layout, int count)
{
    layout->slices = g_renew(BrioSlice, layout->slices, layout->model->fields->len + 1);
    memset(layout->slices + count, 0, (layout->model->fields->len - count) * sizeof(BrioSlice));
}

bool brio_layout_add_field(BrioLayout *layout, const BrioField *field, GError **error)
{
    BrioSlice *slice = &layout->slices[field->index];
    if (slice->count)
        return true;
    double count = field->components;
    if (field->mesh) {
        BrioLayer *layer = &layout->layers[field->mesh->index];
        if (!layer->forest)
            layer->forest = brio_forest_new_even(field->mesh->coarse, field->mesh->refine, error);
        if (!layer->forest)
            return brio_options_blame(field->mesh->instance->options, "refine", error);
        const bool fits = (double)layer->forest->cell_count * field->element->most_nodes < G_MAXINT;
        slice->glued = fits ? find_space(layer, field, NULL) : NULL;
        slice->space = fits && field->is_shape ? find_space(layer, field, layer->cuts) : slice->glued;
        count *= fits ? slice->space->node_count : INFINITY;
    }
    if (layout->dof_count + count > MOST_DOFS)
        return brio_refuse(error, field->section->location,
                           "with %s the problem has over 2^31 values. Use a coarser mesh.", field->name);
    slice->first = layout->dof_count;
    slice->count = (int)count;
    layout->dof_count += slice->count;
    layout->links = g_renew(int, layout->links, layout->dof_count);
    for (int dof = slice->first; dof < layout->dof_count; dof++)
        layout->links[dof] = BRIO_FIXED;
    return true;
}

void brio_layout_constrain(BrioLayout *layout, BrioConstraint constraint, const BrioSparseEntry *masters)
{
    constraint.first_master = (int)layout->masters->len;
    constraint.changes |= constraint.master_count > 0;
    g_array_append_vals(layout->masters, masters, constraint.master_count);
    const int earlier = brio_layout_constraint_index(layout, constraint.dof);
    if (earlier >= 0) {
        g_array_index(layout->constraints, BrioConstraint, earlier) = constraint;
        return;
    }
    layout->links[constraint.dof] = -2 - (int)layout->constraints->len;
    g_array_append_val(layout->constraints, constraint);
}

const BrioField *brio_layout_field_of(const BrioLayout *layout, int dof)
{
    BRIO_FOR_EACH (const BrioField, field, layout->model->fields) {
        const BrioSlice *slice = brio_layout_slice(layout, field);
        if (dof >= slice->first && dof < slice->first + slice->count)
            return field;
    }
    return NULL;
}

bool brio_layout_has_unknowns(const BrioLayout *layout, const BrioField *field)
{
    const BrioSlice *slice = brio_layout_slice(layout, field);
    for (int dof = slice->first; dof < slice->first + slice->count; dof++)
        if (layout->links[dof] >= 0)
            return true;
    return false;
}

int brio_layout_cell_count(const BrioLayout *layout)
{
    int count = 0;
    for (guint i = 0; i < layout->model->meshes->len; i++)
        count += layout->layers[i].forest->cell_count;
    return count;
}

void brio_layout_gather(const BrioLayout *layout, const double *dofs, double *unknowns)
{
    for (int i = 0; i < layout->unknown_count; i++)
        unknowns[i] = dofs[layout->free_dofs[i]];
}

void brio_layout_scatter(const BrioLayout *layout, const double *unknowns, double *dofs)
{
    for (int i = 0; i < layout->unknown_count; i++)
        dofs[layout->free_dofs[i]] = unknowns[i];
}
