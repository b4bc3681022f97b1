/* A block triangular preconditioner: the fields are solved for in turn, each with the others' effect
 * as far as it is known by then.
 *
 * Constraints go first, by a Schur complement; then walls and global unknowns, by one factorisation;
 * then the mesh that they move; and last the other fields, by multigrid. */
#include "klu.hpp"
#include "preconditioners.hpp"

#include <map>

namespace brio
{
namespace
{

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
    Builder(const System &system, const ParameterList &overrides)
        : system(system), matrix(system.matrix), overrides(overrides), done(matrix.block_count)
    {
        for (int block = 0; block < matrix.block_count; block++)
            treatments.push_back(treatment_of(block));
    }

    std::vector<Stage> build(const RCP<Matrix> &whole_matrix)
    {
        whole = whole_matrix;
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
    const ParameterList &overrides;
    RCP<Matrix> whole;
    std::vector<Treatment> treatments;
    std::vector<bool> done;
    std::map<int, std::pair<Part, RCP<Matrix>>> diagonal_blocks;
    std::vector<Stage> stages;

    Treatment treatment_of(int block) const
    {
        const brio_block &hints = matrix.blocks[block];
        bool has_rows = false;
        bool has_zero = false;
        for (int64_t row = 0; row < matrix.row_count; row++) {
            if (matrix.row_blocks[row] == block) {
                has_rows = true;
                has_zero = has_zero || diagonal_entry(&matrix, row) == 0;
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

    /* A lone scalar field shares the whole matrix, to save its memory. */
    const std::pair<Part, RCP<Matrix>> &diagonal_block(int block)
    {
        auto &[part, entries] = diagonal_blocks[block];
        if (entries.is_null()) {
            part = system.field(block);
            bool is_all = matrix.block_count == 1 &&
                          part.map->getGlobalNumElements() == whole->getGlobalNumRows() &&
                          (part.width == 1 || matrix.rank_count == 1);
            entries = is_all ? whole : system.extract(part, part);
        }
        return diagonal_blocks[block];
    }

    /* The unknowns that have a diagonal of their own. */
    Part unconstrained() const
    {
        std::vector<bool> marks;
        for (Treatment treatment : treatments)
            marks.push_back(treatment != Treatment::MULTIPLIER && treatment != Treatment::PRESSURE);
        return system.select(marks);
    }

    void add_together(Treatment treatment)
    {
        std::vector<bool> marks;
        for (Treatment own : treatments)
            marks.push_back(own == treatment);
        if (std::find(marks.begin(), marks.end(), true) == marks.end())
            return;
        Part part = system.select(marks);
        RCP<Matrix> entries = treatment == Treatment::SMALL
                                  ? system.extract(part, part)
                                  : diagonal_schur_complement(system, part, unconstrained());
        add_stage(part, factor_or_skip(entries));
        for (int block = 0; block < matrix.block_count; block++)
            done[block] = done[block] || marks[block];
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
        const auto &[part, entries] = diagonal_block(velocity);
        return commutator(system, part, entries, block, pressure, overrides);
    }

    void add_field(int block)
    {
        if (treatments[block] == Treatment::PRESSURE) {
            Part part = system.field(block);
            add_stage(part, pressure_inverse(block, part));
        } else {
            const auto &[part, entries] = diagonal_block(block);
            add_stage(part, multigrid(system, block, part, entries, overrides));
        }
        done[block] = true;
    }

    void add_stage(const Part &part, const Inverse &inverse)
    {
        Stage stage;
        stage.part = part;
        stage.inverse = inverse;
        stage.right_side = rcp(new Vector(part.map));
        stage.solution = rcp(new Vector(part.map));
        if (!stages.empty()) {
            stage.earlier = system.select(done);
            stage.coupling = system.extract(part, stage.earlier);
            stage.known = rcp(new Vector(stage.earlier.map));
        }
        stages.push_back(std::move(stage));
    }
};

} // namespace

Inverse by_blocks(const System &system, const RCP<Matrix> &matrix, const ParameterList &multigrid_overrides)
{
    std::vector<Stage> stages = Builder(system, multigrid_overrides).build(matrix);
    if (stages.size() == 1 && stages[0].part.map->getGlobalNumElements() == matrix->getGlobalNumRows())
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
