/* Makes the regions and boundaries: one region for each block, then the `region` and `boundary` lines. */
#include "domain.h"

#include <string.h>

enum { WHOLE_BLOCK = BRIO_MAX_FACES };

/* For each block, bit f chooses face f, and bit WHOLE_BLOCK the block itself. */
typedef uint8_t choice;

/* Adds the cells of a block, or those at one of its faces. Only counts them if `cells` is NULL. */
static void add_cells(const struct block *block, int face, int64_t *cells, int *faces, int64_t *count)
{
    int from[3] = {0};
    int to[3] = {block->counts[0], block->counts[1], block->counts[2]};
    if (face != WHOLE_BLOCK) {
        from[face / 2] = face % 2 ? to[face / 2] - 1 : 0;
        to[face / 2] = from[face / 2] + 1;
    }
    for (int k = from[2]; k < to[2]; k++)
        for (int j = from[1]; j < to[1]; j++)
            for (int i = from[0]; i < to[0]; i++, ++*count) {
                if (cells)
                    cells[*count] = block->first_cell + i + block->counts[0] * (j + block->counts[1] * k);
                if (faces)
                    faces[*count] = face;
            }
}

static int64_t add_chosen(const struct domain *domain, const choice *chosen, int64_t *cells, int *faces)
{
    int64_t count = 0;
    for (int b = 0; b < domain->block_count; b++)
        for (int face = 0; chosen[b] >> face; face++)
            if (chosen[b] >> face & 1)
                add_cells(&domain->blocks[b], face, cells, faces, &count);
    return count;
}

static brio_status choose_blocks(struct domain *domain, const char *key, const char *list, choice *chosen)
{
    struct pieces names;
    if (split(domain, list, ' ', &names))
        return BRIO_FAILED;
    for (int i = 0; i < names.count; i++) {
        const int b = block_named(domain, key, names.items[i]);
        if (b < 0)
            return BRIO_FAILED;
        chosen[b] = 1U << WHOLE_BLOCK;
    }
    return BRIO_OK;
}

/* A face between two blocks is given from the side of the earlier one. */
static brio_status choose_face(struct domain *domain, const char *key, const char *corners, choice *chosen)
{
    const int number = entity_named(domain, key, corners, domain->shape->dim - 1);
    if (number < 0)
        return BRIO_FAILED;
    const struct entity *entity = &domain->entities[number];
    const struct vertex_set set = vertex_set(entity->corners, all_of(1 << entity->dim));
    chosen[entity->block] |= 1U << face_with(domain->shape, domain->blocks[entity->block].corners, &set);
    return BRIO_OK;
}

static brio_status add_part(struct domain *domain, brio_mesh_part *parts, const char *key, const char *text,
                            bool is_boundary, choice *chosen)
{
    const char *name = name_in_key(domain, key);
    struct pieces pieces;
    if (!name || split(domain, text, ',', &pieces))
        return BRIO_FAILED;
    for (int p = 0; p < domain->mesh.part_count; p++)
        if (strcmp(parts[p].name, name) == 0)
            return brio_fail(domain->context, key, "\"%s\" is already the name of a %s. Choose another", name,
                             p < domain->block_count ? "block" : "region");
    if (pieces.count == 0)
        return brio_fail(domain->context, key, "`%s` is empty. List its %s", key,
                         is_boundary ? "faces" : "blocks");

    memset(chosen, 0, domain->block_count * sizeof *chosen);
    for (int i = 0; i < pieces.count; i++)
        if ((is_boundary ? choose_face : choose_blocks)(domain, key, pieces.items[i], chosen))
            return BRIO_FAILED;
    const int64_t count = add_chosen(domain, chosen, NULL, NULL);
    int64_t *cells = take(domain, count, sizeof *cells);
    int *faces = is_boundary ? take(domain, count, sizeof *faces) : NULL;
    if (!cells || (is_boundary && !faces))
        return BRIO_FAILED;
    add_chosen(domain, chosen, cells, faces);
    parts[domain->mesh.part_count++] = (brio_mesh_part){name, count, cells, faces};
    return BRIO_OK;
}

brio_status name_parts(struct domain *domain)
{
    const int count = domain->block_count + member_count(domain, "region") + member_count(domain, "boundary");
    brio_mesh_part *parts = take(domain, count, sizeof *parts);
    choice *chosen = take(domain, domain->block_count, sizeof *chosen);
    if (!parts || !chosen)
        return BRIO_FAILED;
    domain->mesh.parts = parts;

    for (int b = 0; b < domain->block_count; b++)
        if (add_part(domain, parts, domain->blocks[b].key, domain->blocks[b].name, false, chosen))
            return BRIO_FAILED;
    const char *key;
    for (int i = 0; (key = brio_option_member(domain->context, "region", i)); i++)
        if (add_part(domain, parts, key, brio_option_text(domain->context, key), false, chosen))
            return BRIO_FAILED;
    for (int i = 0; (key = brio_option_member(domain->context, "boundary", i)); i++)
        if (add_part(domain, parts, key, brio_option_text(domain->context, key), true, chosen))
            return BRIO_FAILED;
    return BRIO_OK;
}
