/* Transfinite interpolation: the position of a point of a block.
 *
 * Start from the corners, add what each curved edge has beyond its corners, then what each curved
 * face has beyond its edges. Each site e is evaluated at the projection of s onto it and enters
 * with its linear blending function, so that
 *
 *     x(s) = sum over e of  multiple(e) blend(e, s) x_e(s),
 *     multiple(e) = sum over corners, curves and surfaces f that hold e of (-1)^(dim f - dim e).
 *
 * The multiples are whole numbers, so a site that cancels is known exactly and is never evaluated.
 * On the border of a block only the sites of that border take part: neighbours then agree. */
#include "domain.h"

#include <brio/shapes.h>

#include <string.h>

static int multiple_of(const struct domain *domain, const struct block *block, const struct site *home,
                       const struct site *site)
{
    int multiple = 0;
    for (const struct site *other = block->sites; other < block->sites + domain->site_count; other++) {
        const struct entity *entity = &domain->entities[other->entity];
        if ((entity->dim == 0 || entity->patch.key) && site_holds(home, other) && site_holds(other, site))
            multiple += (entity->dim - domain->entities[site->entity].dim) % 2 ? -1 : 1;
    }
    return multiple;
}

void collect_terms(const struct domain *domain, struct block *block)
{
    memset(block->terms, 0, sizeof block->terms);
    for (int home = 0; home < domain->site_count; home++) {
        struct term *term = block->terms[home];
        for (int s = 0; s < domain->site_count; s++) {
            const int multiple = multiple_of(domain, block, &block->sites[home], &block->sites[s]);
            if (multiple != 0)
                *term++ = (struct term){s, multiple};
        }
    }
}

brio_status evaluate(brio_tape *tape, struct formula *formula, brio_tracked values[3])
{
    static const brio_tracked no_arguments[3];
    if (!formula->known && brio_call(tape, formula->function, no_arguments, formula->values))
        return BRIO_FAILED;
    formula->known = formula->literal;
    memcpy(values, formula->values, sizeof formula->values);
    return BRIO_OK;
}

/* The sum of weights[i] vectors[i], with one entry on the tape for each component. */
static void combine(brio_tape *tape, int count, const double *weights, brio_tracked (*vectors)[3], int dim,
                    brio_tracked *sum)
{
    for (int k = 0; k < dim; k++) {
        brio_tracked operands[MAX_SITES];
        double value = 0;
        for (int i = 0; i < count; i++) {
            operands[i] = vectors[i][k];
            value += weights[i] * operands[i].value;
        }
        sum[k] =
            count == 1 && weights[0] == 1 ? operands[0] : brio_chain(tape, value, count, operands, weights);
    }
}

/* R(xi), with xi multilinear in the patch's own coordinates s. */
brio_status patch_position(brio_tape *tape, const struct patch *patch, const double s[3],
                           brio_tracked position[3])
{
    const brio_function *object = patch->anchors[0]->object;
    double weights[BRIO_MAX_VERTICES] = {1};
    if (patch->dim > 0)
        brio_cube_weights(brio_cube(patch->dim), s, (const int[3]){0}, weights);
    brio_tracked corners[4][3];
    for (int c = 0; c < 1 << patch->dim; c++) {
        if (evaluate(tape, &patch->anchors[c]->xi, corners[c]))
            return BRIO_FAILED;
        for (int k = 0; k < 3; k++)
            corners[c][k].value += patch->shift[c][k];
    }
    brio_tracked xi[3] = {{0}};
    combine(tape, 1 << patch->dim, weights, corners, object->argument_count, xi);
    return brio_call(tape, object, xi, position);
}

static brio_status site_position(struct domain *domain, brio_tape *tape, const struct site *site,
                                 const double s[3], brio_tracked position[3])
{
    const struct entity *entity = &domain->entities[site->entity];
    if (!entity->patch.key)
        return evaluate(tape, &domain->points[site->entity].place, position);
    double own[3] = {0};
    for (int a = 0; a < entity->dim; a++)
        own[a] = site->reversed[a] ? 1 - s[site->axis[a]] : s[site->axis[a]];
    return patch_position(tape, &entity->patch, own, position);
}

brio_status block_position(struct domain *domain, brio_tape *tape, const struct block *block,
                           const double s[3], brio_tracked *position)
{
    int home = 0;
    double blend[3][3];
    for (int k = 2; k >= 0; k--) {
        home = 3 * home + (s[k] == 0 ? LOW : s[k] == 1 ? HIGH : ALONG);
        blend[k][LOW] = 1 - s[k];
        blend[k][HIGH] = s[k];
        blend[k][ALONG] = 1;
    }

    const struct term *terms = block->terms[home];
    double weights[MAX_SITES];
    brio_tracked places[MAX_SITES][3];
    int count = 0;
    for (; terms[count].multiple != 0; count++) {
        const struct site *site = &block->sites[terms[count].site];
        weights[count] = terms[count].multiple;
        for (int k = 0; k < 3; k++)
            weights[count] *= blend[k][site->digits[k]];
        if (site_position(domain, tape, site, s, places[count]))
            return BRIO_FAILED;
    }
    combine(tape, count, weights, places, domain->dim, position);
    return BRIO_OK;
}
