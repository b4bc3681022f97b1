/* Standing between the kernel and a plugin's functions. */
#include "verify/recording.h"

#include <string.h>

enum { SAMPLE_SIZE = 4 * POINT_COUNT };

static double *copy_point(const Recording *recording, const brio_batch *batch, int point)
{
    double *inputs = g_new0(double, recording->fixture->input_count);
    for (int slot = 0; slot < MIN(recording->fixture->input_count, recording->called->input_count); slot++)
        inputs[slot] = batch->inputs[slot][point];
    return inputs;
}

static gint compare_keys(gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
    return ((uintptr_t)a > (uintptr_t)b) - ((uintptr_t)a < (uintptr_t)b);
}

/* The sample is of the points whose inputs have the least hashes. */
static void note_point(Recording *recording, const brio_batch *batch, int point)
{
    const GArray *inputs = recording->fixture->inputs;
    uint64_t hash = 1;
    for (guint i = 0; i < inputs->len; i++) {
        const Slot *input = slot_at(inputs, i);
        if (input->role == SLOT_UNASKED || input->index >= recording->called->input_count)
            continue;
        const double value = batch->inputs[input->index][point];
        uint64_t bits = 0;
        memcpy(&bits, &value, sizeof bits);
        hash = (hash ^ bits ^ hash >> 32) * 0x9e3779b97f4a7c15U;
        for (int end = 0; end < 2 && recording->is_varied[input->index]; end++) {
            double **extreme = &recording->extremes[2 * i + end];
            if (*extreme && !(end ? value > (*extreme)[input->index] : value < (*extreme)[input->index]))
                continue;
            g_free(*extreme);
            *extreme = copy_point(recording, batch, point);
        }
    }
    gpointer key = (gpointer)(uintptr_t)hash;
    if (g_tree_nnodes(recording->sample) < SAMPLE_SIZE || compare_keys(key, recording->last_key, NULL) < 0) {
        g_tree_insert(recording->sample, key, copy_point(recording, batch, point));
        if (g_tree_nnodes(recording->sample) > SAMPLE_SIZE)
            g_tree_remove(recording->sample, recording->last_key);
        recording->last_key = g_tree_node_key(g_tree_node_last(recording->sample));
    }
}

/* The outputs that the kernel does not want all go to one place. */
static void note_outputs(Recording *recording, const brio_batch *batch)
{
    const int count = MIN(recording->fixture->output_count, recording->called->output_count);
    BRIO_FOR_EACH_ELEMENT (const Slot, output, recording->fixture->outputs) {
        int sharers = 0;
        for (int slot = 0; slot < count && output->index < count; slot++)
            sharers += batch->outputs[slot] == batch->outputs[output->index];
        recording->is_used[output->index] |= sharers == 1;
    }
}

static void note_request(Recording *recording, const brio_batch *batch)
{
    for (int slot = 0; slot < MIN(recording->fixture->input_count, recording->called->input_count); slot++)
        if (batch->direction[slot] && !recording->is_varied[slot]) {
            recording->is_varied[slot] = true;
            note_outputs(recording, batch);
        }
}

static void record(const brio_batch *batch)
{
    Recording *recording = (Recording *)batch->self;
    g_mutex_lock(&recording->lock);
    if (batch->derivative)
        note_request(recording, batch);
    for (int point = 0; point < batch->count && recording->wants_points && !batch->derivative; point++)
        note_point(recording, batch, point);
    g_mutex_unlock(&recording->lock);

    brio_batch passed = *batch;
    passed.self = recording->fixture->tables.self;
    recording->fixture->function(&passed);
}

static void end_recording(gpointer data)
{
    Recording *recording = data;
    recording->called->function = recording->fixture->function;
    recording->called->self = recording->fixture->tables.self;
    for (guint i = 0; i < 2 * recording->fixture->inputs->len; i++)
        g_free(recording->extremes[i]);
    g_free((void *)recording->extremes);
    g_tree_unref(recording->sample);
    g_free(recording->is_varied);
    g_free(recording->is_used);
    fixture_free(recording->fixture);
    g_mutex_clear(&recording->lock);
    g_free(recording);
}

/* The fixture of the equation's or its material's function that is called, or NULL. */
static Fixture *find_fixture(const BrioEquation *equation, const BrioBatchFunction *called)
{
    g_autoptr(GPtrArray) fixtures = g_ptr_array_new_with_free_func((GDestroyNotify)fixture_free);
    Tables tables = tables_of_equation(&equation->abi, equation->self);
    if (called->self == tables.self)
        add_equation_fixtures(&tables, called->dim, fixtures);
    if (equation->material && called->self == equation->material->self) {
        tables = tables_of_material(&equation->law, equation->material->self);
        add_material_fixture(&tables, called->dim, fixtures);
    }
    for (guint i = 0; i < fixtures->len; i++)
        if (((const Fixture *)fixtures->pdata[i])->function == called->function)
            return g_ptr_array_steal_index(fixtures, i);
    return NULL;
}

static Recording *start_recording(const BrioEquation *equation, Fixture *fixture, BrioBatchFunction *called)
{
    Recording *recording = g_new(Recording, 1);
    *recording = (Recording){.equation = equation,
                             .plugin = fixture->kind == OF_STRESS ? equation->material->component->abi.name
                                                                  : equation->plugin,
                             .fixture = fixture,
                             .called = called,
                             .is_varied = g_new0(bool, fixture->input_count),
                             .is_used = g_new0(bool, fixture->output_count),
                             .sample = g_tree_new_full(compare_keys, NULL, NULL, g_free),
                             .extremes = g_new0(double *, 2 * fixture->inputs->len)};
    g_mutex_init(&recording->lock);
    for (int slot = 0; slot < called->tangent_count; slot++)
        recording->is_varied[slot] = recording->is_used[slot] = true;
    called->function = record;
    called->self = recording;
    return recording;
}

GPtrArray *start_recordings(const BrioModel *model)
{
    GPtrArray *recordings = g_ptr_array_new_with_free_func(end_recording);
    BRIO_FOR_EACH (BrioBatchFunction, called, model->pool->batch_functions)
        BRIO_FOR_EACH (const BrioEquation, equation, model->equations) {
            Fixture *fixture = find_fixture(equation, called);
            if (fixture)
                g_ptr_array_add(recordings, start_recording(equation, fixture, called));
        }
    return recordings;
}

GPtrArray *recorded_points(const Recording *recording)
{
    GPtrArray *points = g_ptr_array_new();
    for (GTreeNode *node = g_tree_node_first(recording->sample); node; node = g_tree_node_next(node))
        g_ptr_array_add(points, g_tree_node_value(node));
    for (guint i = 0; i < 2 * recording->fixture->inputs->len; i++) {
        const int slot = slot_at(recording->fixture->inputs, i / 2)->index;
        if (recording->extremes[i] && recording->extremes[i][slot] != recording->extremes[i ^ 1][slot])
            g_ptr_array_add(points, recording->extremes[i]);
    }
    return points;
}
