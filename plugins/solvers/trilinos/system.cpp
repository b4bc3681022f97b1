/* Builds Tpetra's maps and matrices straight from the kernel's compressed rows. */
#include "system.hpp"

extern "C" {
#include "../runtime.h"
}

#include <Teuchos_DefaultMpiComm.hpp>

#include <numeric>

namespace brio
{
namespace
{

using LocalMatrix = Matrix::local_matrix_device_type;

constexpr int ABSENT = -1;
constexpr int UNSEEN = -2;

RCP<const Map> listed_map(const std::vector<GlobalIndex> &indices, const RCP<const Teuchos::Comm<int>> &ranks)
{
    auto unknown_size = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
    return rcp(new Map(unknown_size, indices.data(), static_cast<int>(indices.size()), 0, ranks));
}

/* A matrix's rows on this rank, while they are being written. */
struct Rows {
    LocalMatrix::row_map_type::non_const_type starts;
    LocalMatrix::index_type::non_const_type indices;
    LocalMatrix::values_type entries;

    explicit Rows(size_t count) : starts("starts", count + 1)
    {
    }

    /* Call it once the starts are known. */
    void allocate(const System &system)
    {
        size_t count = starts(starts.size() - 1);
        system.require_room((sizeof(int) + sizeof(double)) * static_cast<double>(count));
        indices = decltype(indices)(Kokkos::view_alloc("indices", Kokkos::WithoutInitializing), count);
        entries = decltype(entries)(Kokkos::view_alloc("entries", Kokkos::WithoutInitializing), count);
    }

    /* Tpetra wants the columns of other ranks last in each row. */
    RCP<Matrix> finish(const Part &rows, const Part &columns, const RCP<const Map> &column_map) const
    {
        for (size_t i = 0; i < rows.rows.size() && column_map != columns.map; i++) {
            int *first = indices.data() + starts(i);
            int *last = indices.data() + starts(i + 1);
            if (!std::is_sorted(first, last))
                Tpetra::sort2(first, last, entries.data() + starts(i));
        }
        auto matrix = rcp(new Matrix(rows.map, column_map, starts, indices, entries));
        matrix->expertStaticFillComplete(columns.map, rows.map);
        return matrix;
    }
};

/* The global columns that this rank uses: its own, then the others' in ascending order. */
std::vector<GlobalIndex> used_columns(const brio_matrix &matrix)
{
    std::vector<bool> is_used(matrix.order);
    for (int64_t at = 0; at < entry_count(&matrix) && matrix.rank_count > 1; at++)
        is_used[matrix.columns[at]] = true;
    std::vector<GlobalIndex> columns(matrix.row_count);
    std::iota(columns.begin(), columns.end(), matrix.first_row);
    for (int64_t column = 0; column < matrix.order; column++)
        if (is_used[column] && (column < matrix.first_row || column >= matrix.first_row + matrix.row_count))
            columns.push_back(column);
    return columns;
}

/* The columns of a submatrix on this rank: those that it owns, then those of others that it uses. */
struct Columns {
    RCP<const Map> map;
    std::vector<int> local; /* for each local column of the whole matrix; negative if it has none */
};

/* For each local column of the whole matrix, 1 + its global index in a part, or 0 if it is not in it. */
Teuchos::ArrayRCP<const double> number_columns(const Matrix &whole, const Part &part)
{
    Vector own(whole.getDomainMap());
    for (size_t i = 0; i < part.rows.size(); i++)
        if (part.rows[i] >= 0)
            own.replaceLocalValue(part.rows[i], static_cast<double>(1 + part.map->getMinGlobalIndex() + i));
    auto importer = whole.getGraph()->getImporter();
    if (importer.is_null())
        return own.getData();
    Vector all(whole.getColMap());
    all.doImport(own, *importer, Tpetra::INSERT);
    return all.getData();
}

Columns find_columns(const Matrix &whole, const Part &rows, const Part &columns)
{
    Columns found{columns.map, std::vector<int>(whole.getNodeNumCols(), ABSENT)};
    for (size_t i = 0; i < columns.rows.size(); i++)
        if (columns.rows[i] >= 0)
            found.local[columns.rows[i]] = static_cast<int>(i);
    if (whole.getComm()->getSize() == 1)
        return found;

    auto numbers = number_columns(whole, columns);
    auto graph = whole.getLocalMatrixHost().graph;
    for (int row : rows.rows)
        for (size_t at = row < 0 ? 0 : graph.row_map(row); row >= 0 && at < graph.row_map(row + 1); at++)
            if (found.local[graph.entries(at)] == ABSENT && numbers[graph.entries(at)] > 0)
                found.local[graph.entries(at)] = UNSEEN;

    /* MueLu needs a node's columns together and complete, so they are taken a node at a time. */
    std::vector<GlobalIndex> indices(columns.rows.size());
    std::iota(indices.begin(), indices.end(), columns.map->getMinGlobalIndex());
    GlobalIndex last_node = -1;
    for (size_t column = 0; column < found.local.size(); column++) {
        if (found.local[column] != UNSEEN)
            continue;
        auto number = static_cast<GlobalIndex>(numbers[column]) - 1;
        if (number / columns.width != last_node) {
            last_node = number / columns.width;
            for (int k = 0; k < columns.width; k++)
                indices.push_back(last_node * columns.width + k);
        }
        found.local[column] = static_cast<int>(indices.size() - columns.width + number % columns.width);
    }
    found.map = listed_map(indices, columns.map->getComm());
    return found;
}

} // namespace

System::System(brio_context *context, const brio_matrix &matrix, double pressure_weight)
    : matrix(matrix), owned_scales(new scaling(), [](scaling *scales) {
          scaling_free(scales);
          delete scales;
      })
{
    if (ranks_any(&matrix, !prepare_blas()))
        throw std::bad_alloc();
    int handle = 0;
    require(ranks_start(context, &matrix, &handle));
    if (ranks_any(&matrix, entry_count(&matrix) > INT32_MAX))
        require(fail_too_large(context, "Tpetra"));
    require(scaling_find(owned_scales.get(), context, &matrix));
    for (int64_t row = 0; row < matrix.row_count && pressure_weight != 1; row++)
        if (is_pressure(&matrix, row))
            owned_scales->rows[matrix.first_row + row] *= pressure_weight;
    communicator = rcp(new Teuchos::MpiComm<int>(MPI_Comm_f2c(handle)));
    whole = select([](int) { return true; });
    entries = copy_entries();
}

RCP<Matrix> System::copy_entries() const
{
    std::vector<GlobalIndex> columns = used_columns(matrix);
    auto others = columns.begin() + matrix.row_count;
    Rows copy(matrix.row_count);
    std::copy_n(matrix.row_starts, matrix.row_count + 1, copy.starts.data());
    copy.allocate(*this);
    scale_entries(&scales(), &matrix, copy.entries.data());
    for (int64_t at = 0, count = entry_count(&matrix); at < count; at++) {
        int64_t local = matrix.columns[at] - matrix.first_row;
        if (local < 0 || local >= matrix.row_count)
            local = std::lower_bound(others, columns.end(), matrix.columns[at]) - columns.begin();
        copy.indices(at) = static_cast<int>(local);
    }
    return copy.finish(whole, whole, matrix.rank_count == 1 ? whole.map : listed_map(columns, communicator));
}

Part System::make_part(std::vector<int> rows, int width) const
{
    auto unknown_size = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
    RCP<const Map> map = rcp(new Map(unknown_size, rows.size(), 0, communicator));
    return {map, std::move(rows), width};
}

Part System::select(const std::function<bool(int row)> &is_wanted) const
{
    std::vector<int> rows;
    for (int row = 0; row < matrix.row_count; row++)
        if (is_wanted(row))
            rows.push_back(row);
    return make_part(std::move(rows), 1);
}

Part System::field(int block) const
{
    int width = matrix.blocks[block].components;
    std::vector<int> rows;
    int last = -1;
    for (int row = 0; row < matrix.row_count; row++) {
        if (matrix.row_blocks[row] != block)
            continue;
        if (last < 0 || matrix.row_nodes[row] != matrix.row_nodes[last] ||
            matrix.row_components[row] <= matrix.row_components[last])
            rows.resize(rows.size() + width, -1);
        rows[rows.size() - width + matrix.row_components[row]] = row;
        last = row;
    }
    return make_part(std::move(rows), width);
}

RCP<Matrix> System::extract(const Part &rows, const Part &columns) const
{
    bool square = &rows == &columns;
    Columns found = find_columns(*entries, rows, columns);
    auto source = entries->getLocalMatrixHost();
    auto span_of = [&](int row) {
        return row < 0 ? std::pair<size_t, size_t>()
                       : std::pair(source.graph.row_map(row), source.graph.row_map(row + 1));
    };

    Rows copy(rows.rows.size());
    for (size_t i = 0; i < rows.rows.size(); i++) {
        size_t length = square && rows.rows[i] < 0;
        for (auto [at, end] = span_of(rows.rows[i]); at < end; at++)
            length += found.local[source.graph.entries(at)] >= 0;
        copy.starts(i + 1) = copy.starts(i) + length;
    }
    copy.allocate(*this);

    for (size_t i = 0; i < rows.rows.size(); i++) {
        size_t next = copy.starts(i);
        size_t last = copy.starts(i + 1);
        if (square && rows.rows[i] < 0) {
            copy.indices(next) = static_cast<int>(i);
            copy.entries(next++) = 1;
        }
        /* An unwanted entry is overwritten by the next: a branch here would be hard to predict. */
        for (size_t at = span_of(rows.rows[i]).first; next < last; at++) {
            int column = found.local[source.graph.entries(at)];
            copy.indices(next) = column;
            copy.entries(next) = source.values(at);
            next += column >= 0;
        }
    }
    return copy.finish(rows, columns, found.map);
}

Teuchos::ArrayRCP<const double> System::diagonal() const
{
    Vector vector(whole.map);
    entries->getLocalDiagCopy(vector);
    return vector.getData();
}

RCP<Vector> System::masses(const Part &part) const
{
    auto vector = rcp(new Vector(part.map));
    auto values = vector->getDataNonConst();
    for (size_t i = 0; i < part.rows.size(); i++) {
        int row = part.rows[i];
        int64_t global = matrix.first_row + row;
        bool known = row >= 0 && matrix.row_masses[row] > 0;
        values[i] = known ? scales().rows[global] * matrix.row_masses[row] * scales().columns[global] : 1;
    }
    return vector;
}

RCP<Vector> System::ones(const Part &part) const
{
    auto vector = rcp(new Vector(part.map));
    auto values = vector->getDataNonConst();
    for (size_t i = 0; i < part.rows.size(); i++)
        values[i] = part.rows[i] < 0 ? 0 : 1 / scales().columns[matrix.first_row + part.rows[i]];
    return vector;
}

void System::require_room(double bytes) const
{
    if (ranks_any(&matrix, !has_room(bytes)))
        throw std::bad_alloc();
}

void copy_out(const Part &part, const Vectors &whole, Vectors &piece)
{
    auto from = whole.getLocalViewHost(Tpetra::Access::ReadOnly);
    auto to = piece.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (size_t i = 0; i < part.rows.size(); i++)
        to(i, 0) = part.rows[i] < 0 ? 0 : from(part.rows[i], 0);
}

void copy_in(const Part &part, const Vectors &piece, Vectors &whole)
{
    auto from = piece.getLocalViewHost(Tpetra::Access::ReadOnly);
    auto to = whole.getLocalViewHost(Tpetra::Access::ReadWrite);
    for (size_t i = 0; i < part.rows.size(); i++)
        if (part.rows[i] >= 0)
            to(part.rows[i], 0) = from(i, 0);
}

} // namespace brio
