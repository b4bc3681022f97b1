/* The eigenvalues nearest to a point: one disc, which must hold the circle about the point that has them. */
#include "search.h"

#include <math.h>

/* A shift is moved if an eigenvalue is this much nearer to it than the others, which would then lose digits.
 */
static const double TOO_NEAR = 1e-4;
/* It goes this share of their distance from the point. */
static const double STAND_OFF = 0.02;
enum { MOST_MOVES = 4, MOST_DOUBLINGS = 4, SPARE = 2 };

static int compare_distances(gconstpointer first, gconstpointer second, gpointer point)
{
    const double difference = cabs(((const Mode *)first)->value - *(Complex *)point) -
                              cabs(((const Mode *)second)->value - *(Complex *)point);
    return (difference > 0) - (difference < 0);
}

/* Sorts the modes by their distance, and returns that of the last which is wanted and found. */
static double find_reach(Search *search, Complex point, int count)
{
    g_array_sort_with_data(search->modes, compare_distances, &point);
    const int found = MIN(count, (int)search->modes->len);
    return found ? cabs(g_array_index(search->modes, Mode, found - 1).value - point) : 0;
}

/* A better distance of the shift from the point, or 0 if the present one serves. */
static double better_offset(Search *search, const Disc *disc, Complex point, int count)
{
    const double spread = find_reach(search, point, count + SPARE);
    const double offset = cabs(disc->centre - point);
    const double least_offset = 1e-7 * pencil_fast_rate(search->pencil);
    if (disc->is_limited && spread < least_offset && offset < least_offset)
        return 10 * least_offset; /* an eigenvalue at the shift may have hidden all others */
    if (disc->nearest < TOO_NEAR * spread)
        return STAND_OFF * spread + fmin(offset, STAND_OFF * spread);
    return offset > 10 * STAND_OFF * spread && spread > least_offset ? STAND_OFF * spread : 0;
}

brio_result search_nearest(Search *search, Complex point, int count)
{
    if (search->pencil->is_real)
        point = creal(point) + I * fabs(cimag(point));
    const bool has_pairs = search->pencil->is_real && cimag(point) == 0 && search->pencil->terms[2];
    int wanted = (has_pairs ? 2 * count : count) + SPARE;
    int moves = 0;
    int doublings = 0;
    Disc disc;
    BRIO_TRY(search_shift(search, point));
    while (true) {
        BRIO_TRY(search_add_disc(search, wanted, &disc));
        const double offset = moves < MOST_MOVES ? better_offset(search, &disc, point, count) : 0;
        const bool has_all = (int)search->modes->len >= count &&
                             find_reach(search, point, count) + cabs(disc.centre - point) < disc.radius;
        if (offset == 0 && (has_all || disc.is_limited || doublings == MOST_DOUBLINGS))
            break;
        search_drop_disc(search);
        if (offset > 0)
            BRIO_TRY(search_shift(search, point + offset));
        else
            wanted *= 2;
        moves += offset > 0;
        doublings += offset == 0;
    }
    const double sure = disc.radius - cabs(disc.centre - point);
    while (search->modes->len > 0 &&
           ((int)search->modes->len > count || find_reach(search, point, count) >= sure)) {
        find_reach(search, point, count);
        g_array_set_size(search->modes, search->modes->len - 1);
    }
    if (search->modes->len == 0 && isfinite(sure) && !search->wants_real)
        return brio_solve_failed(
            search->pencil->problem,
            "no eigenvalue near %g%+gi has converged. Give \"near\" a point nearer to one, or "
            "check that the problem is not close to singular at every shift.",
            creal(point), cimag(point));
    const double radius = (int)search->modes->len == count ? find_reach(search, point, count) : sure;
    search->region = isinf(radius)
                         ? g_strdup("everywhere")
                         : g_strdup_printf("within %.3g of %g%+gi", radius, creal(point), cimag(point));
    return BRIO_SUCCESS;
}
