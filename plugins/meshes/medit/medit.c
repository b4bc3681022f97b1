/* A mesh from a Medit file. */
#include "file.h"

static bool recognises(const char *start, size_t size)
{
    return mentions(start, size, "MeshVersionFormatted");
}

static brio_status create(brio_context *context, void **self)
{
    static const struct mesh_reader reader = {.parse = medit_parse};
    return reader_create(context, &reader, self);
}

static const void *extension(const char *name)
{
    static const brio_mesh_format format = {sizeof format, "mesh meshb", recognises};
    return reader_extension(name, &format);
}

static const brio_option options[] = {
    {"file", BRIO_OPTION_FILE, NULL, "A .mesh or .meshb file"},
    TIE_OPTION,
    MERGE_OPTION,
    {0},
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "medit",
    .summary = "A mesh from a Medit file, whose reference numbers name its regions and boundaries",
    .options = options,
    .functions = &reader_functions,
    .create = create,
    .destroy = reader_destroy,
    .extension = extension,
};

BRIO_PLUGIN(&component);
