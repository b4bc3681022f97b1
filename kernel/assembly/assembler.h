/* The residual and the Jacobian of a model on one layout.
 *
 * An assembler owns the batches of every form with their scatter maps, the sparsity, and the reactions. The
 * evaluations that it is given take the dofs as they stand, and are of states on its layout. */
#pragma once

#include "algebra/matrix.h"
#include "assembly/form.h"

typedef struct BrioAssembler BrioAssembler;

/* It borrows the forms and the layout. */
BrioAssembler *brio_assembler_new(const GPtrArray *forms, const BrioLayout *layout);
void brio_assembler_free(BrioAssembler *assembler);

/* Computes the state's constrained dofs, and stores the residual of each unknown. Fails, saying where, if
 * that is not finite or a cell is inside out. */
bool brio_assemble_residual(BrioAssembler *assembler, const BrioEvaluation *evaluation, BrioVector *residual,
                            GError **error);

/* For each unknown, how large the cells' shares of the last residual were before they cancelled. */
void brio_assemble_shares(BrioAssembler *assembler, const BrioEvaluation *evaluation, BrioVector *shares);

/* The Jacobian, for the evaluation of the last residual. It replaces *matrix if that is NULL or has another
 * sparsity, which changes only if a constrained dof or a call has come to follow other unknowns. */
bool brio_assemble_jacobian(BrioAssembler *assembler, BrioEvaluation *evaluation, BrioMatrix **matrix,
                            GError **error);

/* The same Jacobian left unassembled, or NULL if it cannot be. The assembler keeps a reference. */
BrioMatrix *brio_assembler_cell_jacobian(BrioAssembler *assembler, BrioEvaluation *evaluation,
                                         bool is_reused);

/* That of the last assembled Jacobian, or NULL. */
const BrioSparsity *brio_assembler_sparsity(const BrioAssembler *assembler);

/* Drops the values of calls that change with nothing but the parameters. */
void brio_assembler_forget_calls(BrioAssembler *assembler);

/* The last residual of each dof, constrained ones included; NULL if there is none. */
const double *brio_assembler_reactions(const BrioAssembler *assembler);

/* Takes a test function of one field, given by its dofs that do not hang, to the weight of every dof's
 * residual in it. Those include the dofs that pass loads on to the field. It spoils the state's gradients. */
bool brio_assembler_spread_test(BrioAssembler *assembler, const BrioEvaluation *evaluation,
                                const BrioField *field, double *test, GError **error);

/* Computes all gradients anew, as for a state that has begun to track its inputs. */
bool brio_assembler_track(BrioAssembler *assembler, const BrioEvaluation *evaluation, GError **error);

/* After that: adds the gradient of the sum over the dofs of test x residual to an array for the inputs. */
bool brio_assembler_pull_back(const BrioAssembler *assembler, BrioEvaluation *evaluation, const double *tests,
                              double *sums, GError **error);
