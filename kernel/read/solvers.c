/* Reading the settings of Newton's method, and its linear solver. */
#include "read/solvers.h"

#include "base/defaults.h"

static const brio_option newton_schema[] = {
    {"tolerance", BRIO_OPTION_NUMBER, "1e-8", "The last step's size, relative to each field"},
    {"max-iterations", BRIO_OPTION_INTEGER, "20", "The most Jacobians for one solve"},
    {"line-search", BRIO_OPTION_NUMBER, "",
     "Shorten steps that do not bring the solution nearer; by default only to retry a steady solve"},
    {"reuse", BRIO_OPTION_NUMBER, "",
     "Keep a Jacobian while it converges fast; by default only in time stepping"},
    {0},
};

static const brio_option solver_schema[] = {
    {"tolerance", BRIO_OPTION_NUMBER, "1e-10", "By how much an iterative method reduces the residual"},
    {0},
};

BrioLinearSolver *brio_solver_read(const BrioModel *model, const char *name, bool is_quiet, GError **error)
{
    const BrioSection *section = name ? NULL : brio_document_find(model->document, "solver", NULL);
    g_autoptr(BrioInstance) instance = brio_instance_for(
        &model->host, BRIO_KIND_SOLVER, section, name ? name : BRIO_DEFAULT_SOLVER, solver_schema, error);
    if (!instance || !brio_options_positive(instance->options, "tolerance", error))
        return NULL;
    instance->is_quiet = is_quiet;
    const double tolerance = brio_options_number(instance->options, "tolerance");
    if (tolerance < 1)
        return brio_linear_solver_new(g_steal_pointer(&instance), tolerance);
    brio_refuse(error, brio_options_location(instance->options, "tolerance"),
                "tolerance is %g, but must be below 1: it is the share of the residual that may be left.",
                tolerance);
    return NULL;
}

BrioNewton *brio_newton_read(const BrioModel *model, bool takes_steps, GError **error)
{
    const BrioSection *section = brio_document_find(model->document, "newton", NULL);
    g_autoptr(BrioSection) empty = brio_section_new("newton", "", model->document->path);
    g_autoptr(BrioOptions) options = brio_options_new(section ? section : empty, &model->host.interpreter);
    brio_options_allow(options, newton_schema);
    if (!brio_options_check(options, NULL, error) || !brio_options_positive(options, "tolerance", error) ||
        !brio_options_positive(options, "max-iterations", error))
        return NULL;
    const BrioNewtonSettings settings = {
        .tolerance = brio_options_number(options, "tolerance"),
        .max_iterations = (int)brio_options_number(options, "max-iterations"),
        .line_search = brio_options_number(options, "line-search") != 0,
        .searches_after_failure = !brio_options_text(options, "line-search") && !takes_steps,
        .reuses = brio_options_text(options, "reuse") ? brio_options_number(options, "reuse") != 0
                                                      : model->clock.section != NULL};
    BrioLinearSolver *solver = brio_solver_read(model, NULL, false, error);
    return solver ? brio_newton_new(model->context, settings, solver) : NULL;
}
