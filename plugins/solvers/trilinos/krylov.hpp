/* Belos's Krylov methods. */
#ifndef SOLVERS_TRILINOS_KRYLOV_HPP
#define SOLVERS_TRILINOS_KRYLOV_HPP

#include "system.hpp"

namespace brio
{

struct Krylov {
    bool conjugate_gradients; /* or else GMRES */
    /* Whether GMRES keeps each preconditioned vector. That doubles its memory, but spares it a last
     * application of the preconditioner, which can magnify rounding errors beyond the solution's size. */
    bool is_flexible;
    RCP<const Matrix> matrix;
    Inverse preconditioner;
    ParameterList overrides; /* the user's, for Belos */

    /* Starts from zero, and returns whether the residual fell by the factor `tolerance`. It adds its
     * iterations to the count, and stops when that reaches the limit. */
    bool solve(const Vector &right_side, Vector &solution, double tolerance, int limit, int &count) const;
};

/* Every parameter that CG or GMRES takes, with its default. */
ParameterList krylov_parameters();

} // namespace brio

#endif
