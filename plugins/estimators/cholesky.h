/* Cholesky's method with pivoting, for normal equations whose functions may depend on each other. */
#ifndef ESTIMATORS_CHOLESKY_H
#define ESTIMATORS_CHOLESKY_H

#include <math.h>

enum { MAX_FUNCTIONS = 84 };

typedef struct cholesky {
    int count; /* of functions */
    int rank;  /* how many are kept */
    int pivots[MAX_FUNCTIONS];
    double inverse_diagonal[MAX_FUNCTIONS];
    double columns[MAX_FUNCTIONS][MAX_FUNCTIONS]; /* [pivot's turn][function] */
} cholesky;

/* Factors the count x count matrix of inner products of functions that are all of one size. It keeps
 * the first function, and then each time the one that lies farthest from those kept, until it has
 * `max_rank` or only rounding error is left. */
static inline void cholesky_factor(cholesky *self, int count, int max_rank, const double *gram)
{
    const double rounding = 1e-13 * gram[0];
    double distances[MAX_FUNCTIONS] = {0}; /* squared */
    for (int i = 0; i < count; i++)
        distances[i] = gram[i * count + i];

    self->count = count;
    self->rank = 0;
    for (int pivot = 0; self->rank < max_rank && distances[pivot] > rounding;) {
        const int turn = self->rank++;
        self->pivots[turn] = pivot;
        self->inverse_diagonal[turn] = 1 / sqrt(distances[pivot]);
        distances[pivot] = 0;

        int farthest = pivot;
        for (int i = 0; i < count; i++) {
            if (distances[i] <= 0)
                continue;
            double entry = gram[pivot * count + i];
            for (int s = 0; s < turn; s++)
                entry -= self->columns[s][pivot] * self->columns[s][i];
            entry *= self->inverse_diagonal[turn];
            self->columns[turn][i] = entry;
            distances[i] -= entry * entry;
            if (distances[i] > distances[farthest])
                farthest = i;
        }
        pivot = farthest;
    }
}

/* Replaces a right-hand side by the solution, in which a dropped function has coefficient 0. */
static inline void cholesky_solve(const cholesky *self, double *vector)
{
    double forward[MAX_FUNCTIONS];
    for (int r = 0; r < self->rank; r++) {
        double sum = vector[self->pivots[r]];
        for (int s = 0; s < r; s++)
            sum -= self->columns[s][self->pivots[r]] * forward[s];
        forward[r] = sum * self->inverse_diagonal[r];
    }
    for (int i = 0; i < self->count; i++)
        vector[i] = 0;
    for (int r = self->rank - 1; r >= 0; r--) {
        double sum = forward[r];
        for (int s = r + 1; s < self->rank; s++)
            sum -= self->columns[r][self->pivots[s]] * vector[self->pivots[s]];
        vector[self->pivots[r]] = sum * self->inverse_diagonal[r];
    }
}

#endif
