/* Puts points, edges and faces on their geometry objects, and checks that all that is said of them
 * agrees in the initial state. */
#include "domain.h"

#include <string.h>

static const double pi = 3.14159265358979323846;

static void values_of(const brio_tracked tracked[3], double values[3])
{
    for (int k = 0; k < 3; k++)
        values[k] = tracked[k].value;
}

static brio_status patch_start(brio_tape *tape, const struct patch *patch, const double s[3], double start[3])
{
    brio_tracked position[3] = {{0}};
    const brio_status status = patch_position(tape, patch, s, position);
    values_of(position, start);
    return status;
}

/* Whether R(xi + 2 pi) = R(xi) for coordinate k of xi, all along the patch's diagonal. */
static bool closes(brio_tape *tape, const struct patch *patch, int k)
{
    struct patch turned = *patch;
    for (int c = 0; c < 4; c++)
        turned.shift[c][k] += 2 * pi;
    double first[3];
    double size = 0;
    double gap = 0;
    for (int i = 0; i < 5; i++) {
        const double s[3] = {0.07 + 0.21 * i, 0.11 + 0.17 * i};
        double here[3];
        double there[3];
        if (patch_start(tape, patch, s, here) || patch_start(tape, &turned, s, there))
            return false;
        if (i == 0)
            memcpy(first, here, sizeof first);
        size += distance_between(here, first);
        gap += distance_between(here, there);
    }
    return gap < 1e-8 * size;
}

static brio_status take_short_arcs(brio_tape *tape, struct patch *patch)
{
    brio_tracked xi[4][3];
    for (int c = 0; c < 1 << patch->dim; c++)
        if (evaluate(tape, &patch->anchors[c]->xi, xi[c]))
            return BRIO_FAILED;
    for (int k = 0; k < patch->anchors[0]->object->argument_count; k++) {
        double shift[4] = {0};
        bool far = false;
        for (int c = 1; c < 1 << patch->dim; c++) {
            const int neighbour = c & (c - 1);
            const double apart = xi[c][k].value - xi[neighbour][k].value - shift[neighbour];
            if (fabs(apart) > pi * (1 + 1e-12)) {
                shift[c] = -2 * pi * round(apart / (2 * pi));
                far = true;
            }
        }
        if (far && closes(tape, patch, k))
            for (int c = 0; c < 4; c++)
                patch->shift[c][k] = shift[c];
    }
    return BRIO_OK;
}

/* The part of a patch that is this entity, in the entity's order. False if it is no part. */
static bool restrict_patch(const struct patch *patch, const struct entity *entity, struct patch *part)
{
    int from[4] = {0};
    *part = (struct patch){.key = patch->key, .dim = entity->dim};
    if (entity->dim > patch->dim)
        return false;
    for (int c = 0; c < 1 << entity->dim; c++) {
        while (patch->anchors[from[c]]->point != entity->corners[c])
            if (++from[c] == 1 << patch->dim)
                return false;
        part->anchors[c] = patch->anchors[from[c]];
        memcpy(part->shift[c], patch->shift[from[c]], sizeof part->shift[c]);
    }
    return entity->dim < 2 || (from[0] ^ from[3]) == 3;
}

/* Two places for one point must agree to a millionth of the size of the block. */
static double tolerance_in(const struct domain *domain, const struct block *block)
{
    double size = 0;
    for (int v = 1; v < domain->shape->vertex_count; v++)
        size = fmax(size, distance_between(domain->points[block->corners[0]].start,
                                           domain->points[block->corners[v]].start));
    return 1e-6 * size;
}

static const char *written(char text[static 100], const double x[3], int dim)
{
    int length = 0;
    for (int k = 0; k < dim; k++)
        length += snprintf(text + length, 100 - length, "%s%.9g", k ? ", " : "(", x[k]);
    snprintf(text + length, 100 - length, ")");
    return text;
}

static brio_status check_agreement(struct domain *domain, brio_tape *tape, const struct entity *entity,
                                   const struct patch *part)
{
    const struct point *point = &domain->points[entity->corners[0]];
    const bool has_line = entity->dim == 0 && point->key;
    for (int i = 1; i <= 3; i++) {
        const double s[3] = {0.27 * i, 0.31 * i};
        double here[3];
        double there[3];
        memcpy(there, point->start, sizeof there);
        if (patch_start(tape, part, s, here) || (!has_line && patch_start(tape, &entity->patch, s, there)))
            return BRIO_FAILED;
        if (distance_between(here, there) <= tolerance_in(domain, &domain->blocks[entity->block]))
            continue;
        char texts[2][100];
        return brio_fail(domain->context, part->key,
                         "`%s` puts %s%s%s%s at %s, but `%s` puts it at %s. Make them agree, or remove one",
                         part->key, entity->dim ? "a point between " : "point ", point->name,
                         entity->dim ? " and " : "",
                         entity->dim ? domain->points[entity->corners[(1 << entity->dim) - 1]].name : "",
                         written(texts[0], here, domain->dim), has_line ? point->key : entity->patch.key,
                         written(texts[1], there, domain->dim));
    }
    return BRIO_OK;
}

/* The first patch to reach an entity places it. */
static brio_status attach(struct domain *domain, brio_tape *tape, const struct patch *patch)
{
    const int number = entity_named(domain, patch->key, after_family(patch->key), patch->dim);
    if (number < 0)
        return BRIO_FAILED;
    struct patch part;
    if (!restrict_patch(patch, &domain->entities[number], &part))
        return brio_fail(domain->context, patch->key, "list the corners of a surface in order round it");

    const struct block *block = &domain->blocks[domain->entities[number].block];
    for (int s = 0; s < domain->site_count; s++) {
        struct entity *entity = &domain->entities[block->sites[s].entity];
        if (!restrict_patch(patch, entity, &part))
            continue;
        if (!entity->patch.key)
            entity->patch = part;
        if (check_agreement(domain, tape, entity, &part))
            return BRIO_FAILED;
    }
    return BRIO_OK;
}

/* Where a point starts, by its own line or else by the first patch that has it. */
static brio_status find_start(struct domain *domain, brio_tape *tape, int number)
{
    struct point *point = &domain->points[number];
    struct patch part = {.key = point->key};
    for (int p = 0; !point->key && !restrict_patch(&domain->patches[p], &domain->entities[number], &part);)
        p++;
    brio_tracked position[3] = {{0}};
    if (point->key ? evaluate(tape, &point->place, position)
                   : patch_position(tape, &part, (const double[3]){0}, position))
        return BRIO_FAILED;
    values_of(position, point->start);
    char text[100];
    if (!isfinite(point->start[0] + point->start[1] + point->start[2]))
        return brio_fail(domain->context, part.key, "point %s is at %s. Give it finite coordinates",
                         point->name, written(text, point->start, domain->dim));
    return BRIO_OK;
}

brio_status attach_patches(struct domain *domain, brio_tape *tape)
{
    for (int p = 0; p < domain->point_count; p++)
        if (find_start(domain, tape, p))
            return BRIO_FAILED;
    for (int p = 0; p < domain->patch_count; p++)
        if (take_short_arcs(tape, &domain->patches[p]) || attach(domain, tape, &domain->patches[p]))
            return BRIO_FAILED;
    return BRIO_OK;
}
