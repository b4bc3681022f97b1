/* Reading parameters. One that no study varies is folded into the formulas that use it. */
#include "read/parameters.h"

#include "formula/lexer.h"
#include "read/options.h"
#include "read/scope.h"

static bool resolve(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioParameter *parameter = definition->object;
    const BrioEntry *entry = parameter->entry;
    double *value = &reader->loading->state->parameters[parameter->index];
    const BrioScope scope = {.reader = reader, .is_constant = true, .is_parameter = true};
    if (!brio_scope_read(&scope, entry->text, 1, &parameter->formula, error) ||
        !brio_evaluate_constant(reader, parameter->formula, value, error))
        return brio_blame(error, entry->location, entry->key);
    const BrioSymbol symbol = {.kind = BRIO_LEAF_PARAMETER, .index = parameter->index};
    BrioPool *pool = reader->model->pool;
    BrioNode first = brio_number(pool, *value);
    BrioNode leaf =
        brio_leaf(pool, symbol, BRIO_USES_PARAMETER | (parameter->is_shaken ? BRIO_USES_TIME : 0));
    const bool uses_others = parameter->formula->traits & BRIO_USES_PARAMETER;
    const bool follows = uses_others && !parameter->is_free;
    reader->model->has_forgotten |= uses_others && !follows;
    if (!follows)
        parameter->formula = parameter->varies ? leaf : first;
    else if (parameter->varies) /* its own change adds to what the others do to it */
        parameter->formula = brio_add(pool, brio_subtract(pool, parameter->formula, first), leaf);
    return true;
}

bool brio_parameters_declare(BrioReader *reader, GError **error)
{
    const BrioSection *section = brio_document_find(reader->model->document, "parameters", NULL);
    if (!section)
        return true;
    BRIO_FOR_EACH (const BrioEntry, entry, section->entries) {
        if (!brio_is_name(entry->key))
            return brio_refuse(error, entry->location,
                               "formulas could not use \"%s\". A name has letters, digits and _, and "
                               "starts with a letter.",
                               entry->key);
        if (!brio_names_check_free(reader, entry->key, entry->location, error))
            return false;
        const BrioParameter parameter = {
            .entry = entry, .index = (int)reader->model->parameters->len, .varies = entry->is_live};
        BrioDefinition definition = {.object = g_memdup2(&parameter, sizeof parameter), .resolve = resolve};
        brio_refuse(&definition.cycle, entry->location,
                    "the parameter %s is defined by itself: the parameters form a cycle. "
                    "Give one of them a value.",
                    entry->key);
        g_ptr_array_add(reader->model->parameters, definition.object);
        brio_names_define(reader, BRIO_PARAMETER_NAME, entry->key, definition);
    }
    return true;
}
