/* VTK's XML files: a .vtu for each mesh of each frame, and a .pvd that lists them.
 *
 * The data are compressed and then put in base 64, so that each file is well-formed XML. */
#include "collection.h"
#include "joined.h"
#include "lattice.h"
#include "names.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* One of VTK's cells: its number, and the lattice point "ijk" of each node, in VTK's order. */
typedef struct {
    uint8_t type;
    const char *points;
} vtk_cell;

/* [dim - 1][order - 1]. Order 3 takes Lagrange cells. The cubic brick has its upright edges as in
 * files of version 1.0, the last that meshio reads; a newer VTK reorders them as it loads. */
static const vtk_cell cubes[3][MAX_ORDER] = {
    {{3, "000 100"}, {21, "000 200 100"}, {68, "000 300 100 200"}},
    {{9, "000 100 110 010"},
     {28, "000 200 220 020 100 210 120 010 110"},
     {70, "000 300 330 030 100 200 310 320 130 230 010 020 110 210 120 220"}},
    {{12, "000 100 110 010 001 101 111 011"},
     {29, "000 200 220 020 002 202 222 022 "
          "100 210 120 010 102 212 122 012 001 201 221 021 "
          "011 211 101 121 110 112 111"},
     {72, "000 300 330 030 003 303 333 033 "
          "100 200 310 320 130 230 010 020 103 203 313 323 133 233 013 023 "
          "001 002 301 302 031 032 331 332 "
          "011 021 012 022 311 321 312 322 101 201 102 202 131 231 132 232 "
          "110 210 120 220 113 213 123 223 "
          "111 211 121 221 112 212 122 222"}},
};

/* [dim - 2][order - 1] */
static const vtk_cell simplices[2][MAX_ORDER] = {
    {{5, "000 100 010"}, {22, "000 200 020 100 110 010"}, {69, "000 300 030 100 200 210 120 020 010 110"}},
    {{10, "000 100 010 001"},
     {24, "000 200 020 002 100 110 010 001 101 011"},
     {71, "000 300 030 003 100 200 210 120 020 010 001 002 201 102 021 012 101 111 011 110"}},
};

/* [order - 1]. The linear prism has its base the other way round. VTK has no pyramid with a node in its base,
 * and none of third order. */
static const vtk_cell prisms[MAX_ORDER] = {
    {13, "000 010 100 001 011 101"},
    {32, "000 200 020 002 202 022 100 110 010 102 112 012 001 201 021 101 111 011"},
    {73, "000 300 030 003 303 033 100 200 210 120 020 010 103 203 213 123 023 013 001 002 301 302 031 032 "
         "110 113 101 201 102 202 211 121 212 122 021 011 022 012 111 112"},
};
static const vtk_cell pyramids[MAX_ORDER] = {
    {14, "000 100 110 010 001"},
    {27, "000 200 220 020 002 100 210 120 010 001 101 111 011"},
    {14, "000 300 330 030 003"},
};

/* A file being written. */
typedef struct {
    FILE *file;
    bool out_of_memory;
} document;

static void *allocate(document *out, size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory)
        out->out_of_memory = true;
    return memory;
}

static void put_base64(FILE *file, const unsigned char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    char text[4096];
    size_t length = 0;
    for (size_t at = 0; at < size; at += 3) {
        const size_t left = size - at;
        const uint32_t group =
            bytes[at] << 16 | (left > 1 ? bytes[at + 1] << 8 : 0) | (left > 2 ? bytes[at + 2] : 0);
        text[length++] = digits[group >> 18];
        text[length++] = digits[group >> 12 & 63];
        text[length++] = left > 1 ? digits[group >> 6 & 63] : '=';
        text[length++] = left > 2 ? digits[group & 63] : '=';
        if (length == sizeof text || left <= 3) {
            fwrite(text, 1, length, file);
            length = 0;
        }
    }
}

/* zlib is slowest where it gains least, on the digits of a field. So a large block is only stored,
 * unless a trial on its middle saves a quarter. */
static int choose_level(const unsigned char *bytes, size_t size)
{
    enum { TRIAL = 1 << 13 };
    unsigned char packed[3 * TRIAL / 4];
    uLongf room = sizeof packed;
    const bool gains =
        size < 4 * TRIAL || compress2(packed, &room, bytes + size / 2, TRIAL, Z_BEST_SPEED) == Z_OK;
    return gains ? Z_BEST_SPEED : Z_NO_COMPRESSION;
}

/* The header gives the number of blocks, the size of a full one and of the last, and then the
 * compressed size of each. */
static void put_compressed(document *out, const unsigned char *bytes, size_t size)
{
    const size_t block = (size_t)1 << 18;
    const size_t count = (size + block - 1) / block;
    uint64_t *header = allocate(out, 3 + count, sizeof *header);
    unsigned char *packed = allocate(out, compressBound(size) + count * compressBound(0), 1);
    size_t packed_size = 0;
    for (size_t b = 0; b < count && !out->out_of_memory; b++) {
        const unsigned char *start = bytes + b * block;
        const size_t length = b + 1 < count ? block : size - b * block;
        uLongf room = compressBound(length);
        if (compress2(packed + packed_size, &room, start, length, choose_level(start, length)) != Z_OK)
            out->out_of_memory = true;
        header[3 + b] = room;
        packed_size += room;
    }
    if (!out->out_of_memory) {
        header[0] = count;
        header[1] = block;
        header[2] = size % block;
        put_base64(out->file, (const unsigned char *)header, (3 + count) * sizeof *header);
        put_base64(out->file, packed, packed_size);
    }
    free(header);
    free(packed);
}

static void put_data(document *out, const char *name, const char *type, int components, const void *data,
                     size_t size)
{
    fprintf(out->file, "<DataArray type=\"%s\" Name=\"", type);
    put_xml_text(out->file, name);
    if (components > 1)
        fprintf(out->file, "\" NumberOfComponents=\"%d", components);
    fputs("\" format=\"binary\">", out->file);
    put_compressed(out, data, size);
    fputs("</DataArray>\n", out->file);
}

/* VTK takes only three components for a vector. */
static void put_plane_vectors(document *out, const brio_array *array, size_t count)
{
    double(*padded)[3] = allocate(out, count, sizeof *padded);
    if (!padded)
        return;
    for (size_t i = 0; i < count; i++)
        memcpy(padded[i], array->values + 2 * i, 2 * sizeof(double));
    put_data(out, array->name, "Float64", 3, padded, count * sizeof *padded);
    free(padded);
}

static void put_arrays(document *out, const char *tag, int array_count, const brio_array *arrays,
                       size_t count)
{
    fprintf(out->file, "<%s>\n", tag);
    for (int a = 0; a < array_count; a++) {
        const brio_array *array = &arrays[a];
        if (array->components == 2)
            put_plane_vectors(out, array, count);
        else
            put_data(out, array->name, "Float64", array->components, array->values,
                     count * array->components * sizeof(double));
    }
    fprintf(out->file, "</%s>\n", tag);
}

/* Writes numbers below `bound` in half the bytes if they fit, which spoils the array. */
static void put_integers(document *out, const char *name, int64_t *numbers, size_t count, int64_t bound)
{
    const bool fit = bound <= INT32_MAX;
    for (size_t i = 0; fit && i < count; i++)
        memcpy((char *)numbers + i * sizeof(int32_t), &(int32_t){(int32_t)numbers[i]}, sizeof(int32_t));
    put_data(out, name, fit ? "Int32" : "Int64", 1, numbers,
             count * (fit ? sizeof(int32_t) : sizeof(int64_t)));
}

static vtk_cell cell_of(const brio_grid *block)
{
    const brio_shape *shape = block->shape;
    if (is_prism(shape))
        return prisms[block->order - 1];
    if (is_pyramid(shape))
        return pyramids[block->order - 1];
    return (is_simplex(shape) ? simplices[shape->dim - 2] : cubes[shape->dim - 1])[block->order - 1];
}

static size_t width_of(vtk_cell kind)
{
    return (strlen(kind.points) + 1) / 4;
}

/* Returns the place after the last. */
static int64_t *connect_cells(const brio_grid *block, int64_t *numbers)
{
    const vtk_cell kind = cell_of(block);
    const size_t width = width_of(kind);
    int ours[MAX_CELL_NODES];
    for (size_t n = 0; n < width; n++) {
        const char *point = kind.points + 4 * n;
        ours[n] = lattice_node(block, point[0] - '0', point[1] - '0', point[2] - '0');
    }
    for (int64_t cell = 0; cell < block->cell_count; cell++)
        for (size_t n = 0; n < width; n++)
            *numbers++ = block->cell_nodes[cell * block->nodes_per_cell + ours[n]];
    return numbers;
}

static void put_cells(document *out, const brio_grid *grid)
{
    const brio_grid *const *blocks = joined_of(grid)->blocks;
    const int block_count = joined_of(grid)->block_count;
    size_t length = 0;
    for (int b = 0; b < block_count; b++)
        length += blocks[b]->cell_count * width_of(cell_of(blocks[b]));
    int64_t *numbers = allocate(out, length, sizeof *numbers);
    if (!numbers)
        return;

    int64_t *next = numbers;
    for (int b = 0; b < block_count; b++)
        next = connect_cells(blocks[b], next);
    put_integers(out, "connectivity", numbers, length, grid->node_count);

    next = numbers;
    for (int64_t b = 0, end = 0; b < block_count; b++) {
        const int64_t width = (int64_t)width_of(cell_of(blocks[b]));
        for (int64_t cell = 0; cell < blocks[b]->cell_count; cell++)
            *next++ = end += width;
    }
    put_integers(out, "offsets", numbers, grid->cell_count, (int64_t)length + 1);

    for (int64_t b = 0, first = 0; b < block_count; first += blocks[b++]->cell_count)
        memset((char *)numbers + first, cell_of(blocks[b]).type, blocks[b]->cell_count);
    put_data(out, "types", "UInt8", 1, numbers, grid->cell_count);
    free(numbers);
}

static brio_status write_grid(brio_context *context, const char *name, const brio_grid *grid)
{
    document out = {.file = brio_open_output(context, name)};
    if (!out.file)
        return BRIO_FAILED;
    fprintf(out.file,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\""
            " compressor=\"vtkZLibDataCompressor\">\n"
            "<UnstructuredGrid>\n"
            "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n"
            "<Points>\n",
            __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian", grid->node_count,
            grid->cell_count);
    put_data(&out, "Points", "Float64", 3, grid->positions, grid->node_count * sizeof(double[3]));
    fputs("</Points>\n<Cells>\n", out.file);
    put_cells(&out, grid);
    fputs("</Cells>\n", out.file);
    put_arrays(&out, "PointData", grid->array_count, grid->arrays, grid->node_count);
    put_arrays(&out, "CellData", grid->cell_array_count, grid->cell_arrays, grid->cell_count);
    fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", out.file);

    if (out.out_of_memory)
        brio_fail(context, NULL, "Memory ran out while writing %s. Use a coarser mesh.", name);
    return brio_close_output(context, out.file);
}

static brio_status write_meshes(void *self, const brio_frame *frame)
{
    collection *list = self;
    brio_status status = BRIO_OK;
    for (int g = 0; g < frame->grid_count && status == BRIO_OK; g++)
        status = write_grid(list->context, solution_file_name(frame, g, frame->index, "vtu").text,
                            frame->grids[g]);
    return status == BRIO_OK ? collection_add(list, frame) : status;
}

static brio_status write_frame(void *self, const brio_frame *frame)
{
    return write_joined(((collection *)self)->context, "vtu", frame, write_meshes, self);
}

static const brio_writer writer = {.size = sizeof writer, .write = write_frame, .takes_names = true};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_WRITER,
    .name = "vtu",
    .summary = "solution.pvd and a compressed .vtu for each frame, for ParaView, VisIt and meshio",
    .functions = &writer,
    .create = collection_create,
    .destroy = collection_destroy,
};

BRIO_PLUGIN(&component);
