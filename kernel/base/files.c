/* Files that appear whole or not at all. */
#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static char *scratch_path(const char *path)
{
    return g_strconcat(path, ".part", NULL);
}

bool brio_file_fail(const char *path, GError **error)
{
    const int cause = errno ? errno : EIO;
    const bool full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    g_set_error(error, BRIO_ERROR, BRIO_ERROR_OUTPUT, "cannot write %s: %s. %s", path, g_strerror(cause),
                full ? "Make room, or choose another folder with --out."
                     : "Choose another folder with --out.");
    return false;
}

FILE *brio_file_begin(const char *path, GError **error)
{
    g_autofree char *scratch = scratch_path(path);
    FILE *file = fopen(scratch, "wbe");
    if (!file)
        brio_file_fail(path, error);
    return file;
}

/* Makes a file's new name reach the disk. Not every file system can, and the old file is whole too. */
static void sync_folder(const char *path)
{
    g_autofree char *name = g_path_get_dirname(path);
    const int folder = open(name, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0)
        return;
    fsync(folder);
    close(folder);
}

bool brio_file_commit(FILE *file, const char *path, bool durable, GError **error)
{
    g_autofree char *scratch = scratch_path(path);
    bool whole = fflush(file) == 0 && !ferror(file) && (!durable || fsync(fileno(file)) == 0);
    whole = fclose(file) == 0 && whole;
    if (whole && rename(scratch, path) == 0) {
        if (durable)
            sync_folder(path);
        return true;
    }
    brio_file_fail(path, error);
    unlink(scratch);
    return false;
}

void brio_file_discard(FILE *file, const char *path)
{
    g_autofree char *scratch = scratch_path(path);
    (void)fclose(file);
    unlink(scratch);
}

bool brio_file_write(const char *path, const void *bytes, size_t length, bool durable, GError **error)
{
    FILE *file = brio_file_begin(path, error);
    if (!file)
        return false;
    (void)fwrite(bytes, 1, length, file);
    return brio_file_commit(file, path, durable, error);
}
