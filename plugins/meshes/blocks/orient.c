/* Makes every block right-handed, and refuses blocks that are unsound or do not fit together. */
#include "domain.h"

#include <string.h>

enum { SAMPLES = 7 };

/* The outer ones stop short of the border, so that a corner may be a straight angle. */
static const double samples[SAMPLES] = {0.002, 0.17, 0.34, 0.51, 0.67, 0.84, 0.998};

static brio_status find_tangents(struct domain *domain, brio_tape *tape, const struct block *block,
                                 const double s[3], double tangents[3][3])
{
    memset(tangents, 0, sizeof(double[3][3]));
    for (int k = 0; k < domain->shape->dim; k++)
        for (int side = -1; side <= 1; side += 2) {
            double beside[3] = {s[0], s[1], s[2]};
            beside[k] += side * samples[0] / 2;
            brio_tracked position[3];
            if (block_position(domain, tape, block, beside, position))
                return BRIO_FAILED;
            for (int i = 0; i < domain->dim; i++)
                tangents[k][i] += side * position[i].value / samples[0];
        }
    return BRIO_OK;
}

static brio_status judge_block(struct domain *domain, brio_tape *tape, const struct block *block,
                               bool *mirror)
{
    const int dim = domain->shape->dim;
    const int count = (int)pow(SAMPLES, dim);
    double tangents[SAMPLES * SAMPLES * SAMPLES][3][3];
    for (int p = 0; p < count; p++) {
        double s[3] = {0};
        for (int k = 0, rest = p; k < dim; k++, rest /= SAMPLES) {
            const bool going_back = rest / SAMPLES % 2;
            s[k] = samples[going_back ? SAMPLES - 1 - rest % SAMPLES : rest % SAMPLES];
        }
        if (find_tangents(domain, tape, block, s, tangents[p]))
            return BRIO_FAILED;
    }
    const enum handedness verdict = handedness(dim, domain->dim, count, tangents);
    if (verdict == TWISTED)
        return brio_fail(domain->context, block->key,
                         "block %s is twisted. List its corners in order round it%s; split it if a corner "
                         "points inward or a curve cuts across it",
                         block->name, dim == 3 ? " (one face, then the opposite one in the same order)" : "");
    if (verdict == DEGENERATE)
        return brio_fail(domain->context, block->key,
                         "block %s is degenerate: somewhere it is flat, or its position is not a number. "
                         "Check its corners and curves",
                         block->name);
    *mirror = verdict == LEFT_HANDED;
    return BRIO_OK;
}

/* Whether x lies on the straight line from a to b, and is neither end. */
static bool lies_between(const double x[3], const double a[3], const double b[3])
{
    const double length = distance_between(a, b);
    const double fraction = distance_between(a, x) / length;
    if (fraction < 1e-6 || fraction > 1 - 1e-6)
        return false;
    double on_line[3];
    for (int k = 0; k < 3; k++)
        on_line[k] = a[k] + fraction * (b[k] - a[k]);
    return distance_between(x, on_line) < 1e-10 * length;
}

/* A corner in the middle of another block's edge would leave a slit that nobody meant. */
static brio_status check_edge(struct domain *domain, const struct entity *edge)
{
    const struct block *block = &domain->blocks[edge->block];
    const struct point *from = &domain->points[edge->corners[0]];
    const struct point *to = &domain->points[edge->corners[1]];
    double longest = 0;
    for (int v = 0; v < domain->shape->vertex_count; v++)
        longest = fmax(longest, distance_between(from->start, domain->points[block->corners[v]].start));
    if (distance_between(from->start, to->start) <= 1e-12 * longest)
        return brio_fail(domain->context, block->key,
                         "block %s is degenerate: its corners %s and %s are at the same place. Move one, or "
                         "split the block",
                         block->name, from->name, to->name);
    for (int p = 0; p < domain->point_count && !edge->patch.key; p++) {
        const int other = domain->entities[p].block;
        if (other >= 0 && other != edge->block &&
            lies_between(domain->points[p].start, from->start, to->start))
            return brio_fail(domain->context, block->key,
                             "corner %s of block %s lies inside the edge %s %s of block %s. Blocks must meet "
                             "in whole edges: split %s there",
                             domain->points[p].name, domain->blocks[other].name, from->name, to->name,
                             block->name, block->name);
    }
    return BRIO_OK;
}

static brio_status check_joints(struct domain *domain, bool *mirror)
{
    const int corner_count = domain->shape->vertex_count;
    int64_t *corners = take(domain, domain->block_count, corner_count * sizeof *corners);
    if (!corners)
        return BRIO_FAILED;
    for (int b = 0; b < domain->block_count; b++)
        memcpy(&corners[b * corner_count], domain->blocks[b].corners, corner_count * sizeof *corners);

    const bool embedded = domain->shape->dim < domain->dim;
    struct joints joints = {.shape = domain->shape, .cell_count = domain->block_count, .vertices = corners};
    const enum joint_fault fault = join_cells(&joints, &domain->pool, embedded, mirror);
    const struct block *first = &domain->blocks[joints.culprits[0]];
    const struct block *second = &domain->blocks[joints.culprits[1]];
    const struct block *third = &domain->blocks[joints.culprits[2]];
    if (fault == THREE_AT_A_FACE)
        return brio_fail(domain->context, third->key,
                         "blocks %s, %s and %s all have the same face. Only two may: check their corners",
                         first->name, second->name, third->name);
    if (fault == SAME_SIDE_OF_A_FACE && embedded)
        return brio_fail(domain->context, second->key,
                         "the surface has only one side. Cut it between blocks %s and %s", first->name,
                         second->name);
    if (fault == SAME_SIDE_OF_A_FACE)
        return brio_fail(domain->context, second->key,
                         "blocks %s and %s overlap: both lie on the same side of the face that they share. "
                         "Check their corners",
                         first->name, second->name);
    if (fault == JOINTS_NO_MEMORY)
        return brio_fail(domain->context, NULL, "there is not enough memory for so many blocks");
    return BRIO_OK;
}

/* Reverses the first axis, so that the axes keep the order in which `cells` counts them. */
static brio_status mirror_block(struct domain *domain, struct block *block)
{
    int64_t corners[8];
    memcpy(corners, block->corners, sizeof corners);
    for (int v = 0; v < domain->shape->vertex_count; v++)
        block->corners[v] = corners[mirrored_vertex(domain->shape, v)];
    if (link_block(domain, block))
        return BRIO_FAILED;
    collect_terms(domain, block);
    return BRIO_OK;
}

brio_status orient_blocks(struct domain *domain, brio_tape *tape)
{
    bool *mirror = take(domain, domain->block_count, sizeof *mirror);
    if (!mirror)
        return BRIO_FAILED;
    for (int b = 0; b < domain->block_count; b++) {
        collect_terms(domain, &domain->blocks[b]);
        if (judge_block(domain, tape, &domain->blocks[b], &mirror[b]))
            return BRIO_FAILED;
    }
    if (check_joints(domain, mirror))
        return BRIO_FAILED;
    for (int e = 0; e < domain->entity_numbers.count; e++)
        if (domain->entities[e].dim == 1 && check_edge(domain, &domain->entities[e]))
            return BRIO_FAILED;
    for (int b = 0; b < domain->block_count; b++)
        if (mirror[b] && mirror_block(domain, &domain->blocks[b]))
            return BRIO_FAILED;
    return BRIO_OK;
}
