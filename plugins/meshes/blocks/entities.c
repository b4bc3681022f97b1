/* Finds the entity at each site of a block, and how it lies there. */
#include "domain.h"

bool site_holds(const struct site *whole, const struct site *part)
{
    for (int k = 0; k < 3; k++)
        if (whole->digits[k] != ALONG && whole->digits[k] != part->digits[k])
            return false;
    return true;
}

/* The block's corners that belong to a site, one bit each. */
static unsigned site_mask(const struct site *site, int dim)
{
    unsigned mask = 0;
    for (int v = 0; v < 1 << dim; v++)
        if (site_holds(site, &(struct site){.digits = {v & 1, v >> 1 & 1, v >> 2}}))
            mask |= 1U << v;
    return mask;
}

/* A new entity takes its own axes from the first block that has it. */
static int entity_at(struct domain *domain, const struct block *block, const struct site *site)
{
    const unsigned mask = site_mask(site, domain->shape->dim);
    const int number = table_add(&domain->entity_numbers, vertex_set(block->corners, mask).key);
    struct entity *entity = &domain->entities[number];
    const bool is_new = entity->dim == 0 && (number >= domain->point_count || entity->block < 0);
    if (is_new) {
        entity->block = (int)(block - domain->blocks);
        for (int k = 0; k < 3; k++)
            entity->dim += site->digits[k] == ALONG;
        for (int v = 0, count = 0; v < domain->shape->vertex_count; v++)
            if (mask >> v & 1)
                entity->corners[count++] = block->corners[v];
    }
    return number;
}

static int corner_at(const struct block *block, int64_t point)
{
    int corner = 0;
    while (block->corners[corner] != point)
        corner++;
    return corner;
}

/* Fails if an edge of the entity is a diagonal in this block. */
static bool align(const struct entity *entity, const struct block *block, struct site *site)
{
    const int origin = corner_at(block, entity->corners[0]);
    for (int a = 0; a < entity->dim; a++) {
        const int step = origin ^ corner_at(block, entity->corners[1 << a]);
        if (step & (step - 1))
            return false;
        site->axis[a] = step / 2;
        site->reversed[a] = origin & step;
    }
    return true;
}

brio_status link_block(struct domain *domain, struct block *block)
{
    for (int s = 0; s < domain->site_count; s++) {
        struct site *site = &block->sites[s];
        *site = (struct site){.digits = {s % 3, s / 3 % 3, s / 9}};
        site->entity = entity_at(domain, block, site);
        const struct entity *entity = &domain->entities[site->entity];
        const struct block *first = &domain->blocks[entity->block];
        if (entity->dim == domain->shape->dim && first != block)
            return brio_fail(domain->context, block->key,
                             "blocks %s and %s have the same corners. Remove one, or split it at new points",
                             first->name, block->name);
        if (!align(entity, block, site))
            return brio_fail(domain->context, block->key,
                             "blocks %s and %s join the four corners of a face in different orders. List the "
                             "corners round one face, then those opposite in the same order",
                             first->name, block->name);
    }
    return BRIO_OK;
}
