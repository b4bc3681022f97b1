/* Sparse gradients, and the chain rule on them. */
#include "plugin/tape.h"

#include "plugin/instance.h"

#include <string.h>

enum { BLOCK_BYTES = 1 << 16 };

void brio_tape_start(BrioTape *tape, void *system)
{
    *tape = (BrioTape){.abi.host = &brio_kernel_host, .system = system};
    tape->blocks = g_ptr_array_new_with_free_func((GDestroyNotify)g_byte_array_unref);
    for (int i = 0; i < 2; i++)
        tape->merged[i] = g_array_new(FALSE, FALSE, sizeof(BrioSlope));
}

void brio_tape_clear(BrioTape *tape)
{
    g_clear_error(&tape->error);
    g_clear_error(&tape->offered);
    g_free(tape->memo);
    g_ptr_array_unref(tape->blocks);
    for (int i = 0; i < 2; i++)
        g_array_unref(tape->merged[i]);
}

void brio_tape_rewind(BrioTape *tape)
{
    tape->block = 0;
    tape->used = 0;
}

brio_tracked brio_tape_fail(BrioTape *tape, GError *error)
{
    if (tape->error)
        g_error_free(error);
    else
        tape->error = error;
    return brio_constant(NAN);
}

bool brio_tape_check(BrioTape *tape, GError **error)
{
    if (!tape->error)
        return true;
    g_propagate_error(error, g_steal_pointer(&tape->error));
    return false;
}

BrioGradient *brio_tape_gradient(BrioTape *tape, int count)
{
    const size_t size = sizeof(BrioGradient) + count * sizeof(BrioSlope);
    for (;; tape->block++, tape->used = 0) {
        if (tape->block == tape->blocks->len)
            g_ptr_array_add(tape->blocks, g_byte_array_set_size(g_byte_array_new(), MAX(size, BLOCK_BYTES)));
        const GByteArray *block = tape->blocks->pdata[tape->block];
        if (tape->used + size <= block->len) {
            BrioGradient *gradient = (void *)(block->data + tape->used);
            tape->used += size;
            gradient->count = count;
            return gradient;
        }
    }
}

brio_tracked brio_tape_variable(BrioTape *tape, double value, int index)
{
    BrioGradient *gradient = brio_tape_gradient(tape, 1);
    gradient->slopes[0] = (BrioSlope){index, 1};
    return (brio_tracked){value, gradient};
}

/* merged = sum + weight gradient; returns its length. */
static int merge(int count, const BrioSlope *sum, double weight, const BrioGradient *gradient,
                 BrioSlope *merged)
{
    int length = 0;
    int i = 0;
    for (int j = 0; j < gradient->count; j++) {
        const BrioSlope *added = &gradient->slopes[j];
        while (i < count && sum[i].index < added->index)
            merged[length++] = sum[i++];
        const double so_far = i < count && sum[i].index == added->index ? sum[i++].weight : 0;
        merged[length++] = (BrioSlope){added->index, so_far + weight * added->weight};
    }
    while (i < count)
        merged[length++] = sum[i++];
    return length;
}

brio_tracked brio_tape_chain(brio_tape *abi, double value, int count, const brio_tracked *operands,
                             const double *partials)
{
    BrioTape *tape = (BrioTape *)abi;
    guint most = 0;
    for (int i = 0; i < count; i++)
        most += operands[i].gradient ? operands[i].gradient->count : 0;
    if (most == 0)
        return brio_constant(value);
    for (int side = 0; side < 2; side++)
        if (tape->merged[side]->len < most)
            g_array_set_size(tape->merged[side], most);

    BrioSlope *sum = (BrioSlope *)tape->merged[0]->data;
    BrioSlope *spare = (BrioSlope *)tape->merged[1]->data;
    int length = 0;
    for (int i = 0; i < count; i++)
        if (operands[i].gradient) {
            BrioSlope *merged = spare;
            length = merge(length, sum, partials[i], operands[i].gradient, merged);
            spare = sum;
            sum = merged;
        }
    BrioGradient *gradient = brio_tape_gradient(tape, length);
    memcpy(gradient->slopes, sum, length * sizeof(BrioSlope));
    return (brio_tracked){value, gradient};
}
