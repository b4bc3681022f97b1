/* Approximate inverses of a system and of its parts. */
#ifndef SOLVERS_TRILINOS_PRECONDITIONERS_HPP
#define SOLVERS_TRILINOS_PRECONDITIONERS_HPP

#include "system.hpp"

namespace brio
{

/* Up to this order, a factorisation is cheaper than any approximation. */
constexpr int64_t DIRECT_ORDER = 1000;

/* What is spent on each field of a block preconditioner. Each serves where the one before it stalls. */
enum class Effort {
    RELAXATION, /* multigrid that smooths point by point, with a velocity's components taken in turn */
    INCOMPLETE, /* multigrid that smooths by incomplete LU, for convection that the cells do not resolve */
    COMPLETE,   /* LU of each rank's rows */
    DIRECT,     /* no blocks: LU of the whole matrix, on the first rank */
};

/* Whether many of the cells of a 3D mesh are several times as long as they are thick. */
bool has_stretched_cells(const brio_matrix &matrix);

/* One W-cycle of smoothed aggregation, for a matrix on the unknowns of one field or one component. The
 * overrides, here and below, are the user's parameters for the library. */
Inverse multigrid(const System &system, int block, const Part &part, const RCP<Matrix> &matrix, Effort effort,
                  const ParameterList &overrides);

/* Incomplete LU of each rank's rows and their neighbours. */
Inverse incomplete_lu(const RCP<const Matrix> &matrix, const ParameterList &overrides);

/* Every parameter that a method of Ifpack2 takes, in one flat list. */
ParameterList ifpack2_parameters();

/* Complete LU of each rank's rows and their neighbours. */
Inverse complete_lu(const RCP<const Matrix> &matrix);

/* Division by the diagonal. */
Inverse jacobi(const RCP<const Matrix> &matrix);

/* Block Gauss-Seidel over the fields, each with an inverse that suits it. */
Inverse by_blocks(const System &system, Effort effort, const ParameterList &multigrid_overrides);

/* The least-squares commutator: an inverse for the Schur complement of a flow's pressure. */
Inverse commutator(const System &system, const Part &velocity, int pressure_block, const Part &pressure,
                   Effort effort, const ParameterList &multigrid_overrides);

/* The Schur complement of some unknowns, when the block of the others is replaced by its diagonal. */
RCP<Matrix> diagonal_schur_complement(const System &system, const Part &part, const Part &others);

} // namespace brio

#endif
