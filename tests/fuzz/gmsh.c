/* The libFuzzer entry point for the Gmsh reader: any bytes give a sound mesh or a message. */
#include "../../plugins/meshes/gmsh/assemble.h"

#include <stdlib.h>

static void require(bool condition)
{
    if (!condition)
        abort();
}

static void check_mesh(const struct gmsh_mesh *mesh)
{
    const brio_coarse_mesh *coarse = &mesh->coarse;
    const brio_shape *shape = coarse->shape;
    require(coarse->cell_count > 0 && coarse->dim >= shape->dim && coarse->dim <= 3);
    for (int64_t cell = 0; cell < coarse->cell_count; cell++)
        for (int v = 0; v < shape->vertex_count; v++) {
            const int64_t vertex = coarse->cell_vertices[cell * shape->vertex_count + v];
            double x[3];
            gmsh_map(mesh, cell, shape->vertices[v], x);
            require(vertex >= 0 && vertex < coarse->vertex_count && isfinite(x[0] + x[1] + x[2]));
        }
    for (const brio_mesh_part *part = coarse->parts; part < coarse->parts + coarse->part_count; part++) {
        require(part->name[0] != '\0' && part->count > 0);
        for (int64_t i = 0; i < part->count; i++) {
            require(part->cells[i] >= 0 && part->cells[i] < coarse->cell_count);
            require(!part->faces || (part->faces[i] >= 0 && part->faces[i] < shape->face_count));
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct gmsh_file file;
    struct gmsh_mesh mesh = {0};
    const bool loaded = gmsh_read((const char *)data, size, &file) && gmsh_assemble(&file, &mesh);
    pool_free(&file.pool);
    if (loaded)
        check_mesh(&mesh);
    else
        require(file.message[0] != '\0' || mesh.message[0] != '\0');
    pool_free(&mesh.pool);
    return 0;
}
