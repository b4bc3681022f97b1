/* A mesh from one of VTK's files, with its arrays. */
#include "piece.h"

static bool recognises(const char *start, size_t size)
{
    return mentions(start, size, "<VTKFile") || mentions(start, size < 32 ? size : 32, "# vtk DataFile");
}

static brio_status create(brio_context *context, void **self)
{
    static const struct mesh_reader reader = {.parse = vtk_parse, .takes_labels = true};
    return reader_create(context, &reader, self);
}

static const void *extension(const char *name)
{
    static const brio_mesh_format format = {sizeof format, "vtu vtk pvtu pvd vtp vts vtr", recognises};
    return reader_extension(name, &format);
}

static const brio_option options[] = {
    {"file", BRIO_OPTION_FILE, NULL,
     "A .vtu, .pvtu, .vtp, .vts or .vtr file, the last frame of a .pvd, or a legacy .vtk file"},
    TIE_OPTION,
    MERGE_OPTION,
    LABELS_OPTION,
    {0},
};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "vtk",
    .summary = "A mesh from a VTK file, whose arrays fields can start from",
    .options = options,
    .functions = &reader_functions,
    .create = create,
    .destroy = reader_destroy,
    .extension = extension,
};

BRIO_PLUGIN(&component);
