/* The method's numbers. */
#include "radau.h"

#include <math.h>

/* The stages are the roots of P_5(2 x - 1) - P_4(2 x - 1), with P Legendre's polynomials. */
const double RADAU_NODES[NODES] = {
    0, 0.057104196114517682, 0.27684301363812383, 0.58359043236891682, 0.86024013565621945, 1};
const double RADAU_WEIGHTS[NODES] = {
    0, 0.14371356079122594, 0.28135601514946206, 0.31182652297574125, 0.22310390108357074, 0.04};

/* Of D: the poles of the (4, 5) Pade approximant of exp. */
static const Complex EIGENVALUES[STAGES] = {6.2867047517292766, 5.7009532986717894 + 3.2102656003085499 * I,
                                            3.6556943254635723 + 6.5437368993600773 * I,
                                            5.7009532986717894 - 3.2102656003085499 * I,
                                            3.6556943254635723 - 6.5437368993600773 * I};

/* The product of x - x_l over the nodes l from `first` on, but for j. */
static double product(int first, int j, double x)
{
    double result = 1;
    for (int l = first; l < NODES; l++)
        result *= l == j ? 1 : x - RADAU_NODES[l];
    return result;
}

void radau_interpolate(int first, double x, double weights[NODES])
{
    for (int j = 0; j < NODES; j++)
        weights[j] = j < first ? 0 : product(first, j, x) / product(first, j, RADAU_NODES[j]);
}

void radau_tail(int first, double weights[NODES])
{
    for (int j = 0; j < NODES; j++)
        weights[j] = j < first ? 0 : 2 * pow(0.25, STAGES - first) / product(first, j, RADAU_NODES[j]);
}

/* x = P x, or P^T x, where P is the product over l other than k of (D - s_l) / (s_k - s_l). That projects on
 * eigenvector k. */
static void project(const Radau *radau, int k, bool transposed, Complex x[STAGES])
{
    for (int l = 0; l < STAGES; l++) {
        Complex image[STAGES] = {0};
        for (int i = 0; i < STAGES; i++)
            for (int j = 0; j < STAGES; j++)
                image[i] += (transposed ? radau->slopes[j + 1][i + 1] : radau->slopes[i + 1][j + 1]) * x[j];
        for (int i = 0; l != k && i < STAGES; i++)
            x[i] = (image[i] - EIGENVALUES[l] * x[i]) / (EIGENVALUES[k] - EIGENVALUES[l]);
    }
}

Radau radau_make(void)
{
    Radau radau = {0};
    for (int i = 0; i < NODES; i++)
        for (int j = 0; j < NODES; j++) {
            if (j == i)
                continue;
            radau.slopes[i][j] = product(0, i, RADAU_NODES[i]) / product(0, j, RADAU_NODES[j]) /
                                 (RADAU_NODES[i] - RADAU_NODES[j]);
            radau.slopes[i][i] -= radau.slopes[i][j];
        }
    for (int k = 0; k < SHIFTS; k++) {
        radau.shifts[k] = EIGENVALUES[k];
        radau.left[k][0] = 1;
        radau.right[k][0] = 1;
        project(&radau, k, true, radau.left[k]);
        project(&radau, k, false, radau.right[k]);
        vector_scale(STAGES, (k == 0 ? 1 : 2) / radau.left[k][0], radau.right[k]);
        for (int j = 0; k == 0 && j < STAGES; j++)
            radau.left[k][j] = creal(radau.left[k][j]);
    }
    return radau;
}
