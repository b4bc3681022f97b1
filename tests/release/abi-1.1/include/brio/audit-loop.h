/* The search for dropped terms that audit-abi.h describes. Part of equation.h; not for direct use. */
#ifndef BRIO_AUDIT_LOOP_H
#define BRIO_AUDIT_LOOP_H

#include <brio/audit-abi.h>

/* Whether this point is audited. If so, all the terms are cleared, and all that is not loaded is NaN. */
BRIO_INLINE bool brio_start_audit(const brio_batch *batch, int point, void *at, size_t at_size, void *f,
                                  size_t f_size)
{
    if (batch->instruction_set != BRIO_PORTABLE || batch->inputs[BRIO_SLOT_AUDIT][point] == 0)
        return false;
    __builtin_memset(at, 0xff, at_size);
    __builtin_memset(f, 0, f_size);
    return true;
}

/* The most derivatives that a component's terms are tested with, or -1 if it has no term. */
static inline int brio_order_of_terms(const brio_terms *f, int field, int c)
{
    for (int i = 0; i < 9; i++)
        if (f->hessian[field][c][i / 3][i % 3] != 0)
            return 2;
    for (int k = 0; k < 3; k++)
        if (f->gradient[field][c][k] != 0)
            return 1;
    return f->value[field][c] != 0 ? 0 : -1;
}

/* The most that the declaration keeps. A vector or a matrix may be set whole in any dimension, and a plugin
 * whose tables change with its options may set more than an instance has. */
static inline int brio_order_kept(const brio_equation_declaration *declared, int field, int c)
{
    const brio_field *row = &declared->fields[field];
    const int count = brio_entry_count(row->components, 3);
    for (int earlier = 0; earlier <= field; earlier++)
        if (!declared->fields[earlier].name || c >= count)
            return declared->resize ? 2 : -1;
    if (row->continuity == BRIO_C1)
        return 2;
    return row->continuity == BRIO_C0 || declared->needs.broken_gradients;
}

__attribute__((cold, noinline, unused)) static void brio_end_audit(const brio_equation_declaration *declared,
                                                                   double *const *outputs, int point,
                                                                   int sides, const brio_terms *f)
{
    outputs[BRIO_AUDIT_SIGN][point] = BRIO_AUDIT_MARK;
    outputs[BRIO_AUDIT_ORDER][point] = -1;
    for (int i = 0; i < sides * BRIO_MAX_FIELDS * BRIO_MAX_WIDTH; i++) {
        const int field = i / BRIO_MAX_WIDTH % BRIO_MAX_FIELDS;
        const int c = i % BRIO_MAX_WIDTH;
        const int order = brio_order_of_terms(&f[i / BRIO_MAX_WIDTH / BRIO_MAX_FIELDS], field, c);
        if (order > brio_order_kept(declared, field, c)) {
            outputs[BRIO_AUDIT_ORDER][point] = order;
            outputs[BRIO_AUDIT_FIELD][point] = field;
            outputs[BRIO_AUDIT_COMPONENT][point] = c;
            return;
        }
    }
}

#endif
