/* The kernel's matrix in Tpetra's terms: equilibrated, and cut into parts on demand. */
#ifndef SOLVERS_TRILINOS_SYSTEM_HPP
#define SOLVERS_TRILINOS_SYSTEM_HPP

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Vector.hpp>

#include <functional>
#include <vector>

extern "C" {
#include "../common.h"
#include "../ranks.h"
#include "../scaling.h"
}

namespace brio
{

using Teuchos::ParameterList;
using Teuchos::RCP;
using Teuchos::rcp;

using Map = Tpetra::Map<>;
using Matrix = Tpetra::CrsMatrix<double>;
using Operator = Tpetra::Operator<double>;
using Vector = Tpetra::Vector<double>;
using Vectors = Tpetra::MultiVector<double>;
using GlobalIndex = Map::global_ordinal_type;

/* Stores in its second argument a matrix's inverse, or an approximation to it, times its first. */
using Inverse = std::function<void(const Vectors &, Vectors &)>;

/* Thrown on all ranks together. After Failed, the message is already set. */
struct Failed {
};
struct Singular {
};

inline void require(brio_status status)
{
    if (status != BRIO_OK)
        throw Failed();
}

/* Kokkos reports a want of memory by its words alone, and other packages pass on only the words. */
inline bool is_out_of_memory(const std::exception &error)
{
    return dynamic_cast<const std::bad_alloc *>(&error) || strstr(error.what(), "failed to allocate") ||
           strstr(error.what(), "bad_alloc");
}

/* Some of the unknowns, in a numbering of their own. */
struct Part {
    RCP<const Map> map;
    /* The matrix's local row for each local index. It is -1 for padding: an unknown coupled to no
     * other, which stands for a pinned component so that every node has `width` of them. */
    std::vector<int> rows;
    int width = 1;
};

class System
{
  public:
    /* Starts MPI if need be. The matrix must have its entries, and at least one row on some rank.
     * After equilibration, the rows of pressures are multiplied by `pressure_weight`. */
    System(brio_context *context, const brio_matrix &matrix, double pressure_weight = 1);

    const brio_matrix &matrix; /* for its pattern and hints: its entries may have changed since */
    RCP<const Teuchos::Comm<int>> communicator;
    Part whole;
    RCP<Matrix> entries; /* scaled */

    const scaling &scales() const
    {
        return *owned_scales;
    }

    /* The unknowns whose local rows pass a test. */
    Part select(const std::function<bool(int row)> &is_wanted) const;

    /* The unknowns of one block, padded. */
    Part field(int block) const;

    /* The scaled entries in some rows and columns. Given one part twice, padding gets a unit diagonal. */
    RCP<Matrix> extract(const Part &rows, const Part &columns) const;

    /* The diagonal of the scaled entries, for each local row. */
    Teuchos::ArrayRCP<const double> diagonal() const;

    /* The diagonal of the mass matrix, scaled like the entries; 1 for padding. */
    RCP<Vector> masses(const Part &part) const;

    /* The vector that is 1 in the user's units; 0 for padding. */
    RCP<Vector> ones(const Part &part) const;

    /* Throws std::bad_alloc on all ranks if one of them lacks this much memory. */
    void require_room(double bytes) const;

  private:
    std::shared_ptr<scaling> owned_scales;

    RCP<Matrix> copy_entries() const;
    Part make_part(std::vector<int> rows, int width) const;
};

/* Copies a part out of a vector over all unknowns, and back into it. */
void copy_out(const Part &part, const Vectors &whole, Vectors &piece);
void copy_in(const Part &part, const Vectors &piece, Vectors &whole);

} // namespace brio

#endif
