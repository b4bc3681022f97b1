/* Moving an iterate of Newton's method, and measuring its steps. */
#include "newton/iterate.h"

#include <math.h>

BrioIterate brio_iterate_begin(BrioNewton *newton, const BrioSystem *system, const BrioBorder *border)
{
    static const BrioBorder no_border;
    border = border ? border : &no_border;
    const int length = system->unknown_count + border->count;
    BrioIterate iterate = {.newton = newton,
                           .system = system,
                           .border = border,
                           .searches = newton->settings.line_search,
                           .residual = brio_vector_new(length),
                           .start = brio_vector_new(length),
                           .step = brio_vector_new(length),
                           .next = brio_vector_new(length),
                           .responses = g_ptr_array_new_with_free_func((GDestroyNotify)brio_vector_free),
                           .gradients = g_ptr_array_new_with_free_func((GDestroyNotify)brio_vector_free)};
    for (int j = 0; j < border->count; j++) {
        g_ptr_array_add(iterate.responses, brio_vector_new(length));
        g_ptr_array_add(iterate.gradients, brio_vector_new(system->unknown_count));
    }
    return iterate;
}

void brio_iterate_clear(BrioIterate *iterate)
{
    brio_vector_free(iterate->residual);
    brio_vector_free(iterate->start);
    brio_vector_free(iterate->step);
    brio_vector_free(iterate->next);
    g_ptr_array_unref(iterate->responses);
    g_ptr_array_unref(iterate->gradients);
}

bool brio_iterate_evaluate(const BrioIterate *iterate, BrioVector *residual, GError **error)
{
    const BrioBorder *border = iterate->border;
    if (!iterate->system->residual(iterate->system->data, residual, error))
        return false;
    return !border->evaluate ||
           border->evaluate(border->data, brio_iterate_tail(iterate, residual), NULL, error);
}

void brio_iterate_remember(const BrioIterate *iterate)
{
    iterate->system->get(iterate->system->data, iterate->start);
    for (int j = 0; j < iterate->border->count; j++)
        brio_iterate_tail(iterate, iterate->start)[j] = iterate->border->get(iterate->border->data, j);
}

bool brio_iterate_move(const BrioIterate *iterate, const BrioVector *step, double fraction, GError **error)
{
    const BrioBorder *border = iterate->border;
    g_autoptr(BrioVector) target = brio_vector_new(brio_vector_length(step));
    brio_vector_combine(target, 1, iterate->start, -fraction, step);
    iterate->system->set(iterate->system->data, target);
    for (int j = 0; j < border->count; j++)
        if (!border->set(border->data, j, brio_iterate_tail(iterate, target)[j], error))
            return false;
    return brio_iterate_evaluate(iterate, iterate->residual, error);
}

double brio_iterate_parameter_size(const BrioIterate *iterate, int index)
{
    const BrioBorder *border = iterate->border;
    return MAX(border->scales[index], fabs(border->get(border->data, index)));
}

double brio_iterate_step_norm(const BrioIterate *iterate, const BrioVector *step)
{
    double norm = brio_scales_step_norm(iterate->newton->scales, step);
    for (int j = 0; j < iterate->border->count; j++) {
        const double change = fabs(brio_iterate_tail(iterate, step)[j]);
        norm = isnan(change) ? INFINITY : MAX(norm, change / brio_iterate_parameter_size(iterate, j));
    }
    return norm;
}
