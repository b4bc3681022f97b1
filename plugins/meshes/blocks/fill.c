/* Fills the blocks with cells. A vertex is numbered by the entity that it lies inside, along that
 * entity's own axes, so all the blocks that share it give it one number. */
#include "domain.h"

static brio_status count_cells(struct domain *domain)
{
    double total = 0;
    for (int b = 0; b < domain->block_count; b++) {
        const int *counts = domain->blocks[b].counts;
        total += (double)counts[0] * counts[1] * counts[2];
    }
    if (total > BRIO_MAX_CELLS)
        return brio_fail(domain->context, NULL,
                         "the blocks would have %.3g cells. Give `cells` for at most %d", total,
                         BRIO_MAX_CELLS);
    for (struct block *block = domain->blocks; block < domain->blocks + domain->block_count; block++) {
        block->first_cell = domain->mesh.cell_count;
        block->cell_count = (int64_t)block->counts[0] * block->counts[1] * block->counts[2];
        domain->mesh.cell_count += block->cell_count;
    }
    return BRIO_OK;
}

/* Sets numbers aside for the entities that no earlier block has. */
static void reserve_vertices(struct domain *domain, const struct block *block)
{
    for (const struct site *site = block->sites; site < block->sites + domain->site_count; site++) {
        struct entity *entity = &domain->entities[site->entity];
        if (&domain->blocks[entity->block] != block)
            continue;
        int64_t inside = 1;
        for (int a = 0; a < entity->dim; a++)
            inside *= block->counts[site->axis[a]] - 1;
        entity->first_vertex = domain->mesh.vertex_count;
        domain->mesh.vertex_count += inside;
    }
}

static int64_t vertex_number(const struct domain *domain, const struct block *block, const int index[3])
{
    int home = 0;
    for (int k = 2; k >= 0; k--)
        home = 3 * home + (index[k] == 0 ? LOW : index[k] == block->counts[k] ? HIGH : ALONG);
    const struct site *site = &block->sites[home];
    const struct entity *entity = &domain->entities[site->entity];
    int64_t number = 0;
    for (int a = entity->dim - 1; a >= 0; a--) {
        const int count = block->counts[site->axis[a]];
        const int steps = site->reversed[a] ? count - index[site->axis[a]] : index[site->axis[a]];
        number = number * (count - 1) + steps - 1;
    }
    return entity->first_vertex + number;
}

brio_status fill_blocks(struct domain *domain)
{
    domain->mesh =
        (brio_coarse_mesh){.size = sizeof(brio_coarse_mesh), .shape = domain->shape, .dim = domain->dim};
    if (count_cells(domain))
        return BRIO_FAILED;
    int64_t *next = take(domain, domain->mesh.cell_count, domain->shape->vertex_count * sizeof *next);
    if (!next)
        return BRIO_FAILED;
    domain->mesh.cell_vertices = next;

    for (const struct block *block = domain->blocks; block < domain->blocks + domain->block_count; block++) {
        reserve_vertices(domain, block);
        for (int cell = 0; cell < block->cell_count; cell++)
            for (int v = 0; v < domain->shape->vertex_count; v++) {
                int index[3];
                for (int k = 0, rest = cell; k < 3; rest /= block->counts[k++])
                    index[k] = rest % block->counts[k] + (v >> k & 1);
                *next++ = vertex_number(domain, block, index);
            }
    }
    return BRIO_OK;
}
