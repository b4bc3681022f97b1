/* The checks of every kind: how a component describes itself, and that it starts. */
#include "formula/parser.h"
#include "verify/checks.h"

#include <brio/material-abi.h>
#include <brio/node-update.h>

const brio_equation *equation_of(const BrioComponent *component)
{
    if (component->abi.kind == BRIO_KIND_NODE_UPDATE)
        return ((const brio_node_update *)component->abi.functions)->equation;
    return component->abi.kind == BRIO_KIND_EQUATION ? component->abi.functions : NULL;
}

const brio_coefficient *coefficients_of(const BrioComponent *component)
{
    if (component->abi.kind == BRIO_KIND_MATERIAL)
        return ((const brio_material *)component->abi.functions)->coefficients;
    return equation_of(component) ? equation_of(component)->coefficients : NULL;
}

bool check_key(TestCase *test, GHashTable *keys, const char *name, const char *help)
{
    if (!g_regex_match_simple("^[[:alpha:]][\\w-]*( \\*)?$", name, 0, 0))
        return test_fail(test, "\"%s\" cannot be typed as a key.", name);
    if (!help || !*help)
        return test_fail(test, "The key \"%s\" has no line of help.", name);
    if (!g_hash_table_add(keys, brio_key_spelling(name)) || g_str_equal(name, "plugin"))
        return test_fail(test, "The key \"%s\" is taken: it is there twice, or is one of Brio's.", name);
    return true;
}

/* A default may name what only a problem has, so any name will do. */
static BrioLookup find_any_name(const BrioNamespace *scope, const char *name, BrioTensor *value,
                                GError **error)
{
    (void)name;
    (void)error;
    *value = brio_tensor_of(scope->pool->one);
    return BRIO_FOUND;
}

static BrioLookup call_any_name(const BrioNamespace *scope, const char *name, int count,
                                const BrioTensor *arguments, BrioTensor *value, GError **error)
{
    (void)count;
    (void)arguments;
    return find_any_name(scope, name, value, error);
}

bool check_coefficients(TestCase *test, GHashTable *keys)
{
    int depth = 0;
    const BrioNamespace scope = {
        .pool = test->pool, .find = find_any_name, .call = call_any_name, .depth = &depth};
    for (const brio_coefficient *row = coefficients_of(test->subject->component); row->name; row++) {
        if (!check_key(test, keys, row->name, row->help))
            return false;
        if (row->components < BRIO_UP_TO_3 || row->components == 0 || row->components > BRIO_MAX_COMPONENTS)
            return test_fail(test, "The coefficient %s has %d components.", row->name, row->components);
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) parsed =
            brio_formula_parse(&scope, row->fallback && *row->fallback ? row->fallback : "0", &error);
        if (!parsed)
            return test_fail(test, "The default of %s is no formula: %s", row->name, error->message);
    }
    return true;
}

static bool describes_itself(TestCase *test)
{
    const brio_component *abi = &test->subject->component->abi;
    if (!g_regex_match_simple("^\\w[\\w.+-]*$", abi->name, 0, 0))
        return test_fail(test, "Its name cannot be typed in a list of plugins.");
    if (!*abi->summary)
        return test_fail(test, "It has no summary.");
    g_autoptr(GHashTable) keys = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (const brio_option *row = abi->options; row && row->name; row++) {
        if (!check_key(test, keys, row->name, row->help))
            return false;
        if ((size_t)row->type > BRIO_OPTION_FIELD)
            return test_fail(test, "The option %s has no type that this Brio knows.", row->name);
    }
    return true;
}

static bool starts(TestCase *test)
{
    return test_start(test) != NULL;
}

const Check component_checks[] = {
    {"describes itself", describes_itself,
     "Names are words joined by hyphens. The component needs a summary, each option a line of help, and "
     "the table of options ends with {0}.",
     false},
    {"starts, and reads only the options that it declares", starts,
     "Each key that `create` reads needs a row of the right type, with a default that `create` accepts.",
     true},
    {0},
};
