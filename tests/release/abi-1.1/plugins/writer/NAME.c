/* A writer of plain tables: for each state and mesh, a file with one line for each node.
 *
 * Brio hands it the solution already sampled, so it knows nothing of elements. It keeps nothing from
 * one frame to the next, so that a restarted run writes the same files. */
#include <brio/writer.h>

static void write_heading(FILE *file, const brio_frame *frame, const brio_grid *grid)
{
    (void)fprintf(file, "# %s %s\n# x y z", frame->title, frame->caption);
    for (int a = 0; a < grid->array_count; a++)
        for (int c = 0; c < grid->arrays[a].components; c++)
            (void)fprintf(file, " %s[%d]", grid->arrays[a].name, c);
    (void)fputc('\n', file);
}

static void write_node(FILE *file, const brio_grid *grid, int64_t node)
{
    const double *position = &grid->positions[3 * node];
    (void)fprintf(file, "%.17g %.17g %.17g", position[0], position[1], position[2]);
    for (int a = 0; a < grid->array_count; a++) {
        const brio_array *array = &grid->arrays[a];
        for (int c = 0; c < array->components; c++)
            (void)fprintf(file, " %.17g", array->values[node * array->components + c]);
    }
    (void)fputc('\n', file);
}

/* This component has no `create`, so `self` is its context. */
static brio_status write_frame(void *self, const brio_frame *frame)
{
    for (int g = 0; g < frame->grid_count; g++) {
        char name[64];
        (void)snprintf(name, sizeof name, "nodes-%d-%04d.txt", g, frame->index);
        FILE *file = brio_open_output(self, name);
        if (!file)
            return BRIO_FAILED;

        write_heading(file, frame, frame->grids[g]);
        for (int64_t node = 0; node < frame->grids[g]->node_count; node++)
            write_node(file, frame->grids[g], node);

        /* This finds any write that failed, and then leaves an older file as it was. */
        if (brio_close_output(self, file) != BRIO_OK)
            return BRIO_FAILED;
    }
    return BRIO_OK;
}

static const brio_writer functions = {.size = sizeof functions, .write = write_frame};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_WRITER,
    .name = "@NAME@",
    .summary = "A table of the nodes' positions and values",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
