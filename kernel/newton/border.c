/* The border of a Newton step: its derivatives, and its elimination. */
#include "newton/border.h"

#include <math.h>

/* The half-width of a difference by a parameter, as a fraction of the parameter's size. */
static const double RELATIVE_DELTA = 1e-6;

/* F_p = (F(p + delta) - F(p - delta)) / (2 delta). A central difference serves for a parameter that is
 * anywhere, even in the undeformed shape. */
static bool differentiate(const BrioIterate *iterate, int j, GError **error)
{
    const BrioBorder *border = iterate->border;
    BrioVector *derivative = iterate->responses->pdata[j];
    const double p = border->get(border->data, j);
    const double delta = RELATIVE_DELTA * brio_iterate_parameter_size(iterate, j);
    if (!border->set(border->data, j, p + delta, error) || !brio_iterate_evaluate(iterate, derivative, error))
        return false;
    if (!border->set(border->data, j, p - delta, error) ||
        !brio_iterate_evaluate(iterate, iterate->step, error))
        return false;
    double *above = brio_vector_entries(derivative);
    const double *below = brio_vector_entries(iterate->step);
    for (int i = 0, length = brio_vector_length(derivative); i < length; i++)
        above[i] = (above[i] - below[i]) / (2 * delta);
    return border->set(border->data, j, p, error);
}

bool brio_border_differentiate(const BrioIterate *iterate, GError **error)
{
    for (int j = 0; j < iterate->border->count; j++)
        if (!differentiate(iterate, j, error))
            return false;
    return brio_iterate_evaluate(iterate, iterate->residual, error);
}

bool brio_border_respond(const BrioIterate *iterate, GError **error)
{
    const BrioBorder *border = iterate->border;
    for (int j = 0; j < border->count; j++) {
        BrioVector *response = iterate->responses->pdata[j];
        brio_vector_copy(iterate->next, response);
        if (!brio_linear_solver_solve(iterate->newton->solver, iterate->next, response, 0, error))
            return false;
    }
    return border->evaluate(border->data, brio_iterate_tail(iterate, iterate->residual),
                            (BrioVector *const *)iterate->gradients->pdata, error);
}

/* Gauss-Jordan elimination with partial pivoting on [A | b], whose rows it reorders. x_i = b_i / A_ii. */
static void diagonalise(int count, double **rows)
{
    for (int k = 0; k < count; k++) {
        for (int i = k + 1; i < count; i++)
            if (fabs(rows[i][k]) > fabs(rows[k][k])) {
                double *larger = rows[i];
                rows[i] = rows[k];
                rows[k] = larger;
            }
        for (int i = 0; i < count; i++) {
            const double factor = i == k ? 0 : rows[i][k] / rows[k][k];
            for (int j = k; j <= count; j++)
                rows[i][j] -= factor * rows[k][j];
        }
    }
}

bool brio_border_eliminate(const BrioIterate *iterate, BrioVector *step)
{
    /* Row i of the Schur complement, negated: g_u B - g_p, and then g_u a - g. */
    const int count = iterate->border->count;
    g_autoptr(GPtrArray) rows = g_ptr_array_new_with_free_func(g_free);
    for (int i = 0; i < count; i++) {
        const BrioVector *gradient = iterate->gradients->pdata[i];
        double *row = g_new(double, count + 1);
        for (int j = 0; j < count; j++) {
            const BrioVector *response = iterate->responses->pdata[j];
            row[j] = brio_vector_add_dot(-brio_iterate_tail(iterate, response)[i], gradient, response);
        }
        row[count] = brio_vector_add_dot(-brio_iterate_tail(iterate, iterate->residual)[i], gradient, step);
        g_ptr_array_add(rows, row);
    }
    double **schur = (double **)rows->pdata;
    diagonalise(count, schur);

    for (int j = 0; j < count; j++)
        brio_vector_combine(step, 1, step, -schur[j][count] / schur[j][j], iterate->responses->pdata[j]);
    bool is_finite = true;
    for (int j = 0; j < count; j++) {
        brio_iterate_tail(iterate, step)[j] = schur[j][count] / schur[j][j];
        is_finite &= isfinite(schur[j][count] / schur[j][j]);
    }
    return is_finite;
}
