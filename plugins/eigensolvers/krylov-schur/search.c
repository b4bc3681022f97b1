/* The Krylov-Schur method, in rounds.
 *
 * One Krylov space holds one vector of a multiple eigenvalue. So each round starts from a new random
 * vector, and locks the wanted eigenvalues that it finds. The last round only shows that none is left. */
#include "../../solvers/runtime.h"
#include "pairs.h"
#include "schur.h"

#include <limits.h>

/* Moduli that differ by less than this fraction are equal. */
static const double TIE = 1e-8;
/* Rounding in H goes with its largest eigenvalue, so those below this fraction wait for another round. */
static const double ROUND_RANGE = 1e-3;
/* About the chance that the last round overlooks an eigenvalue. */
static const double RISK = 1e-4;
/* A Ritz value that is not wanted has settled at this relative residual. */
static const double SETTLED = 1e-6;

typedef enum {
    GOING_ON,
    FOUND_MORE,
    NONE_WANTED,     /* nothing that is left lies above the cutoff */
    ONLY_NULL_SPACE, /* is left */
    OUT_OF_APPLICATIONS,
} Outcome;

typedef struct {
    const brio_eigenproblem *problem;
    Basis basis;
    Schur schur;
    int restarts; /* in this round */
    Outcome outcome;
} Search;

static double locked_modulus(const Search *search, int rank)
{
    const Basis *basis = &search->basis;
    return rank < basis->locked ? cabs(locked_value(basis, locked_by_rank(basis, rank))) : 0;
}

static double null_level(const Search *search)
{
    return search->problem->least_ratio * locked_modulus(search, 0);
}

/* The modulus that a new eigenvalue must exceed to be wanted, if `ahead` new ones are larger. */
static double cutoff(const Search *search, int ahead)
{
    const double least = fmax(search->problem->least_modulus, null_level(search));
    return fmax(least, locked_modulus(search, search->problem->count - 1 - ahead));
}

static int count_wanted(const Search *search)
{
    const Schur *schur = &search->schur;
    const double least = ROUND_RANGE * cabs(schur->values[0]);
    int count = 0;
    while (count < schur->count && count < search->problem->count &&
           cabs(schur->values[count]) > fmax(least, (1 + TIE) * cutoff(search, count)))
        count++;
    return count;
}

/* An eigenvector mixes the Schur vectors before its own, so these need the residual of the smallest
 * eigenvalue that is wanted. While that is unknown, they need the least that rounding allows. */
static int count_converged(const Search *search, int wanted)
{
    const Schur *schur = &search->schur;
    const int count = search->problem->count;
    const double last = cabs(schur->values[wanted - 1]);
    double smallest = last;
    if (wanted < count)
        smallest = fmin(last, locked_modulus(search, count - 1 - wanted));
    const double allowed = 0.5 * search->problem->tolerance * smallest / sqrt(count);
    int converged = 0;
    while (converged < schur->count) {
        const double modulus = cabs(schur->values[converged]);
        if (cabs(schur->residuals[converged]) > fmax(allowed, DBL_EPSILON * modulus) ||
            (converged >= wanted && modulus < 0.5 * last))
            break;
        converged++;
    }
    return converged;
}

/* Whether B can have no eigenvalue mu at this point, or with `is_circle` at this modulus or above.
 * Its left eigenvector has |w^H r| of about 1 / sqrt(order), and |w^H v| <= 1: see log_growth. */
static bool is_excluded(const Search *search, number point, bool is_circle)
{
    double log_polynomial = PURIFICATIONS * log(cabs(point));
    for (int i = 0; i < search->schur.count; i++) {
        const number value = search->schur.values[i];
        log_polynomial += log(is_circle ? fmax(cabs(point) - cabs(value), 0) : cabs(point - value));
    }
    return search->basis.log_growth - log_polynomial < log(RISK / sqrt(search->basis.order));
}

/* For a round with no wanted Ritz value: whether none will come. Earlier rounds have seen each distinct
 * eigenvalue down to the last that is locked, so what matters most is another copy of one of them. */
static bool is_complete(const Search *search)
{
    const Basis *basis = &search->basis;
    const double level = cutoff(search, 0);
    if (basis->is_invariant)
        return true;
    if (search->restarts > 0)
        return cabs(search->schur.residuals[0]) <= SETTLED * level;
    for (int i = 0; i < basis->locked; i++)
        if (cabs(locked_value(basis, i)) > (1 + TIE) * level &&
            !is_excluded(search, locked_value(basis, i), false))
            return false;
    return is_excluded(search, basis->locked < search->problem->count ? level : 1.5 * level, true);
}

static brio_status lock(Search *search, int count)
{
    const int before = search->basis.locked;
    schur_truncate(&search->schur, &search->basis, count);
    bool is_false = false;
    for (int i = 0; i < count && !is_false; i++)
        if (basis_lock(&search->basis, &is_false) != BRIO_OK)
            return BRIO_FAILED;
    search->outcome = search->basis.locked > before ? FOUND_MORE : ONLY_NULL_SPACE;
    return BRIO_OK;
}

/* Keeps the wanted Schur vectors and half of the others. */
static void restart(Search *search, int wanted)
{
    schur_truncate(&search->schur, &search->basis, (wanted + search->schur.count) / 2);
    search->restarts++;
}

/* Looks at the Ritz values, and ends the round, restarts it or lets it go on. */
static brio_status review(Search *search)
{
    const Basis *basis = &search->basis;
    const Schur *schur = &search->schur;
    if (schur_find(&search->schur, basis) != BRIO_OK)
        return BRIO_FAILED;
    const int wanted = count_wanted(search);
    if (wanted == 0 && is_complete(search)) {
        const bool is_null = cabs(schur->values[0]) + cabs(schur->residuals[0]) <= null_level(search);
        search->outcome = is_null ? ONLY_NULL_SPACE : NONE_WANTED;
        return BRIO_OK;
    }
    const int converged = wanted > 0 ? count_converged(search, wanted) : 0;
    const bool is_spent = basis->applications >= search->problem->most_applications;
    /* False eigenvalues need never converge. A new round finds out whether others are left. */
    const bool is_stalled =
        search->restarts > 2 && converged < wanted && may_be_false(basis, cabs(schur->values[converged]));
    if (converged > 0 && (converged >= wanted || is_spent || is_stalled))
        return lock(search, converged);
    if (is_spent)
        search->outcome = OUT_OF_APPLICATIONS;
    else if (schur->count == basis->window)
        restart(search, wanted);
    return BRIO_OK;
}

static brio_status run_round(Search *search)
{
    Basis *basis = &search->basis;
    bool is_empty = false;
    if (basis_start(basis, &is_empty) != BRIO_OK)
        return BRIO_FAILED;
    search->restarts = 0;
    search->outcome = is_empty ? ONLY_NULL_SPACE : GOING_ON;
    while (search->outcome == GOING_ON) {
        if (basis_extend(basis) != BRIO_OK)
            return BRIO_FAILED;
        /* A review costs the cube of the active columns, so large ones are made less often. */
        const int active = basis->count - basis->locked;
        const bool is_due = basis->is_invariant || active == basis->window || active % (1 + active / 20) == 0;
        if (is_due && review(search) != BRIO_OK)
            return BRIO_FAILED;
    }
    return BRIO_OK;
}

static brio_status hand_in(const Search *search, brio_eigenpairs *pairs)
{
    const double least = fmax(search->problem->least_modulus, null_level(search));
    int count = 0;
    while (count < search->problem->count && count < search->basis.locked &&
           locked_modulus(search, count) >= least)
        count++;
    const double next = locked_modulus(search, count);
    if (search->outcome == ONLY_NULL_SPACE)
        pairs->bound = next < null_level(search) ? 0 : next;
    else if (search->outcome == NONE_WANTED)
        pairs->bound = cutoff(search, 0);
    return store_pairs(&search->basis, count, pairs);
}

static brio_status search_all(Search *search, brio_eigenpairs *pairs)
{
    if (!prepare_blas() || !schur_reserve(&search->schur, search->basis.window))
        return fail_for_memory(&search->basis);
    do {
        if (run_round(search) != BRIO_OK)
            return BRIO_FAILED;
    } while (search->outcome == FOUND_MORE &&
             search->basis.applications < search->problem->most_applications);
    return hand_in(search, pairs);
}

static brio_status find(void *self, const brio_eigenproblem *problem, brio_eigenpairs *pairs)
{
    pairs->count = 0;
    pairs->bound = INFINITY;
    if (problem->count < 1)
        return BRIO_OK;
    if (problem->order > INT_MAX / 2)
        return brio_fail(self, NULL,
                         "the eigenproblem is too large for LAPACK's indices; use a coarser mesh");
    const int window = (int)fmin(2. * problem->count + 32, (double)problem->order);
    Search search = {.problem = problem,
                     .basis = {.context = self,
                               .problem = problem,
                               .order = (int)problem->order,
                               .window = window,
                               .callers_threads = swap_blas_threads(1)}};
    const brio_status status = search_all(&search, pairs);
    swap_blas_threads(search.basis.callers_threads);
    schur_free(&search.schur);
    basis_free(&search.basis);
    return status;
}

static const brio_eigensolver functions = {.size = sizeof functions, .find = find};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_EIGENSOLVER,
    .name = "krylov-schur",
    .summary = "Restarted Arnoldi method in complex arithmetic; finds each copy of a multiple eigenvalue",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
