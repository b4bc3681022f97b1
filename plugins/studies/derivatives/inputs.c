/* Reading a list of inputs, and changing them. */
#include "derivatives/inputs.h"

#include <math.h>
#include <string.h>

GStrv split_list(const char *text)
{
    GPtrArray *items = g_ptr_array_new();
    int depth = 0;
    for (const char *start = text, *at = text; start; at++) {
        depth += (*at == '(' || *at == '[') - (*at == ')' || *at == ']');
        if (*at && (*at != ',' || depth > 0))
            continue;
        g_ptr_array_add(items, g_strstrip(g_strndup(start, at - start)));
        start = *at ? at + 1 : NULL;
    }
    g_ptr_array_add(items, NULL);
    return (GStrv)g_ptr_array_free(items, FALSE);
}

void inputs_read(brio_context *context, brio_declaration *declaration, const char *key, Inputs *inputs)
{
    g_auto(GStrv) names = split_list(brio_option_text(context, key));
    const guint count = g_strv_length(names);
    *inputs = (Inputs){context, key, 0, 0, g_new0(char *, count + 1), g_new0(char *, count + 1)};
    for (guint i = 0; i < count; i++)
        if (declaration->vary_input(declaration, key, names[i]))
            inputs->fields[inputs->field_count++] = g_strdup(names[i]);
        else
            inputs->parameters[inputs->parameter_count++] = g_strdup(names[i]);
}

void inputs_declare(brio_context *context, brio_declaration *declaration, const char *key)
{
    Inputs inputs;
    inputs_read(context, declaration, key, &inputs);
    inputs_clear(&inputs);
}

brio_status list_check(brio_context *context, const char *key)
{
    g_auto(GStrv) items = split_list(brio_option_text(context, key));
    for (char **item = items; *item; item++) {
        if (!**item)
            return brio_fail(context, key, "an item of the list is empty. Remove a comma.");
        if (g_strv_contains((const char *const *)item + 1, *item))
            return brio_fail(context, key, "%s is in the list twice. Remove one.", *item);
    }
    return BRIO_OK;
}

void inputs_clear(Inputs *inputs)
{
    g_strfreev(inputs->parameters);
    g_strfreev(inputs->fields);
}

brio_result inputs_move(brio_discrete *problem, const Inputs *inputs, double step, const double *direction)
{
    for (int i = 0; i < inputs->parameter_count; i++) {
        if (direction[i] == 0)
            continue;
        double value = 0;
        BRIO_TRY(problem->value(problem, inputs->parameters[i], &value));
        BRIO_TRY(problem->set_parameter(problem, inputs->parameters[i], value + step * direction[i]));
    }
    return BRIO_SUCCESS;
}

double parameter_scale(brio_discrete *problem, const char *name)
{
    double value = 0;
    problem->value(problem, name, &value);
    return value != 0 ? fabs(value) : 1;
}
