/* Finding the studies of a problem file, and meeting their declarations. */
#include "run/studies.h"

#include "base/defaults.h"
#include "read/quantities.h"
#include "read/scope.h"

typedef enum { PARAMETER, FORMULA, DIFFERENTIATED_FORMULA, COLUMN, ABSCISSA } RequestKind;

typedef struct {
    RequestKind kind;
    char *key; /* of the study's options; either may be NULL */
    char *name;
} Request;

static void clear_request(gpointer data)
{
    g_free(((Request *)data)->key);
    g_free(((Request *)data)->name);
}

static void request(brio_declaration *declaration, RequestKind kind, const char *key, const char *name)
{
    /* An option that is absent has given NULL. If it is required, the check of the options says so. */
    const bool is_formula = kind == FORMULA || kind == DIFFERENTIATED_FORMULA;
    if (is_formula ? key : name)
        g_array_append_vals(((BrioStudy *)declaration)->requests,
                            &(Request){kind, g_strdup(key), g_strdup(name)}, 1);
}

static void vary(brio_declaration *declaration, const char *key, const char *name)
{
    const BrioReader *reader = ((BrioStudy *)declaration)->reader;
    BrioParameter *parameter = name ? brio_names_find(reader, BRIO_PARAMETER_NAME, name) : NULL;
    if (!parameter) {
        request(declaration, PARAMETER, key, name);
        return;
    }
    parameter->varies = true;
    g_ptr_array_add(((BrioStudy *)declaration)->varied, parameter);
}

static void use_formula(brio_declaration *declaration, const char *key, bool is_differentiated)
{
    request(declaration, is_differentiated ? DIFFERENTIATED_FORMULA : FORMULA, key, NULL);
}

static void add_column(brio_declaration *declaration, const char *name)
{
    request(declaration, COLUMN, NULL, name);
}

static void add_abscissa(brio_declaration *declaration, const char *name, const char *plot_key)
{
    request(declaration, ABSCISSA, plot_key, name);
}

static void free_study(gpointer data)
{
    brio_instance_free(((BrioStudy *)data)->instance);
    g_array_unref(((BrioStudy *)data)->requests);
    g_ptr_array_unref(((BrioStudy *)data)->varied);
    g_free(data);
}

/* The study that a kind of section stands for. */
static const BrioComponent *find_kind(BrioRegistry *registry, const char *word, const char *location,
                                      GError **error)
{
    const BrioComponent *component = brio_registry_find(registry, BRIO_KIND_STUDY, word);
    if (component)
        return component;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    for (const BrioSectionKind *kind = brio_section_kinds; kind->name; kind++)
        g_ptr_array_add(names, (gpointer)kind->name);
    g_ptr_array_add(names, "study");
    brio_registry_add_names(registry, BRIO_KIND_STUDY, names);
    const bool is_natural = g_str_equal(word, "neumann") || g_str_equal(word, "robin");
    g_autofree char *suggestion = is_natural
                                      ? g_strdup(" Such a condition is an [equation] \"on\" a boundary.")
                                      : brio_suggestion(word, names);
    g_autofree char *list = brio_name_list(names);
    brio_refuse(error, location, "there is no kind of section \"%s\".%s The kinds are: %s", word, suggestion,
                list);
    return NULL;
}

bool brio_check_section_kind(const BrioDocument *document, const char *heading, const char *location,
                             GError **error)
{
    g_autofree char *word = g_ascii_strdown(heading, (gssize)strcspn(heading, " /"));
    if (brio_section_kind(word) || g_str_equal(word, "study") || brio_document_find(document, word, NULL))
        return true;
    g_autoptr(BrioRegistry) registry = brio_registry_new(document, error);
    return registry && find_kind(registry, word, location, error);
}

static const BrioComponent *find_study(BrioRegistry *registry, const BrioSection *section, GError **error)
{
    if (!section)
        return brio_registry_require(registry, BRIO_KIND_STUDY, BRIO_DEFAULT_STUDY, NULL, error);
    if (!g_str_equal(section->kind, "study"))
        return find_kind(registry, section->kind, section->location, error);
    if (*section->name && !brio_section_find(section, "plugin"))
        return brio_registry_require(registry, BRIO_KIND_STUDY, section->name, section->location, error);
    return brio_registry_choose(registry, BRIO_KIND_STUDY, section, "plugin", NULL, error);
}

static bool declare(GPtrArray *studies, BrioReader *reader, const BrioSection *section, GError **error)
{
    BrioModel *model = reader->model;
    const BrioComponent *component = find_study(model->host.registry, section, error);
    if (!component)
        return false;
    BrioStudy *study = g_new(BrioStudy, 1);
    *study = (BrioStudy){
        {sizeof(brio_declaration), BRIO_STEADY, false, false, vary, use_formula, add_column, add_abscissa},
        brio_instance_new(&model->host, component, section),
        reader,
        g_array_new(FALSE, FALSE, sizeof(Request)),
        g_ptr_array_new()};
    g_array_set_clear_func(study->requests, clear_request);
    const brio_study *plugin = study->instance->functions;
    brio_options_preview(study->instance->options);
    if (plugin->declare)
        plugin->declare(&study->instance->abi, &study->declaration);
    study->declaration.starts |= study->declaration.time == BRIO_MARCHING;

    const BrioStudy *first = brio_item_or_null(studies, 0);
    g_ptr_array_insert(studies, study->declaration.starts ? 0 : -1, study);
    if (section && study->declaration.starts && first && first->declaration.starts)
        return brio_refuse(error, section->location, "a problem has %s or %s, not both. Remove one.",
                           brio_options_section(first->instance->options)->title, section->title);
    model->clock.has_rates |= study->declaration.time != BRIO_STEADY;
    if (study->declaration.time == BRIO_MARCHING) {
        model->clock.section = brio_options_section(study->instance->options);
        model->clock.others = component->abi.options;
        brio_options_let_all_pass(study->instance->options); /* the clock checks them */
    }
    if (section && g_str_equal(section->kind, "study"))
        brio_options_allow_one(study->instance->options, (brio_option){"plugin", BRIO_OPTION_TEXT, "", ""});
    return true;
}

GPtrArray *brio_studies_declare(BrioDiscrete *discrete, GError **error)
{
    g_autoptr(GPtrArray) studies = g_ptr_array_new_with_free_func(free_study);
    BRIO_FOR_EACH (const BrioSection, section, discrete->model->document->sections)
        if (!brio_section_kind(section->kind) && !declare(studies, discrete->reader, section, error))
            return NULL;
    const BrioStudy *first = brio_item_or_null(studies, 0);
    if ((!first || !first->declaration.starts) && !declare(studies, discrete->reader, NULL, error))
        return NULL;
    return g_steal_pointer(&studies);
}

static bool set_abscissa(const BrioStudy *study, const Request *request, BrioOutput *output, GError **error)
{
    const BrioOptions *options = study->instance->options;
    const BrioParameter *parameter = brio_names_find(study->reader, BRIO_PARAMETER_NAME, request->name);
    if (parameter && !parameter->is_used)
        return brio_refuse(error, brio_options_location(options, NULL),
                           "no formula uses %s, so varying it would change nothing. Use it, or name another.",
                           request->name);
    const char *plot = request->key ? brio_options_text(options, request->key) : NULL;
    const BrioField *plotted = plot ? brio_names_find(study->reader, BRIO_FIELD_NAME, plot) : NULL;
    if (plot && (!plotted || plotted->mesh))
        return brio_refuse(error, brio_options_location(options, request->key),
                           "there is no quantity or unknown \"%s\". Add a [quantity %s].", plot, plot);
    brio_output_set_abscissa(output, request->name, plotted);
    return true;
}

static bool meet(const BrioStudy *study, const Request *request, BrioOutput *output, GError **error)
{
    const BrioOptions *options = study->instance->options;
    if (request->kind == PARAMETER)
        return brio_refuse(error, brio_options_location(options, request->key),
                           "there is no parameter \"%s\". Give it its first value in [parameters].",
                           request->name);
    if (request->kind == ABSCISSA)
        return set_abscissa(study, request, output, error);
    if (request->kind == COLUMN) {
        brio_output_add_column(output, request->name);
        return true;
    }
    const char *text = brio_options_text(options, request->key);
    BrioNode formula = NULL;
    if (text && !brio_scope_read(&(BrioScope){.reader = study->reader}, text, 1, &formula, error))
        return brio_options_blame(options, request->key, error);
    return !text || request->kind == FORMULA ||
           brio_quantities_join(study->reader->model, 1, &formula, error);
}

bool brio_study_start(BrioStudy *study, BrioOutput *output, GError **error)
{
    if (!brio_instance_start(study->instance, error))
        return false;
    for (guint i = 0; i < study->requests->len; i++)
        if (!meet(study, &g_array_index(study->requests, Request, i), output, error))
            return false;
    return true;
}
