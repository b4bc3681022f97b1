/* A domain made of blocks: what the files of the `blocks` plugin share.
 *
 * Points, edges, faces and the insides of blocks are all entities, each stored once and named by
 * the set of its corners. A block sees them as its 3^dim sites. In base 3, digit k of a site's
 * number says whether the site lies at the low end of axis k, at the high end, or along it. */
#ifndef BLOCKS_DOMAIN_H
#define BLOCKS_DOMAIN_H

#include "../common/cells.h"

#include <brio/mesh.h>

enum { LOW, HIGH, ALONG };
enum { MAX_SITES = 27 };

/* One that names nothing but pi cannot change, and is evaluated once. */
struct formula {
    const brio_function *function;
    bool literal;
    bool known;
    brio_tracked values[3];
};

struct point {
    const char *name;
    const char *key; /* of its `point` line; NULL if only a curve or a surface places it */
    struct formula place;
    double start[3]; /* in the initial state */
};

/* A point on a geometry object, as in back(2.6). */
struct anchor {
    int point;
    const char *object_name;
    const brio_function *object;
    struct formula xi;
};

/* A `curve` or `surface` line, or an edge or a corner of one. Corners are in a shape's order. */
struct patch {
    const char *key;
    int dim;
    struct anchor *anchors[4];
    double shift[4][3]; /* the multiples of 2 pi that are added to xi, to take the short arc */
};

struct entity {
    int dim;
    int64_t corners[8];
    int block;          /* the first that has it */
    struct patch patch; /* key is NULL unless it lies on a geometry object */
    int64_t first_vertex;
};

/* How an entity lies in a block: along which of the block's axes each of its own runs. */
struct site {
    int entity;
    uint8_t digits[3];
    uint8_t axis[3];
    bool reversed[3];
};

/* A site's share in a position, in units of its linear blending function. */
struct term {
    uint8_t site;
    int8_t multiple;
};

struct block {
    const char *key;
    const char *name;
    int64_t corners[8]; /* in a shape's order */
    struct site sites[MAX_SITES];
    struct term terms[MAX_SITES][MAX_SITES]; /* for a position inside each site; multiple 0 ends them */
    int counts[3];
    double rates[3]; /* cells grow as exp(rate s) along each axis */
    int64_t first_cell;
    int64_t cell_count;
};

struct domain {
    brio_context *context;
    struct pool pool;
    const brio_shape *shape;
    int dim; /* of the coordinates */
    int site_count;

    int point_count;
    struct point *points; /* point i is entity i */
    int block_count;
    struct block *blocks;
    int patch_count;
    struct patch *patches;
    struct table entity_numbers;
    struct entity *entities;

    brio_coarse_mesh mesh;
};

/* text.c. Whatever returns NULL, -1 or BRIO_FAILED has set the message. */
struct pieces {
    int count;
    char **items;
};
void *take(struct domain *domain, size_t count, size_t size);
int member_count(const struct domain *domain, const char *family);
brio_status split(struct domain *domain, const char *text, char separator, struct pieces *pieces);
brio_status split_call(struct domain *domain, const char *text, const char **name, const char **arguments);
const char *after_family(const char *key);
const char *name_in_key(struct domain *domain, const char *key);
int point_named(struct domain *domain, const char *key, const char *name);
int block_named(struct domain *domain, const char *key, const char *name);
int entity_named(struct domain *domain, const char *key, const char *corners, int dim);

/* read.c */
brio_status read_domain(struct domain *domain);

/* entities.c */
brio_status link_block(struct domain *domain, struct block *block);
bool site_holds(const struct site *whole, const struct site *part);

/* patches.c */
brio_status attach_patches(struct domain *domain, brio_tape *tape);

/* interpolate.c */
void collect_terms(const struct domain *domain, struct block *block);
brio_status evaluate(brio_tape *tape, struct formula *formula, brio_tracked values[3]);
brio_status patch_position(brio_tape *tape, const struct patch *patch, const double s[3],
                           brio_tracked position[3]);
brio_status block_position(struct domain *domain, brio_tape *tape, const struct block *block,
                           const double s[3], brio_tracked *position);

/* orient.c */
brio_status orient_blocks(struct domain *domain, brio_tape *tape);

/* divide.c */
brio_status divide_blocks(struct domain *domain);

/* fill.c */
brio_status fill_blocks(struct domain *domain);

/* parts.c */
brio_status name_parts(struct domain *domain);

#endif
