/* The entities of format 4, which say what physical groups the elements are in. */
#include "file.h"

#include <stdlib.h>

void see_partition(struct parser *parser, int32_t partition)
{
    parser->has_other_partition |= parser->partition != 0 && partition != parser->partition;
    parser->partition = partition;
}

/* An entity of a partition is a piece of a whole one, or else where partitions meet within it. */
static void read_parent(struct parser *parser, int dim, struct entity *entity)
{
    struct scanner *in = &parser->in;
    entity->is_skipped = scan_int(in) != dim;
    entity->number = scan_int(in);
    const int count = scan_count(in, 1, "partitions");
    for (int p = 0; p < count; p++) {
        const int32_t partition = scan_int(in);
        if (count == 1)
            see_partition(parser, partition);
    }
}

static void read_entity(struct parser *parser, struct entities *entities, int dim)
{
    struct scanner *in = &parser->in;
    struct entity entity = {.number = scan_int(in)};
    const int index = table_add(&entities->numbers, (int32_t[]){dim, entity.number});
    if (entities == &parser->partitioned)
        read_parent(parser, dim, &entity);
    else
        parser->listing->model_dim = dim;
    skip_reals(in, dim == 0 && parser->version == VERSION_4_1 ? 3 : 6);
    entity.group_count = scan_count(in, 1, "physical groups");
    entity.groups = listing_take_numbers(parser->listing, entity.group_count);
    for (int g = 0; g < entity.group_count && is_going(parser); g++)
        entity.groups[g] = abs(scan_int(in)); /* the sign is an orientation */
    for (int left = dim == 0 ? 0 : scan_count(in, 1, "bounding entities"); left > 0; left--)
        scan_int(in);
    entities->all[index] = entity;
}

static void read_partition_header(struct parser *parser)
{
    struct scanner *in = &parser->in;
    parser->claims_partitions = read_tag(parser) > 1;
    const int ghost_count = scan_count(in, 2, "ghost entities");
    for (int g = 0; g < ghost_count; g++) {
        scan_int(in);
        scan_int(in);
    }
}

void read_entities(struct parser *parser, bool partitioned)
{
    struct entities *entities = partitioned ? &parser->partitioned : &parser->whole;
    int counts[4];
    int64_t total = 0;
    start_data(parser);
    if (partitioned)
        read_partition_header(parser);
    for (int dim = 0; dim <= 3; dim++) {
        counts[dim] = scan_count(&parser->in, 5, "entities");
        total += counts[dim];
    }
    entities->all = listing_take(parser->listing, total, sizeof *entities->all);
    if (!table_init(&entities->numbers, &parser->listing->pool, 2, total))
        listing_fail_for_memory(parser->listing);
    for (int dim = 0; dim <= 3; dim++)
        for (int i = 0; i < counts[dim] && is_going(parser); i++)
            read_entity(parser, entities, dim);
}

const struct entity *find_entity(const struct parser *parser, int dim, int32_t number)
{
    const int piece = table_find(&parser->partitioned.numbers, (int32_t[]){dim, number});
    if (piece >= 0)
        return &parser->partitioned.all[piece];
    const int whole = table_find(&parser->whole.numbers, (int32_t[]){dim, number});
    return whole >= 0 ? &parser->whole.all[whole] : NULL;
}
