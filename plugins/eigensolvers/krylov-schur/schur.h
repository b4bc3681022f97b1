/* The Schur form Z T Z^H of the active part of H, with the Ritz values on T's diagonal by falling modulus. */
#ifndef KRYLOV_SCHUR_SCHUR_H
#define KRYLOV_SCHUR_SCHUR_H

#include "basis.h"

typedef struct {
    int count;
    number *triangle;  /* T, [count][count] */
    number *rotation;  /* Z */
    number *values;    /* [count] */
    number *residuals; /* b^T Z: those of the Schur vectors */
    number *work;
    double *real_work;
} Schur;

/* Returns false if memory has run out. */
bool schur_reserve(Schur *schur, int window);
void schur_free(Schur *schur);

brio_status schur_find(Schur *schur, const Basis *basis);

/* Replaces the active columns by the first few Schur vectors. */
void schur_truncate(const Schur *schur, Basis *basis, int kept);

#endif
