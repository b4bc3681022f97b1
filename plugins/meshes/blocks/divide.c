/* Reads `cells` and `grading`, and spreads them from block to block.
 *
 * Opposite edges of a block are divided alike, so the edges fall into bundles that cross the whole
 * domain. The bundles are the sets of a union-find forest that also keeps the edges' directions. */
#include "../common/sizes.h"
#include "domain.h"

#include <string.h>

struct strand {
    int parent;    /* itself at the root, which speaks for the bundle */
    bool reversed; /* against its parent */
    int size;
    bool one_way; /* the bundle does not come back to itself reversed */
    int count;
    const char *count_key;
    const struct block *defaulted_by;
    double growth; /* the logarithm of the grading, in the root's direction */
    const char *grading_key;
};

/* Flips *reversed if the edge runs against the root. */
static struct strand *bundle_of(struct strand *strands, int edge, bool *reversed)
{
    for (; strands[edge].parent != edge; edge = strands[edge].parent)
        *reversed = *reversed != strands[edge].reversed;
    return &strands[edge];
}

/* The bundle that runs along axis k of a block. Flips *reversed if it runs against the axis. */
static struct strand *bundle_along(struct strand *strands, const struct block *block, int k, bool *reversed)
{
    const struct site *site = &block->sites[k == 0 ? ALONG : k == 1 ? 3 * ALONG : 9 * ALONG];
    *reversed = *reversed != site->reversed[0];
    return bundle_of(strands, site->entity, reversed);
}

static void bundle_edges(const struct domain *domain, struct strand *strands, const struct block *block)
{
    for (const struct site *site = block->sites; site < block->sites + domain->site_count; site++) {
        if (domain->entities[site->entity].dim != 1)
            continue;
        bool reversed = site->reversed[0];
        struct strand *a = bundle_of(strands, site->entity, &reversed);
        struct strand *b = bundle_along(strands, block, site->axis[0], &reversed);
        if (a == b) {
            a->one_way = a->one_way && !reversed;
            continue;
        }
        struct strand *root = a->size > b->size ? a : b;
        struct strand *child = root == a ? b : a;
        child->parent = root->parent;
        child->reversed = reversed;
        root->size += child->size;
        root->one_way = root->one_way && child->one_way;
    }
}

/* One count for each of `dim` directions, or one for them all. */
static brio_status read_counts(struct domain *domain, const char *key, int dim, int counts[3])
{
    double numbers[3] = {0};
    const int given = brio_option_numbers(domain->context, key, 3, numbers);
    if (given != 1 && given != dim)
        return brio_fail(domain->context, key, "`%s` has %d numbers. Give one%s", key, given,
                         dim == 1 ? "" : ", or one for each direction");
    if (given == 1 && dim > 1)
        warn_of_product(domain->context, key, dim);
    for (int k = 0; k < dim; k++) {
        counts[k] = (int)numbers[given == 1 ? 0 : k];
        if (counts[k] < 1)
            return brio_fail(domain->context, key, "`%s` asks for %d cells. Give at least 1", key, counts[k]);
    }
    return BRIO_OK;
}

static brio_status set_count(struct domain *domain, const char *key, struct strand *bundle, int count)
{
    if (bundle->count && bundle->count != count) {
        const struct entity *edge = &domain->entities[bundle->parent];
        return brio_fail(
            domain->context, key,
            "`%s` puts %d cells along %s %s and the edges parallel to it, but `%s` puts %d. Make "
            "them agree, or remove one",
            key, count, domain->points[edge->corners[0]].name, domain->points[edge->corners[1]].name,
            bundle->count_key, bundle->count);
    }
    bundle->count = count;
    bundle->count_key = key;
    return BRIO_OK;
}

/* `cells body = 3, 10` or `cells A B = 3` */
static brio_status read_cells(struct domain *domain, struct strand *strands, const char *key)
{
    const char *name = after_family(key);
    int counts[3] = {0};
    bool reversed = false;
    if (strchr(name, ' ')) {
        const int edge = entity_named(domain, key, name, 1);
        if (edge < 0 || read_counts(domain, key, 1, counts))
            return BRIO_FAILED;
        return set_count(domain, key, bundle_of(strands, edge, &reversed), counts[0]);
    }
    const int b = block_named(domain, key, name);
    if (b < 0 || read_counts(domain, key, domain->shape->dim, counts))
        return BRIO_FAILED;
    for (int k = 0; k < domain->shape->dim; k++)
        if (set_count(domain, key, bundle_along(strands, &domain->blocks[b], k, &reversed), counts[k]))
            return BRIO_FAILED;
    return BRIO_OK;
}

static brio_status read_grading(struct domain *domain, struct strand *strands, const char *key)
{
    const int edge = entity_named(domain, key, after_family(key), 1);
    struct pieces ends;
    if (edge < 0 || split(domain, after_family(key), ' ', &ends))
        return BRIO_FAILED;
    const double ratio = brio_option_number(domain->context, key);
    if (!(ratio >= 1e-6 && ratio <= 1e6))
        return brio_fail(domain->context, key,
                         "a grading is the last cell's length over the first's: from 1e-6 to 1e6, not %g",
                         ratio);

    bool reversed = point_named(domain, key, ends.items[0]) != domain->entities[edge].corners[0];
    struct strand *bundle = bundle_of(strands, edge, &reversed);
    const double growth = reversed ? -log(ratio) : log(ratio);
    if (!bundle->one_way && growth != 0)
        return brio_fail(domain->context, key,
                         "the edges parallel to %s lead back to it reversed, so it cannot be graded. Remove "
                         "this line",
                         after_family(key));
    if (bundle->grading_key && fabs(bundle->growth - growth) > 1e-9)
        return brio_fail(domain->context, key,
                         "`%s` and `%s` grade parallel edges differently. One of them is enough", key,
                         bundle->grading_key);
    bundle->growth = growth;
    bundle->grading_key = key;
    return BRIO_OK;
}

static brio_status divide_block(struct domain *domain, struct strand *strands, const int defaults[3],
                                struct block *block)
{
    for (int k = 0; k < 3; k++)
        block->counts[k] = 1;
    for (int k = 0; k < domain->shape->dim; k++) {
        bool reversed = false;
        struct strand *bundle = bundle_along(strands, block, k, &reversed);
        if (!bundle->count) {
            bundle->count = defaults[k];
            bundle->defaulted_by = block;
        }
        if (bundle->defaulted_by && bundle->count != defaults[k])
            return brio_fail(domain->context, "cells",
                             "`cells` gives parallel edges %d cells in block %s but %d in block %s. Write "
                             "`cells %s = ...` instead: it spreads to the neighbours",
                             bundle->count, bundle->defaulted_by->name, defaults[k], block->name,
                             bundle->defaulted_by->name);
        /* The first and the last of n cells are (n - 1)/n apart. A single cell is graded from end to end. */
        const int n = bundle->count;
        block->counts[k] = n;
        block->rates[k] = (reversed ? -bundle->growth : bundle->growth) * (n > 1 ? n / (n - 1.0) : 1);
    }
    return BRIO_OK;
}

brio_status divide_blocks(struct domain *domain)
{
    struct strand *strands = take(domain, domain->entity_numbers.count, sizeof *strands);
    int defaults[3] = {0};
    if (!strands || read_counts(domain, "cells", domain->shape->dim, defaults))
        return BRIO_FAILED;
    for (int e = 0; e < domain->entity_numbers.count; e++)
        strands[e] = (struct strand){.parent = e, .size = 1, .one_way = true};
    for (int b = 0; b < domain->block_count; b++)
        bundle_edges(domain, strands, &domain->blocks[b]);

    const char *key;
    for (int i = 0; (key = brio_option_member(domain->context, "cells", i)); i++)
        if (read_cells(domain, strands, key))
            return BRIO_FAILED;
    for (int i = 0; (key = brio_option_member(domain->context, "grading", i)); i++)
        if (read_grading(domain, strands, key))
            return BRIO_FAILED;
    for (int b = 0; b < domain->block_count; b++)
        if (divide_block(domain, strands, defaults, &domain->blocks[b]))
            return BRIO_FAILED;
    return BRIO_OK;
}
