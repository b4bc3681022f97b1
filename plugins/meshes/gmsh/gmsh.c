/* A mesh from a Gmsh file, whose boundaries may be tied to geometry objects. */
#define _POSIX_C_SOURCE 200809L

#include "ties.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static brio_status create(brio_context *context, void **self)
{
    struct tied_mesh *tied = calloc(1, sizeof *tied);
    if (!tied)
        return brio_fail(context, NULL, "there is not enough memory for a mesh");
    tied->context = context;
    *self = tied;
    return BRIO_OK;
}

static void destroy(void *self)
{
    struct tied_mesh *tied = self;
    pool_free(&tied->mesh.pool);
    free(tied);
}

/* Returns NULL, or why the file cannot be read. */
static const char *load(const char *path, struct pool *pool, char **data, size_t *size)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return "it is not an ordinary file";
    *size = status.st_size;
    *data = pool_take(pool, *size, 1);
    if (!*data)
        return "it does not fit in memory";
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return strerror(errno);
    const bool whole = fread(*data, 1, *size, stream) == *size;
    fclose(stream);
    return whole ? NULL : "reading it stopped part of the way";
}

static brio_status read_file(brio_context *context, const char *path, struct gmsh_file *file)
{
    struct pool pool = {0};
    char *data = NULL;
    size_t size = 0;
    const char *reason = load(path, &pool, &data, &size);
    brio_status status = BRIO_OK;
    if (reason)
        status = brio_fail(context, "file", "cannot read %s: %s", path, reason);
    else if (!gmsh_read(data, size, file))
        status = brio_fail(context, "file", "%s, %s", path, file->message);
    pool_free(&pool);
    return status;
}

static brio_status build(void *self, brio_tape *tape, const brio_coarse_mesh **mesh)
{
    struct tied_mesh *tied = self;
    brio_context *context = tied->context;
    const char *path = brio_option_text(context, "file");
    struct gmsh_file file = {0};
    brio_status status = read_file(context, path, &file);
    if (status == BRIO_OK && !gmsh_assemble(&file, &tied->mesh))
        status = brio_fail(context, "file", "%s: %s", path, tied->mesh.message);
    pool_free(&file.pool);
    if (status != BRIO_OK)
        return status;

    *mesh = &tied->mesh.coarse;
    if (file.model_dim > (*mesh)->shape->dim)
        brio_warn(context, "file",
                  "%s has only the %ss of a %dD model. Gmsh saves only what is in a physical group, so give "
                  "the cells one.",
                  path, (*mesh)->shape->name, file.model_dim);
    if (tied->mesh.loose_count > 0)
        brio_warn(context, "file",
                  "%s: %d elements of physical groups are not faces of any cell, and are left out. Embed "
                  "them in the cells, or give the cells beside them a group.",
                  path, tied->mesh.loose_count);
    return tie_boundaries(tied, tape);
}

static brio_status position(void *self, brio_tape *tape, int64_t cell, const double local[3],
                            brio_tracked *position)
{
    return tied_position(self, tape, cell, local, position);
}

static const brio_option options[] = {
    {"file", BRIO_OPTION_FILE, NULL, "A .msh file in format 2.2 or 4.1, ASCII or binary"},
    {"boundary *", BRIO_OPTION_GEOMETRY, "", "boundary hole = disc: its nodes lie on that geometry object"},
    {0},
};

static const brio_mesh functions = {.size = sizeof(brio_mesh), .build = build, .position = position};

static const brio_component gmsh = {
    .size = sizeof(brio_component),
    .kind = BRIO_KIND_MESH,
    .name = "gmsh",
    .summary = "A mesh from a Gmsh file, with its physical groups as regions and boundaries",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
};

BRIO_PLUGIN(&gmsh);
