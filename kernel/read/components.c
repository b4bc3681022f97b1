/* Deciding how many components a field has, and whether they turn with the frame. */
#include "read/components.h"

#include "model/values.h"

/* Above 0 if some equation takes the field for a vector; else below 0 if any takes it for some scalars. */
static int ask_equations(const BrioModel *model, const BrioField *field)
{
    int verdict = 0;
    BRIO_FOR_EACH (const BrioEquation, equation, model->equations)
        for (const brio_field *wanted = equation->abi.fields; equation->instance && wanted->name; wanted++) {
            if (g_strcmp0(brio_options_text(equation->instance->options, wanted->name), field->name) != 0)
                continue;
            if (wanted->components < 0 || (wanted->components == 3 && equation->needs.dim))
                return 1;
            verdict = -1;
        }
    return verdict;
}

static bool settle_matrix(const BrioModel *model, BrioField *field, GError **error)
{
    const int word =
        brio_options_word(field->options, "matrix", (const char *const[]){"full", "symmetric", NULL}, error);
    if (word < 0)
        return false;
    if (brio_section_find(field->section, "components") || field->is_complex || field->element->map)
        return brio_refuse(error, brio_options_location(field->options, "matrix"),
                           "a matrix is real, has a scalar element, and takes its size from the mesh. Leave "
                           "out \"components\" and \"complex\".");
    const int side = brio_frame_dim(model, field->mesh);
    field->matrix = word ? BRIO_SYMMETRIC_MATRIX : BRIO_FULL_MATRIX;
    field->components = word ? side * (side + 1) / 2 : side * side;
    return true;
}

static bool settle_mapped(BrioField *field, GError **error)
{
    const BrioMesh *mesh = field->mesh;
    const int parts = field->is_complex ? 2 : 1;
    if (mesh->coarse->cell_dim != mesh->dim)
        return brio_refuse(error, brio_options_location(field->options, "element"),
                           "%s is not for a curve or a surface in space. Choose a Lagrange element.",
                           field->element->name);
    if (brio_section_find(field->section, "components") && field->components != parts * mesh->dim)
        return brio_refuse(error, brio_options_location(field->options, "components"),
                           "%s gives a vector of %d components. Leave this out.", field->element->name,
                           mesh->dim);
    field->components = parts;
    field->is_vector = !field->is_complex;
    return true;
}

static void settle_vector(const BrioModel *model, BrioField *field)
{
    const int verdict = ask_equations(model, field);
    field->is_vector = verdict ? verdict > 0 : field->components == 2 || field->components == 3;
    if (brio_options_text(field->options, "vector"))
        field->is_vector = brio_options_number(field->options, "vector") != 0;
    field->is_vector &= field->components <= 3 && !field->is_complex;
}

bool brio_field_settle_components(const BrioModel *model, BrioField *field, GError **error)
{
    const bool is_matrix = brio_options_text(field->options, "matrix") != NULL;
    const bool is_plain = !is_matrix && !field->element->map;
    if (is_plain)
        settle_vector(model, field);
    else if (is_matrix ? !settle_matrix(model, field, error) : !settle_mapped(field, error))
        return false;
    if (!is_plain && model->variant.span)
        return brio_refuse(
            error, field->section->location,
            "a matrix or a field on %s has no modes across the plane. Mesh all three dimensions.",
            field->element->name);
    if (field->starts_from_mesh && !(is_plain && field->element->is_nodal && !field->is_complex))
        return brio_refuse(error, brio_options_location(field->options, "from"),
                           "only real scalars and vectors with values at nodes can start from the mesh's "
                           "file. Read it into such a field, and name that in \"initial\".");
    const bool is_hidden_vector =
        field->is_complex && field->components > 2 && !brio_section_find(field->section, "vector");
    if (field->mesh->coarse->is_turned && !field->element->map &&
        (!field->element->is_nodal || is_hidden_vector || field->mesh->shape || field->mesh->axis ||
         (brio_field_turns(field) && field->element->continuity == BRIO_L2)))
        return brio_refuse(
            error, field->section->location,
            "%s cannot be turned across this mesh's periodic seam. That needs a Cartesian mesh with no "
            "shape, no derivatives at nodes, and vectors that are real and continuous.",
            field->name);
    field->given_components = brio_value_count(model, field);
    if (field->is_vector && model->variant.span)
        field->components = 3;
    return true;
}
