/* A mesh from a Gmsh file or script. */
#include "file.h"

static bool recognises(const char *start, size_t size)
{
    return mentions(start, size, "$MeshFormat") || mentions(start, size < 8 ? size : 8, "$NOD");
}

static brio_status create(brio_context *context, void **self)
{
    static const struct mesh_reader reader = {
        .parse = gmsh_parse, .prepare = gmsh_mesh_script, .takes_join_periodic = true};
    return reader_create(context, &reader, self);
}

static const void *extension(const char *name)
{
    static const brio_mesh_format format = {sizeof format, "msh geo", recognises};
    return reader_extension(name, &format);
}

static const brio_option options[] = {
    {"file", BRIO_OPTION_FILE, NULL,
     "A .msh file in format 1, 2.2, 4.0 or 4.1; or a .geo script for Gmsh to mesh"},
    TIE_OPTION,
    MERGE_OPTION,
    JOIN_PERIODIC_OPTION,
    {0},
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "gmsh",
    .summary = "A mesh from a Gmsh file, with its physical groups as regions and boundaries",
    .options = options,
    .functions = &reader_functions,
    .create = create,
    .destroy = reader_destroy,
    .extension = extension,
};

BRIO_PLUGIN(&component);
