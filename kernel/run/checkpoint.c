/* Writing the accepted state of a run, and going on from it. */
#include "run/checkpoint.h"

#include "base/files.h"
#include "discrete/operators.h"
#include "discrete/packing.h"
#include "discrete/values.h"
#include "run/settings.h"
#include "run/studies.h"

#include <string.h>

#define MAGIC "BRIO-CHECKPOINT\n"
#define CONTENT_TYPE "(s" BRIO_STATE_TYPE "m" BRIO_STATE_TYPE "a{sd}" BRIO_RECORD_TYPE "a{sv})"

enum { FORMAT_VERSION = 1, CHECKSUM_BYTES = 32 };

/* Numbers are little-endian. */
typedef struct {
    char magic[sizeof MAGIC - 1];
    guint64 version;
    guint64 length;
    guint8 checksum[CHECKSUM_BYTES]; /* SHA-256 of the content */
} Header;

static const char *study_title(const BrioRun *run, guint index)
{
    return brio_study_section(run->studies->pdata[index])->title;
}

static const char *kind_of(const BrioRun *run)
{
    return ((const BrioStudy *)run->studies->pdata[0])->instance->component->abi.name;
}

static void find_checksum(const void *bytes, size_t length, guint8 digest[CHECKSUM_BYTES])
{
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(checksum, bytes, (gssize)length);
    g_checksum_get_digest(checksum, digest, &(gsize){CHECKSUM_BYTES});
}

/* Takes the variant, and returns it in the file's byte order, or from that. */
static GVariant *little_endian(GVariant *variant)
{
    g_autoptr(GVariant) taken = g_variant_ref_sink(variant);
    return G_BYTE_ORDER == G_LITTLE_ENDIAN ? g_steal_pointer(&taken) : g_variant_byteswap(taken);
}

GVariant *brio_checkpoint_encode(const BrioRun *run, const BrioState *state, const BrioState *jacobian_state)
{
    const BrioAccepted *accepted = &run->accepted;
    GVariantBuilder extras = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);
    brio_settings_pack(run, state, &extras);
    if (state->layout->model->source->remeshing)
        g_variant_builder_add(&extras, "{sv}", "remeshing", state->layout->model->source->remeshing);
    g_variant_builder_add(&extras, "{sv}", "finished", g_variant_new_boolean(accepted->is_finished));
    g_variant_builder_add(&extras, "{sv}", "vectors", brio_state_pack_kept(state));
    g_variant_builder_add(&extras, "{sv}", "results", brio_numbers_pack(run->discrete->reader->results));
    g_variant_builder_add(&extras, "{sv}", "summary", brio_numbers_pack(run->output->summary_numbers));
    if (accepted->study > 0)
        g_variant_builder_add(&extras, "{sv}", "study",
                              g_variant_new_string(study_title(run, accepted->study)));
    GVariant *linearised = jacobian_state ? brio_state_pack(jacobian_state, true) : NULL;
    GVariant *parts[] = {g_variant_new_string(kind_of(run)),
                         brio_state_pack(state, true),
                         g_variant_new_maybe(G_VARIANT_TYPE(BRIO_STATE_TYPE), linearised),
                         brio_numbers_pack(accepted->variables),
                         brio_output_pack(run->output),
                         g_variant_builder_end(&extras)};
    return little_endian(g_variant_new_tuple(parts, G_N_ELEMENTS(parts)));
}

bool brio_checkpoint_write(BrioRun *run, GError **error)
{
    BrioContext *context = run->discrete->model->context;
    if (run->folder < 0)
        return true;
    BRIO_TIMED(&context->report, BRIO_PHASE_OUTPUT);
    g_autoptr(GVariant) content = brio_checkpoint_encode(run, run->accepted.state, run->accepted.linearised);

    const size_t length = g_variant_get_size(content);
    Header header = {.version = GUINT64_TO_LE(FORMAT_VERSION), .length = GUINT64_TO_LE(length)};
    memcpy(header.magic, MAGIC, sizeof header.magic);
    find_checksum(g_variant_get_data(content), length, header.checksum);
    g_autofree char *path = g_build_filename(context->output_folder, BRIO_CHECKPOINT_FILE, NULL);
    FILE *file = brio_file_begin(path, error);
    if (!file)
        return false;
    (void)fwrite(&header, sizeof header, 1, file);
    (void)fwrite(g_variant_get_data(content), 1, length, file);
    return brio_file_commit(file, path, true, error);
}

static GBytes *unwrap(GBytes *bytes, GError **error)
{
    gsize size = 0;
    const char *data = g_bytes_get_data(bytes, &size);
    Header header = {0};
    guint8 checksum[CHECKSUM_BYTES] = {0};
    if (size)
        memcpy(&header, data, MIN(size, sizeof header));
    if (size > sizeof header)
        find_checksum(data + sizeof header, size - sizeof header, checksum);

    if (size == 0 || memcmp(header.magic, MAGIC, MIN(size, sizeof header.magic)) != 0)
        brio_refuse(error, NULL,
                    "it is not a Brio checkpoint. Name the file " BRIO_CHECKPOINT_FILE
                    " of an output folder.");
    else if (size >= sizeof header && GUINT64_FROM_LE(header.version) > FORMAT_VERSION)
        brio_refuse(error, NULL,
                    "its format is version %" G_GUINT64_FORMAT
                    ", and this Brio reads up to %d. Use the newer Brio that wrote it.",
                    GUINT64_FROM_LE(header.version), FORMAT_VERSION);
    else if (size < sizeof header || size - sizeof header < GUINT64_FROM_LE(header.length))
        brio_refuse(error, NULL, "it is cut short. Copy it again, or start from the beginning.");
    else if (header.version == 0 || memcmp(checksum, header.checksum, sizeof checksum) != 0)
        brio_refuse(error, NULL,
                    "it is damaged: its checksum is wrong. Copy it again, or start from the beginning.");
    else
        return g_bytes_new_from_bytes(bytes, sizeof header, size - sizeof header);
    return NULL;
}

/* Factors the Jacobian that the unbroken run would go on with. It was taken on the same mesh. */
static bool resume_jacobian(BrioRun *run, GVariant *packed, GError **error)
{
    BrioDiscrete *discrete = run->discrete;
    g_autoptr(BrioState) twin = brio_state_unpack(discrete, packed, NULL, error);
    if (!twin || twin->layout->dof_count != discrete->state->layout->dof_count)
        return twin != NULL;
    brio_layout_unref(twin->layout);
    twin->layout = g_rc_box_acquire(discrete->state->layout);
    brio_discrete_restore(discrete, twin);
    const BrioSystem system = brio_discrete_system(discrete);
    g_autoptr(GError) ignored = NULL; /* without it the next step only makes its own */
    const bool is_kept =
        brio_newton_linearise(discrete->newton, &system, &ignored) && discrete->newton->can_reuse;
    brio_discrete_restore(discrete, run->accepted.state);
    discrete->newton->can_reuse = is_kept;
    run->accepted.linearised = is_kept ? g_rc_box_acquire(discrete->linearised) : NULL;
    return true;
}

/* Finds the quantities of the state. Reactions need its residual, which must leave it as it is. */
static bool measure(BrioDiscrete *discrete, GError **error)
{
    g_autoptr(BrioState) unpacked = brio_state_copy(discrete->state);
    g_autoptr(GError) ignored = NULL; /* the next solve reports it */
    brio_discrete_residual(discrete, NULL, &ignored);
    brio_discrete_restore(discrete, unpacked);
    return brio_discrete_measure(discrete, error);
}

static bool read_extras(BrioRun *run, GVariant *extras, GError **error)
{
    const char *title = NULL;
    run->accepted.study = 0;
    if (g_variant_lookup(extras, "study", "&s", &title))
        while (!g_str_equal(title, study_title(run, run->accepted.study)))
            if (++run->accepted.study == run->studies->len)
                return brio_refuse(
                    error, NULL, "it does not fit this problem: it was written by %s, which is gone.", title);
    g_autoptr(GVariant) results = g_variant_lookup_value(extras, "results", G_VARIANT_TYPE("a{sd}"));
    g_autoptr(GVariant) summary = g_variant_lookup_value(extras, "summary", G_VARIANT_TYPE("a{sd}"));
    if (results)
        brio_numbers_unpack(run->discrete->reader->results, results);
    if (summary)
        brio_numbers_unpack(run->output->summary_numbers, summary);
    gboolean is_finished = TRUE; /* release 1.0 does not say */
    g_variant_lookup(extras, "finished", "b", &is_finished);
    run->accepted.is_finished = is_finished;
    return true;
}

/* A parameter that only the studies after the checkpoint's vary has the file's value until they start. */
static bool reset_parameters(BrioRun *run, const BrioState *initial, GError **error)
{
    BRIO_FOR_EACH (const BrioParameter, parameter, run->discrete->model->parameters) {
        const double value = initial->parameters[parameter->index];
        bool stays = !parameter->varies || value == run->discrete->state->parameters[parameter->index];
        for (guint i = 0; i <= run->accepted.study; i++)
            stays |= g_ptr_array_find(((BrioStudy *)run->studies->pdata[i])->varied, parameter, NULL);
        if (!stays && !brio_discrete_set_parameter(run->discrete, parameter, value, error))
            return false;
    }
    return true;
}

/* Where nothing adapts, a checkpoint with other cells than the file's is likely to be an oversight. */
static void compare_refinement(const BrioDiscrete *discrete, const BrioState *unpacked)
{
    const int wanted = brio_layout_cell_count(discrete->state->layout);
    const int found = brio_layout_cell_count(unpacked->layout);
    if (!discrete->adaptivity && discrete->model->variant.refinement == 0 && found != wanted)
        brio_warn_at(&discrete->model->context->report, discrete->model->document->path,
                     "the checkpoint has %d cells, and a restart keeps them. For the %d that this problem "
                     "asks for, run without the checkpoint.",
                     found, wanted);
}

bool brio_checkpoint_decode(BrioRun *run, GBytes *bytes, GError **error)
{
    g_autoptr(GVariant) content =
        little_endian(g_variant_new_from_bytes(G_VARIANT_TYPE(CONTENT_TYPE), bytes, FALSE));
    const char *kind = NULL;
    g_autoptr(GVariant) packed = NULL;
    g_autoptr(GVariant) linearised = NULL;
    g_autoptr(GVariant) variables = NULL;
    g_autoptr(GVariant) record = NULL;
    g_autoptr(GVariant) extras = NULL;
    g_variant_get(content, "(&s@" BRIO_STATE_TYPE "m@" BRIO_STATE_TYPE "@a{sd}@" BRIO_RECORD_TYPE "@a{sv})",
                  &kind, &packed, &linearised, &variables, &record, &extras);
    if (!g_str_equal(kind, kind_of(run)))
        return brio_refuse(error, NULL,
                           "it does not fit this problem: it is of a %s run, and this is a %s run.", kind,
                           kind_of(run));
    g_autoptr(GVariant) kept = g_variant_lookup_value(extras, "vectors", G_VARIANT_TYPE(BRIO_KEPT_TYPE));
    BrioState *state = brio_state_unpack(run->discrete, packed, kept, error);
    if (!state) {
        g_prefix_error(error, "it does not fit this problem: ");
        return false;
    }
    compare_refinement(run->discrete, state);
    g_autoptr(BrioState) initial = g_rc_box_acquire(run->discrete->state);
    brio_discrete_enter(run->discrete, state);
    if (!brio_output_unpack(run->output, record, error) || !read_extras(run, extras, error) ||
        !reset_parameters(run, initial, error) || !measure(run->discrete, error))
        return false;
    g_autoptr(GVariant) varied = brio_packed_parameters(packed);
    brio_settings_compare(run, extras, varied);
    g_clear_pointer(&run->accepted.state, brio_state_unref);
    g_clear_pointer(&run->accepted.linearised, brio_state_unref);
    run->accepted.state = brio_state_copy(run->discrete->state);
    brio_numbers_unpack(g_array_set_size(run->accepted.variables, 0), variables);
    return !linearised || resume_jacobian(run, linearised, error);
}

char *brio_checkpoint_path(const char *name)
{
    return g_file_test(name, G_FILE_TEST_IS_DIR) ? g_build_filename(name, BRIO_CHECKPOINT_FILE, NULL)
                                                 : g_strdup(name);
}

static GBytes *read_content(const char *path, GError **error)
{
    g_autoptr(GError) cause = NULL;
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, &cause);
    if (!file) {
        brio_refuse(error, NULL,
                    "there is no checkpoint to read (%s). Check the name, or start from the beginning.",
                    cause->message);
        return NULL;
    }
    g_autoptr(GBytes) bytes = g_mapped_file_get_bytes(file);
    return unwrap(bytes, error);
}

bool brio_checkpoint_read(BrioRun *run, const char *name, GError **error)
{
    g_autofree char *path = brio_checkpoint_path(name);
    g_autoptr(GBytes) content = read_content(path, error);
    g_free(run->checkpoint_source);
    run->checkpoint_source = realpath(path, NULL);
    return (content && brio_checkpoint_decode(run, content, error)) || brio_blame(error, path, NULL);
}

bool brio_checkpoint_peek(const char *name, GVariant **state, GVariant **extras, GError **error)
{
    g_autofree char *path = brio_checkpoint_path(name);
    g_autoptr(GBytes) bytes = read_content(path, error);
    if (!bytes)
        return false;
    g_autoptr(GVariant) content =
        little_endian(g_variant_new_from_bytes(G_VARIANT_TYPE(CONTENT_TYPE), bytes, FALSE));
    *extras = g_variant_get_child_value(content, g_variant_n_children(content) - 1);
    *state = g_variant_get_child_value(content, 1);
    return true;
}
