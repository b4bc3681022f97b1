/* Tecplot's ASCII format as oomph-lib writes it: no file header, and one zone for each cell.
 *
 * A row has a node's coordinates and then the components of each field. The format has no mark for
 * a missing value, so a field is 0 where it does not live. */
#include "joined.h"
#include "lattice.h"
#include "names.h"

#include <math.h>

/* What the zones of a grid have in common. */
typedef struct {
    int nodes[MAX_CELL_NODES];            /* of a cell, with the first local coordinate running fastest */
    int rows[MAX_CELL_NODES];             /* the inverse of `nodes`, counted from 1 */
    int simplex_count;                    /* 0 in an ordered zone */
    int simplices[2 * MAX_CELL_NODES][4]; /* the rows of their vertices */
} zone;

/* The simplices that may start at a lattice point, as offsets "ijk", all positively oriented. The
 * tetrahedra are an upright one, the four quarters of an octahedron, and an inverted one. */
static const char *const triangles[] = {"000 100 010", "100 110 010", NULL};
static const char *const tetrahedra[] = {"000 100 010 001",
                                         "100 011 110 010",
                                         "100 011 010 001",
                                         "100 011 001 101",
                                         "100 011 101 110",
                                         "110 011 101 111",
                                         NULL};

/* Three tetrahedra over each of those triangles; and for a pyramid, the six round a diagonal of a cube. */
static const char *const in_prisms[] = {"000 100 010 001",
                                        "100 010 001 101",
                                        "010 001 101 011",
                                        "100 110 010 101",
                                        "110 010 101 111",
                                        "010 101 111 011",
                                        NULL};
static const char *const in_pyramids[] = {"001 111 101 110",
                                          "001 101 100 110",
                                          "001 011 111 110",
                                          "001 010 011 110",
                                          "001 100 000 110",
                                          "001 000 010 110",
                                          NULL};

/* NULL for a product of lines. */
static const char *const *simplices_in(const brio_shape *shape)
{
    if (is_simplex(shape))
        return shape->dim == 2 ? triangles : tetrahedra;
    return is_prism(shape) ? in_prisms : is_pyramid(shape) ? in_pyramids : NULL;
}

/* Adds the simplex if the cell has all its vertices. */
static void add_simplex(zone *layout, const brio_grid *grid, const int start[3], const char *offsets)
{
    for (int v = 0; v <= grid->shape->dim; v++) {
        const char *offset = offsets + 4 * v;
        const int node = lattice_node(grid, start[0] + offset[0] - '0', start[1] + offset[1] - '0',
                                      start[2] + offset[2] - '0');
        if (node < 0)
            return;
        layout->simplices[layout->simplex_count][v] = layout->rows[node];
    }
    layout->simplex_count++;
}

static zone lay_out_zone(const brio_grid *grid)
{
    zone layout = {0};
    const int side = grid->order + 1;
    int count = 0;
    for (int point = 0; point < side * side * side; point++) {
        const int node = lattice_node(grid, point % side, point / side % side, point / side / side);
        if (node >= 0) {
            layout.nodes[count++] = node;
            layout.rows[node] = count;
        }
    }
    for (int row = 0; row < count; row++)
        for (const char *const *offsets = simplices_in(grid->shape); offsets && *offsets; offsets++)
            add_simplex(&layout, grid, grid->lattice[layout.nodes[row]], *offsets);
    return layout;
}

static void put_zone_header(FILE *file, const brio_grid *grid, const zone *layout)
{
    if (layout->simplex_count > 0) {
        fprintf(file, "ZONE N=%d, E=%d, F=FEPOINT, ET=%s\n", grid->nodes_per_cell, layout->simplex_count,
                grid->shape->dim == 2 ? "TRIANGLE" : "TETRAHEDRON");
        return;
    }
    for (int k = 0; k < grid->shape->dim; k++)
        fprintf(file, "%s %c=%d", k == 0 ? "ZONE" : ",", 'I' + k, grid->order + 1);
    fputc('\n', file);
}

static void put_fields(FILE *file, int array_count, const brio_array *arrays, int64_t index)
{
    for (int a = 0; a < array_count; a++) {
        for (int c = 0; arrays[a].role && c < arrays[a].components; c++) {
            const double value = arrays[a].values[index * arrays[a].components + c];
            fprintf(file, " %.12g", isnan(value) ? 0 : value);
        }
    }
}

static void put_zone(FILE *file, const brio_grid *grid, const zone *layout, int64_t cell)
{
    put_zone_header(file, grid, layout);
    for (int row = 0; row < grid->nodes_per_cell; row++) {
        const int64_t node = grid->cell_nodes[cell * grid->nodes_per_cell + layout->nodes[row]];
        for (int k = 0; k < grid->dim; k++)
            fprintf(file, k == 0 ? "%.12g" : " %.12g", grid->positions[3 * node + k]);
        put_fields(file, grid->array_count, grid->arrays, node);
        put_fields(file, grid->cell_array_count, grid->cell_arrays, cell);
        fputc('\n', file);
    }
    for (int s = 0; s < layout->simplex_count; s++)
        for (int v = 0; v <= grid->shape->dim; v++)
            fprintf(file, "%d%c", layout->simplices[s][v], v < grid->shape->dim ? ' ' : '\n');
}

static brio_status write_grid(brio_context *context, const char *name, const brio_grid *grid)
{
    FILE *file = brio_open_output(context, name);
    if (!file)
        return BRIO_FAILED;
    for (int b = 0; b < joined_of(grid)->block_count; b++) {
        const brio_grid *block = joined_of(grid)->blocks[b];
        const zone layout = lay_out_zone(block);
        for (int64_t cell = 0; cell < block->cell_count; cell++)
            put_zone(file, block, &layout, cell);
    }
    return brio_close_output(context, file);
}

static brio_status write_meshes(void *self, const brio_frame *frame)
{
    brio_status status = BRIO_OK;
    for (int g = 0; g < frame->grid_count && status == BRIO_OK; g++)
        status = write_grid(self, solution_file_name(frame, g, frame->index, "dat").text, frame->grids[g]);
    return status;
}

static brio_status write_frame(void *self, const brio_frame *frame)
{
    return write_joined(self, "tecplot", frame, write_meshes, self);
}

static const brio_writer writer = {.size = sizeof writer, .write = write_frame, .takes_names = true};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_WRITER,
    .name = "tecplot",
    .summary = "solution-NNNN.dat for each frame, with one Tecplot zone a cell, as oomph-lib writes",
    .functions = &writer,
};

BRIO_PLUGIN(&component);
