/* A mesh of blocks with curved edges and faces, described in the problem file. */
#include "domain.h"

#include <brio/mesher.h>

#include <stdlib.h>
#include <string.h>

static brio_status create(brio_context *context, void **self)
{
    struct domain *domain = calloc(1, sizeof *domain);
    if (!domain)
        return brio_fail(context, NULL, "there is not enough memory for a mesh");
    *self = domain;
    domain->context = context;
    return read_domain(domain);
}

static void destroy(void *self)
{
    struct domain *domain = self;
    pool_free(&domain->pool);
    free(domain);
}

static brio_status build(void *self, brio_tape *tape, const brio_coarse_mesh **mesh)
{
    struct domain *domain = self;
    if (attach_patches(domain, tape) || orient_blocks(domain, tape) || divide_blocks(domain) ||
        fill_blocks(domain) || name_parts(domain))
        return BRIO_FAILED;
    *mesh = &domain->mesh;
    return BRIO_OK;
}

static const struct block *block_of(const struct domain *domain, int64_t cell)
{
    int low = 0;
    for (int high = domain->block_count; high - low > 1;) {
        const int middle = (low + high) / 2;
        if (domain->blocks[middle].first_cell <= cell)
            low = middle;
        else
            high = middle;
    }
    return &domain->blocks[low];
}

static brio_status position(void *self, brio_tape *tape, int64_t cell, const double local[3],
                            brio_tracked *position)
{
    struct domain *domain = self;
    const struct block *block = block_of(domain, cell);
    int rest = (int)(cell - block->first_cell);
    double s[3] = {0};
    for (int k = 0; k < domain->shape->dim; rest /= block->counts[k++]) {
        s[k] = (rest % block->counts[k] + local[k]) / block->counts[k];
        if (block->rates[k] != 0)
            s[k] = expm1(block->rates[k] * s[k]) / expm1(block->rates[k]);
    }
    return block_position(domain, tape, block, s, position);
}

static const brio_option options[] = {
    {"point *", BRIO_OPTION_FORMULA, "", "point A = 0, 0: a corner; it may move with time and the unknowns"},
    {"block *", BRIO_OPTION_TEXT, "", "block body = A B C D: 2, 4 or 8 corners, in order round the block"},
    {"curve *", BRIO_OPTION_TEXT, "", "curve B C = wall(0), wall(1): an edge on a geometry object"},
    {"surface *", BRIO_OPTION_TEXT, "", "surface A B C D = wall(0, 0), ...: a face on a geometry object"},
    {"cells", BRIO_OPTION_INTEGERS, "1", "Cells along each direction of a block, where nothing else is said"},
    {"cells *", BRIO_OPTION_INTEGERS, "", "cells body = 3, 10 or cells A B = 3: spreads to the neighbours"},
    {"grading *", BRIO_OPTION_NUMBER, "", "grading A B = 4: last cell over first, on all parallel edges"},
    {"boundary *", BRIO_OPTION_TEXT, "", "boundary wall = B C, C E: faces, by their corners"},
    {"region *", BRIO_OPTION_TEXT, "", "region fluid = body fin: blocks; each block is a region too"},
    {0},
};

static bool is_block(void *self, const char *region)
{
    const struct domain *domain = self;
    for (int b = 0; b < domain->block_count; b++)
        if (strcmp(domain->blocks[b].name, region) == 0)
            return true;
    return false;
}

static const void *extension(const char *name)
{
    static const brio_mesh_scaffold scaffold = {sizeof scaffold, is_block};
    return strcmp(name, BRIO_MESH_SCAFFOLD) == 0 ? &scaffold : NULL;
}

static const brio_mesh functions = {.size = sizeof(brio_mesh), .build = build, .position = position};

static const brio_component blocks = {
    .size = sizeof(brio_component),
    .kind = BRIO_KIND_MESH,
    .name = "blocks",
    .summary = "Blocks whose edges and faces may lie on geometry objects",
    .options = options,
    .functions = &functions,
    .create = create,
    .destroy = destroy,
    .extension = extension,
};

BRIO_PLUGIN(&blocks);
