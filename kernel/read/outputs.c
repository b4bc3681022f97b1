/* Finding the outputs of equations, such as a stress, by name. */
#include "read/outputs.h"

#include "read/slots.h"

#include <string.h>

/* Which of the equation's outputs has the name, with or without the equation's in front; or -1. */
static int output_index(const BrioEquation *equation, const char *name)
{
    const char *prefix = equation->section->name;
    const bool prefixed = *prefix && g_str_has_prefix(name, prefix) && name[strlen(prefix)] == '_';
    for (int i = 0; equation->abi.outputs[i].name; i++) {
        const char *output = equation->abi.outputs[i].name;
        if (strcmp(name, output) == 0 || (prefixed && strcmp(name + strlen(prefix) + 1, output) == 0))
            return i;
    }
    return -1;
}

BrioMesh *brio_output_mesh(const BrioModel *model, const char *name)
{
    BrioMesh *mesh = NULL;
    BRIO_FOR_EACH (const BrioEquation, equation, model->equations) {
        if (output_index(equation, name) >= 0 && mesh && mesh != equation->mesh)
            return NULL;
        if (output_index(equation, name) >= 0)
            mesh = equation->mesh;
    }
    return mesh;
}

/* Whether the equation holds anywhere that the formula is evaluated. */
static bool reaches(const BrioScope *scope, const BrioEquation *equation)
{
    return !scope->subdomain || !equation->subdomain ||
           brio_subdomains_touch(scope->mesh->coarse, scope->subdomain, equation->subdomain);
}

BrioNode brio_call_for_outputs(BrioPool *pool, const BrioEquation *equation, const BrioNode *inputs)
{
    const int count =
        brio_output_slots(equation, equation->output_count) + brio_coefficient_slots(equation->abi.state);
    return brio_equation_call(pool, equation, equation->abi.derive, equation->input_count, inputs, count);
}

bool brio_equation_output(BrioReader *reader, BrioEquation *equation, int output, BrioTensor *value,
                          GError **error)
{
    const brio_output *declared = &equation->abi.outputs[output];
    const int dim = brio_equation_dim(equation);
    value->count = CLAMP(brio_component_count(declared->components, dim), 1, BRIO_MAX_ENTRIES);
    if (declared->role == BRIO_FORMULA_OUTPUT && equation->needs.formulas)
        return reader->read_formula_output(reader, equation, output, value, error);
    if (!brio_names_resolve(reader, equation, error))
        return false;
    if (output >= equation->output_count) {
        const BrioField *memory = equation->memories->pdata[output - equation->output_count];
        memcpy(value->at, memory->next, value->count * sizeof(BrioNode));
        return true;
    }

    BrioPool *pool = reader->model->pool;
    const bool on_face = declared->role == BRIO_FACE_OUTPUT && equation->mesh;
    if (!equation->outputs[on_face]) {
        g_autofree BrioNode *inputs = g_memdup2(equation->inputs, equation->input_count * sizeof(BrioNode));
        if (on_face)
            memcpy(inputs + BRIO_SLOT_NORMAL, equation->map->face_normal, 3 * sizeof(BrioNode));
        equation->outputs[on_face] = brio_call_for_outputs(pool, equation, inputs);
    }
    for (int i = 0; i < value->count; i++)
        value->at[i] = brio_batch_result(pool, equation->outputs[on_face],
                                         brio_output_slots(equation, output) +
                                             brio_component_slot(declared->components, dim, i));
    return true;
}

BrioLookup brio_find_output(const BrioScope *scope, const char *name, BrioTensor *value, GError **error)
{
    BrioEquation *found = NULL;
    BRIO_FOR_EACH (BrioEquation, equation, scope->reader->model->equations) {
        if (equation->mesh != scope->mesh || output_index(equation, name) < 0 || !reaches(scope, equation))
            continue;
        if (equation->abi.on_faces && equation->subdomain->of_faces &&
            g_str_equal(equation->abi.outputs[output_index(equation, name)].name, name))
            continue; /* it only closes an equation in cells, which has the same output */
        if (found) {
            brio_refuse(error, NULL, "%s and %s both have an output \"%s\". Put one's name in front: %s_%s.",
                        found->section->title, equation->section->title, name, equation->section->name, name);
            return BRIO_LOOKUP_FAILED;
        }
        found = equation;
    }
    if (!found)
        return BRIO_NOT_FOUND;
    const int output = output_index(found, name);
    if (found->abi.outputs[output].role == BRIO_FACE_OUTPUT &&
        !(scope->subdomain && scope->subdomain->of_faces)) {
        brio_refuse(error, NULL, "%s has a meaning only on a boundary. Name one with \"on\".", name);
        return BRIO_LOOKUP_FAILED;
    }
    return brio_equation_output(scope->reader, found, output, value, error) ? BRIO_FOUND : BRIO_LOOKUP_FAILED;
}
