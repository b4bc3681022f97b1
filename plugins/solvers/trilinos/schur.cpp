/* Approximations to the Schur complement S = C - D F^-1 G of a saddle point [F G; D C]. */
#include "klu.hpp"
#include "preconditioners.hpp"

#include <TpetraExt_MatrixMatrix.hpp>

namespace brio
{
namespace
{

constexpr size_t MOST_FACTORED_PRESSURES_2D = 200000;
constexpr size_t MOST_FACTORED_PRESSURES_3D = 20000;

/* D diag(weights) G. */
RCP<Matrix> weighted_product(const Matrix &D, const Vector &weights, const Matrix &G)
{
    Matrix weighted(G, Teuchos::Copy);
    weighted.leftScale(weights);
    auto product = rcp(new Matrix(D.getRowMap(), 0));
    Tpetra::MatrixMatrix::Multiply(D, false, weighted, false, *product);
    return product;
}

/* Overwrites each entry by its reciprocal, and leaves a zero. */
void invert_entries(Vector &vector)
{
    for (double &value : vector.getDataNonConst())
        value = value == 0 ? 0 : 1 / value;
}

RCP<Matrix> absolute(const Matrix &matrix)
{
    auto copy = rcp(new Matrix(matrix, Teuchos::Copy));
    auto entries = copy->getLocalMatrixHost().values;
    for (size_t at = 0; at < entries.size(); at++)
        entries(at) = fabs(entries(at));
    return copy;
}

/* 1 for the pressures beside a wall that lies across direction k, and 0 for the rest. A uniform flow
 * that way has no divergence, except in the cells where the wall takes away some of its nodes. */
Vector beside_wall(const System &system, const Part &velocity, const Matrix &D, const Vector &row_sizes,
                   int k)
{
    RCP<Vector> flow = system.ones(velocity);
    for (int i = 0; i < static_cast<int>(velocity.rows.size()); i++)
        if (i % velocity.width != k)
            flow->replaceLocalValue(i, 0);
    Vector divergence(D.getRangeMap());
    D.apply(*flow, divergence);
    auto values = divergence.getDataNonConst();
    auto sizes = row_sizes.getData();
    for (int i = 0; i < values.size(); i++)
        values[i] = fabs(values[i]) > 0.01 * sizes[i];
    return divergence;
}

/* Near a wall the operators do not commute, so the velocities along it get a tenth of their weight. */
RCP<Vector> damp_along_walls(const System &system, const Part &velocity, const Matrix &D, const Matrix &G,
                             const Vector &weights)
{
    Vector row_sizes(D.getRangeMap());
    absolute(D)->apply(*system.ones(velocity), row_sizes);
    RCP<Matrix> coupling = absolute(G);
    auto damped = rcp(new Vector(weights, Teuchos::Copy));
    auto original = weights.getData();
    for (int k = 0; k < velocity.width; k++) {
        Vector reach(velocity.map);
        coupling->apply(beside_wall(system, velocity, D, row_sizes, k), reach);
        auto reached = reach.getData();
        for (int i = 0; i < reached.size(); i++)
            if (reached[i] > 1e-8 && i % velocity.width != k)
                damped->replaceLocalValue(i, 0.1 * original[i]);
    }
    return damped;
}

/* Whether the pressure's level moves no velocity, as where walls enclose a flow and only their motion
 * fixes that level. */
bool level_floats(const Matrix &G, const Vector &level)
{
    Vector force(G.getRangeMap());
    Vector bound(G.getRangeMap());
    G.apply(level, force);
    absolute(G)->apply(level, bound);
    return force.normInf() <= 1e-6 * bound.normInf();
}

/* Makes a Laplacian regular that has the constants in its null space. */
void pin_first(Matrix &laplacian)
{
    if (!laplacian.getRowMap()->isNodeGlobalElement(0))
        return;
    auto row = laplacian.getLocalMatrixHost().row(0);
    for (int at = 0; at < row.length; at++)
        if (laplacian.getColMap()->getGlobalElement(row.colidx(at)) == 0)
            row.value(at) *= 2;
}

/* Extends an inverse that knows nothing of the level by the identity on it. GMRES needs a step or two to
 * find the true factor. */
Inverse pass_level(const Inverse &inverse, const RCP<Vector> &level)
{
    level->scale(1 / level->norm2());
    auto rest = rcp(new Vector(level->getMap()));
    return [=](const Vectors &x, Vectors &y) {
        double share = level->dot(*x.getVector(0));
        rest->update(1, x, -share, *level, 0);
        inverse(*rest, y);
        y.update(share - level->dot(*y.getVector(0)), *level, 1);
    };
}

/* The commutator magnifies the errors of its Laplacians, and multigrid leaves large ones in a
 * discontinuous pressure. In 2D a factorisation is affordable instead. In 3D it is dear, and is kept for
 * stretched cells and for an iteration that has stalled. */
bool is_worth_factoring(const System &system, int block, const Part &pressure, Effort effort)
{
    const brio_block &hints = system.matrix.blocks[block];
    size_t order = pressure.map->getGlobalNumElements();
    if (hints.continuity != BRIO_L2)
        return false;
    if (hints.dim == 2)
        return order <= MOST_FACTORED_PRESSURES_2D;
    return order <= MOST_FACTORED_PRESSURES_3D &&
           (effort != Effort::RELAXATION || has_stretched_cells(system.matrix));
}

} // namespace

/* With Q the diagonal of the velocity's mass matrix and H its inverse, damped along walls,
 *
 *     S^-1 ~ -(D Q^-1 G)^-1 (D Q^-1 F H G) (D H G)^-1,
 *
 * after Elman and Tuminaro. The outer factors are Laplacians of the pressure. */
Inverse commutator(const System &system, const Part &velocity, int pressure_block, const Part &pressure,
                   Effort effort, const ParameterList &multigrid_overrides)
{
    RCP<Matrix> D = system.extract(pressure, velocity);
    RCP<Matrix> G = system.extract(velocity, pressure);
    RCP<Vector> left = system.masses(velocity);
    invert_entries(*left);
    RCP<Vector> right = damp_along_walls(system, velocity, *D, *G, *left);
    RCP<Vector> level = system.ones(pressure);
    bool floats = level_floats(*G, *level);
    auto laplacian = [&](const Vector &weights) {
        RCP<Matrix> product = weighted_product(*D, weights, *G);
        if (floats)
            pin_first(*product);
        if (is_worth_factoring(system, pressure_block, pressure, effort))
            return exact_inverse(product);
        return multigrid(system, pressure_block, pressure, product, Effort::RELAXATION, multigrid_overrides);
    };
    Inverse left_inverse = laplacian(*left);
    Inverse right_inverse = laplacian(*right);

    auto u = rcp(new Vector(velocity.map));
    auto v = rcp(new Vector(velocity.map));
    auto p = rcp(new Vector(pressure.map));
    /* F is applied as a part of the whole matrix, to save a copy of it. */
    RCP<const Matrix> whole = system.entries;
    auto all = rcp(new Vector(system.whole.map));
    auto product = rcp(new Vector(system.whole.map));
    Inverse inverse = [=](const Vectors &x, Vectors &y) {
        right_inverse(x, *p);
        G->apply(*p, *u);
        v->elementWiseMultiply(1, *right, *u, 0);
        copy_in(velocity, *v, *all);
        whole->apply(*all, *product);
        copy_out(velocity, *product, *u);
        v->elementWiseMultiply(-1, *left, *u, 0);
        D->apply(*v, *p);
        left_inverse(*p, y);
    };
    return floats ? pass_level(inverse, level) : inverse;
}

RCP<Matrix> diagonal_schur_complement(const System &system, const Part &part, const Part &others)
{
    RCP<Matrix> C = system.extract(part, part);
    if (others.map->getGlobalNumElements() == 0)
        return C;
    auto diagonal = system.diagonal();
    Vector weights(others.map);
    for (size_t i = 0; i < others.rows.size(); i++)
        weights.replaceLocalValue(i, diagonal[others.rows[i]]);
    invert_entries(weights);
    RCP<Matrix> product =
        weighted_product(*system.extract(part, others), weights, *system.extract(others, part));
    return Tpetra::MatrixMatrix::add(1.0, false, *C, -1.0, false, *product, part.map, part.map);
}

} // namespace brio
