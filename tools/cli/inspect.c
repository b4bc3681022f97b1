/* brio inspect: a plugin's summary, options and defaults; or those of all, as the reference page. */
#include "cli/commands.h"
#include "plugin/registry.h"

#include <brio/equation-abi.h>
#include <brio/material-abi.h>
#include <brio/node-update.h>

#include <stdio.h>

typedef struct {
    bool as_markdown;
    int count; /* of the rows so far */
} Table;

static void print_row(Table *table, const char *name, const char *type, const char *fallback,
                      const char *help)
{
    const char *shown = !fallback ? "required" : fallback;
    help = help ? help : "";
    if (!table->as_markdown) {
        printf("  %-16s %-18s %-12s %s\n", name, type, shown, help);
        return;
    }
    g_auto(GStrv) pieces = g_strsplit(help, "|", -1);
    g_autofree char *escaped = g_strjoinv("\\|", pieces);
    if (table->count++ == 0)
        printf("\n| name | is | default | meaning |\n|---|---|---|---|\n");
    const char *quote = fallback && *fallback ? "`" : "";
    printf("| `%s` | %s | %s%s%s | %s |\n", name, type, quote, shown, quote, escaped);
}

static char *describe_shape(const char *noun, int components)
{
    if (components == BRIO_VECTOR || components == BRIO_MATRIX || components == BRIO_MATRIX_3X3)
        return g_strdup_printf("%s %s", components == BRIO_VECTOR ? "vector" : "matrix", noun);
    if (components == BRIO_UP_TO_3)
        return g_strdup_printf("%s, 1 to 3", noun);
    return components == 1 ? g_strdup(noun) : g_strdup_printf("%s of %d", noun, components);
}

static void print_coefficients(Table *table, const brio_coefficient *coefficient)
{
    for (; coefficient->name; coefficient++) {
        g_autofree char *type = describe_shape("formula", coefficient->components);
        print_row(table, coefficient->name, type, coefficient->fallback, coefficient->help);
    }
}

static void print_equation(Table *table, const brio_equation *equation)
{
    static const char *const nouns[] = {"field", "C0 field", "C1 field"};
    for (const brio_field *field = equation->fields; field->name; field++) {
        g_autofree char *type = describe_shape(nouns[field->continuity], field->components);
        print_row(table, field->name, type, NULL, field->help);
    }
    print_coefficients(table, equation->coefficients);
    for (const brio_output *output = equation->outputs; output->name; output++)
        if (output->role == BRIO_STRAIN)
            print_row(table, "material", "plugin", NULL, "Gives the stress; its keys go in this section");
    for (const brio_output *output = equation->outputs; output->name; output++) {
        g_autofree char *type = describe_shape("output", output->components);
        print_row(table, output->name, type, "", output->help);
    }
}

static void print_component(const BrioComponent *component, bool as_markdown)
{
    static const char *const types[] = {"text",           "file",          "number",   "numbers",
                                        "whole number",   "whole numbers", "formulas", "formulas of x y z",
                                        "formulas of xi", "geometry",      "field"};
    const brio_component *abi = &component->abi;
    Table table = {as_markdown, 0};
    if (as_markdown)
        printf("\n### `%s`\n\n%s\n", abi->name, abi->summary);
    else
        printf("%s %s: %s\n  version %s, in %s\n", brio_kind_name(abi->kind), abi->name, abi->summary,
               component->library->version, component->library->path);
    for (const brio_option *option = abi->options; option && option->name; option++)
        print_row(&table, option->name,
                  (size_t)option->type < G_N_ELEMENTS(types) ? types[option->type] : "?", option->fallback,
                  option->help);
    if (abi->kind == BRIO_KIND_EQUATION)
        print_equation(&table, abi->functions);
    if (abi->kind == BRIO_KIND_MATERIAL)
        print_coefficients(&table, ((const brio_material *)abi->functions)->coefficients);
    if (abi->kind == BRIO_KIND_NODE_UPDATE && ((const brio_node_update *)abi->functions)->equation)
        print_coefficients(&table, ((const brio_node_update *)abi->functions)->equation->coefficients);
}

static void print_reference(BrioRegistry *registry)
{
    g_autoptr(GPtrArray) libraries = brio_registry_libraries(registry);
    printf(
        "# Plugin reference\n\n`brio inspect --markdown` writes this page from the plugins' own schemas.\n");
    for (int kind = 0; kind < BRIO_KIND_COUNT; kind++) {
        printf("\n## %s\n", brio_kind_name((brio_kind)kind));
        for (guint l = 0; l < libraries->len; l++) {
            const GPtrArray *components = ((BrioLibrary *)libraries->pdata[l])->components;
            for (guint i = 0; i < components->len; i++)
                if ((int)((BrioComponent *)components->pdata[i])->abi.kind == kind)
                    print_component(components->pdata[i], true);
        }
    }
}

int command_inspect(int count, char **arguments)
{
    g_auto(GStrv) names = NULL;
    gboolean markdown = FALSE;
    const GOptionEntry options[] = {{"markdown", 0, 0, G_OPTION_ARG_NONE, &markdown,
                                     "Write Markdown; with no NAME, of every plugin", NULL},
                                    {0}};
    if (!parse_arguments(count, arguments, "NAME", options, count > 1 ? 0 : 1, 1, &names))
        return EXIT_BAD_INPUT;
    GError *error = NULL;
    g_autoptr(BrioRegistry) registry = brio_registry_new(NULL, &error);
    if (!names[0]) {
        print_reference(registry);
        return EXIT_SOLVED;
    }
    const bool is_file = g_str_has_suffix(names[0], ".so");
    const BrioLibrary *library = is_file ? brio_registry_open(registry, names[0]) : NULL;
    const BrioComponent *found =
        is_file ? NULL : brio_registry_require(registry, BRIO_ANY_KIND, names[0], NULL, &error);
    if (library && library->rejection)
        brio_refuse(&error, NULL, "%s was rejected: %s", library->path, library->rejection);
    if (error || (!found && !library))
        return refuse(error);
    const GPtrArray *components = (found ? found->library : library)->components;
    for (guint i = 0; i < components->len; i++)
        if (!found || g_str_equal(((BrioComponent *)components->pdata[i])->abi.name, found->abi.name))
            print_component(components->pdata[i], markdown);
    return EXIT_SOLVED;
}
