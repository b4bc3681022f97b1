// deal.II's matrix-free geometric multigrid on the problem of poisson.ini and poisson-3d.ini.
//
//     poisson DIM N      lap(u) = 1, u = 0 on the unit square or cube, N^DIM Q2 cells; one JSON line
//
// CG in double precision, round a V-cycle in single precision with Chebyshev smoothing. The levels come
// from halving N for as long as it is even, so choose N with a small odd part.
#include <deal.II/base/mpi.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/mapping_q1.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/precondition.h>
#include <deal.II/lac/solver_cg.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/operators.h>
#include <deal.II/multigrid/mg_coarse.h>
#include <deal.II/multigrid/mg_matrix.h>
#include <deal.II/multigrid/mg_smoother.h>
#include <deal.II/multigrid/mg_transfer_matrix_free.h>
#include <deal.II/multigrid/multigrid.h>

#include <chrono>
#include <cstdio>
#include <sys/resource.h>

using namespace dealii;

template <typename Real> using Values = LinearAlgebra::distributed::Vector<Real>;
template <int dim, typename Real>
using Laplacian = MatrixFreeOperators::LaplaceOperator<dim, 2, 3, 1, Values<Real>>;

template <typename Real, int dim>
auto cell_data(const DoFHandler<dim> &dofs, const IndexSet &pinned, unsigned level)
{
    AffineConstraints<Real> pins;
    pins.add_lines(pinned);
    pins.close();
    typename MatrixFree<dim, Real>::AdditionalData settings;
    settings.tasks_parallel_scheme = MatrixFree<dim, Real>::AdditionalData::none;
    settings.mapping_update_flags = update_gradients | update_JxW_values;
    settings.mg_level = level;
    auto data = std::make_shared<MatrixFree<dim, Real>>();
    data->reinit(MappingQ1<dim>(), dofs, pins, QGauss<1>(3), settings);
    return data;
}

// The integral of each free shape function.
template <int dim> Values<double> shape_integrals(const MatrixFree<dim, double> &data)
{
    Values<double> integrals;
    data.initialize_dof_vector(integrals);
    FEEvaluation<dim, 2> cell(data);
    for (unsigned batch = 0; batch < data.n_cell_batches(); batch++) {
        cell.reinit(batch);
        for (unsigned q = 0; q < cell.n_q_points; q++)
            cell.submit_value(make_vectorized_array(1.0), q);
        cell.integrate_scatter(EvaluationFlags::values, integrals);
    }
    return integrals;
}

template <int dim> void solve(unsigned n)
{
    const auto start = std::chrono::steady_clock::now();
    unsigned top = 0;
    for (; n % 2 == 0; n /= 2)
        top++;
    Triangulation<dim> mesh(Triangulation<dim>::limit_level_difference_at_vertices);
    GridGenerator::subdivided_hyper_cube(mesh, n);
    mesh.refine_global(top);
    DoFHandler<dim> dofs(mesh);
    dofs.distribute_dofs(FE_Q<dim>(2));
    dofs.distribute_mg_dofs();

    const auto data =
        cell_data<double>(dofs, DoFTools::extract_boundary_dofs(dofs), numbers::invalid_unsigned_int);
    Laplacian<dim, double> laplacian;
    laplacian.initialize(data);

    MGConstrainedDoFs walls;
    walls.initialize(dofs);
    walls.make_zero_boundary_constraints(dofs, {0});
    using Smoother = PreconditionChebyshev<Laplacian<dim, float>, Values<float>>;
    MGLevelObject<Laplacian<dim, float>> levels(0, top);
    MGLevelObject<typename Smoother::AdditionalData> smoothing(0, top);
    for (unsigned level = 0; level <= top; level++) {
        levels[level].initialize(cell_data<float>(dofs, walls.get_boundary_indices(level), level), walls,
                                 level);
        levels[level].compute_diagonal();
        smoothing[level].preconditioner = levels[level].get_matrix_diagonal_inverse();
        smoothing[level].smoothing_range = level ? 15 : 1e-3;
        smoothing[level].degree = level ? 3 : numbers::invalid_unsigned_int;
        smoothing[level].eig_cg_n_iterations = level ? 10 : levels[0].m();
    }
    MGTransferMatrixFree<dim, float> transfer(walls);
    transfer.build(dofs);
    mg::SmootherRelaxation<Smoother, Values<float>> smoother;
    smoother.initialize(levels, smoothing);
    MGCoarseGridApplySmoother<Values<float>> coarse(smoother);
    mg::Matrix<Values<float>> matrices(levels);
    Multigrid<Values<float>> cycle(matrices, coarse, transfer, smoother, smoother);
    PreconditionMG<dim, Values<float>, decltype(transfer)> preconditioner(dofs, cycle, transfer);

    const Values<double> integrals = shape_integrals(*data);
    Values<double> minus_u;
    minus_u.reinit(integrals);
    SolverControl control(100, 1e-10 * integrals.l2_norm());
    SolverCG<Values<double>>(control).solve(laplacian, minus_u, integrals, preconditioner);

    rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    const std::chrono::duration<double> total = std::chrono::steady_clock::now() - start;
    std::printf("{\"iterations\": %u, \"figure\": %.12g, \"total_seconds\": %.3f, \"peak_mb\": %ld, "
                "\"lanes\": %zu}\n",
                control.last_step(), -(minus_u * integrals), total.count(), usage.ru_maxrss / 1024,
                VectorizedArray<double>::size());
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return std::fputs("usage: poisson DIM N\n", stderr), 2;
    const unsigned dim = std::atoi(argv[1]), n = std::atoi(argv[2]);
    Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
    dim == 2 ? solve<2>(n) : solve<3>(n);
}
