/* The libFuzzer entry point for checkpoints: any bytes give a message, or a state from which a step can be
 * tried. The length and the checksum are put right first, or little would get past them. */
#include "small-problem.h"

#include <string.h>

enum { LENGTH_AT = 24, CHECKSUM_AT = 32, HEADER_BYTES = 64 };

static void seal(guint8 *bytes, size_t size)
{
    const guint64 length = GUINT64_TO_LE(size - HEADER_BYTES);
    memcpy(bytes + LENGTH_AT, &length, sizeof length);
    g_autoptr(GChecksum) checksum = g_checksum_new(G_CHECKSUM_SHA256);
    g_checksum_update(checksum, bytes + HEADER_BYTES, (gssize)(size - HEADER_BYTES));
    g_checksum_get_digest(checksum, bytes + CHECKSUM_AT, &(gsize){HEADER_BYTES - CHECKSUM_AT});
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char path[] = "input.brio";
    g_autofree guint8 *bytes = g_memdup2(data, size);
    if (size > HEADER_BYTES)
        seal(bytes, size);
    if (!g_file_set_contents_full(path, (char *)bytes, (gssize)size, G_FILE_SET_CONTENTS_NONE, 0644, NULL))
        g_error("cannot write %s", path);

    brio_problem *problem = load_small_problem();
    if (succeeded(problem, brio_problem_restart(problem, path))) {
        brio_problem_stop(problem);
        succeeded(problem, brio_problem_run(problem));
    }
    brio_problem_free(problem);
    return 0;
}
