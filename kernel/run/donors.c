/* Setting an earlier run up again from the keys in its checkpoint, and reading its fields at points. */
#include "run/donors.h"

#include "discrete/packing.h"
#include "evaluate/locate.h"
#include "evaluate/point.h"
#include "model/symbols.h"
#include "run/checkpoint.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const BrioDiscrete *discrete;
    const BrioField *field;
    const char *location; /* of the key */
} Donor;

/* A field on a boundary is asked for at its cells' other nodes too, where NaN does no harm. */
static void give_no_value(const Donor *donor, BrioTape *tape, GError *error, brio_tracked *components)
{
    for (int c = 0; c < donor->field->components; c++)
        components[c] = brio_constant(NAN);
    if (donor->field->subdomain->of_faces) {
        g_error_free(error);
        return;
    }
    g_prefix_error(&error, "the checkpoint's mesh must cover this one, but there ");
    brio_blame(&error, donor->location, "from");
    brio_tape_fail(tape, error);
}

/* u(x), with the gradient du/ds_i ds_i/dx_k dx_k. On a boundary x is where the point was at first. */
static void evaluate(BrioFunction *function, BrioTape *tape, const brio_tracked *x, brio_tracked *components)
{
    const Donor *donor = function->data;
    const BrioField *field = donor->field;
    const int dim = function->abi.argument_count;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(donor->discrete);
    double place[3] = {0};
    for (int k = 0; k < dim; k++)
        place[k] = x[k].value;
    BrioCellPoint point;
    double ds_dx[3][3];
    GError *error = NULL;
    const BrioField *nodes = field->subdomain->of_faces ? field->mesh->reference : field->mesh->position;
    if (!brio_locate(&evaluation, nodes, field->subdomain, place, &point, ds_dx, &error)) {
        give_no_value(donor, tape, error, components);
        return;
    }
    for (int c = 0; c < field->components; c++) {
        const BrioSymbol value = {.owner = field, .kind = BRIO_LEAF_FIELD, .index = c};
        double du_dx[3] = {0};
        for (int i = 0; i < field->mesh->coarse->cell_dim; i++) {
            BrioSymbol derivative = value;
            derivative.derivative[i] = 1;
            const double du_ds = brio_read_field(&evaluation, &derivative, &point).value;
            for (int k = 0; k < dim; k++)
                du_dx[k] += du_ds * ds_dx[i][k];
        }
        components[c] =
            brio_chain(&tape->abi, brio_read_field(&evaluation, &value, &point).value, dim, x, du_dx);
    }
}

/* The problem file that the keys "[section] key" make. It needs no donors of its own. */
static BrioDocument *rebuild(GVariant *keys, const BrioDocument *own, const char *path, GError **error)
{
    g_autoptr(BrioDocument) document = brio_document_new(own->path);
    GVariantIter each;
    g_variant_iter_init(&each, keys);
    for (const char *name, *text; g_variant_iter_next(&each, "{&s&s}", &name, &text);) {
        const char *end = strstr(name, "] ");
        if (!end || (g_str_has_prefix(name, "[field ") && g_ascii_strcasecmp(end + 2, "from") == 0))
            continue;
        g_autofree char *title = g_strndup(name, end + 1 - name);
        g_autofree char *heading = g_strndup(name + 1, end - name - 1);
        BrioSection *section = NULL;
        BRIO_FOR_EACH (BrioSection, known, document->sections)
            if (g_str_equal(known->title, title))
                section = known;
        if (!section && !(section = brio_document_add(document, heading, path, error)))
            return NULL;
        brio_section_put(section, end + 2, text, path, document->folder);
    }
    /* An unknown with no keys leaves no trace among them. */
    BRIO_FOR_EACH (const BrioSection, section, own->sections)
        if (g_str_equal(section->kind, "unknown") && section->entries->len == 0) {
            g_autofree char *heading = g_strconcat("unknown ", section->name, NULL);
            g_autoptr(GError) ignored = NULL; /* it is there already */
            brio_document_add(document, heading, path, &ignored);
        }
    return g_steal_pointer(&document);
}

static bool is_overwritten(const BrioContext *context, const char *path)
{
    if (!context->output_folder)
        return false;
    g_autofree char *file = g_build_filename(context->output_folder, BRIO_CHECKPOINT_FILE, NULL);
    g_autofree char *own = realpath(file, NULL);
    g_autofree char *given = realpath(path, NULL);
    return own && g_strcmp0(own, given) == 0;
}

static const BrioDiscrete *open_run(BrioRun *run, BrioRunMaker *make, const char *name, GError **error)
{
    const BrioModel *model = run->discrete->model;
    g_autofree char *path = brio_checkpoint_path(name);
    g_autoptr(GVariant) packed = NULL;
    g_autoptr(GVariant) extras = NULL;
    if (is_overwritten(model->context, path))
        brio_refuse(error, NULL, "this run would overwrite %s. Choose another folder with --out.", path);
    if (*error || !brio_checkpoint_peek(path, &packed, &extras, error))
        return NULL;
    g_autoptr(GVariant) keys = g_variant_lookup_value(extras, "settings", G_VARIANT_TYPE("a{ss}"));
    if (!keys) {
        brio_refuse(error, NULL, "the checkpoint does not hold its problem's keys. Run that problem again.");
        return NULL;
    }
    g_autoptr(BrioDocument) document = rebuild(keys, model->source, path, error);
    if (document)
        document->remeshing = brio_checkpoint_cells(extras);
    const brio_variant plain = {.size = sizeof plain};
    BrioRun *donor = document ? make(run->table, document, model->context, &plain, error) : NULL;
    if (!donor)
        return NULL;
    g_hash_table_add(run->variants, donor);
    BrioState *state = brio_state_unpack(donor->discrete, packed, NULL, error);
    if (state)
        brio_discrete_enter(donor->discrete, state);
    return state ? donor->discrete : NULL;
}

static bool attach(BrioRun *run, BrioField *field, const BrioDiscrete *discrete, GError **error)
{
    BRIO_FOR_EACH (const BrioField, twin, discrete->model->fields) {
        if (twin->kind != BRIO_FIELD_PLAIN || twin->element->map || !g_str_equal(twin->name, field->name))
            continue;
        BrioFunction *function = brio_model_add_function(run->discrete->model, evaluate);
        function->abi.argument_count = twin->mesh->coarse->dim;
        function->abi.component_count = twin->components;
        function->data = g_memdup2(
            &(Donor){discrete, twin, brio_section_find(field->section, "from")->location}, sizeof(Donor));
        g_ptr_array_add(run->donors, function->data);
        field->donor = function;
        return true;
    }
    return brio_refuse(error, NULL,
                       "that run has no field %s with values at nodes. Give the two fields one name.",
                       field->name);
}

bool brio_donors_open(BrioRun *run, BrioRunMaker *make, GError **error)
{
    g_autoptr(GHashTable) opened = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    BRIO_FOR_EACH (BrioField, field, run->discrete->model->fields) {
        const BrioEntry *entry =
            field->kind == BRIO_FIELD_PLAIN ? brio_section_find(field->section, "from") : NULL;
        if (!entry || g_str_equal(entry->text, "mesh"))
            continue;
        g_autofree char *name = brio_entry_path(entry, entry->text);
        const BrioDiscrete *discrete = g_hash_table_lookup(opened, name);
        if (!discrete)
            discrete = open_run(run, make, name, error);
        if (!discrete || !attach(run, field, discrete, error))
            return brio_blame(error, entry->location, "from");
        g_hash_table_insert(opened, g_steal_pointer(&name), (gpointer)discrete);
    }
    return true;
}
