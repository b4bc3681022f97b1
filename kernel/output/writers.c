/* The [output] section and its writers. */
#include "output/writers.h"

#include "base/defaults.h"
#include "input/text.h"
#include "output/grid.h"

static const brio_option schema[] = {
    {"formats", BRIO_OPTION_TEXT, BRIO_DEFAULT_WRITERS, "The writers, or none"},
    {"every", BRIO_OPTION_INTEGER, "1", "Write every so many states, and the last; with 0 only the last"},
    {0},
};

/* The writers of a list. Without a location, those that are missing are left out. */
static GPtrArray *find_writers(BrioModel *model, const char *list, const char *location, GError **error)
{
    g_autoptr(GPtrArray) names = brio_text_list(list);
    g_autoptr(GPtrArray) found = g_ptr_array_new();
    for (guint i = 0; i < names->len; i++) {
        if (g_ascii_strcasecmp(names->pdata[i], "none") == 0)
            continue;
        const BrioComponent *component =
            location ? brio_registry_require(model->host.registry, BRIO_KIND_WRITER, names->pdata[i],
                                             location, error)
                     : brio_registry_find(model->host.registry, BRIO_KIND_WRITER, names->pdata[i]);
        if (location && !component)
            return NULL;
        if (component && !g_ptr_array_find(found, component, NULL))
            g_ptr_array_add(found, (gpointer)component);
    }
    return g_steal_pointer(&found);
}

/* The writers share the section, so each lets the others' keys pass. */
static void allow_others(BrioOptions *options, const GPtrArray *writers, bool lacks_some)
{
    brio_options_allow(options, schema);
    if (lacks_some) /* any key may be a missing writer's */
        brio_options_let_all_pass(options);
    BRIO_FOR_EACH (const BrioComponent, writer, writers)
        brio_options_let_pass(options, writer->abi.options);
}

static bool read_section(BrioWriters *writers, const BrioSection *section, GError **error)
{
    BrioModel *model = writers->reader->model;
    const BrioEntry *formats = brio_section_find(section, "formats");
    g_autoptr(GPtrArray) chosen = find_writers(model, formats ? formats->text : BRIO_DEFAULT_WRITERS,
                                               formats ? formats->location : NULL, error);
    if (!chosen)
        return false;
    /* A file's keys for the default writers stay valid when the command line turns those off. */
    const bool has_other_keys =
        section->entries->len > (formats != NULL) + (guint)(brio_section_find(section, "every") != NULL);
    g_autoptr(GPtrArray) known = find_writers(model, has_other_keys ? BRIO_DEFAULT_WRITERS : "", NULL, error);
    g_autoptr(GPtrArray) defaults = brio_text_list(BRIO_DEFAULT_WRITERS);
    const bool lacks_some = has_other_keys && known->len < defaults->len;
    g_ptr_array_extend(known, chosen, NULL, NULL);

    g_autoptr(BrioOptions) options = brio_options_new(section, &model->host.interpreter);
    allow_others(options, known, lacks_some);
    if (!brio_options_check(options, NULL, error) ||
        !brio_options_in_range(options, "every", 0, INFINITY, error))
        return false;
    writers->every = (int)brio_options_number(options, "every");
    for (guint i = 0; i < chosen->len; i++) {
        BrioInstance *instance = brio_instance_new(&model->host, chosen->pdata[i], section);
        g_ptr_array_add(writers->instances, instance);
        allow_others(instance->options, known, lacks_some);
        if (!brio_instance_start(instance, error))
            return false;
    }
    return true;
}

static void clear_shown(gpointer data)
{
    g_free(((BrioShown *)data)->name);
    brio_state_unref(((BrioShown *)data)->state);
}

bool brio_writers_find_grids(BrioWriters *writers, GError **error)
{
    const GPtrArray *meshes = writers->reader->model->meshes;
    while (writers->grids->len < meshes->len) {
        BrioGrid *grid = brio_grid_new(writers->reader, meshes->pdata[writers->grids->len], error);
        if (!grid)
            return false;
        g_ptr_array_add(writers->grids, grid);
    }
    return true;
}

BrioWriters *brio_writers_new(BrioReader *reader, GError **error)
{
    const BrioModel *model = reader->model;
    BrioWriters *writers = g_new0(BrioWriters, 1);
    writers->reader = reader;
    writers->own_section = brio_section_new("output", "", model->document->path);
    writers->instances = g_ptr_array_new_with_free_func((GDestroyNotify)brio_instance_free);
    writers->grids = g_ptr_array_new_with_free_func((GDestroyNotify)brio_grid_free);
    writers->times = g_array_new(FALSE, FALSE, sizeof(double));
    writers->shown = g_array_new(FALSE, FALSE, sizeof(BrioShown));
    g_array_set_clear_func(writers->shown, clear_shown);
    writers->title = brio_document_name(model->document->path);

    const BrioSection *section = brio_document_find(model->document, "output", NULL);
    if (!read_section(writers, section ? section : writers->own_section, error) ||
        (writers->instances->len && !brio_writers_find_grids(writers, error)))
        g_clear_pointer(&writers, brio_writers_free);
    return writers;
}

void brio_writers_free(BrioWriters *writers)
{
    g_ptr_array_unref(writers->instances);
    g_ptr_array_unref(writers->grids);
    g_array_unref(writers->times);
    g_array_unref(writers->shown);
    brio_section_free(writers->own_section);
    g_free(writers->title);
    g_free(writers);
}

void brio_writers_show(BrioWriters *writers, const char *name, const BrioField *field, const BrioState *state,
                       const BrioVector *dofs)
{
    for (guint i = writers->shown->len; i > 0; i--) {
        const BrioShown *earlier = &g_array_index(writers->shown, BrioShown, i - 1);
        if (earlier->field == field && g_str_equal(earlier->name, name))
            g_array_remove_index(writers->shown, i - 1);
    }
    if (!dofs || writers->instances->len == 0)
        return;
    const BrioShown shown = {g_strdup(name), field, brio_state_new(state->layout, NULL)};
    brio_vector_copy(shown.state->levels->pdata[0], dofs);
    g_array_append_val(writers->shown, shown);
}

bool brio_writers_write_frame(BrioWriters *writers, BrioEvaluation *evaluation, brio_frame frame, bool is_new,
                              GError **error)
{
    const bool is_only_shown = frame.name && !frame.times && writers->shown->len > 0;
    g_autoptr(GPtrArray) grids = g_ptr_array_new();
    for (guint w = 0; w < writers->instances->len && writers->grids->len; w++) {
        BrioInstance *instance = writers->instances->pdata[w];
        const brio_writer *functions = instance->functions;
        const bool is_due = frame.last || (is_new && !functions->last_only);
        if (!is_due || (frame.name && !functions->takes_names))
            continue;
        const bool is_sampled = grids->len > 0;
        BRIO_FOR_EACH (BrioGrid, grid, writers->grids)
            if (!is_sampled &&
                !brio_grid_sample(grid, evaluation, writers->shown, is_only_shown, grids, error))
                return false;
        frame.size = sizeof frame;
        frame.title = writers->title;
        frame.grid_count = (int)grids->len;
        frame.grids = (const brio_grid *const *)grids->pdata;
        if (!brio_instance_check(instance, functions->write(instance->self, &frame), BRIO_ERROR_OUTPUT,
                                 error))
            return false;
    }
    return true;
}

bool brio_writers_write(BrioWriters *writers, BrioEvaluation *evaluation, double time, const char *caption,
                        bool is_last, GError **error)
{
    GArray *times = writers->times;
    const bool is_new = times->len == 0 || g_array_index(times, double, times->len - 1) != time;
    if (is_new)
        g_array_append_val(times, time);
    const brio_frame frame = {.caption = caption,
                              .index = (int)times->len - 1,
                              .times = (const double *)times->data,
                              .last = is_last};
    return brio_writers_write_frame(writers, evaluation, frame, is_new, error);
}

bool brio_writers_plot(BrioWriters *writers, brio_curves curves, GError **error)
{
    const bool is_taken =
        brio_names_find(writers->reader, BRIO_FIELD_NAME, curves.name); /* by a field's picture */
    g_autofree char *file = g_strconcat(curves.name, is_taken ? "-plot" : "", NULL);
    curves.size = sizeof curves;
    curves.name = file;
    curves.title = curves.title ? curves.title : writers->title;
    if (curves.point_count < (curves.is_scattered ? 1 : 2) || curves.column_count < 2)
        return true;
    BRIO_FOR_EACH (BrioInstance, instance, writers->instances) {
        const brio_writer *functions = instance->functions;
        if (functions->plot && !brio_instance_check(instance, functions->plot(instance->self, &curves),
                                                    BRIO_ERROR_OUTPUT, error))
            return false;
    }
    return true;
}
