/* Finding constants that a Jacobian does not feel, and their cause. */
#include "newton/constants.h"

#include <math.h>

/* The equations are tried with a constant of so many times the size of the unknowns, or of 1. */
static const double LARGE = 1e3;

bool brio_feels_constant(const BrioScales *scales, int f, double largest_sum)
{
    double weakest = INFINITY;
    for (int r = 0; r < scales->block_count; r++)
        if (scales->couplings[r * scales->block_count + f] > 0)
            weakest = MIN(weakest, scales->couplings[r * scales->block_count + f]);
    return largest_sum > BRIO_CANCELLATION * weakest;
}

/* Whether F(u + c 1) differs from F(u), although its derivative is zero at c = 0. */
static bool is_felt_when_large(const BrioScales *scales, const BrioSystem *system, const int *labels,
                               int label)
{
    g_autoptr(BrioVector) unknowns = brio_vector_new(scales->order);
    g_autoptr(BrioVector) before = brio_vector_new(scales->order);
    system->get(system->data, unknowns);
    g_autoptr(BrioVector) after = brio_vector_clone(unknowns);
    double *entries = brio_vector_entries(after);
    double constant = LARGE;
    for (int i = 0; i < scales->order; i++)
        constant = fmax(constant, LARGE * fabs(entries[i]));
    for (int i = 0; i < scales->order; i++)
        entries[i] += labels[i] == label ? constant : 0;
    g_autoptr(GError) ignored = NULL;
    system->set(system->data, after);
    const bool is_sound = system->residual(system->data, after, &ignored);
    system->set(system->data, unknowns);
    if (!is_sound || !system->residual(system->data, before, &ignored))
        return false;
    for (int i = 0; i < scales->order; i++)
        if (fabs(entries[i] - brio_vector_entries(before)[i]) >
            BRIO_CANCELLATION * (scales->row_norms[i] * constant + fabs(entries[i])))
            return true;
    return false;
}

bool brio_refuse_constant(const BrioScales *scales, const BrioSystem *system, const int *labels, int first,
                          GError **error)
{
    const BrioSparsity *sparsity = scales->sparsity;
    const brio_block *block = &sparsity->blocks[sparsity->row_blocks[first]];
    g_autofree char *name =
        brio_component_name(block->name, block->components, sparsity->row_components[first]);
    if (is_felt_when_large(scales, system, labels, labels[first]))
        return brio_give_up(
            error,
            "the matrix is singular at this guess, where the terms that fix the level of %s have no "
            "slope. Give %s another \"initial\" value.",
            name, block->name);
    if (labels != sparsity->row_pieces)
        return brio_give_up(
            error, "the matrix is singular. Field %s is fixed only up to a constant; pin it at one point.",
            name);
    g_autofree char *what = system->describe_row(system->data, first);
    return brio_give_up(
        error,
        "the matrix is singular. Field %s is fixed only up to a constant on the piece of the mesh "
        "that has %s. Give that piece a condition, or join it to the rest.",
        name, what);
}

bool brio_check_pieces(const BrioScales *scales, const BrioMatrix *matrix, const BrioSystem *system,
                       GError **error)
{
    const BrioSparsity *sparsity = matrix->sparsity;
    const int *labels = sparsity->row_pieces;
    if (!labels)
        return true;
    g_autofree double *sums = g_new0(double, sparsity->piece_count + 1);
    g_autofree double *moduli = g_new0(double, sparsity->piece_count + 1);
    g_autofree double *largest = g_new0(double, sparsity->piece_count + 1);
    for (int64_t row = 0; row < sparsity->abi.row_count; row++) {
        for (int64_t at = sparsity->row_starts[row]; at < sparsity->row_starts[row + 1]; at++) {
            sums[labels[sparsity->columns[at]]] += matrix->entries[at];
            moduli[labels[sparsity->columns[at]]] += fabs(matrix->entries[at]);
        }
        for (int64_t at = sparsity->row_starts[row]; at < sparsity->row_starts[row + 1]; at++) {
            const int label = labels[sparsity->columns[at]];
            if (fabs(sums[label]) > BRIO_CANCELLATION * moduli[label])
                largest[label] = label == labels[sparsity->abi.first_row + row]
                                     ? INFINITY
                                     : fmax(largest[label], fabs(sums[label]));
            sums[label] = moduli[label] = 0;
        }
    }
    brio_communicator_max(sparsity->communicator, largest, sparsity->piece_count + 1);
    for (int i = 0; i < scales->order; i++)
        if (labels[i] > 0 && !brio_feels_constant(scales, sparsity->row_blocks[i], largest[labels[i]]))
            return brio_refuse_constant(scales, system, labels, i, error);
    return true;
}
