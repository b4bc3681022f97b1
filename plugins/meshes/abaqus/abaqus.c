/* A mesh from an input file of Abaqus or CalculiX. */
#include "deck.h"

static bool recognises(const char *start, size_t size)
{
    const size_t first = size < 8 ? size : 8;
    return mentions(start, size, "\n*node") || mentions(start, first, "*node") ||
           mentions(start, first, "*heading");
}

static brio_status create(brio_context *context, void **self)
{
    static const struct mesh_reader reader = {.parse = abaqus_parse};
    return reader_create(context, &reader, self);
}

static const void *extension(const char *name)
{
    static const brio_mesh_format format = {sizeof format, "inp", recognises};
    return reader_extension(name, &format);
}

static const brio_option options[] = {
    {"file", BRIO_OPTION_FILE, NULL, "An .inp file of Abaqus or CalculiX"},
    TIE_OPTION,
    MERGE_OPTION,
    {0},
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "abaqus",
    .summary = "A mesh from an Abaqus or CalculiX file, with its sets and surfaces",
    .options = options,
    .functions = &reader_functions,
    .create = create,
    .destroy = reader_destroy,
    .extension = extension,
};

BRIO_PLUGIN(&component);
