/* A term that is the sum of r_j D_j psi over its test leaves j gives each dof a the residual
 *
 *     the sum over the sites and j of weight r_j D_j psi_a,
 *
 * and where the site slides through its cell, the gradient weight r_j (d D_j psi_a / ds_i) ds_i as well. */
#include "assembly/point-terms.h"

#include "assembly/update.h"
#include "evaluate/sites.h"
#include "model/symbols.h"

#include <string.h>

static void add_rows(BrioEvaluation *evaluation, const BrioSite *site, const BrioSymbol *test, brio_tracked r,
                     GArray *rows)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, test->owner);
    double psi[4][BRIO_MAX_FUNCTIONS] = {{1}}; /* and its derivative by each local coordinate */
    int count = 1;
    for (int i = 0; space && i <= 3; i++) {
        int derivative[3];
        memcpy(derivative, test->derivative, sizeof derivative);
        if (i > 0)
            derivative[i - 1]++;
        if (i == 0 || site->slide[i - 1].gradient)
            count = brio_space_weights(space, site->point.cell, site->point.local, derivative, test->axis,
                                       psi[i]);
    }
    const brio_tracked parts[4] = {r, site->slide[0], site->slide[1], site->slide[2]};
    for (int a = 0; a < count; a++) {
        const double factors[4] = {psi[0][a], r.value * psi[1][a], r.value * psi[2][a], r.value * psi[3][a]};
        const int node = space ? brio_space_nodes(space, site->point.cell)[a] : 0;
        const BrioNodalRow row = {brio_layout_dof(evaluation->layout, test->owner, node, test->index),
                                  brio_chain(&evaluation->tape.abi, psi[0][a] * r.value, 4, parts, factors),
                                  -1};
        g_array_append_val(rows, row);
    }
}

static bool add_test_leaf(BrioEvaluation *evaluation, const BrioIntegral *term, BrioNode leaf,
                          const GArray *sites, GArray *rows, GError **error)
{
    BrioNode coefficient = NULL;
    if (!brio_differentiate(evaluation->model->pool, 1, &term->integrand, brio_partial_derivative,
                            (void *)leaf, &coefficient, error))
        return false;
    BRIO_FOR_EACH_ELEMENT (const BrioSite, site, sites) {
        const brio_tracked r = brio_site_evaluate(evaluation, site, coefficient);
        if (!brio_tape_check(&evaluation->tape, error))
            return false;
        if (!isfinite(r.value))
            return brio_give_up(error,
                                "%s (%s) is NaN or infinite at its point. Check its formulas; a normal needs "
                                "a point of the boundary.",
                                term->section->title, term->section->location);
        add_rows(evaluation, site, &leaf->symbol, r, rows);
    }
    return true;
}

bool brio_add_point_term(BrioEvaluation *evaluation, const BrioIntegral *term, GArray *rows, GError **error)
{
    g_autoptr(GArray) sites =
        term->point ? g_array_set_size(g_array_new(FALSE, TRUE, sizeof(BrioSite)), 1)
                    : brio_sites_on_junctions(evaluation, term->mesh, term->subdomain, term->degree);
    if (term->point &&
        !brio_site_at(evaluation, term->mesh, term->subdomain, term->point, (BrioSite *)sites->data, error)) {
        if ((*error)->code == BRIO_ERROR_SOLVE)
            g_prefix_error(error, "%s: ", brio_section_find(term->section, "at")->location);
        return brio_blame(error, brio_section_find(term->section, "at")->location, "at");
    }
    g_autoptr(GPtrArray) nodes = brio_nodes_under(1, &term->integrand, false);
    BRIO_FOR_EACH (const BrioExpression, node, nodes)
        if (brio_is_leaf(node, BRIO_LEAF_TEST) && !add_test_leaf(evaluation, term, node, sites, rows, error))
            return brio_blame(error, term->section->location, NULL);
    return true;
}
