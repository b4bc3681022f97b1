/* Checkpoints: a header with a version and a checksum, then one GVariant. docs/checkpoints.md has the
 * format. */
#pragma once

#include "run/run.h"

#define BRIO_CHECKPOINT_FILE "checkpoint.brio"

/* Of the accepted state. */
bool brio_checkpoint_write(BrioRun *run, GError **error);

/* `name` is the file, or its folder. After a failure the run is of no more use. */
bool brio_checkpoint_read(BrioRun *run, const char *name, GError **error);

/* The file that such a name stands for. */
char *brio_checkpoint_path(const char *name);

/* Only the packed state of a file, and its extras. */
bool brio_checkpoint_peek(const char *name, GVariant **state, GVariant **extras, GError **error);

/* The cells that a mesher has made, among those extras; or NULL. */
static inline GVariant *brio_checkpoint_cells(GVariant *extras)
{
    return g_variant_lookup_value(extras, "remeshing", G_VARIANT_TYPE(BRIO_STORED_MESH_TYPE));
}

/* The content of a run's checkpoint, with this state in it. `jacobian_state` may be NULL. */
GVariant *brio_checkpoint_encode(const BrioRun *run, const BrioState *state, const BrioState *jacobian_state);

/* As brio_checkpoint_read(), from the content that follows the header. */
bool brio_checkpoint_decode(BrioRun *run, GBytes *bytes, GError **error);
