/* The small eigenproblem, and the restart that it allows. */
#include "schur.h"

#include <stdlib.h>
#include <string.h>

enum { WORK_ROWS = 256 };

bool schur_reserve(Schur *schur, int window)
{
    const size_t size = (size_t)window + 1;
    schur->triangle = calloc(size * (2 * size + 2 + WORK_ROWS), sizeof(number));
    schur->real_work = calloc(size, sizeof(double));
    if (!schur->triangle || !schur->real_work)
        return false;
    schur->rotation = schur->triangle + size * size;
    schur->values = schur->rotation + size * size;
    schur->residuals = schur->values + size;
    schur->work = schur->residuals + size;
    return true;
}

void schur_free(Schur *schur)
{
    free(schur->triangle);
    free(schur->real_work);
}

static void sort_by_modulus(Schur *schur)
{
    const int count = schur->count;
    const size_t step = (size_t)count + 1;
    for (int to = 0; to < count; to++) {
        int from = to;
        for (int i = to + 1; i < count; i++)
            if (cabs(schur->triangle[i * step]) > cabs(schur->triangle[from * step]))
                from = i;
        int info = 0;
        ztrexc_("V", &count, schur->triangle, &count, schur->rotation, &count, &(int){from + 1},
                &(int){to + 1}, &info, 1);
        schur->values[to] = schur->triangle[to * step];
    }
}

brio_status schur_find(Schur *schur, const Basis *basis)
{
    const int first = basis->locked;
    const int count = basis->count - first;
    schur->count = count;
    for (int j = 0; j < count; j++)
        memcpy(schur->triangle + (size_t)j * count, projected_at(basis, first, first + j),
               count * sizeof(number));
    int selected = 0;
    int info = 0;
    zgees_("V", "N", NULL, &count, schur->triangle, &count, &selected, schur->values, schur->rotation, &count,
           schur->work, &(int){WORK_ROWS * count}, schur->real_work, NULL, &info, 1, 1);
    if (info != 0)
        return brio_fail(basis->context, NULL,
                         "LAPACK found no Schur form of the projected eigenproblem. Move the shift a little");
    sort_by_modulus(schur);
    for (int j = 0; j < count; j++) {
        schur->residuals[j] = 0;
        for (int i = 0; i < count; i++)
            schur->residuals[j] +=
                *projected_at(basis, basis->count, first + i) * schur->rotation[(size_t)j * count + i];
    }
    return BRIO_OK;
}

/* Overwrites the first columns of a matrix X with those of X Z, a few rows at a time. */
static void rotate(const Schur *schur, number *matrix, int rows, int stride, int kept)
{
    for (int first = 0; first < rows; first += WORK_ROWS) {
        const int height = rows - first < WORK_ROWS ? rows - first : WORK_ROWS;
        zgemm_("N", "N", &height, &kept, &schur->count, &(number){1}, matrix + first, &stride,
               schur->rotation, &schur->count, &(number){0}, schur->work, &height, 1, 1);
        for (int j = 0; j < kept; j++)
            memcpy(matrix + (size_t)j * stride + first, schur->work + (size_t)j * height,
                   height * sizeof(number));
    }
}

void schur_truncate(const Schur *schur, Basis *basis, int kept)
{
    const int first = basis->locked;
    rotate(schur, column_of(basis, first), basis->order, basis->order, kept);
    rotate(schur, projected_at(basis, 0, first), first, basis->stride, kept);
    memmove(column_of(basis, first + kept), column_of(basis, basis->count),
            (size_t)basis->order * sizeof(number));
    for (int j = 0; j < kept; j++) {
        number *column = projected_at(basis, first, first + j);
        memset(column, 0, (basis->stride - first) * sizeof(number));
        memcpy(column, schur->triangle + (size_t)j * schur->count, (j + 1) * sizeof(number));
        column[kept] = schur->residuals[j];
    }
    memset(projected_at(basis, 0, first + kept), 0,
           (size_t)(schur->count - kept) * basis->stride * sizeof(number));
    basis->count = first + kept;
}
