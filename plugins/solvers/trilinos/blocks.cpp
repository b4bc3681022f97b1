/* A block triangular preconditioner: the fields are solved for in turn, each with the others' effect
 * as far as it is known by then.
 *
 * Constraints go first, by a Schur complement; then walls and global unknowns, by one factorisation;
 * then the mesh that they move; and last the other fields, by multigrid. A velocity's components take
 * turns too: their own blocks hold a third of its entries in 3D, and convergence is nearly as fast. */
#include "klu.hpp"
#include "preconditioners.hpp"

namespace brio
{
namespace
{

/* Cells count as stretched if stretch_at() exceeds this in such a share of a sample of the rows. */
constexpr double LEAST_STRETCH = 7;
constexpr double LEAST_STRETCHED_SHARE = 0.25;
constexpr int64_t SAMPLED_ROWS = 2000;

/* In the order of their turns. */
enum class Treatment { MULTIPLIER, SMALL, MESH, PRESSURE, FIELD, NONE };

struct Stage {
    Part part;
    Inverse inverse;
    Part earlier;         /* the unknowns of the stages before it */
    RCP<Matrix> coupling; /* from those to its rows; null in the first stage */
    RCP<Vector> known, right_side, solution;
};

class Builder
{
  public:
    Builder(const System &system, Effort effort, const ParameterList &overrides)
        : system(system), matrix(system.matrix), effort(effort), overrides(overrides), done(matrix.row_count)
    {
        auto diagonal = system.diagonal();
        for (int block = 0; block < matrix.block_count; block++)
            treatments.push_back(treatment_of(block, diagonal.get()));
    }

    std::vector<Stage> build()
    {
        add_together(Treatment::MULTIPLIER);
        add_together(Treatment::SMALL);
        for (Treatment turn : {Treatment::MESH, Treatment::PRESSURE, Treatment::FIELD})
            for (int block = 0; block < matrix.block_count; block++)
                if (treatments[block] == turn)
                    add_field(block);
        return std::move(stages);
    }

  private:
    const System &system;
    const brio_matrix &matrix;
    Effort effort;
    const ParameterList &overrides;
    std::vector<Treatment> treatments;
    std::vector<bool> done; /* for each local row, whether a stage has it */
    std::vector<Stage> stages;

    Treatment treatment_of(int block, const double *diagonal) const
    {
        const brio_block &hints = matrix.blocks[block];
        bool has_rows = false;
        bool has_zero = false;
        for (int64_t row = 0; row < matrix.row_count; row++) {
            if (matrix.row_blocks[row] == block) {
                has_rows = true;
                has_zero = has_zero || diagonal[row] == 0;
            }
        }
        if (!ranks_any(&matrix, has_rows))
            return Treatment::NONE;
        if (has_role(&hints, "pressure"))
            return Treatment::PRESSURE;
        if (ranks_any(&matrix, has_zero))
            return Treatment::MULTIPLIER;
        if (hints.dim < std::max(matrix.dim, 2) || hints.continuity == BRIO_C1)
            return Treatment::SMALL;
        return has_role(&hints, "mesh") ? Treatment::MESH : Treatment::FIELD;
    }

    /* The velocity that a pressure constrains, or -1 if it belongs to a solid. */
    int velocity_of(int pressure) const
    {
        for (int block = 0; block < matrix.block_count; block++) {
            if (treatments[block] != Treatment::FIELD || !has_role(&matrix.blocks[block], "velocity"))
                continue;
            if (is_coupled(pressure, block) && is_coupled(block, pressure))
                return block;
        }
        return -1;
    }

    /* Whether the rows of one block have an entry in this rank's columns of another. */
    bool is_coupled(int row_block, int column_block) const
    {
        bool found = false;
        for (int64_t row = 0; row < matrix.row_count && !found; row++) {
            if (matrix.row_blocks[row] != row_block)
                continue;
            for (int64_t at = matrix.row_starts[row]; at < matrix.row_starts[row + 1]; at++) {
                int64_t local = matrix.columns[at] - matrix.first_row;
                found = found ||
                        (local >= 0 && local < matrix.row_count && matrix.row_blocks[local] == column_block);
            }
        }
        return ranks_any(&matrix, found);
    }

    /* A lone field shares the whole matrix if it can, to save its memory. */
    RCP<Matrix> diagonal_block(const Part &part) const
    {
        bool is_all = !ranks_any(&matrix, part.rows != system.whole.rows);
        return is_all && (part.width == 1 || matrix.rank_count == 1) ? system.entries
                                                                     : system.extract(part, part);
    }

    Treatment treatment_at(int row) const
    {
        return treatments[matrix.row_blocks[row]];
    }

    /* The unknowns that have a diagonal of their own. */
    Part unconstrained() const
    {
        return system.select([&](int row) {
            return treatment_at(row) != Treatment::MULTIPLIER && treatment_at(row) != Treatment::PRESSURE;
        });
    }

    void add_together(Treatment treatment)
    {
        if (std::find(treatments.begin(), treatments.end(), treatment) == treatments.end())
            return;
        Part part = system.select([&](int row) { return treatment_at(row) == treatment; });
        RCP<Matrix> entries = treatment == Treatment::SMALL
                                  ? system.extract(part, part)
                                  : diagonal_schur_complement(system, part, unconstrained());
        /* A shell on its own is no small part, and must not be gathered on one rank. */
        bool is_spread = matrix.rank_count > 1 && !ranks_any(&matrix, part.rows != system.whole.rows);
        add_stage(part, is_spread ? complete_lu(entries) : factor_or_skip(entries));
    }

    /* A block may be singular though the whole is not, as when an unknown is fixed by an equation that
     * it does not appear in. GMRES makes up for each such unknown in a step or two. */
    static Inverse factor_or_skip(const RCP<Matrix> &entries)
    {
        try {
            return exact_inverse(entries);
        } catch (const Singular &) {
            return [](const Vectors &x, Vectors &y) { y.assign(x); };
        }
    }

    Inverse pressure_inverse(int block, const Part &pressure)
    {
        int velocity = velocity_of(block);
        if (velocity < 0) /* A solid's complement is close to a mass matrix, and so to its diagonal. */
            return jacobi(diagonal_schur_complement(system, pressure, unconstrained()));
        return commutator(system, system.field(velocity), block, pressure, effort, overrides);
    }

    Inverse field_inverse(int block, const Part &part)
    {
        if (effort == Effort::COMPLETE)
            return complete_lu(diagonal_block(part));
        return multigrid(system, block, part, diagonal_block(part), effort, overrides);
    }

    void add_components(int block)
    {
        for (int k = 0; k < matrix.blocks[block].components; k++) {
            Part part = system.select(
                [&](int row) { return matrix.row_blocks[row] == block && matrix.row_components[row] == k; });
            if (part.map->getGlobalNumElements() > 0)
                add_stage(part, field_inverse(block, part));
        }
    }

    void add_field(int block)
    {
        if (effort == Effort::RELAXATION && has_role(&matrix.blocks[block], "velocity"))
            return add_components(block);
        Part part = system.field(block);
        bool is_pressure = treatments[block] == Treatment::PRESSURE;
        add_stage(part, is_pressure ? pressure_inverse(block, part) : field_inverse(block, part));
    }

    void add_stage(const Part &part, const Inverse &inverse)
    {
        Stage stage;
        stage.part = part;
        stage.inverse = inverse;
        stage.right_side = rcp(new Vector(part.map));
        stage.solution = rcp(new Vector(part.map));
        if (!stages.empty()) {
            stage.earlier = system.select([&](int row) { return done[row]; });
            stage.coupling = system.extract(part, stage.earlier);
            stage.known = rcp(new Vector(stage.earlier.map));
        }
        stages.push_back(std::move(stage));
        for (int row : part.rows)
            if (row >= 0)
                done[row] = true;
    }
};

/* The distance from a row's node to its farthest neighbour in the field, over that to its nearest and over
 * the element's degree. It is at most sqrt(3) on cubes. Other ranks' nodes are left out. */
double stretch_at(const brio_matrix &matrix, int64_t row)
{
    const double *x = &matrix.row_positions[3 * row];
    double nearest = INFINITY;
    double farthest = 0;
    for (int64_t at = matrix.row_starts[row]; at < matrix.row_starts[row + 1]; at++) {
        int64_t other = matrix.columns[at] - matrix.first_row;
        if (other < 0 || other >= matrix.row_count || matrix.row_blocks[other] != matrix.row_blocks[row])
            continue;
        const double *y = &matrix.row_positions[3 * other];
        double distance = std::hypot(x[0] - y[0], x[1] - y[1], x[2] - y[2]);
        if (distance > 0)
            nearest = std::min(nearest, distance);
        farthest = std::max(farthest, distance);
    }
    return farthest / nearest / matrix.blocks[matrix.row_blocks[row]].degree;
}

} // namespace

bool has_stretched_cells(const brio_matrix &matrix)
{
    double counts[2] = {}; /* of the rows in the sample, and of those that are stretched */
    for (int64_t row = 0; row < matrix.row_count; row += 1 + matrix.order / SAMPLED_ROWS) {
        const brio_block &block = matrix.blocks[matrix.row_blocks[row]];
        if (block.dim == 3 && block.continuity == BRIO_C0) {
            counts[0]++;
            counts[1] += stretch_at(matrix, row) > LEAST_STRETCH;
        }
    }
    ranks_sum(&matrix, counts, 2);
    return counts[1] > LEAST_STRETCHED_SHARE * counts[0];
}

Inverse by_blocks(const System &system, Effort effort, const ParameterList &multigrid_overrides)
{
    std::vector<Stage> stages = Builder(system, effort, multigrid_overrides).build();
    if (stages.size() == 1 &&
        stages[0].part.map->getGlobalNumElements() == system.entries->getGlobalNumRows())
        return stages[0].inverse;
    return [stages = std::move(stages)](const Vectors &x, Vectors &y) {
        for (const Stage &stage : stages) {
            copy_out(stage.part, x, *stage.right_side);
            if (!stage.coupling.is_null()) {
                copy_out(stage.earlier, y, *stage.known);
                stage.coupling->apply(*stage.known, *stage.right_side, Teuchos::NO_TRANS, -1, 1);
            }
            stage.inverse(*stage.right_side, *stage.solution);
            copy_in(stage.part, *stage.solution, y);
        }
    };
}

} // namespace brio
