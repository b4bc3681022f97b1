/* Reading the text of an option as numbers or as a function. */
#include "read/options.h"

#include "evaluate/functions.h"
#include "evaluate/point.h"
#include "read/calls.h"

bool brio_evaluate_constant(const BrioReader *reader, BrioNode formula, double *value, GError **error)
{
    *value = formula->number;
    if (formula->op == BRIO_OP_NUMBER)
        return true;
    g_autoptr(BrioArena) arena = brio_arena_new();
    g_auto(BrioEvaluation) evaluation =
        brio_evaluation_of(reader->evaluators, reader->loading ? reader->loading->state : NULL);
    evaluation.tape.arena = arena;
    *value = brio_evaluate_at(&evaluation, formula, NULL).value;
    return brio_tape_check(&evaluation.tape, error);
}

static GArray *read_numbers(void *data, brio_option_type type, const char *text, GError **error)
{
    g_autoptr(GPtrArray) components =
        brio_scope_parse(&(BrioScope){.reader = data, .is_constant = true}, text, error);
    if (!components)
        return NULL;
    if (type == BRIO_OPTION_NUMBER || type == BRIO_OPTION_INTEGER)
        g_hash_table_remove(((BrioReader *)data)->lists, text);
    g_autoptr(GArray) numbers = g_array_new(FALSE, TRUE, sizeof(double));
    BRIO_FOR_EACH (const BrioExpression, component, components) {
        double number = 0;
        if (component->traits & BRIO_USES_PARAMETER)
            brio_refuse(error, NULL,
                        "this is read once, so it cannot follow a parameter that a study such as "
                        "[continuation] varies. Give it a parameter of its own.");
        if (*error || !brio_evaluate_constant(data, component, &number, error))
            return NULL;
        g_array_append_val(numbers, number);
    }
    return g_steal_pointer(&numbers);
}

static const BrioFunction *read_formula(BrioReader *reader, brio_option_type type, const char *text,
                                        GError **error)
{
    g_autoptr(GPtrArray) components =
        brio_scope_parse(&(BrioScope){.reader = reader, .arguments = type}, text, error);
    if (components && components->len > BRIO_MAX_ENTRIES)
        brio_refuse(error, NULL, "a formula has at most %d components.", BRIO_MAX_ENTRIES);
    if (!components || *error)
        return NULL;
    BrioFunction *function = brio_model_add_function(reader->model, brio_evaluate_formula);
    g_autoptr(GPtrArray) nodes =
        brio_nodes_under((int)components->len, (const BrioNode *)components->pdata, true);
    BRIO_FOR_EACH (const BrioExpression, node, nodes) {
        function->traits |= node->traits & (BRIO_USES_PARAMETER | BRIO_USES_CHANGING);
        if (brio_is_leaf(node, BRIO_LEAF_ARGUMENT))
            function->abi.argument_count = MAX(function->abi.argument_count, node->symbol.index + 1);
    }
    function->abi.component_count = (int)components->len;
    function->formulas = g_steal_pointer(&components);
    return function;
}

static const BrioFunction *read_function(void *data, brio_option_type type, const char *text, GError **error)
{
    BrioReader *reader = data;
    if (type != BRIO_OPTION_GEOMETRY && type != BRIO_OPTION_FIELD)
        return read_formula(reader, type, text, error);
    const BrioFunction *function = type == BRIO_OPTION_FIELD ? brio_field_function(reader, text, error)
                                                             : brio_geometry_function(reader, text, error);
    if (function || *error)
        return function;
    const char *kind = type == BRIO_OPTION_FIELD ? "field" : "geometry";
    g_autoptr(GPtrArray) names = brio_document_sections(reader->model->document, kind);
    for (guint i = 0; i < names->len; i++)
        names->pdata[i] = ((BrioSection *)names->pdata[i])->name;
    g_autofree char *suggestion = brio_suggestion(text, names);
    g_autofree char *list = brio_name_list(names);
    brio_refuse(error, NULL, "there is no [%s %s].%s The file has: %s", kind, text, suggestion, list);
    return NULL;
}

static bool is_parameter(void *data, const char *name)
{
    return g_hash_table_contains(((BrioReader *)data)->names[BRIO_PARAMETER_NAME], name);
}

BrioInterpreter brio_reader_interpreter(BrioReader *reader)
{
    return (BrioInterpreter){read_numbers, read_function, reader, is_parameter};
}
