/* The contents of a Gmsh file, whichever format it was saved in. */
#ifndef GMSH_FILE_H
#define GMSH_FILE_H

#include "../common/table.h"
#include "kinds.h"
#include "scan.h"

struct element {
    uint64_t tag;
    const struct kind *kind;
    const int32_t *nodes;  /* indices into the file's coordinates */
    const int32_t *groups; /* the numbers of its physical groups */
    int group_count;
    int32_t entity; /* the number of its elementary entity */
};

struct gmsh_file {
    struct pool pool; /* owns everything here */
    size_t size;
    int node_count;
    double (*coordinates)[3];
    int element_count;
    struct element *elements;
    struct table named_groups; /* by dimension and number */
    const char **names;        /* in UTF-8 */
    int model_dim;             /* of the highest elementary entity, if the file lists them */
    char message[MESSAGE_SIZE];
};

/* Reads `size` bytes, which need no terminator and are not kept. On failure it sets the message.
 * Either way the caller frees the pool. */
bool gmsh_read(const char *data, size_t size, struct gmsh_file *file);

#endif
