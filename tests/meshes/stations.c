/* A stranger's reader: a mesh of lines from a file with the word "stations" and then their positions. */
#include <brio/mesh.h>
#include <brio/shapes.h>

#include <stdlib.h>
#include <string.h>

enum { MOST = 16 };

struct stations {
    brio_context *context;
    double x[MOST];
    int64_t vertices[MOST][2];
    brio_coarse_mesh coarse;
};

static brio_status create(brio_context *context, void **self)
{
    struct stations *stations = calloc(1, sizeof *stations);
    if (!stations)
        return brio_fail(context, NULL, "out of memory");
    stations->context = context;
    *self = stations;
    return BRIO_OK;
}

static brio_status build(void *self, brio_tape *tape, const brio_coarse_mesh **mesh)
{
    (void)tape;
    struct stations *stations = self;
    FILE *file = fopen(brio_option_text(stations->context, "file"), "r");
    if (!file)
        return brio_fail(stations->context, "file", "cannot read it");
    int count = 0;
    for (int read = fscanf(file, "stations");
         read >= 0 && count < MOST && fscanf(file, "%lf", &stations->x[count]) == 1; count++) {
        stations->vertices[count][0] = count;
        stations->vertices[count][1] = count + 1;
    }
    fclose(file);
    stations->coarse = (brio_coarse_mesh){.size = sizeof stations->coarse,
                                          .shape = &brio_line,
                                          .dim = 1,
                                          .vertex_count = count,
                                          .cell_count = count - 1,
                                          .cell_vertices = stations->vertices[0]};
    *mesh = &stations->coarse;
    return BRIO_OK;
}

static brio_status position(void *self, brio_tape *tape, int64_t cell, const double local[3],
                            brio_tracked *position)
{
    (void)tape;
    const double *x = ((struct stations *)self)->x + cell;
    position[0] = brio_constant(x[0] + local[0] * (x[1] - x[0]));
    return BRIO_OK;
}

static bool recognises(const char *start, size_t size)
{
    return size >= 8 && memcmp(start, "stations", 8) == 0;
}

static const void *extension(const char *name)
{
    static const brio_mesh_format format = {sizeof format, "stations stn", recognises};
    return strcmp(name, BRIO_MESH_FORMAT) == 0 ? &format : NULL;
}

static const brio_option options[] = {{"file", BRIO_OPTION_FILE, NULL, "The positions"}, {0}};

static const brio_mesh functions = {.size = sizeof functions, .build = build, .position = position};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_MESH,
    .name = "stations",
    .summary = "Lines between the positions in a file",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = free,
    .extension = extension,
};

BRIO_PLUGIN(&component);
