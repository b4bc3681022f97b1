/* The parts from which BRIO_EQUATION and BRIO_MATERIAL build a brio_batch_function: the complex
 * step, and a copy of the loop for each dimension and instruction set. Not for direct use. */
#ifndef BRIO_BATCH_LOOP_H
#define BRIO_BATCH_LOOP_H

#include <brio/batch.h>
#include <brio/pair.h>
#include <brio/principal.h>
#include <brio/scalar.h>

/* GCC unrolls the loops over slots, drops those that a plugin does not use, and vectorises the loop
 * over points, whose turns are independent. */
#if defined(__clang__) || !defined(__OPTIMIZE__) || defined(__SANITIZE_ADDRESS__)
#define BRIO_VECTORISING 0
#define BRIO_INDEPENDENT
#else
#define BRIO_VECTORISING 1
#define BRIO_INDEPENDENT _Pragma("GCC ivdep")
#endif

/* Loads and stores choose by arithmetic: with branches, the compiler would not vectorise. */
BRIO_INLINE brio_scalar brio_batch_load(const brio_batch *batch, int slot, int point)
{
    return brio_scalar_from(batch->inputs[slot][point], batch->direction[slot] * BRIO_COMPLEX_STEP);
}

BRIO_INLINE void brio_batch_store(const brio_batch *batch, int slot, int point, brio_scalar result)
{
    const double order = batch->derivative;
    batch->outputs[slot][point] = (1 - order) * __real__ result + order / BRIO_COMPLEX_STEP * __imag__ result;
}

/* NOLINTNEXTLINE(bugprone-macro-parentheses): `index` is declared here */
#define BRIO_EACH(index, count) for (int index = 0; (index) < (count); (index)++)

/* How many entries something declared with `components` has, and which component entry i is. */
BRIO_INLINE int brio_entry_count(int components, int dim)
{
    if (components == BRIO_MATRIX)
        return dim * dim;
    return components == BRIO_VECTOR ? dim : components == BRIO_UP_TO_3 ? 3 : components;
}

BRIO_INLINE int brio_entry(int components, int dim, int i)
{
    return components == BRIO_MATRIX ? 3 * (i / dim) + i % dim : i;
}

/* A row of a table takes the slots of one row for each nine components. */
BRIO_INLINE int brio_row_span(int components)
{
    return components > BRIO_MAX_COMPONENTS ? (components - 1) / BRIO_MAX_COMPONENTS + 1 : 1;
}

/* These two return the first slot of the next row. */
BRIO_INLINE int brio_load_entries(const brio_batch *batch, int dim, int point, int first_slot, int components,
                                  brio_scalar *entries)
{
    const int count = brio_entry_count(components, dim);
    BRIO_EACH (i, count) {
        const int c = brio_entry(components, dim, i);
        entries[c] = brio_batch_load(batch, first_slot + c, point);
    }
    return first_slot + BRIO_MAX_COMPONENTS * brio_row_span(components);
}

BRIO_INLINE int brio_store_entries(const brio_batch *batch, int dim, int point, int first_slot,
                                   int components, const brio_scalar *entries)
{
    const int count = brio_entry_count(components, dim);
    BRIO_EACH (i, count) {
        const int c = brio_entry(components, dim, i);
        brio_batch_store(batch, first_slot + c, point, entries[c]);
    }
    return first_slot + BRIO_MAX_COMPONENTS * brio_row_span(components);
}

/* Loads a row of the state twice, so that it stays as it is unless the plugin changes it. */
BRIO_INLINE int brio_load_state(const brio_batch *batch, int dim, int point, int first_slot, int components,
                                brio_scalar *old, brio_scalar *renewed)
{
    brio_load_entries(batch, dim, point, first_slot, components, old);
    return brio_load_entries(batch, dim, point, first_slot, components, renewed);
}

/* Runs step(i) for each row of a table. The preprocessor writes the turns out, so that the compiler
 * drops those of empty rows before it spends any time on them. */
#define BRIO_ROW(table, i, step)                                                                             \
    if ((table)[i].name)                                                                                     \
    step(i)
#define BRIO_EIGHT_ROWS(table, i, step)                                                                      \
    BRIO_ROW(table, (i), step);                                                                              \
    BRIO_ROW(table, (i) + 1, step);                                                                          \
    BRIO_ROW(table, (i) + 2, step);                                                                          \
    BRIO_ROW(table, (i) + 3, step);                                                                          \
    BRIO_ROW(table, (i) + 4, step);                                                                          \
    BRIO_ROW(table, (i) + 5, step);                                                                          \
    BRIO_ROW(table, (i) + 6, step);                                                                          \
    BRIO_ROW(table, (i) + 7, step)

/* The same for a whole table, whose rows from the eighth, or the sixteenth, on are left to a loop. */
#define BRIO_LATER_ROWS(table, first, limit, step)                                                           \
    for (int later = (first); later < (limit); later++)                                                      \
    BRIO_ROW(table, later, step)
#define BRIO_ROWS(table, limit, step)                                                                        \
    BRIO_EIGHT_ROWS(table, 0, step);                                                                         \
    BRIO_LATER_ROWS(table, 8, limit, step)
#define BRIO_MANY_ROWS(table, limit, step)                                                                   \
    BRIO_EIGHT_ROWS(table, 0, step);                                                                         \
    BRIO_EIGHT_ROWS(table, 8, step);                                                                         \
    BRIO_LATER_ROWS(table, 16, limit, step)

/* The same for a table that is not a constant. */
#define BRIO_SIZED_ROWS(table, step)                                                                         \
    for (int row = 0; (table)[row].name; row++)                                                              \
    step(row)

/* Defines the brio_batch_function `name`, which calls at_point(batch, dim, point) for each point. */
#define BRIO_PLAIN_BATCH_FUNCTION(name, at_point)                                                            \
    static void name(const brio_batch *batch)                                                                \
    {                                                                                                        \
        if (batch->dim < 1 || batch->dim > 3)                                                                \
            return;                                                                                          \
        for (int point = 0; point < batch->count; point++)                                                   \
            at_point(batch, batch->dim, point);                                                              \
    }

#define BRIO_VECTOR_COPY(name, instructions, at_point)                                                       \
    __attribute__((flatten, target(instructions))) static void name(const brio_batch *shared)                \
    {                                                                                                        \
        brio_batch batch = *shared;                                                                          \
        batch.instruction_set = BRIO_AVX2; /* so the compiler drops what only the portable copy does */      \
        if (batch.dim == 2) {                                                                                \
            BRIO_INDEPENDENT for (int point = 0; point < batch.count; point++) at_point(&batch, 2, point);   \
        } else {                                                                                             \
            BRIO_INDEPENDENT for (int point = 0; point < batch.count; point++) at_point(&batch, 3, point);   \
        }                                                                                                    \
    }

/* The same, with vectorised copies for two and three dimensions where the compiler can make them. */
#if defined(__x86_64__) && BRIO_VECTORISING
#define BRIO_BATCH_FUNCTION(name, at_point)                                                                  \
    BRIO_PLAIN_BATCH_FUNCTION(name##_portable, at_point)                                                     \
    BRIO_VECTOR_COPY(name##_avx2, "avx2,fma", at_point)                                                      \
    BRIO_VECTOR_COPY(name##_avx512, "fma,avx512f,avx512dq,avx512vl,prefer-vector-width=512", at_point)       \
    static void name(const brio_batch *batch)                                                                \
    {                                                                                                        \
        if (batch->instruction_set == BRIO_PORTABLE || batch->dim == 1)                                      \
            name##_portable(batch);                                                                          \
        else if (batch->instruction_set == BRIO_AVX2)                                                        \
            name##_avx2(batch);                                                                              \
        else                                                                                                 \
            name##_avx512(batch);                                                                            \
    }
#else
#define BRIO_BATCH_FUNCTION BRIO_PLAIN_BATCH_FUNCTION
#endif

/* One or the other, by a condition that the compiler can work out. */
#if defined(__x86_64__) && BRIO_VECTORISING
#define BRIO_BATCH_FUNCTION_IF(is_vectorised, name, at_point)                                                \
    BRIO_PLAIN_BATCH_FUNCTION(name##_plainly, at_point)                                                      \
    BRIO_BATCH_FUNCTION(name##_quickly, at_point)                                                            \
    static void name(const brio_batch *batch)                                                                \
    {                                                                                                        \
        if (is_vectorised)                                                                                   \
            name##_quickly(batch);                                                                           \
        else                                                                                                 \
            name##_plainly(batch);                                                                           \
    }
#else
#define BRIO_BATCH_FUNCTION_IF(is_vectorised, name, at_point)                                                \
    BRIO_PLAIN_BATCH_FUNCTION(name##_plainly, at_point)                                                      \
    static void name(const brio_batch *batch)                                                                \
    {                                                                                                        \
        (void)(is_vectorised);                                                                               \
        name##_plainly(batch);                                                                               \
    }
#endif

#endif
