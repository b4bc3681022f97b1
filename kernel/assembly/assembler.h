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

/* The Jacobian, for the evaluation of the last residual. It replaces *matrix if that is NULL or has another
 * sparsity, which changes only if a constrained dof or a call has come to follow other unknowns. */
bool brio_assemble_jacobian(BrioAssembler *assembler, BrioEvaluation *evaluation, BrioMatrix **matrix,
                            GError **error);

/* Drops the values of calls that change with nothing but the parameters. */
void brio_assembler_forget_calls(BrioAssembler *assembler);

/* The last residual of each dof, constrained ones included; NULL if there is none. */
const double *brio_assembler_reactions(const BrioAssembler *assembler);

/* The last residual against a test function of one field, given by its dofs that do not hang. That includes
 * the loads which other dofs pass on to those. It spoils `test`, and the state's gradients. */
bool brio_assembler_test(BrioAssembler *assembler, const BrioEvaluation *evaluation, const BrioField *field,
                         double *test, double *sum, GError **error);
