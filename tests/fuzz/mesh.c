/* The libFuzzer entry point for a reader of meshes: any bytes give a sound mesh or a message. It is compiled
 * with PARSE as the name of the reader's function. */
#define _POSIX_C_SOURCE 200809L

#include "../../plugins/meshes/core/assemble.h"

#include <stdlib.h>
#include <string.h>

#ifndef PARSE
#define PARSE gmsh_parse
#endif

void PARSE(struct listing *listing, const char *data, size_t size);

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void check_cell(const struct cell_mesh *mesh, int64_t cell)
{
    const brio_shape *shape = mesh->cells[cell].kind->shape;
    require(shape->dim == mesh->coarse.shape->dim);
    for (int v = 0; v < shape->vertex_count; v++) {
        const int64_t vertex = mesh->cells[cell].vertices[v];
        double x[3];
        cell_map(mesh, cell, shape->vertices[v], x);
        require(vertex >= 0 && vertex < mesh->coarse.vertex_count && isfinite(x[0] + x[1] + x[2]));
    }
    for (const struct array *array = mesh->last_array; array; array = array->earlier) {
        double values[3];
        require(cell_values(mesh, array->name, cell, (const double[3]){0.1}, 3, values) > 0);
    }
}

static void check_mesh(const struct cell_mesh *mesh)
{
    const brio_coarse_mesh *coarse = &mesh->coarse;
    require(coarse->cell_count > 0 && coarse->dim >= coarse->shape->dim && coarse->dim <= 3);
    for (int64_t cell = 0; cell < coarse->cell_count; cell++)
        check_cell(mesh, cell);
    for (const brio_mesh_part *part = coarse->parts; part < coarse->parts + coarse->part_count; part++) {
        require(part->name[0] != '\0' && part->count > 0);
        for (int64_t i = 0; i < part->count; i++) {
            require(part->cells[i] >= 0 && part->cells[i] < coarse->cell_count);
            const int face_count = mesh->cells[part->cells[i]].kind->shape->face_count;
            require(!part->faces || (part->faces[i] >= 0 && part->faces[i] < face_count));
        }
    }
}

/* The listing has no path, so that no other file is read. The length chooses the options. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1, 1);
    require(text != NULL);
    struct cell_mesh mesh = {0};
    struct listing listing;
    listing_init(&listing, &mesh.pool);
    listing.size = size;
    listing.merges = size % 3 == 0 ? YES : UNSAID;
    listing.joins_periodic = size % 2 == 0 ? YES : UNSAID;
    PARSE(&listing, memcpy(text, data, size), size);
    free(text);
    const bool loaded = !listing_failed(&listing) && assemble(&listing, &mesh);
    require(loaded != listing_failed(&listing));
    listing_free(&listing);
    if (loaded)
        check_mesh(&mesh);
    pool_free(&mesh.pool);
    return 0;
}
