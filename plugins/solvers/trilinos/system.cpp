/* Builds Tpetra's maps and matrices straight from the kernel's compressed rows. */
#include "system.hpp"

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

/* The first entry of a row, and one past its last. Padding has none. */
std::pair<int64_t, int64_t> entries_of(const brio_matrix &matrix, int row)
{
    if (row < 0)
        return {0, 0};
    return {matrix.row_starts[row], matrix.row_starts[row + 1]};
}

/* The columns of a submatrix on this rank: those that it owns, then those of others that it uses. */
struct Columns {
    RCP<const Map> map;
    std::vector<int> local; /* for each column of the whole matrix; negative if it has none */
};

Columns find_columns(const brio_matrix &matrix, const Part &rows, const Part &columns)
{
    Columns found{columns.map, std::vector<int>(matrix.order, ABSENT)};
    for (size_t i = 0; i < columns.rows.size(); i++)
        if (columns.rows[i] >= 0)
            found.local[matrix.first_row + columns.rows[i]] = static_cast<int>(i);
    if (matrix.rank_count == 1)
        return found;

    std::vector<GlobalIndex> indices(columns.rows.size());
    std::iota(indices.begin(), indices.end(), columns.map->getMinGlobalIndex());
    std::vector<double> numbers(matrix.order, ABSENT);
    for (size_t i = 0; i < columns.rows.size(); i++)
        if (columns.rows[i] >= 0)
            numbers[matrix.first_row + columns.rows[i]] = static_cast<double>(indices[i]);
    ranks_gather(&matrix, numbers.data());

    for (int row : rows.rows)
        for (auto [at, end] = entries_of(matrix, row); at < end; at++)
            if (found.local[matrix.columns[at]] == ABSENT && numbers[matrix.columns[at]] != ABSENT)
                found.local[matrix.columns[at]] = UNSEEN;
    /* MueLu needs a node's columns together and complete, so they are taken a node at a time. */
    GlobalIndex last_node = -1;
    for (int64_t column = 0; column < matrix.order; column++) {
        if (found.local[column] != UNSEEN)
            continue;
        auto number = static_cast<GlobalIndex>(numbers[column]);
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

/* Where each row of a submatrix starts. Padding takes `padding_length` entries. */
auto find_starts(const brio_matrix &matrix, const Part &rows, const Columns &columns, int padding_length)
{
    LocalMatrix::row_map_type::non_const_type starts("starts", rows.rows.size() + 1);
    for (size_t i = 0; i < rows.rows.size(); i++) {
        int row = rows.rows[i];
        size_t length = row < 0 ? padding_length : 0;
        for (auto [at, end] = entries_of(matrix, row); at < end; at++)
            length += columns.local[matrix.columns[at]] >= 0;
        starts(i + 1) = starts(i) + length;
    }
    return starts;
}

} // namespace

System::System(brio_context *context, const brio_matrix &matrix)
    : matrix(matrix), owned_scales(new scaling(), [](scaling *scales) {
          scaling_free(scales);
          delete scales;
      })
{
    int handle = 0;
    require(ranks_start(context, &matrix, &handle));
    if (ranks_any(&matrix, entry_count(&matrix) > INT32_MAX))
        require(fail_too_large(context, "Tpetra"));
    require(scaling_find(owned_scales.get(), context, &matrix));
    communicator = rcp(new Teuchos::MpiComm<int>(MPI_Comm_f2c(handle)));
    whole = select(std::vector<bool>(matrix.block_count, true));
}

Part System::make_part(std::vector<int> rows, int width) const
{
    auto unknown_size = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();
    RCP<const Map> map = rcp(new Map(unknown_size, rows.size(), 0, communicator));
    return {map, std::move(rows), width};
}

Part System::select(const std::vector<bool> &blocks) const
{
    std::vector<int> rows;
    for (int row = 0; row < matrix.row_count; row++)
        if (blocks[matrix.row_blocks[row]])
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
    Columns found = find_columns(matrix, rows, columns);
    auto starts = find_starts(matrix, rows, found, square ? 1 : 0);
    size_t count = starts(rows.rows.size());
    require_room((sizeof(int) + sizeof(double)) * static_cast<double>(count));
    LocalMatrix::index_type::non_const_type indices(
        Kokkos::view_alloc("indices", Kokkos::WithoutInitializing), count);
    LocalMatrix::values_type entries(Kokkos::view_alloc("entries", Kokkos::WithoutInitializing), count);

    for (size_t i = 0; i < rows.rows.size(); i++) {
        int row = rows.rows[i];
        size_t next = starts(i);
        if (row < 0 && square) {
            indices(next) = static_cast<int>(i);
            entries(next) = 1;
        }
        for (auto [at, end] = entries_of(matrix, row); at < end; at++) {
            if (found.local[matrix.columns[at]] >= 0) {
                indices(next) = found.local[matrix.columns[at]];
                entries(next++) = scaled_entry(&scales(), &matrix, row, at);
            }
        }
        int *first = indices.data() + starts(i);
        int *last = indices.data() + starts(i + 1);
        if (!std::is_sorted(first, last))
            Tpetra::sort2(first, last, entries.data() + starts(i));
    }
    auto result = rcp(new Matrix(rows.map, found.map, starts, indices, entries));
    result->expertStaticFillComplete(columns.map, rows.map);
    return result;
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
