/* A mesh from a file of any format that some plugin reads. It finds that plugin, and hands the work to it. */
#define _POSIX_C_SOURCE 200809L

#include "core/reader-options.h"

#include <brio/mesh.h>

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { START_SIZE = 65536 };

/* These are tried by name, so that a usual file needs no other plugin to be opened. */
static const struct {
    const char *name;
    const char *endings;
} shipped[] = {
    {"gmsh", "msh geo"},
    {"abaqus", "inp"},
    {"medit", "mesh meshb"},
    {"vtk", "vtu vtk pvtu pvd vtp vts vtr"},
    {"exodus", "exo e g gen ex2 exii"},
};

struct delegate {
    const brio_component *reader;
    void *self;
};

/* What is known of a file before it is read. */
struct glimpse {
    const char *ending;
    size_t size;
    char start[START_SIZE];
};

static bool has_ending(const char *endings, const char *ending)
{
    const size_t length = strlen(ending);
    for (const char *word = endings; word && *word; word += strspn(word, " ")) {
        if (strcspn(word, " ") == length && strncasecmp(word, ending, length) == 0)
            return true;
        word += strcspn(word, " ");
    }
    return false;
}

static const brio_mesh_format *format_of(const brio_component *component)
{
    return component && component->extension ? component->extension(BRIO_MESH_FORMAT) : NULL;
}

/* The contents count for more than the ending. */
enum { BY_ENDING = 1, BY_CONTENTS = 2, BY_BOTH = 3 };

static int fitness(const brio_component *component, const struct glimpse *glimpse)
{
    const brio_mesh_format *format = format_of(component);
    if (!format)
        return 0;
    const bool recognises = format->recognises && format->recognises(glimpse->start, glimpse->size);
    return (recognises ? BY_CONTENTS : 0) + (has_ending(format->endings, glimpse->ending) ? BY_ENDING : 0);
}

static brio_status refuse_format(brio_context *context, const char *path, const char *expected)
{
    if (expected)
        return brio_fail(
            context, "file",
            "%s needs the plugin %s, which is not available. Install it, or add it to \"load\" in [plugins].",
            path, expected);
    char endings[400] = "";
    const brio_component *component;
    for (int i = 0; (component = brio_list_component(context, BRIO_KIND_MESH, i)); i++) {
        const size_t length = strlen(endings);
        if (format_of(component) && format_of(component)->endings)
            snprintf(endings + length, sizeof endings - length, "%s%s (%s)", length ? ", " : "",
                     component->name, format_of(component)->endings);
    }
    return brio_fail(context, "file",
                     "no plugin knows the format of %s. Convert it, as with meshio, for one of: %s", path,
                     endings);
}

static brio_status choose_reader(brio_context *context, const char *path, const struct glimpse *glimpse,
                                 const brio_component **reader)
{
    const char *expected = NULL;
    for (size_t i = 0; i < sizeof shipped / sizeof *shipped; i++)
        if (has_ending(shipped[i].endings, glimpse->ending))
            expected = shipped[i].name;
    *reader = expected ? brio_find_component(context, BRIO_KIND_MESH, expected) : NULL;
    int best = fitness(*reader, glimpse);
    const brio_component *other;
    for (int i = 0; best < BY_BOTH && (other = brio_list_component(context, BRIO_KIND_MESH, i)); i++)
        if (fitness(other, glimpse) > best) {
            best = fitness(other, glimpse);
            *reader = other;
        }
    if (best == 0)
        return refuse_format(context, path, expected);
    *reader = brio_find_component(context, BRIO_KIND_MESH, (*reader)->name);
    return BRIO_OK;
}

/* Returns NULL, or why the file cannot be read. */
static const char *take_glimpse(const char *path, struct glimpse *glimpse)
{
    const char *dot = strrchr(path, '.');
    glimpse->ending = dot && !strchr(dot, '/') ? dot + 1 : "";
    glimpse->size = 0;
    struct stat status;
    if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
        return "it is not an ordinary file";
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return strerror(errno);
    glimpse->size = fread(glimpse->start, 1, START_SIZE, stream);
    fclose(stream);
    return NULL;
}

static brio_status create(brio_context *context, void **self)
{
    struct delegate *delegate = calloc(1, sizeof *delegate);
    if (!delegate)
        return brio_fail(context, NULL, "there is not enough memory for a mesh");
    *self = delegate;
    const char *path = brio_option_text(context, "file");
    struct glimpse glimpse;
    const char *reason = take_glimpse(path, &glimpse);
    if (reason)
        return brio_fail(context, "file", "cannot read %s: %s", path, reason);
    if (choose_reader(context, path, &glimpse, &delegate->reader))
        return BRIO_FAILED;
    if (delegate->reader->create)
        return delegate->reader->create(context, &delegate->self);
    delegate->self = context;
    return BRIO_OK;
}

static void destroy(void *self)
{
    struct delegate *delegate = self;
    if (delegate->self && delegate->reader->destroy)
        delegate->reader->destroy(delegate->self);
    free(delegate);
}

static brio_status build(void *self, brio_tape *tape, const brio_coarse_mesh **mesh)
{
    const struct delegate *delegate = self;
    return ((const brio_mesh *)delegate->reader->functions)->build(delegate->self, tape, mesh);
}

static brio_status position(void *self, brio_tape *tape, int64_t cell, const double local[3],
                            brio_tracked *position)
{
    const struct delegate *delegate = self;
    return ((const brio_mesh *)delegate->reader->functions)
        ->position(delegate->self, tape, cell, local, position);
}

static int values_at(void *self, const char *name, int64_t cell, const double local[3], int capacity,
                     double *values)
{
    const struct delegate *delegate = self;
    const brio_mesh_values *source = delegate->reader->extension(BRIO_MESH_VALUES);
    return source ? source->at(delegate->self, name, cell, local, capacity, values) : 0;
}

static const void *extension(const char *name)
{
    static const brio_mesh_values values = {.size = sizeof values, .at = values_at};
    return strcmp(name, BRIO_MESH_VALUES) == 0 ? &values : NULL;
}

static const brio_option options[] = {
    {"file", BRIO_OPTION_FILE, NULL, "A file of Gmsh, Abaqus, CalculiX, VTK, Exodus II or Medit"},
    TIE_OPTION,
    MERGE_OPTION,
    JOIN_PERIODIC_OPTION,
    LABELS_OPTION,
    {0},
};

static const brio_mesh functions = {.size = sizeof functions, .build = build, .position = position};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "file",
    .summary = "A mesh from a file, by the reader that its ending and its contents call for",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
    .extension = extension,
};

BRIO_PLUGIN(&component);
