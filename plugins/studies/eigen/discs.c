/* The eigenvalues near one shift, and their merging with those of earlier shifts. */
#include "search.h"

#include <math.h>

static const double KRYLOV_TOLERANCE = 1e-11;
/* An eigenvalue this many times further than the nearest is taken for an infinite one. */
static const double MOST_DISTANCE_RATIO = 1e9;
/* A mode is accepted only if its backward error in the pencil is below this. */
static const double MOST_RESIDUAL = 1e-7;
/* Growths and frequencies below this fraction of |s| count as 0, and differences likewise. */
static const double RELATIVE_ZERO = 1e-6;
/* Below this fraction of the distance from the shift they are rounding. */
static const double ROUNDING = 1e-9;
enum { LEAST_APPLICATIONS = 1500, APPLICATIONS_EACH = 60, MOST_NUDGES = 4 };

static void clear_mode(gpointer mode)
{
    g_free(((Mode *)mode)->vector);
}

void search_begin(Search *search)
{
    search->factors = factors_new(search->pencil->problem);
    search->discs = g_array_new(FALSE, FALSE, sizeof(Disc));
    search->modes = g_array_new(FALSE, FALSE, sizeof(Mode));
    g_array_set_clear_func(search->modes, clear_mode);
}

void search_clear(Search *search)
{
    shift_invert_clear(&search->transform);
    g_clear_pointer(&search->factors, factors_free);
    g_clear_pointer(&search->discs, g_array_unref);
    g_clear_pointer(&search->modes, g_array_unref);
    g_clear_pointer(&search->region, g_free);
}

brio_result search_shift(Search *search, Complex shift)
{
    double nudge = fmax(1e-3 * cabs(shift), 1e-7 * pencil_fast_rate(search->pencil));
    brio_show_progress(search->problem, "eigenvalues near %.3g%+.3gi; %u so far", creal(shift), cimag(shift),
                       search->modes->len);
    for (int nudges = 0; nudges <= MOST_NUDGES; nudges++) {
        shift_invert_clear(&search->transform);
        const brio_result result =
            shift_invert_begin(&search->transform, search->pencil, search->factors, shift);
        if (result != BRIO_SOLVE_FAILED)
            return result;
        shift += nudge;
        nudge *= 30;
    }
    brio_discrete *owner = search->pencil->problem;
    return brio_solve_failed(owner, "the linearised problem cannot be solved at any shift: %s",
                             owner->message(owner));
}

brio_result search_run(Search *search, brio_eigenproblem problem, brio_eigenpairs *pairs)
{
    problem.size = sizeof problem;
    problem.order = search->transform.order;
    problem.apply = shift_invert_apply;
    problem.data = &search->transform;
    problem.count = (int)MIN(problem.count, problem.order);
    *pairs = (brio_eigenpairs){.size = sizeof *pairs,
                               .values = (double *)vector_new(problem.count),
                               .vectors = (double *)vector_new(problem.count * problem.order)};
    if (search->solver->find(search->solver_self, &problem, pairs) == BRIO_OK)
        return BRIO_SUCCESS;
    return search->transform.result == BRIO_SUCCESS ? BRIO_OUT_OF_MEANS : search->transform.result;
}

bool search_has_covered(const Search *search, Complex s)
{
    for (guint i = 0; i < search->discs->len; i++) {
        const Disc *disc = &g_array_index(search->discs, Disc, i);
        if (cabs(s - disc->centre) < disc->radius)
            return true;
    }
    return false;
}

/* Keeps a mode of the new disc, unless it is known or is the lower one of a pair. It takes the vector. A
 * double real eigenvalue that rounding has split into a pair becomes real again. */
static void keep(Search *search, Mode mode)
{
    const double distance = cabs(mode.value - search->transform.shift);
    const double noise = (search->pencil->terms[2] ? RELATIVE_ZERO : ROUNDING) * distance;
    const double zero = fmax(RELATIVE_ZERO * cabs(mode.value), noise);
    const bool is_real = fabs(cimag(mode.value)) <= zero;
    if (is_real)
        mode.value = creal(mode.value);
    mode.is_unstable = creal(mode.value) > zero;
    const bool is_mirror = search->pencil->is_real && cimag(mode.value) < 0;
    if (is_mirror || search_has_covered(search, mode.value) || (search->wants_real && !is_real))
        clear_mode(&mode);
    else
        g_array_append_val(search->modes, mode);
}

/* The disc ends just short of the first eigenvalue that is not sure to have been found with all its copies.
 */
static brio_result take_pairs(Search *search, const brio_eigenpairs *pairs, Disc *disc)
{
    ShiftInvert *transform = &search->transform;
    for (int k = 0; k < pairs->count; k++) {
        const Complex offset = 1 / ((const Complex *)pairs->values)[k];
        disc->nearest = fmin(disc->nearest, cabs(offset));
        if (!(cabs(offset) < disc->radius))
            break;
        g_autofree Complex *x = NULL;
        BRIO_TRY(shift_invert_recover(transform, (const Complex *)pairs->vectors + k * transform->order, &x));
        const double residual = shift_invert_residual(transform, disc->centre + offset, x);
        if (!(residual <= MOST_RESIDUAL)) {
            disc->radius = (1 - RELATIVE_ZERO) * cabs(offset);
            disc->is_limited = true;
            break;
        }
        keep(search, (Mode){disc->centre + offset, g_steal_pointer(&x), residual, false});
    }
    return BRIO_SUCCESS;
}

brio_result search_add_disc(Search *search, int count, Disc *disc)
{
    const brio_eigenproblem problem = {.count = count,
                                       .tolerance = KRYLOV_TOLERANCE,
                                       .least_ratio = 1 / MOST_DISTANCE_RATIO,
                                       .most_applications = LEAST_APPLICATIONS + APPLICATIONS_EACH * count};
    brio_eigenpairs pairs;
    const brio_result result = search_run(search, problem, &pairs);
    G_GNUC_UNUSED g_autofree double *values = pairs.values;
    G_GNUC_UNUSED g_autofree double *vectors = pairs.vectors;
    BRIO_TRY(result);
    const bool has_all = pairs.bound == 0 || pairs.count == search->transform.order;
    const double margin =
        pairs.count < count ? RELATIVE_ZERO : -RELATIVE_ZERO; /* the count may have cut off a copy */
    *disc = (Disc){search->transform.shift, has_all ? INFINITY : (1 + margin) / pairs.bound, INFINITY,
                   has_all || pairs.count < count};
    BRIO_TRY(take_pairs(search, &pairs, disc));
    g_array_append_val(search->discs, *disc);
    return BRIO_SUCCESS;
}

void search_drop_disc(Search *search)
{
    g_array_set_size(search->discs, search->discs->len - 1);
    for (guint i = search->modes->len; i > 0; i--)
        if (!search_has_covered(search, g_array_index(search->modes, Mode, i - 1).value))
            g_array_remove_index(search->modes, i - 1);
}

static int compare_growths(gconstpointer first, gconstpointer second)
{
    const double difference = creal(((const Mode *)second)->value - ((const Mode *)first)->value);
    return (difference > 0) - (difference < 0);
}

static int compare_frequencies(const void *first, const void *second)
{
    const double difference = cimag(((const Mode *)first)->value - ((const Mode *)second)->value);
    return (difference > 0) - (difference < 0);
}

static bool grow_alike(const Mode *a, const Mode *b)
{
    return fabs(creal(a->value - b->value)) <= RELATIVE_ZERO * fmax(cabs(a->value), cabs(b->value));
}

void modes_sort(GArray *modes)
{
    g_array_sort(modes, compare_growths);
    Mode *all = (Mode *)modes->data;
    guint first = 0;
    for (guint end = 1; end <= modes->len; end++) {
        if (end < modes->len && grow_alike(&all[end - 1], &all[end]))
            continue;
        qsort(all + first, end - first, sizeof(Mode), compare_frequencies);
        first = end;
    }
}
