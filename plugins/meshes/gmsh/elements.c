/* The nodes and the elements of a Gmsh file. */
#include "file.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

uint64_t read_tag(struct parser *parser)
{
    return parser->in.binary && parser->version == VERSION_4_0 ? scan_bytes(&parser->in, 4)
                                                               : scan_size(&parser->in);
}

int32_t find_node(const struct parser *parser, uint64_t tag)
{
    return table_find(&parser->node_tags, (int32_t[]){(int32_t)tag, (int32_t)(tag >> 32)});
}

static void read_node_tag(struct parser *parser)
{
    const uint64_t tag = read_tag(parser);
    const int known = parser->node_tags.count;
    if (table_add(&parser->node_tags, (int32_t[]){(int32_t)tag, (int32_t)(tag >> 32)}) < known)
        scan_fail(&parser->in, "node %" PRIu64 " is listed twice. Save the mesh again", tag);
}

static void read_coordinates(struct parser *parser)
{
    double x[3];
    for (int k = 0; k < 3; k++) {
        x[k] = scan_real(&parser->in);
        if (!(fabs(x[k]) < 1e100))
            scan_fail(&parser->in, "a node has the coordinate %g. Mesh the model again", x[k]);
    }
    listing_add_node(parser->listing, x);
}

static int start_nodes(struct parser *parser)
{
    const int count = scan_count(&parser->in, 4, "nodes");
    if (!table_init(&parser->node_tags, &parser->listing->pool, 2, count))
        listing_fail_for_memory(parser->listing);
    return count;
}

static void read_nodes_2(struct parser *parser, bool parametric)
{
    struct scanner *in = &parser->in;
    const int count = start_nodes(parser);
    start_data(parser);
    for (int n = 0; n < count && is_going(parser); n++) {
        read_node_tag(parser);
        read_coordinates(parser);
        if (parametric) {
            const int dim = scan_int(in);
            scan_int(in);
            skip_reals(in, dim <= 2 ? dim : 0);
        }
    }
}

/* The length of a block of nodes or elements, of which the section's header has promised `left` more. */
static int block_length(struct scanner *in, int left, const char *things)
{
    const int count = scan_count(in, 2, things);
    if (count > left)
        scan_fail(in, "there are more %s than the section's header says. Save the mesh again", things);
    return in->failed ? 0 : count;
}

/* Format 4.1 gives the least and the greatest tag. */
static void skip_range(struct parser *parser)
{
    for (int i = 0; i < 2 && parser->version == VERSION_4_1; i++)
        scan_size(&parser->in);
}

/* Reads the dimension and the number of a block's entity, which format 4.0 has the other way round. */
static void read_owner(struct parser *parser, int32_t *dim, int32_t *number)
{
    const int32_t first = scan_int(&parser->in);
    const int32_t second = scan_int(&parser->in);
    *dim = parser->version == VERSION_4_1 ? first : second;
    *number = parser->version == VERSION_4_1 ? second : first;
}

static void read_nodes_4(struct parser *parser)
{
    struct scanner *in = &parser->in;
    const bool tags_come_first = parser->version == VERSION_4_1;
    start_data(parser);
    const int block_count = scan_count(in, 4, "blocks of nodes");
    const int total = start_nodes(parser);
    skip_range(parser);
    for (int b = 0; b < block_count && is_going(parser); b++) {
        int32_t dim;
        int32_t number;
        read_owner(parser, &dim, &number);
        const bool parametric = scan_int(in) != 0;
        const int count = block_length(in, total - parser->listing->node_count, "nodes");
        for (int n = 0; n < count && tags_come_first && is_going(parser); n++)
            read_node_tag(parser);
        for (int n = 0; n < count && is_going(parser); n++) {
            if (!tags_come_first)
                read_node_tag(parser);
            read_coordinates(parser);
            skip_reals(in, parametric && dim <= 3 ? dim : 0);
        }
    }
}

void read_nodes(struct parser *parser, bool parametric)
{
    parser->has_nodes = true;
    if (parser->version >= VERSION_4_0)
        read_nodes_4(parser);
    else
        read_nodes_2(parser, parametric);
}

/* Reads the nodes of an element, and adds it to the listing. */
static void finish_element(struct parser *parser, const struct layout *layout, struct element element)
{
    int32_t *nodes = is_going(parser) ? listing_take_numbers(parser->listing, layout->count) : NULL;
    if (!nodes)
        return;
    for (int n = 0; n < layout->count; n++) {
        const uint64_t tag = read_tag(parser);
        nodes[layout->nodes[n]] = find_node(parser, tag);
        if (nodes[layout->nodes[n]] < 0)
            scan_fail(&parser->in,
                      "element %" PRIu64 " has node %" PRIu64 ", which $Nodes lacks. Save the mesh again",
                      element.tag, tag);
    }
    element.kind = layout->kind;
    element.nodes = nodes;
    listing_add_element(parser->listing, &element);
}

/* The labels are a physical group or 0, an elementary entity, the number of partitions, and those. */
static void read_labels(struct parser *parser, int label_count, struct element *element)
{
    int32_t labels[4] = {0};
    for (int i = 0; i < label_count && is_going(parser); i++) {
        const int32_t label = scan_int(&parser->in);
        if (i < 4)
            labels[i] = abs(label);
    }
    int32_t *group = listing_take_numbers(parser->listing, 1);
    if (group)
        *group = labels[0];
    element->groups = group;
    element->group_count = labels[0] != 0;
    element->entity = labels[1];
    if (labels[2] > 0 && labels[3] > 0)
        see_partition(parser, labels[3]);
    parser->claims_partitions |= labels[2] > 0 && labels[3] > 1;
}

/* In binary the type and the number of labels head a run of elements; as text each has its own. Format 1 has
 * two labels, and then the number of nodes. */
static void read_elements_2(struct parser *parser)
{
    struct scanner *in = &parser->in;
    const struct listing *listing = parser->listing;
    const int total = scan_count(in, 4, "elements");
    start_data(parser);
    while (listing->element_count < total && is_going(parser)) {
        struct element element = {.tag = parser->binary ? 0 : scan_size(in)};
        const struct layout *layout = read_type(parser);
        const int run = parser->binary ? block_length(in, total - listing->element_count, "elements") : 1;
        const int label_count = parser->version == VERSION_1 ? 3 : scan_int(in);
        for (int e = 0; e < run && is_going(parser); e++) {
            if (parser->binary)
                element.tag = scan_size(in);
            read_labels(parser, label_count, &element);
            finish_element(parser, layout, element);
        }
    }
}

static void read_elements_4(struct parser *parser)
{
    struct scanner *in = &parser->in;
    start_data(parser);
    const int block_count = scan_count(in, 4, "blocks of elements");
    int left = scan_count(in, 2, "elements");
    skip_range(parser);
    for (int b = 0; b < block_count && is_going(parser); b++) {
        int32_t dim;
        struct element element = {0};
        read_owner(parser, &dim, &element.entity);
        const struct layout *layout = read_type(parser);
        const struct entity *entity = find_entity(parser, dim, element.entity);
        if (entity)
            element = (struct element){
                .groups = entity->groups, .group_count = entity->group_count, .entity = entity->number};
        const int count = block_length(in, left, "elements");
        const int before = parser->listing->element_count;
        for (int e = 0; e < count && is_going(parser); e++) {
            element.tag = read_tag(parser);
            finish_element(parser, layout, element);
        }
        if (entity && entity->is_skipped)
            parser->listing->element_count = before;
        left -= count;
    }
}

void read_elements(struct parser *parser)
{
    parser->has_elements = true;
    if (parser->version >= VERSION_4_0)
        read_elements_4(parser);
    else
        read_elements_2(parser);
}
