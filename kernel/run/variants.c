/* Further readings of a run's problem file, each with a run of its own. */
#include "run/variants.h"

#include "discrete/operators.h"
#include "discrete/variants.h"
#include "run/calls.h"

static brio_result new_variant(brio_discrete *table, const brio_variant *given, brio_discrete **made)
{
    BrioRun *run = (BrioRun *)table;
    const BrioModel *model = run->discrete->model;
    GError *error = NULL;
    brio_variant variant;
    brio_struct_widen(&variant, sizeof variant, given);
    if (run->remeshing && !variant.span) {
        brio_refuse(&error, brio_options_location(run->remeshing->mesher->options, NULL),
                    "a study solves the problem again, which it cannot do across remeshings. Leave out "
                    "[remesh], or that study.");
        return brio_table_return(table, error);
    }
    BrioRun *child = brio_run_new(*table, model->source, model->context, &variant, &error);
    if (child) {
        child->parent = run;
        g_hash_table_add(run->variants, child);
    }
    brio_communicator_agree(&model->context->communicator, child != NULL, &error);
    *made = child ? &child->table : NULL;
    return brio_table_return(table, error);
}

static void free_variant(brio_discrete *table, brio_discrete *variant)
{
    brio_table_expect(table, !variant || g_hash_table_remove(((BrioRun *)table)->variants, variant), __func__,
                      "a variant that has not been freed");
}

static brio_result run_variant(brio_discrete *table)
{
    GError *error = NULL;
    if (brio_table_expect(table, ((BrioRun *)table)->parent, __func__, "a variant"))
        brio_run_studies((BrioRun *)table, &error);
    return brio_table_return(table, error);
}

static brio_result take_meshes(brio_discrete *table, brio_discrete *from, int splits)
{
    BrioDiscrete *discrete = brio_table_problem(table);
    GError *error = NULL;
    if (discrete->adaptivity)
        discrete->adaptivity->steps = discrete->adaptivity->first_steps = 0;
    if (brio_table_expect(table, from && splits >= 0, __func__, "a problem, and 0 or more splits"))
        brio_discrete_take_meshes(discrete, brio_table_problem(from), splits, &error);
    return brio_table_return(table, error);
}

static brio_result take_state(brio_discrete *table, brio_discrete *from)
{
    GError *error = NULL;
    if (brio_table_expect(table, from, __func__, "a problem") &&
        brio_discrete_refresh(brio_table_problem(from), &error))
        brio_discrete_take_state(brio_table_problem(table), brio_table_problem(from), &error);
    return brio_table_return(table, error);
}

static void set_wave(brio_discrete *table, double wave)
{
    brio_table_problem(table)->state->wave = wave;
    brio_discrete_outdate(brio_table_problem(table));
}

void brio_table_add_variants(brio_discrete *table)
{
    table->new_variant = new_variant;
    table->free_variant = free_variant;
    table->run_variant = run_variant;
    table->take_meshes = take_meshes;
    table->take_state = take_state;
    table->set_wave = set_wave;
}
