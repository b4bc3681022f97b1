/* A mesh from an Exodus II file. */
#include "database.h"

static bool recognises(const char *start, size_t size)
{
    const size_t first = size < 4 ? size : 4;
    return mentions(start, first, "CDF\001") || mentions(start, first, "CDF\002") ||
           mentions(start, first, "CDF\005");
}

static brio_status create(brio_context *context, void **self)
{
    static const struct mesh_reader reader = {.parse = exodus_parse};
    return reader_create(context, &reader, self);
}

static const void *extension(const char *name)
{
    static const brio_mesh_format format = {sizeof format, "exo e g gen ex2 exii", recognises};
    return reader_extension(name, &format);
}

static const brio_option options[] = {
    {"file", BRIO_OPTION_FILE, NULL, "An Exodus II or Genesis file"},
    TIE_OPTION,
    MERGE_OPTION,
    {0},
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "exodus",
    .summary = "A mesh from an Exodus II file, with its blocks, side sets and node sets",
    .options = options,
    .functions = &reader_functions,
    .create = create,
    .destroy = reader_destroy,
    .extension = extension,
};

BRIO_PLUGIN(&component);
