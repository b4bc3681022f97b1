/* The checks of every kind: how a component describes itself, and that it starts. */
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
