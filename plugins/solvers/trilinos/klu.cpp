/* The calls into Amesos2.
 *
 * Given a matrix on several ranks, the KLU2 of Debian's Trilinos 13.2 returns wrong solutions and no
 * error. So it is only ever given one on a communicator of a single rank. */
#include "klu.hpp"

#include <Amesos2.hpp>
#include <Teuchos_DefaultMpiComm.hpp>

namespace brio
{

void Klu::factor_serial(const RCP<const Matrix> &matrix)
{
    if (solver.is_null()) {
        auto fresh = Amesos2::create<Matrix, Vectors>("KLU2", matrix);
        fresh->symbolicFactorization();
        solver = fresh;
    } else {
        solver->setA(matrix, Amesos2::SYMBFACT);
    }
    try {
        solver->numericFactorization();
    } catch (const std::runtime_error &error) {
        /* KLU2 does not say why. It is taken for want of memory if little is left. */
        if (is_out_of_memory(error) || !has_room(100 * static_cast<double>(matrix->getNodeNumEntries())))
            throw std::bad_alloc();
        throw Singular();
    }
}

void Klu::factor(const RCP<const Matrix> &matrix)
{
    RCP<const Teuchos::Comm<int>> ranks = matrix->getComm();
    if (ranks->getSize() == 1)
        return factor_serial(matrix);

    size_t order = matrix->getGlobalNumRows();
    RCP<const Map> rooted = rcp(new Map(order, ranks->getRank() == 0 ? order : 0, 0, ranks));
    gather = rcp(new Tpetra::Import<>(matrix->getRowMap(), rooted));
    RCP<Matrix> gathered = Tpetra::importAndFillCompleteCrsMatrix(matrix, *gather, rooted, rooted);
    enum { FACTORED, SINGULAR, NO_MEMORY };
    int outcome = FACTORED;
    try {
        if (ranks->getRank() == 0) {
            if (gathered->getNodeNumCols() < order)
                throw Singular();
            serial_map = rcp(new Map(order, 0, rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF))));
            factor_serial(rcp(new Matrix(serial_map, serial_map, gathered->getLocalMatrixDevice())));
        }
    } catch (const Singular &) {
        outcome = SINGULAR;
    } catch (const std::exception &) {
        outcome = NO_MEMORY;
    }
    Teuchos::broadcast(*ranks, 0, &outcome);
    if (outcome == SINGULAR)
        throw Singular();
    if (outcome == NO_MEMORY)
        throw std::bad_alloc();
}

void Klu::operator()(const Vectors &right_side, Vectors &solution) const
{
    if (gather.is_null())
        return solver->solve(&solution, &right_side);

    Vectors rooted(gather->getTargetMap(), 1);
    rooted.doImport(right_side, *gather, Tpetra::INSERT);
    if (!serial_map.is_null()) {
        Vectors b(serial_map, 1);
        Vectors x(serial_map, 1);
        Kokkos::deep_copy(b.getLocalViewHost(Tpetra::Access::OverwriteAll),
                          rooted.getLocalViewHost(Tpetra::Access::ReadOnly));
        solver->solve(&x, &b);
        Kokkos::deep_copy(rooted.getLocalViewHost(Tpetra::Access::OverwriteAll),
                          x.getLocalViewHost(Tpetra::Access::ReadOnly));
    }
    solution.doExport(rooted, *gather, Tpetra::INSERT);
}

} // namespace brio
