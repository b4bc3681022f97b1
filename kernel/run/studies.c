/* Finding the studies of a problem file, and meeting their declarations. */
#include "run/studies.h"

#include "base/defaults.h"
#include "read/quantities.h"
#include "read/scope.h"

typedef enum { PARAMETER, FORMULA, FORMULAS, DIFFERENTIATED_FORMULA, COLUMN, DASHING, ABSCISSA } RequestKind;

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

static bool is_formula(RequestKind kind)
{
    return kind == FORMULA || kind == FORMULAS || kind == DIFFERENTIATED_FORMULA;
}

static void request(brio_declaration *declaration, RequestKind kind, const char *key, const char *name)
{
    /* An option that is absent has given NULL. If it is required, the check of the options says so. */
    if (is_formula(kind) ? key : name)
        g_array_append_vals(((BrioStudy *)declaration)->requests,
                            &(Request){kind, g_strdup(key), g_strdup(name)}, 1);
}

static void *find_name(const brio_declaration *declaration, BrioNameKind kind, const char *name)
{
    return name ? brio_names_find(((const BrioStudy *)declaration)->reader, kind, name) : NULL;
}

static void vary(brio_declaration *declaration, const char *key, const char *name)
{
    BrioParameter *parameter = find_name(declaration, BRIO_PARAMETER_NAME, name);
    if (!parameter) {
        request(declaration, PARAMETER, key, name);
        return;
    }
    parameter->varies = true;
    g_ptr_array_add(((BrioStudy *)declaration)->varied, parameter);
}

static void shake(brio_declaration *declaration, const char *key, const char *name)
{
    BrioParameter *parameter = find_name(declaration, BRIO_PARAMETER_NAME, name);
    if (parameter)
        parameter->is_shaken = true;
    vary(declaration, key, name);
}

static bool vary_input(brio_declaration *declaration, const char *key, const char *name)
{
    const BrioField *field = find_name(declaration, BRIO_FIELD_NAME, name);
    if (field && field->kind == BRIO_FIELD_PLAIN)
        return true;
    vary(declaration, key, name);
    return false;
}

static void dash_by(brio_declaration *declaration, const char *name)
{
    request(declaration, DASHING, NULL, name);
}

static void use_formula(brio_declaration *declaration, const char *key, bool is_differentiated)
{
    request(declaration, is_differentiated ? DIFFERENTIATED_FORMULA : FORMULA, key, NULL);
}

static void use_formulas(brio_declaration *declaration, const char *key)
{
    request(declaration, FORMULAS, key, NULL);
}

static void add_column(brio_declaration *declaration, const char *name)
{
    request(declaration, COLUMN, NULL, name);
}

static void add_abscissa(brio_declaration *declaration, const char *name, const char *plot_key)
{
    request(declaration, COLUMN, NULL, name);
    request(declaration, ABSCISSA, plot_key, name);
}

static void free_study(gpointer data)
{
    brio_instance_free(((BrioStudy *)data)->instance);
    g_array_unref(((BrioStudy *)data)->requests);
    g_ptr_array_unref(((BrioStudy *)data)->varied);
    g_free(((BrioStudy *)data)->prefix);
    g_free(data);
}

GPtrArray *brio_studies_new(void)
{
    return g_ptr_array_new_with_free_func(free_study);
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

/* How many sections choose a study. */
static int count_sections(const BrioModel *model, const BrioComponent *component)
{
    int count = 0;
    BRIO_FOR_EACH (const BrioSection, section, model->document->sections) {
        g_autoptr(GError) ignored = NULL;
        count += !brio_section_kind(section->kind) &&
                 find_study(model->host.registry, section, &ignored) == component;
    }
    return count;
}

static BrioStudy *new_study(BrioReader *reader, const BrioComponent *component, const BrioSection *section)
{
    const bool has_prefix = section && *section->name && count_sections(reader->model, component) > 1;
    BrioStudy study = {.instance = brio_instance_new(&reader->model->host, component, section),
                       .reader = reader,
                       .requests = g_array_new(FALSE, FALSE, sizeof(Request)),
                       .varied = g_ptr_array_new(),
                       .prefix = has_prefix ? g_strconcat(section->name, "_", NULL) : g_strdup("")};
    study.declaration = (brio_declaration){.size = sizeof(brio_declaration),
                                           .vary = vary,
                                           .use_formula = use_formula,
                                           .add_column = add_column,
                                           .add_abscissa = add_abscissa,
                                           .dash_by = dash_by,
                                           .shake = shake,
                                           .vary_input = vary_input,
                                           .prefix = study.prefix,
                                           .use_formulas = use_formulas};
    g_array_set_clear_func(study.requests, clear_request);
    return g_memdup2(&study, sizeof study);
}

bool brio_studies_add(GPtrArray *studies, BrioReader *reader, const BrioSection *section, GError **error)
{
    BrioModel *model = reader->model;
    const BrioComponent *component = find_study(model->host.registry, section, error);
    if (!component)
        return false;
    BrioStudy *study = new_study(reader, component, section);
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
    BRIO_FOR_EACH (BrioParameter, parameter, study->varied)
        parameter->is_free |= study->declaration.starts;
    model->variant.refinement += study->declaration.refinement;
    model->clock.has_rates |= study->declaration.time != BRIO_STEADY;
    if (study->declaration.time == BRIO_MARCHING) {
        model->clock.section = brio_options_section(study->instance->options);
        model->clock.others = component->abi.options;
        model->clock.takes_stages = study->declaration.takes_stages;
        brio_options_let_all_pass(study->instance->options); /* the clock checks them */
    }
    if (section && g_str_equal(section->kind, "study"))
        brio_options_allow_one(study->instance->options, (brio_option){"plugin", BRIO_OPTION_TEXT, "", ""});
    return true;
}

static int compare_lateness(gconstpointer first, gconstpointer second)
{
    const brio_declaration *a = &(*(BrioStudy *const *)first)->declaration;
    const brio_declaration *b = &(*(BrioStudy *const *)second)->declaration;
    return a->starts || b->starts ? b->starts - a->starts : a->lateness - b->lateness;
}

GPtrArray *brio_studies_declare(BrioDiscrete *discrete, GError **error)
{
    g_autoptr(GPtrArray) studies = brio_studies_new();
    BRIO_FOR_EACH (const BrioSection, section, discrete->model->document->sections)
        if (!brio_section_kind(section->kind) && !brio_studies_add(studies, discrete->reader, section, error))
            return NULL;
    const BrioStudy *first = brio_item_or_null(studies, 0);
    if ((!first || !first->declaration.starts) && !brio_studies_add(studies, discrete->reader, NULL, error))
        return NULL;
    g_ptr_array_sort(studies, compare_lateness);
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

/* A column that is no varied parameter's is a result, and a name in the studies' formulas. */
static bool add_result_column(const BrioStudy *study, const Request *request, BrioOutput *output,
                              GError **error)
{
    const BrioParameter *parameter = find_name(&study->declaration, BRIO_PARAMETER_NAME, request->name);
    const guint column = brio_output_add_column(output, request->name);
    if (request->kind == DASHING)
        g_array_append_val(output->dashing, column);
    if (parameter && !study->declaration.starts)
        g_array_append_val(output->held, column);
    if (parameter && parameter->varies)
        return true;
    brio_numbers_set(study->reader->results, request->name, NAN);
    return brio_names_check_result(study->reader, request->name, error);
}

static bool check_formula(const BrioStudy *study, const Request *request, GError **error)
{
    const BrioOptions *options = study->instance->options;
    const char *text = brio_options_text(options, request->key);
    const BrioScope scope = {.reader = study->reader,
                             .allows_results = request->kind != DIFFERENTIATED_FORMULA};
    if (text && request->kind == FORMULAS) {
        g_autoptr(GPtrArray) formulas = brio_scope_parse(&scope, text, error);
        return formulas || brio_options_blame(options, request->key, error);
    }
    BrioNode formula = NULL;
    if (text && !brio_scope_read(&scope, text, 1, &formula, error))
        return brio_options_blame(options, request->key, error);
    return !text || request->kind == FORMULA ||
           brio_quantities_join(study->reader->model, 1, &formula, error);
}

static bool meet(const BrioStudy *study, const Request *request, BrioOutput *output, GError **error)
{
    switch (request->kind) {
    case PARAMETER:
        return brio_refuse(error, brio_options_location(study->instance->options, request->key),
                           "there is no parameter \"%s\". Give it its first value in [parameters].",
                           request->name);
    case ABSCISSA:
        return set_abscissa(study, request, output, error);
    case COLUMN:
    case DASHING:
        return add_result_column(study, request, output, error);
    default:
        return check_formula(study, request, error);
    }
}

/* Formulas may use any study's columns, and an abscissa must be used by some formula. */
static int stage_of(const Request *request)
{
    return request->kind == ABSCISSA ? 2 : is_formula(request->kind);
}

bool brio_studies_start(const GPtrArray *studies, BrioOutput *output, GError **error)
{
    BRIO_FOR_EACH (BrioStudy, study, studies) {
        const brio_study *plugin = study->instance->functions;
        if (!brio_instance_start(study->instance, error))
            return false;
        if (plugin->declare_results)
            plugin->declare_results(study->instance->self, &study->declaration);
    }
    for (int stage = 0; stage <= 2; stage++)
        BRIO_FOR_EACH (const BrioStudy, study, studies)
            BRIO_FOR_EACH_ELEMENT (const Request, request, study->requests)
                if (stage_of(request) == stage && !meet(study, request, output, error))
                    return false;
    return true;
}
