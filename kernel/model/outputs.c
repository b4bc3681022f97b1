/* Finding the outputs of equations, such as a stress, by name. */
#include "model/domain.h"
#include "model/scope.h"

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
    for (guint i = 0; i < model->equations->len; i++) {
        const BrioEquation *equation = model->equations->pdata[i];
        if (output_index(equation, name) >= 0 && mesh && mesh != equation->mesh)
            return NULL;
        if (output_index(equation, name) >= 0)
            mesh = equation->mesh;
    }
    return mesh;
}

/* Whether the equation holds anywhere that the formula is evaluated. */
static bool reaches(const BrioSetting *setting, const BrioEquation *equation)
{
    for (int cell = 0; setting->part && equation->part && cell < setting->mesh->coarse->cell_count; cell++)
        if (setting->part->members[cell] && equation->part->members[cell])
            return true;
    return !setting->part || !equation->part;
}

BrioLookup brio_find_output(const BrioSetting *setting, const char *name, BrioVector *value, GError **error)
{
    BrioEquation *found = NULL;
    for (guint i = 0; i < setting->model->equations->len; i++) {
        BrioEquation *equation = setting->model->equations->pdata[i];
        if (equation->mesh != setting->mesh || output_index(equation, name) < 0 ||
            !reaches(setting, equation))
            continue;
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
    if (found->abi.outputs[output].role == BRIO_FACE_OUTPUT && !(setting->part && setting->part->of_faces)) {
        brio_refuse(error, NULL, "%s has a meaning only on a boundary. Name one with \"on\".", name);
        return BRIO_LOOKUP_FAILED;
    }
    return brio_equation_output(setting->model, found, output, value, error) ? BRIO_FOUND
                                                                             : BRIO_LOOKUP_FAILED;
}
