/* Reads Gmsh's formats 1, 2.2, 4.0 and 4.1. */
#ifndef GMSH_FILE_H
#define GMSH_FILE_H

#include "../core/reader.h"
#include "../core/scan.h"

void gmsh_parse(struct listing *listing, const char *data, size_t size);

/* script.c: if the file is a .geo script, has Gmsh mesh it. */
brio_status gmsh_mesh_script(brio_context *context, struct pool *pool, struct contents *contents);

/* The rest is what the parts of the parser share. */
enum version { VERSION_UNKNOWN, VERSION_1, VERSION_2, VERSION_4_0, VERSION_4_1 };

enum { TYPE_COUNT = 141 };

/* A piece of the model in format 4. */
struct entity {
    int32_t number;  /* for a piece of a partition, that of the whole */
    bool is_skipped; /* it is only where partitions meet */
    int group_count;
    int32_t *groups;
};

struct entities {
    struct table numbers; /* by dimension and number */
    struct entity *all;
};

struct parser {
    struct scanner in;
    struct listing *listing;
    enum version version;
    bool binary;
    bool has_nodes;
    bool has_elements;
    struct table node_tags;
    struct entities whole;
    struct entities partitioned;
    int32_t partition; /* the last that was seen, or 0 */
    bool has_other_partition;
    bool claims_partitions;
    const struct layout *layouts[TYPE_COUNT];
};

static inline bool is_going(const struct parser *parser)
{
    return !listing_failed(parser->listing) && !parser->in.failed;
}

/* Numbers are binary, if the file's are, from the next line on. */
void start_data(struct parser *parser);

/* The tag of a node or an element. */
uint64_t read_tag(struct parser *parser);

/* The listing's number for the node with a tag, or -1. */
int32_t find_node(const struct parser *parser, uint64_t tag);

void skip_reals(struct scanner *in, int count);

/* types.c: reads the number of a type of element. NULL after a failure. */
const struct layout *read_type(struct parser *parser);

/* entities.c */
void read_entities(struct parser *parser, bool partitioned);
const struct entity *find_entity(const struct parser *parser, int dim, int32_t number);
void see_partition(struct parser *parser, int32_t partition);

/* elements.c */
void read_nodes(struct parser *parser, bool parametric);
void read_elements(struct parser *parser);

/* extras.c. Each returns whether it has read up to the end of the section. */
bool read_periodic(struct parser *parser);
bool read_node_data(struct parser *parser);

#endif
