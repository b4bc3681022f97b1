/* Turns the elements of a Gmsh file into a coarse mesh. */
#ifndef GMSH_ASSEMBLE_H
#define GMSH_ASSEMBLE_H

#include "../common/cells.h"
#include "file.h"

#include <brio/mesh.h>

enum { MOST_NOTES = 256 };

struct gmsh_mesh {
    struct pool pool; /* owns everything here */
    brio_coarse_mesh coarse;
    const struct kind *kind;
    uint64_t *tags;         /* of each cell */
    double (*surpluses)[3]; /* of each node of each cell; see kinds.h */
    int loose_count;        /* elements of physical groups that are no cell's face */
    brio_mesh_note notes[MOST_NOTES];
    char message[MESSAGE_SIZE];
};

/* The mesh does not refer to the file. On failure it sets the message. Either way the caller frees
 * the mesh's pool. */
bool gmsh_assemble(const struct gmsh_file *file, struct gmsh_mesh *mesh);

/* A cell's own polynomial map. */
void gmsh_map(const struct gmsh_mesh *mesh, int64_t cell, const double local[3], double x[3]);

/* Where a cell's Jacobian is checked: just inside each vertex, so that it may be a straight angle. */
void probe_point(const brio_shape *shape, int vertex, double local[3]);

/* What assemble.c shares with groups.c, labels.c and marks.c. Cells here are in the order of the file. */
struct assembly {
    const struct gmsh_file *file;
    struct gmsh_mesh *mesh;
    struct pool scratch;
    int cell_count;
    int32_t *cell_of_element; /* for the elements of the mesh's own dimension */
    int32_t *element_of_cell;
    int64_t *vertices; /* as indices into the file's coordinates */
    bool *mirror;
    int32_t *rank;            /* a cell's place in the finished mesh */
    int32_t *vertex_plus_one; /* for each node of the file, its vertex in the finished mesh, plus 1; or 0 */
    struct joints joints;
};

/* Both set the message and return false. */
__attribute__((format(printf, 2, 3))) bool refuse(struct assembly *assembly, const char *format, ...);
bool refuse_for_memory(struct assembly *assembly);

/* Adds a note for a user who writes this name, if there is room for one more. */
__attribute__((format(printf, 3, 4))) void note(struct assembly *assembly, const char *name,
                                                const char *format, ...);

bool name_groups(struct assembly *assembly);

#endif
