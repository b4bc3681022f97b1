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

/* Only the packed state of a file, and the keys of its problem, of type a{ss}. */
bool brio_checkpoint_peek(const char *path, GVariant **state, GVariant **keys, GError **error);

/* As brio_checkpoint_read(), from the content that follows the header. */
bool brio_checkpoint_decode(BrioRun *run, GBytes *bytes, GError **error);
