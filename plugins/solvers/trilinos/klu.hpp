/* Sparse LU by Amesos2's KLU2, of a matrix that is gathered on the first rank. */
#ifndef SOLVERS_TRILINOS_KLU_HPP
#define SOLVERS_TRILINOS_KLU_HPP

#include "system.hpp"

#include <Amesos2_Solver_decl.hpp>

namespace brio
{

class Klu
{
  public:
    /* Keeps the analysis of the first matrix, whose pattern the later ones must have. Its rows
     * are numbered from 0 without gaps. */
    void factor(const RCP<const Matrix> &matrix);

    /* Copies of a Klu share its factors. */
    void operator()(const Vectors &right_side, Vectors &solution) const;

  private:
    RCP<const Tpetra::Import<>> gather; /* null if there is only one rank */
    RCP<const Map> serial_map;          /* on the first rank, as is the solver */
    RCP<Amesos2::Solver<Matrix, Vectors>> solver;

    void factor_serial(const RCP<const Matrix> &matrix);
};

inline Inverse exact_inverse(const RCP<const Matrix> &matrix)
{
    Klu factors;
    factors.factor(matrix);
    return factors;
}

} // namespace brio

#endif
