/* Between the inputs and the optimiser's variables. */
#include "design.h"

#include <math.h>
#include <string.h>

/* Parameters are nudged by this share to see which others follow. */
static const double NUDGE = 1e-7;

static brio_result find_followers(Design *design)
{
    brio_discrete *problem = design->problem;
    const int count = design->inputs->parameter_count;
    if (count < 2)
        return BRIO_SUCCESS;
    G_GNUC_UNUSED g_auto(Excursion) excursion = excursion_begin(problem);
    g_autofree double *nudged = g_new(double, count);
    g_autofree double *first = g_new(double, count);
    for (int i = 0; i < count; i++)
        BRIO_TRY(problem->value(problem, design->inputs->parameters[i], &first[i]));
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < count; i++) {
            Block *block = &design->blocks[i];
            const char *name = design->inputs->parameters[i];
            const double step = NUDGE * (1 + 1.0 / (i + 2)) * parameter_scale(problem, name);
            double value = 0;
            BRIO_TRY(problem->value(problem, name, &value));
            block->follows |= value != (pass == 0 ? first[i] : nudged[i]);
            if (pass > 0)
                continue;
            BRIO_TRY(problem->set_parameter(problem, name, value + step));
            BRIO_TRY(problem->value(problem, name, &nudged[i]));
        }
    return BRIO_SUCCESS;
}

static brio_result fill_block(Design *design, int index, brio_vector *dofs)
{
    Block *block = &design->blocks[index];
    const int field = index - design->inputs->parameter_count;
    if (field < 0) {
        block->count = 1;
        block->origin = g_new0(double, 1);
        return design->problem->value(design->problem, block->range->name, block->origin);
    }
    BRIO_TRY(mass_new(design->problem, design->inputs, field, &block->mass));
    block->count = block->mass->count;
    block->origin = mass_gather(block->mass, design->problem, dofs);
    return BRIO_SUCCESS;
}

brio_result design_new(brio_discrete *problem, const Inputs *inputs, const Range *ranges, Design **made)
{
    const int count = inputs->parameter_count + inputs->field_count;
    g_autoptr(Design) design = g_new(Design, 1);
    *design = (Design){
        problem, inputs, count, g_new0(Block, count), 0, problem->new_vector(problem, BRIO_ALL_DOFS)};
    g_auto(Scratch) dofs = scratch_new(problem, BRIO_ALL_DOFS);
    problem->get(problem, 0, dofs.vector);
    for (int i = 0; i < count; i++) {
        design->blocks[i] = (Block){.range = &ranges[i], .first = design->count};
        BRIO_TRY(fill_block(design, i, dofs.vector));
        design->count += design->blocks[i].count;
    }
    if (inputs->field_count > 0) {
        g_auto(Scratch) kept = {problem, problem->keep(problem, BRIO_PINNED_CHANGES)};
        problem->copy(problem, design->changes, kept.vector);
    }
    BRIO_TRY(find_followers(design));
    *made = g_steal_pointer(&design);
    return BRIO_SUCCESS;
}

void design_free(Design *design)
{
    for (int i = 0; i < design->block_count; i++) {
        g_free(design->blocks[i].origin);
        g_clear_pointer(&design->blocks[i].mass, mass_free);
    }
    design->problem->free_vector(design->problem, design->changes);
    g_free(design->blocks);
    g_free(design);
}

static bool is_bounded(const Block *block)
{
    return isfinite(block->range->low) || isfinite(block->range->high);
}

/* What one variable does to its value, if the scale is 1 and the mass matrix is taken as its diagonal. */
static double unit_of(const Block *block, int64_t i)
{
    return block->mass ? sqrt(block->mass->measure) / block->mass->roots[i] : 1;
}

/* Turns variables into changes of values; or derivatives by the values into those by the variables. Bounds
 * stay simple only under a diagonal map. */
static void transform(const Block *block, bool transposed, double *x)
{
    const bool is_diagonal = !block->mass || is_bounded(block);
    if (!is_diagonal)
        mass_whiten(block->mass, transposed, x);
    for (int64_t i = 0; i < block->count; i++)
        x[i] *= block->range->scale * (is_diagonal ? unit_of(block, i) : sqrt(block->mass->measure));
}

double design_size(const Design *design, int index)
{
    const Block *block = &design->blocks[index];
    double size = 0;
    for (int64_t i = 0; i < block->count; i++)
        size = hypot(size, block->origin[i] / unit_of(block, i));
    return size;
}

double design_reach(const Design *design, int index, const Derivatives *function)
{
    const Block *block = &design->blocks[index];
    g_autofree double *slopes = block->mass ? mass_gather(block->mass, design->problem, function->by_pinned)
                                            : g_memdup2(&function->by_parameters[index], sizeof(double));
    double slope = 0;
    for (int64_t i = 0; i < block->count; i++)
        slope = hypot(slope, slopes[i] * unit_of(block, i));
    const double linear = fabs(function->value) / slope;
    const double reach = fmin(block->range->high - block->range->low, linear > 0 ? linear : INFINITY);
    return isfinite(reach) ? reach : 0;
}

void design_bounds(const Design *design, double *low, double *high)
{
    for (const Block *block = design->blocks; block < design->blocks + design->block_count; block++)
        for (int64_t i = 0; i < block->count; i++) {
            const double unit = block->range->scale * unit_of(block, i);
            low[block->first + i] = (block->range->low - block->origin[i]) / unit;
            high[block->first + i] = (block->range->high - block->origin[i]) / unit;
        }
}

/* The caller frees them. */
static double *values_of(const Block *block, const double *x)
{
    double *values = g_memdup2(x + block->first, block->count * sizeof(double));
    transform(block, false, values);
    for (int64_t i = 0; i < block->count; i++)
        values[i] = CLAMP(block->origin[i] + values[i], block->range->low, block->range->high);
    return values;
}

/* Each further pass puts one more link right in a chain of parameters that follow each other. */
static int count_passes(const Design *design)
{
    int passes = 1;
    for (int i = 0; i < design->block_count; i++)
        passes += design->blocks[i].follows;
    return passes;
}

brio_result design_apply(const Design *design, const double *x)
{
    brio_discrete *problem = design->problem;
    for (int pass = count_passes(design); pass > 0; pass--)
        for (int i = 0; i < design->inputs->parameter_count; i++) {
            g_autofree double *value = values_of(&design->blocks[i], x);
            BRIO_TRY(problem->set_parameter(problem, design->blocks[i].range->name, *value));
        }
    if (design->inputs->field_count == 0)
        return BRIO_SUCCESS;
    g_auto(Scratch) changes = scratch_new(problem, BRIO_ALL_DOFS);
    problem->copy(problem, changes.vector, design->changes);
    for (int i = design->inputs->parameter_count; i < design->block_count; i++) {
        const Block *block = &design->blocks[i];
        g_autofree double *values = values_of(block, x);
        mass_scatter(block->mass, problem, 1, values, changes.vector);
        mass_scatter(block->mass, problem, -1, block->origin, changes.vector);
    }
    problem->change_pinned(problem, changes.vector);
    return BRIO_SUCCESS;
}

/* The given derivative by p_i includes what p_i does to each follower p_j, but the optimiser sets them all.
 * So g_i = given_i - the sum over j of g_j dp_j/dp_i. */
static brio_result hold_followers(const Design *design, const double *given, double *gradient)
{
    const int count = design->inputs->parameter_count;
    g_autofree double *slopes = g_new0(double, count + 1);
    memcpy(gradient, given, count * sizeof(double));
    for (int pass = count_passes(design); pass > 1; pass--) {
        g_autofree double *last = g_memdup2(gradient, count * sizeof(double));
        memcpy(gradient, given, count * sizeof(double));
        for (int j = 0; j < count; j++) {
            if (!design->blocks[j].follows)
                continue;
            const brio_adjoint adjoint = {.size = sizeof adjoint,
                                          .formula = design->inputs->parameters[j],
                                          .name_count = count,
                                          .names = (const char *const *)design->inputs->parameters,
                                          .by_names = slopes};
            BRIO_TRY(design->problem->pull_back(design->problem, &adjoint));
            for (int i = 0; i < count; i++)
                gradient[i] -= i == j ? 0 : last[j] * slopes[i];
        }
    }
    return BRIO_SUCCESS;
}

brio_result design_gradient(const Design *design, const Derivatives *derivatives, double *gradient)
{
    BRIO_TRY(hold_followers(design, derivatives->by_parameters, gradient));
    for (const Block *block = design->blocks; block < design->blocks + design->block_count; block++) {
        if (block->mass) {
            g_autofree double *integrals = mass_gather(block->mass, design->problem, derivatives->by_pinned);
            memcpy(gradient + block->first, integrals, block->count * sizeof(double));
        }
        transform(block, true, gradient + block->first);
    }
    return BRIO_SUCCESS;
}
