/* Has the png writer draw a mesh with its names.
 *
 * The frame has an array on the cells for each part, with the role "region" or "boundary". Its value is 1 in
 * a cell of a region, and for a boundary it has a bit for each of the cell's faces. */
#include "cli/survey.h"

#include <stdio.h>
#include <string.h>

enum { MOST_DRAWN = 31, MOST_NODES = 64 };

/* The cells of one shape, each with nodes of its own. */
typedef struct {
    brio_grid grid;
    int lattice[MOST_NODES][3];
    brio_array arrays[MOST_DRAWN];
} Block;

typedef struct {
    BrioTape *tape;
    const BrioMesh *mesh;
    GArray *parts;
    GArray *positions;
    GPtrArray *owned;
    int *places; /* of each cell in its block */
} Drawing;

static void *own(const Drawing *drawing, size_t count, size_t size)
{
    void *memory = g_malloc0_n(count + 1, size);
    g_ptr_array_add(drawing->owned, memory);
    return memory;
}

static void lay_out_lattice(const BrioCell *cell, Block *block)
{
    const int side = block->grid.order + 1;
    for (int point = 0; point < (int)lround(pow(side, cell->shape.dim)); point++) {
        const int steps[3] = {point % side, point / side % side, point / side / side};
        double local[3];
        for (int k = 0; k < 3; k++)
            local[k] = (double)steps[k] / block->grid.order;
        if (brio_cell_height(cell, local) < 1e-9)
            memcpy(block->lattice[block->grid.nodes_per_cell++], steps, sizeof steps);
    }
    block->grid.lattice = (const int(*)[3])block->lattice;
}

static void add_cells(const Drawing *drawing, int shape, Block *block)
{
    const BrioCoarse *coarse = drawing->mesh->coarse;
    brio_grid *grid = &block->grid;
    int64_t *nodes = own(drawing, coarse->cell_count, grid->nodes_per_cell * sizeof *nodes);
    int64_t *cells = own(drawing, coarse->cell_count, grid->shape->face_count * sizeof *cells);
    int *faces = own(drawing, coarse->cell_count, grid->shape->face_count * sizeof *faces);
    grid->cell_nodes = nodes;
    grid->surface_cells = cells;
    grid->surface_faces = faces;
    for (int cell = 0; cell < coarse->cell_count; cell++) {
        if (coarse->cell_shapes[cell] != shape)
            continue;
        for (int n = 0; n < grid->nodes_per_cell; n++) {
            double local[3];
            double x[3];
            for (int k = 0; k < 3; k++)
                local[k] = (double)block->lattice[n][k] / grid->order;
            place_in_cell(drawing->tape, drawing->mesh, cell, local, x);
            *nodes++ = drawing->positions->len / 3;
            g_array_append_vals(drawing->positions, x, 3);
        }
        for (int face = 0; face < grid->shape->face_count; face++)
            if (brio_coarse_neighbour(coarse, cell, face) < 0) {
                cells[grid->surface_count] = grid->cell_count;
                faces[grid->surface_count++] = face;
            }
        drawing->places[cell] = (int)grid->cell_count++;
    }
}

static void add_parts(const Drawing *drawing, int shape, Block *block)
{
    const BrioCoarse *coarse = drawing->mesh->coarse;
    block->grid.cell_arrays = block->arrays;
    BRIO_FOR_EACH_ELEMENT (const Part, part, drawing->parts) {
        double *values = own(drawing, block->grid.cell_count, sizeof *values);
        const int stride = part->of_faces ? coarse->most_faces : 1;
        BRIO_FOR_EACH_ELEMENT (const int, member, part->members) {
            const int cell = *member / stride;
            if (coarse->cell_shapes[cell] == shape)
                values[drawing->places[cell]] = (int)values[drawing->places[cell]] | 1 << *member % stride;
        }
        block->arrays[block->grid.cell_array_count++] =
            (brio_array){part->names->str, part->of_faces ? "boundary" : "region", 1, values};
    }
}

/* The largest first, so that smaller ones are drawn over them. */
static int compare_parts(gconstpointer first, gconstpointer second)
{
    const Part *a = first;
    const Part *b = second;
    return a->of_faces != b->of_faces ? a->of_faces - b->of_faces
                                      : (int)b->members->len - (int)a->members->len;
}

/* The whole outside is drawn only if nothing else is named. If there are too many, regions go first. */
static GArray *choose_parts(const BrioCoarse *coarse)
{
    static const GArray no_members;
    GArray *parts = list_parts(coarse);
    g_array_sort(parts, compare_parts);
    for (guint p = 0; p < parts->len && parts->len > 1; p++)
        if (g_array_index(parts, Part, p).is_outside)
            g_array_remove_index(parts, p);
    if (parts->len == 0) /* the writer needs one */
        g_array_append_vals(parts, &(Part){.names = g_string_new("no names"), .members = &no_members}, 1);
    if (parts->len > MOST_DRAWN)
        printf("  the picture leaves out %u of the regions and boundaries\n", parts->len - MOST_DRAWN);
    while (parts->len > MOST_DRAWN)
        g_array_remove_index(parts, g_array_index(parts, Part, 0).of_faces ? parts->len - 1 : 0);
    return parts;
}

static bool write_frame(BrioModel *model, const char *path, brio_frame *frame, GError **error)
{
    const BrioComponent *png = brio_registry_find(model->host.registry, BRIO_KIND_WRITER, "png");
    if (!png)
        return brio_refuse(error, "--picture",
                           "it needs the plugin png. Install that, or add it to \"load\" in [plugins].");
    g_autoptr(BrioInstance) writer = brio_instance_new(&model->host, png, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *name = g_path_get_basename(path);
    name[strlen(name) - strlen(".png")] = '\0';
    frame->name = name;
    char *usual_folder = model->host.context->output_folder;
    model->host.context->output_folder = folder;
    const bool is_written =
        brio_instance_start(writer, error) &&
        brio_instance_check(writer, ((const brio_writer *)writer->functions)->write(writer->self, frame),
                            BRIO_ERROR_OUTPUT, error);
    model->host.context->output_folder = usual_folder;
    return is_written;
}

bool draw_mesh(BrioDiscrete *discrete, BrioTape *tape, const BrioMesh *mesh, const char *path, GError **error)
{
    const BrioCoarse *coarse = mesh->coarse;
    g_autoptr(GArray) parts = choose_parts(coarse);
    g_autoptr(GArray) positions = g_array_new(FALSE, FALSE, sizeof(double));
    g_autoptr(GPtrArray) owned = g_ptr_array_new_with_free_func(g_free);
    g_autofree int *places = g_new0(int, coarse->cell_count);
    g_autofree Block *blocks = g_new0(Block, coarse->shape_count);
    const Drawing drawing = {tape, mesh, parts, positions, owned, places};
    const brio_grid *grids[BRIO_MAX_SHAPES];
    for (int s = 0; s < coarse->shape_count; s++) {
        blocks[s].grid = (brio_grid){.size = sizeof(brio_grid),
                                     .name = discrete->model->meshes->len > 1 ? mesh->section->name : "",
                                     .shape = &coarse->shapes[s].shape,
                                     .dim = MAX(mesh->dim, 2),
                                     .order = coarse->cell_count < 10000 ? 3 : 1,
                                     .first = s > 0 ? &blocks->grid : NULL};
        lay_out_lattice(&coarse->shapes[s], &blocks[s]);
        add_cells(&drawing, s, &blocks[s]);
        add_parts(&drawing, s, &blocks[s]);
        grids[s] = &blocks[s].grid;
    }
    for (int s = 0; s < coarse->shape_count; s++) {
        blocks[s].grid.node_count = positions->len / 3;
        blocks[s].grid.positions = (const double *)positions->data;
    }
    g_autofree char *title = brio_document_name(discrete->model->document->path);
    brio_frame frame = {.size = sizeof frame,
                        .title = title,
                        .caption = "",
                        .last = true,
                        .grid_count = coarse->shape_count,
                        .grids = grids};
    return brio_tape_check(tape, error) && write_frame(discrete->model, path, &frame, error);
}
