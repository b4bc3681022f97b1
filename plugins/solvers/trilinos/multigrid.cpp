/* Algebraic multigrid by MueLu, told which motions of a field cost no energy. */
#include "klu.hpp"
#include "preconditioners.hpp"

#include <MueLu_CreateTpetraPreconditioner.hpp>

namespace brio
{
namespace
{

using LevelMatrix = Xpetra::Matrix<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>;
using LevelVectors = Xpetra::MultiVector<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>;

/* Small, since a W-cycle solves on the coarsest level many times. */
constexpr int COARSEST_ORDER = 300;

/* The solver on the coarsest level. MueLu's own has the fault that klu.cpp describes. */
class CoarseSolver : public MueLu::SmootherBase<>
{
  public:
    /* The level is empty if the unknowns above it are not coupled to each other. */
    explicit CoarseSolver(const RCP<LevelMatrix> &matrix)
    {
        if (matrix->getGlobalNumRows() > 0)
            inverse = exact_inverse(MueLu::Utilities<double>::Op2TpetraCrs(matrix));
    }

    void Apply(LevelVectors &solution, const LevelVectors &right_side, bool /* from_zero */) const override
    {
        if (inverse)
            inverse(Xpetra::toTpetra(right_side), Xpetra::toTpetra(solution));
    }

    size_t getNodeSmootherComplexity() const override
    {
        return 0;
    }

  private:
    Inverse inverse;
};

/* Whether the field's stress comes from the symmetric part of its gradient. */
bool rotates_freely(const brio_block &block, const Part &part, int dim)
{
    for (const char *role : {"displacement", "position", "mesh", "velocity"})
        if (has_role(&block, role))
            return part.width == dim;
    return false;
}

/* A point of the body, so that a rotation about it is not nearly a translation. */
std::array<double, 3> anchor(const brio_matrix &matrix, const Part &part)
{
    std::array<double, 3> point = {-DBL_MAX, -DBL_MAX, -DBL_MAX};
    for (int row : part.rows)
        for (int k = 0; k < 3 && row >= 0; k++)
            point[k] = std::max(point[k], matrix.row_positions[3 * row + k]);
    ranks_maximum(&matrix, point.data(), 3);
    return point;
}

/* A constant in each component and perhaps a rotation in each plane, in scaled unknowns. */
RCP<Vectors> near_null_space(const System &system, const Part &part, bool rotations)
{
    int width = part.width;
    auto modes = rcp(new Vectors(part.map, rotations ? width * (width + 1) / 2 : width));
    auto values = modes->getLocalViewHost(Tpetra::Access::ReadWrite);
    std::array<double, 3> origin = anchor(system.matrix, part);
    for (size_t i = 0; i < part.rows.size(); i++) {
        int row = part.rows[i];
        int component = static_cast<int>(i % width);
        if (row < 0) {
            /* Next to nothing: MueLu refuses a mode that is zero on an aggregate, as along a sliding wall. */
            values(i, component) = 1e-30;
            continue;
        }
        double unit = 1 / system.scales().columns[system.matrix.first_row + row];
        const double *x = &system.matrix.row_positions[3 * row];
        values(i, component) = unit;
        int mode = width;
        for (int j = 0; rotations && j < width; j++) {
            for (int k = j + 1; k < width; k++, mode++) {
                if (component == j)
                    values(i, mode) = -unit * (x[k] - origin[k]);
                if (component == k)
                    values(i, mode) = unit * (x[j] - origin[j]);
            }
        }
    }
    return modes;
}

/* The position of each node. */
RCP<Vectors> coordinates(const System &system, const Part &part)
{
    auto nodes = rcp(new Map(part.map->getGlobalNumElements() / part.width, part.rows.size() / part.width, 0,
                             system.communicator));
    int dim = std::max(system.matrix.dim, 1);
    auto positions = rcp(new Vectors(nodes, dim));
    auto values = positions->getLocalViewHost(Tpetra::Access::ReadWrite);
    for (size_t i = 0; i < part.rows.size(); i++)
        for (int k = 0; k < dim && part.rows[i] >= 0; k++)
            values(i / part.width, k) = system.matrix.row_positions[3 * part.rows[i] + k];
    return positions;
}

/* Chebyshev's smoother is the same on any number of ranks, but needs a real spectrum. The functions of
 * a discontinuous element are far from orthogonal, which defeats any smoother that goes point by point. */
void set_smoother(ParameterList &settings, const brio_block &block, bool symmetric, Effort effort)
{
    ParameterList &smoother = settings.sublist("smoother: params");
    if (block.continuity == BRIO_L2 || effort == Effort::INCOMPLETE) {
        settings.set("smoother: type", "SCHWARZ");
        smoother.set("inner preconditioner name", "RILUK");
        smoother.sublist("inner preconditioner parameters")
            .set("fact: iluk level-of-fill", block.continuity == BRIO_L2 && block.dim < 3 ? 1 : 0);
    } else if (symmetric && !has_role(&block, "pressure")) {
        settings.set("smoother: type", "CHEBYSHEV");
        smoother.set("chebyshev: degree", 2);
        smoother.set("chebyshev: ratio eigenvalue", 7.0);
        smoother.set("chebyshev: boost factor", 1.2);
    } else if (block.dim == 3) {
        /* A backward sweep over long rows defeats the processor's prefetching, and is much slower. */
        settings.set("smoother: type", "RELAXATION");
        smoother.set("relaxation: type", "Gauss-Seidel");
        smoother.set("relaxation: sweeps", 2);
    } else {
        settings.set("smoother: type", "RELAXATION");
        smoother.set("relaxation: type", "Symmetric Gauss-Seidel");
    }
}

/* Joins a node to its nearest neighbours only, which follows stretched cells: the entries of quadratic
 * elements do not tell which those are. On 3D cells that are not stretched, the smaller aggregates cost
 * more than they gain. */
void aggregate_by_distance(ParameterList &settings)
{
    settings.set("aggregation: drop scheme", "distance laplacian");
    settings.set("aggregation: drop tol", 0.05);
    settings.set("sa: use filtered matrix", false);
}

/* Aggregates of quadratic elements are so large that a W-cycle costs little more than a V-cycle. */
ParameterList default_settings(const brio_matrix &matrix, const brio_block &block, Effort effort)
{
    ParameterList settings;
    settings.set("verbosity", "none");
    settings.set("cycle type", "W");
    settings.set("coarse: max size", COARSEST_ORDER);
    settings.set("coarse: type", "none");
    settings.set("transpose: use implicit", true);
    settings.set("rap: fix zero diagonals", true);
    settings.set("rap: triple product", block.dim == 2); /* it takes less memory, but in 3D more time */
    if (block.dim == 2 ? block.continuity != BRIO_L2 : has_stretched_cells(matrix))
        aggregate_by_distance(settings);
    set_smoother(settings, block, matrix.symmetric, effort);
    return settings;
}

/* MueLu keeps the hints of every level, which no cycle needs. */
void drop_hints(MueLu::Hierarchy<> &levels)
{
    for (int level = 0; level < levels.GetNumLevels(); level++)
        for (const char *name : {"Coordinates", "Nullspace"})
            if (levels.GetLevel(level)->IsAvailable(name))
                levels.GetLevel(level)->Delete(name, MueLu::NoFactory::get());
}

} // namespace

Inverse multigrid(const System &system, int block, const Part &part, const RCP<Matrix> &matrix, Effort effort,
                  const ParameterList &overrides)
{
    /* A rank that ran out within MueLu would leave the others waiting. */
    system.require_room(16 * static_cast<double>(matrix->getNodeNumEntries()));
    const brio_block &hints = system.matrix.blocks[block];
    ParameterList settings = default_settings(system.matrix, hints, effort);
    settings.set("number of equations", part.width);
    if (overrides.isParameter("smoother: type"))
        settings.remove("smoother: params");
    settings.setParameters(overrides);
    bool rotations = rotates_freely(hints, part, system.matrix.dim);
    settings.sublist("user data").set("Nullspace", near_null_space(system, part, rotations));
    settings.sublist("user data").set("Coordinates", coordinates(system, part));
    MueLu::VerboseObject::SetMueLuOStream(Teuchos::getFancyOStream(Teuchos::rcpFromRef(std::cerr)));
    auto cycle = MueLu::CreateTpetraPreconditioner(RCP<Operator>(matrix), settings);
    auto levels = cycle->GetHierarchy();
    drop_hints(*levels);
    if (!overrides.isParameter("coarse: type")) {
        RCP<MueLu::Level> coarsest = levels->GetLevel(levels->GetNumLevels() - 1);
        RCP<MueLu::SmootherBase<>> solver = rcp(new CoarseSolver(coarsest->Get<RCP<LevelMatrix>>("A")));
        coarsest->Set("PreSmoother", solver);
    }
    return [cycle](const Vectors &x, Vectors &y) { cycle->apply(x, y); };
}

} // namespace brio
