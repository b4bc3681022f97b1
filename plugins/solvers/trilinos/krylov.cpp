/* The calls into Belos. */
#include "krylov.hpp"

#include <BelosBlockGmresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>

namespace brio
{
namespace
{

using Problem = Belos::LinearProblem<double, Vectors, Operator>;
using Manager = Belos::SolverManager<double, Vectors, Operator>;

/* A saddle point needs a long basis, but one that is much larger than the matrix would take most of
 * the memory and the time. Belos clears all of it first, so a rough solve gets a shorter one. */
int restart_length(const Matrix &matrix, double tolerance, int limit)
{
    auto row_length = static_cast<int>(matrix.getGlobalNumEntries() / matrix.getGlobalNumRows());
    auto enough = static_cast<int>(20 - 15 * log10(std::min(tolerance, 1.0)));
    int length = std::min({std::clamp(5 * row_length, 40, 200), enough, limit});
    return static_cast<int>(std::min<size_t>(length, matrix.getGlobalNumRows()));
}

class Preconditioner : public Operator
{
  public:
    explicit Preconditioner(const Krylov &krylov) : krylov(krylov)
    {
    }

    RCP<const Map> getDomainMap() const override
    {
        return krylov.matrix->getRangeMap();
    }

    RCP<const Map> getRangeMap() const override
    {
        return krylov.matrix->getDomainMap();
    }

    /* Belos asks only for the plain product. */
    void apply(const Vectors &x, Vectors &y, Teuchos::ETransp, double, double) const override
    {
        krylov.preconditioner(x, y);
    }

  private:
    const Krylov &krylov;
};

RCP<Manager> make_manager(const Krylov &krylov, const RCP<Problem> &problem, double tolerance, int limit)
{
    auto settings = rcp(new ParameterList);
    settings->set("Convergence Tolerance", tolerance);
    settings->set("Maximum Iterations", limit);
    settings->set("Implicit Residual Scaling", "Norm of Initial Residual");
    /* Standard output is for the results, and failures get a message of our own. */
    RCP<std::ostream> silence = rcp(new Teuchos::oblackholestream);
    bool is_asked = krylov.overrides.isParameter("Verbosity");
    settings->set("Output Stream", is_asked ? Teuchos::rcpFromRef(std::cerr) : silence);
    if (krylov.conjugate_gradients) {
        settings->set("Assert Positive Definiteness", false);
        settings->setParameters(krylov.overrides);
        return rcp(new Belos::PseudoBlockCGSolMgr<double, Vectors, Operator>(problem, settings));
    }
    settings->set("Num Blocks", restart_length(*krylov.matrix, tolerance, limit));
    settings->set("Flexible Gmres", krylov.is_flexible);
    settings->set("Maximum Restarts", limit);
    settings->set("Orthogonalization", "DGKS");
    settings->setParameters(krylov.overrides);
    return rcp(new Belos::BlockGmresSolMgr<double, Vectors, Operator>(problem, settings));
}

} // namespace

ParameterList krylov_parameters()
{
    ParameterList known = *Belos::BlockGmresSolMgr<double, Vectors, Operator>().getValidParameters();
    known.setParametersNotAlreadySet(
        *Belos::PseudoBlockCGSolMgr<double, Vectors, Operator>().getValidParameters());
    return known;
}

bool Krylov::solve(const Vector &right_side, Vector &solution, double tolerance, int limit, int &count) const
{
    solution.putScalar(0);
    auto problem = rcp(new Problem(matrix, Teuchos::rcpFromRef(solution), Teuchos::rcpFromRef(right_side)));
    problem->setRightPrec(rcp(new Preconditioner(*this)));
    problem->setProblem();
    RCP<Manager> manager;
    try {
        manager = make_manager(*this, problem, tolerance, limit - count);
    } catch (const std::invalid_argument &error) {
        throw Teuchos::Exceptions::InvalidParameterValue(error.what());
    }
    try {
        bool converged = manager->solve() == Belos::Converged;
        count += manager->getNumIters();
        return converged;
    } catch (const Belos::BelosError &) {
        /* A breakdown, or a NaN in the residual. */
        return false;
    }
}

} // namespace brio
