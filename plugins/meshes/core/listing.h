/* A mesh as a file or a mesher lists it: nodes, elements of any dimension, named groups, and arrays.
 *
 * A reader fills one, and assemble() makes a coarse mesh of it. The elements of the highest dimension are the
 * cells. A group of cells is a region, a group of their faces is a boundary, and a group of their edges or
 * vertices is a mark.
 *
 * The first failure sets the message, and nothing is added after it. So a reader need only ask
 * listing_failed() before it relies on what it has added. */
#ifndef MESHES_LISTING_H
#define MESHES_LISTING_H

#include "../common/table.h"
#include "layouts.h"

enum { MESSAGE_SIZE = 500, WORD_SIZE = 128 };

/* Groups that have only a name are numbered from here down. */
enum { UNNUMBERED = -(1 << 30), NO_ENTITY = -1 };

/* An element may be listed again, as in another group. Its vertices identify it. */
struct element {
    uint64_t tag; /* what messages call it */
    const struct kind *kind;
    const int32_t *nodes;  /* indices into the coordinates, in the kind's order */
    const int32_t *groups; /* their numbers, which each dimension has apart */
    int group_count;
    int32_t entity;        /* stands for its group if no element of its dimension has one; or NO_ENTITY */
    int32_t row;           /* in the arrays that are on cells */
    bool is_only_if_outer; /* it is a face that counts only if it has one cell */
};

struct group_name {
    int32_t key[2]; /* dimension and number; the dimension of an unnumbered group is -1 */
    const char *text;
};

/* Nodes that stand for whatever they span: a boundary, a region, curves or points. */
struct node_set {
    const char *name;
    int count;
    const int32_t *nodes;
    int seam_dim; /* if positive, it is one side of a periodic pair, and only for cells of this dimension */
};

struct array {
    const char *name;
    bool is_on_cells;
    int components;
    double *values; /* [node or row][component] */
    const struct array *earlier;
};

/* What to do about each fault, in the words of the program that made the file. */
struct advice {
    const char *no_cells;
    const char *mixed_orders;
    const char *folded_curved_cell;
    const char *empty_group;
    const char *loose_point;
    const char *loose_group;
};

enum choice { UNSAID, NO, YES };

struct listing {
    struct pool pool;   /* for what is not needed after assembly */
    struct kinds kinds; /* its pool is the finished mesh's */

    /* What the user has asked for. */
    const char *path;
    const char *labels; /* the array that numbers the groups, or NULL */
    enum choice merges;
    enum choice joins_periodic;

    int node_count;
    double (*coordinates)[3];
    int element_count;
    struct element *elements;
    int name_count;
    struct group_name *names; /* in UTF-8; of two for one group, the later counts */
    int node_set_count;
    struct node_set *node_sets;
    const struct array *last_array;

    size_t size;         /* of the file, which bounds how many members its groups may have */
    int model_dim;       /* that the cells should have, if the file says */
    bool is_gmsh;        /* an element that repeats a vertex is then a fault */
    bool may_be_adapted; /* so hanging vertices are refused, where they would get a warning */
    bool has_seams;      /* the file says that the mesh is periodic */
    int seam_count;      /* pairs of node sets, called periodic-N and periodic-N-image from N = 1 */
    const struct advice *advice;
    char warning[MESSAGE_SIZE];
    char message[MESSAGE_SIZE];

    struct table named_groups; /* set by listing_index_names() */
    const char **group_names;
    int32_t *spare; /* room for the next numbers */
    int spare_count;
};

/* `lasting` must outlive the mesh that is made of the listing. */
void listing_init(struct listing *listing, struct pool *lasting);
void listing_free(struct listing *listing);

static inline bool listing_failed(const struct listing *listing)
{
    return listing->message[0] != '\0';
}

/* Both return false. A message has no full stop, and may start with its place: "line 3: ...". */
__attribute__((format(printf, 2, 3))) bool listing_fail(struct listing *listing, const char *format, ...);
bool listing_fail_for_memory(struct listing *listing);

/* Adds whole sentences to the warning. */
__attribute__((format(printf, 2, 3))) void listing_warn(struct listing *listing, const char *format, ...);

/* Zeroed memory from the listing's pool, or NULL after a failure. */
void *listing_take(struct listing *listing, size_t count, size_t size);
int32_t *listing_take_numbers(struct listing *listing, int count);

/* A copy in UTF-8 of a text that is in that or in Windows-1252, or NULL after a failure. */
const char *listing_decode(struct listing *listing, const char *text, size_t length);

/* Nodes and elements are numbered from 0 as they are added. */
void listing_add_node(struct listing *listing, const double x[3]);
void listing_add_element(struct listing *listing, const struct element *element);

/* Adds an element that is in no group. `listed` has the numbers of its nodes, in the layout's order. */
void listing_add_listed(struct listing *listing, uint64_t tag, const struct layout *layout,
                        const int32_t *listed);

/* Lists an element again in a group, or changes it if it has none. */
void listing_enrol(struct listing *listing, int element, int32_t group);

/* Adds a point, a line, a triangle or a quad to a group. Its vertices go round it, and may repeat. */
void listing_add_piece(struct listing *listing, int count, const int32_t *vertices, int32_t group);

/* The same for a side of an element: a word of its vertices, as in layouts.h. */
void listing_add_side(struct listing *listing, int element, const char *word, int32_t group);

/* The texts must last as long as the listing. The second returns the number of a new group. */
void listing_name_group(struct listing *listing, int dim, int32_t number, const char *name);
int32_t listing_add_group(struct listing *listing, const char *name);
void listing_add_node_set(struct listing *listing, struct node_set set);

/* Returns room for the values, which are NaN at first, or NULL. It hides an earlier array of its name. */
double *listing_add_array(struct listing *listing, const char *name, bool is_on_cells, int components,
                          size_t count);

/* Makes listing_group_name() work, which gives NULL for a group with no name. */
bool listing_index_names(struct listing *listing);
const char *listing_group_name(const struct listing *listing, int dim, int32_t number);

#endif
