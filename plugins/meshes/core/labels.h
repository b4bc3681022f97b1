/* The names by which a problem file can call the groups of a listing. */
#ifndef MESHES_LABELS_H
#define MESHES_LABELS_H

#include "assemble.h"

enum role { BOUNDARY, REGION, NO_ROLE };

/* A group, or an entity if there is no group of its role. */
struct group {
    enum role role;
    int32_t number;
    const char *name; /* NULL if the file gives it none */
    size_t first_member;
    size_t member_count;
};

struct label {
    const char *text; /* in the mesh's pool */
    const struct group *group;
};

/* Each group has one main label: its name, or else its number. Its aliases take only texts that no main
 * label has. Labels of the same text stand together, and their groups make one part of the mesh.
 *
 *     all:  | main labels, sorted | aliases, sorted |
 *           0                     main_count        count */
struct labels {
    struct label *all;
    int main_count;
    int count;
};

/* Also gives the mesh its marks, and a note for each name that could be mistaken. */
bool label_groups(struct assembly *assembly, const struct group *groups, int count, struct labels *labels);

/* Whether the text means a region or a boundary. */
bool is_taken(const struct labels *labels, const char *text);

/* NULL if memory is short. */
const char *joined(struct pool *pool, const char *prefix, const char *rest);

/* marks.c: gives the mesh its marks, sorted by name, under the words that the labels leave free. */
bool mark_groups(struct assembly *assembly, const struct labels *labels);
bool is_mark(const brio_coarse_mesh *coarse, const char *text);

#endif
