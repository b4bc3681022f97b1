/* Checkpoints: a header with a version and a checksum, then one GVariant. docs/checkpoints.md has the format.
 */
#include "base/files.h"
#include "solve/run.h"
#include "solve/settings.h"

#include <string.h>

#define MAGIC "BRIO-CHECKPOINT\n"
#define CONTENT_TYPE "(s" BRIO_SNAPSHOT_TYPE "m" BRIO_SNAPSHOT_TYPE "a{sd}" BRIO_RECORD_TYPE "a{sv})"

enum { FORMAT_VERSION = 1, CHECKSUM_BYTES = 32 };

/* Numbers are little-endian. */
typedef struct {
    char magic[sizeof MAGIC - 1];
    guint64 version;
    guint64 length;
    guint8 checksum[CHECKSUM_BYTES]; /* SHA-256 of the content */
} Header;

static const struct {
    const char *name;
    size_t offset;
} progress_members[] = {
    {"steps-taken", offsetof(BrioProgress, steps_taken)},
    {"next-step", offsetof(BrioProgress, next_step)},
    {"is-finished", offsetof(BrioProgress, is_finished)},
    {"weight", offsetof(BrioProgress, weight)},
    {"slope", offsetof(BrioProgress, slope)},
    {"target", offsetof(BrioProgress, target)},
    {"last-fold", offsetof(BrioProgress, last_fold)},
    {"fold-count", offsetof(BrioProgress, fold_count)},
};

static const char *kind_of(const BrioRun *run)
{
    return run->continuation ? "continuation" : run->model->clock->options ? "time" : "steady";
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

bool brio_checkpoint_write(BrioRun *run, GError **error)
{
    BrioWorkplace *workplace = run->model->host.workplace;
    if (!workplace->output_folder || workplace->team.rank != 0)
        return true;
    BRIO_TIMED(&workplace->report, BRIO_PHASE_OUTPUT);
    GVariantBuilder progress = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a{sd}"));
    for (size_t i = 0; i < G_N_ELEMENTS(progress_members); i++)
        g_variant_builder_add(&progress, "{sd}", progress_members[i].name,
                              G_STRUCT_MEMBER(double, &run->progress, progress_members[i].offset));
    GVariantBuilder extras = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE_VARDICT);
    g_variant_builder_add(&extras, "{sv}", "settings", brio_settings_pack(run->model->document));
    GVariant *linearised = run->accepted_jacobian ? brio_snapshot_pack(run->accepted_jacobian) : NULL;
    GVariant *parts[] = {g_variant_new_string(kind_of(run)),
                         brio_snapshot_pack(run->accepted),
                         g_variant_new_maybe(G_VARIANT_TYPE(BRIO_SNAPSHOT_TYPE), linearised),
                         g_variant_builder_end(&progress),
                         brio_output_pack(run->output),
                         g_variant_builder_end(&extras)};
    g_autoptr(GVariant) content = little_endian(g_variant_new_tuple(parts, G_N_ELEMENTS(parts)));

    const size_t length = g_variant_get_size(content);
    Header header = {.version = GUINT64_TO_LE(FORMAT_VERSION), .length = GUINT64_TO_LE(length)};
    memcpy(header.magic, MAGIC, sizeof header.magic);
    find_checksum(g_variant_get_data(content), length, header.checksum);
    g_autofree char *path = g_build_filename(workplace->output_folder, BRIO_CHECKPOINT_FILE, NULL);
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

/* Makes the packed state the run's. */
static bool enter(BrioRun *run, GVariant *packed, GError **error)
{
    BrioSystem *system = brio_snapshot_unpack(packed, run->model, error);
    if (!system) {
        g_prefix_error(error, "it does not fit this problem: ");
        return false;
    }
    brio_system_unref(run->system);
    run->system = system;
    return true;
}

/* Factors the Jacobian that the unbroken run would go on with. It was taken on the same mesh. */
static bool resume_jacobian(BrioRun *run, GVariant *packed, GError **error)
{
    g_autoptr(BrioSystem) twin = brio_snapshot_unpack(packed, run->model, error);
    if (!twin)
        return false;
    BrioStore *store = &run->system->store;
    for (int level = 0; level < store->level_count && twin->store.count == store->count; level++)
        memcpy(store->levels[level], twin->store.levels[level], store->count * sizeof(double));
    brio_system_weigh_history(run->system);
    g_autoptr(GError) ignored = NULL; /* without it the next step only makes its own */
    if (twin->store.count == store->count && brio_newton_linearise(run->newton, run->system, &ignored) &&
        run->newton->linearised)
        run->accepted_jacobian = brio_snapshot_ref(run->newton->linearised);
    return brio_snapshot_restore(run->accepted, &run->system, error);
}

bool brio_checkpoint_decode(BrioRun *run, GBytes *bytes, GError **error)
{
    g_autoptr(GVariant) content =
        little_endian(g_variant_new_from_bytes(G_VARIANT_TYPE(CONTENT_TYPE), bytes, FALSE));
    const char *kind = NULL;
    g_autoptr(GVariant) state = NULL;
    g_autoptr(GVariant) linearised = NULL;
    g_autoptr(GVariant) progress = NULL;
    g_autoptr(GVariant) record = NULL;
    g_autoptr(GVariant) extras = NULL;
    g_variant_get(content,
                  "(&s@" BRIO_SNAPSHOT_TYPE "m@" BRIO_SNAPSHOT_TYPE "@a{sd}@" BRIO_RECORD_TYPE "@a{sv})",
                  &kind, &state, &linearised, &progress, &record, &extras);
    if (strcmp(kind, kind_of(run)) != 0)
        return brio_refuse(error, NULL,
                           "it does not fit this problem: it is of a %s run, and this is a %s run.", kind,
                           kind_of(run));
    if (!enter(run, state, error) || !brio_output_unpack(run->output, record, error))
        return false;
    for (size_t i = 0; i < G_N_ELEMENTS(progress_members); i++)
        g_variant_lookup(progress, progress_members[i].name, "d",
                         G_STRUCT_MEMBER_P(&run->progress, progress_members[i].offset));
    g_autoptr(GVariant) settings = g_variant_lookup_value(extras, "settings", G_VARIANT_TYPE("a{ss}"));
    if (settings)
        brio_settings_compare(settings, run->model->document, &run->model->host.workplace->report);

    brio_snapshot_unref(run->accepted);
    run->accepted = brio_snapshot_new(run->system);
    g_clear_pointer(&run->accepted_jacobian, brio_snapshot_unref);
    return !linearised || resume_jacobian(run, linearised, error);
}

bool brio_checkpoint_read(BrioRun *run, const char *name, GError **error)
{
    g_autofree char *path = g_file_test(name, G_FILE_TEST_IS_DIR)
                                ? g_build_filename(name, BRIO_CHECKPOINT_FILE, NULL)
                                : g_strdup(name);
    g_autoptr(GError) cause = NULL;
    g_autoptr(GMappedFile) file = g_mapped_file_new(path, FALSE, &cause);
    if (!file)
        return brio_refuse(
            error, path, "there is no checkpoint to read (%s). Check the name, or start from the beginning.",
            cause->message);
    g_autoptr(GBytes) bytes = g_mapped_file_get_bytes(file);
    g_autoptr(GBytes) content = unwrap(bytes, error);
    return (content && brio_checkpoint_decode(run, content, error)) || brio_blame(error, path, NULL);
}
