/* The utility routines that UMATs commonly call, to be compiled with one. Tensors have six components, in the
 * order 11, 22, 33, 12, 13, 23. LSTR is 1 for a stress, and 2 for a strain with engineering shears. */
#include <brio/principal-axes.h>

#include <stdio.h>
#include <stdlib.h>

static const int ROW[6] = {0, 1, 2, 0, 0, 1};
static const int COLUMN[6] = {0, 1, 2, 1, 2, 2};

static brio_tensor unpack(const double *s, int lstr)
{
    brio_tensor a;
    for (int c = 0; c < 6; c++)
        a.at[ROW[c]][COLUMN[c]] = a.at[COLUMN[c]][ROW[c]] = s[c] / (c < 3 ? 1 : lstr);
    return a;
}

/* ROTSIG(S, R, SPRIME, LSTR, NDI, NSHR): SPRIME = R S R^T. */
void rotsig_(const double *s, const double *r, double *sprime, const int *lstr)
{
    brio_tensor turn;
    for (int i = 0; i < 9; i++)
        turn.at[i % 3][i / 3] = r[i];
    const brio_tensor turned = brio_tensor_transform(turn, unpack(s, *lstr));
    for (int c = 0; c < 6; c++)
        sprime[c] = brio_real(turned.at[ROW[c]][COLUMN[c]]) * (c < 3 ? 1 : *lstr);
}

/* SINV(STRESS, SINV1, SINV2, NDI, NSHR): the mean stress, and von Mises's. */
void sinv_(const double *stress, double *mean, double *mises)
{
    const brio_tensor a = unpack(stress, 1);
    *mean = brio_real(brio_tensor_trace(a)) / 3;
    *mises = sqrt(1.5) * brio_real(brio_tensor_norm(brio_tensor_deviator(a)));
}

/* SPRIND(S, PS, AN, LSTR, NDI, NSHR): the principal values, in no order; AN(K, :) is the axis of PS(K). */
void sprind_(const double *s, double *values, double *directions, const int *lstr)
{
    const brio_tensor a = unpack(s, *lstr);
    const brio_principal_axes axes = brio_principal_axes_of(&a);
    for (int p = 0; p < 3; p++) {
        values[p] = axes.value[p];
        for (int k = 0; k < 3; k++)
            directions[p + 3 * k] = axes.axis[p][k];
    }
}

/* SPRINC(S, PS, LSTR, NDI, NSHR): the values alone. */
void sprinc_(const double *s, double *values, const int *lstr)
{
    double directions[9];
    sprind_(s, values, directions, lstr);
}

/* XIT ends the run. */
void xit_(void)
{
    (void)fputs("brio: the UMAT has called XIT.\n", stderr);
    exit(EXIT_FAILURE);
}
