/* Files that appear whole or not at all, so that a full disk or a kill destroys no older one. */
#pragma once

#include "base/error.h"

#include <stdio.h>

/* Sets the error for a file that cannot be written, from errno, and returns false. */
bool brio_file_fail(const char *path, GError **error);

/* Starts a scratch file beside `path`. */
FILE *brio_file_begin(const char *path, GError **error);

/* Closes it and, if all of it was written, moves it to `path`. With `durable` it reaches the disk first. */
bool brio_file_commit(FILE *file, const char *path, bool durable, GError **error);

/* Closes and removes it. */
void brio_file_discard(FILE *file, const char *path);

bool brio_file_write(const char *path, const void *bytes, size_t length, bool durable, GError **error);
