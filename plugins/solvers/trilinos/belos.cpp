/* The solver belos: its options, its choice of a method, and its test of convergence. */
#include "klu.hpp"
#include "krylov.hpp"
#include "preconditioners.hpp"
#include "shim.hpp"

#include <Teuchos_StrUtils.hpp>
#include <Teuchos_XMLParameterListCoreHelpers.hpp>

#include <malloc.h>
#include <optional>

namespace brio
{
namespace
{

const brio_option options[] = {
    {"method", BRIO_OPTION_TEXT, "automatic", "cg, gmres, or automatic: cg for one symmetric field"},
    {"preconditioner", BRIO_OPTION_TEXT, "automatic",
     "multigrid (field by field), ilu, jacobi, direct, none, or automatic: multigrid unless the matrix is "
     "small"},
    {"max-iterations", BRIO_OPTION_INTEGER, "500", "The most iterations for one solve"},
    {"parameters", BRIO_OPTION_FILE, "",
     "A Teuchos XML file, with any of the sublists Belos, MueLu and Ifpack2"},
    {},
};

/* How often the iteration may start again from the true residual. */
constexpr int MAX_ROUNDS = 8;

/* A preconditioner is given up for a dearer one if so many iterations leave this much of the residual. */
constexpr int TRIAL_ITERATIONS = 100;
constexpr double STALLED = 1e-2;

/* From this many rows on a rank, the memory that the set-up has freed is worth giving back. */
constexpr int64_t TRIMMED_ROWS = 1000000;

/* Beyond this many entries of the matrix on a rank, KLU2 would take minutes. */
constexpr int64_t MOST_FACTORED_ENTRIES = 4000000;

std::string read_choice(brio_context *context, const char *key, const std::vector<std::string> &choices)
{
    std::string text = brio_option_text(context, key);
    std::string word = Teuchos::StrUtils::allCaps(text);
    std::string listed;
    for (const std::string &choice : choices) {
        if (Teuchos::StrUtils::allCaps(choice) == word)
            return choice;
        listed += (listed.empty() ? "" : ", ") + choice;
    }
    brio_fail(context, key, "belos has no %s \"%s\". It takes: %s", key, text.c_str(), listed.c_str());
    throw Failed();
}

ParameterList read_parameters(brio_context *context)
{
    ParameterList parameters;
    const char *path = brio_option_text(context, "parameters");
    if (!path)
        return parameters;
    if (access(path, R_OK) != 0)
        require(brio_fail(context, "parameters", "cannot read %s: %s", path, strerror(errno)));
    try {
        parameters = *Teuchos::getParametersFromXmlFile(path);
    } catch (const std::exception &error) {
        require(brio_fail(context, "parameters", "%s is not a Teuchos parameter list: %s", path,
                          reason_of(error).c_str()));
    }
    for (const auto &entry : parameters) {
        const std::string &name = entry.key;
        if (!parameters.isSublist(name) || (name != "Belos" && name != "MueLu" && name != "Ifpack2"))
            require(brio_fail(context, "parameters",
                              "%s has \"%s\" at its top level; put each parameter in a sublist named Belos, "
                              "MueLu or Ifpack2",
                              path, name.c_str()));
    }
    return parameters;
}

class Iterative
{
  public:
    static constexpr bool IS_ITERATIVE = true;

    explicit Iterative(brio_context *context)
        : context(context), method(read_choice(context, "method", {"automatic", "cg", "gmres"})),
          preconditioner(read_choice(context, "preconditioner",
                                     {"automatic", "multigrid", "ilu", "jacobi", "direct", "none"})),
          limit(static_cast<int>(brio_option_number(context, "max-iterations"))),
          parameters(read_parameters(context))
    {
        if (limit < 1)
            require(brio_fail(context, "max-iterations", "max-iterations must be at least 1"));
    }

    void forget()
    {
        krylov = Krylov();
        system.reset();
    }

    void factor(const brio_matrix &matrix)
    {
        forget();
        system.emplace(context, matrix, pressure_weight(matrix));
        if (method == "cg" && !matrix.symmetric)
            require(
                brio_fail(context, "method", "cg needs a symmetric matrix, and this one is not; use gmres"));
        bool suits_cg =
            matrix.symmetric && matrix.block_count == 1 && preconditioner != "ilu" && !is_factored(matrix);
        krylov.conjugate_gradients = method == "cg" || (method == "automatic" && suits_cg);
        krylov.is_flexible = matrix.block_count > 2;
        krylov.matrix = system->entries;
        krylov.preconditioner = make_preconditioner();
        krylov.overrides = parameters.sublist("Belos");
        if (matrix.row_count >= TRIMMED_ROWS)
            malloc_trim(0);
    }

    int solve(const double *right_side, double *solution, double tolerance)
    {
        const brio_matrix &matrix = system->matrix;
        Vector b(system->whole.map);
        Vector y(system->whole.map);
        scale_right_side(&system->scales(), &matrix, right_side, b.getDataNonConst().get());
        if (!std::isfinite(b.norm1()))
            require(brio_fail(context, nullptr, "the right side has an entry that is NaN or infinite"));
        int count = 0;
        while (!iterate(b, y, tolerance, count))
            if (!try_harder())
                require(brio_fail(
                    context, nullptr,
                    "%s did not converge in %d iterations: the matrix is singular, or too hard for the "
                    "preconditioner. Try a direct solver such as mumps%s or a smaller step",
                    krylov.conjugate_gradients ? "cg" : "gmres", count,
                    count < limit ? "" : ", a larger max-iterations,"));
        unscale_solution(&system->scales(), &matrix, y.getData().get(), solution);
        return count;
    }

  private:
    brio_context *context;
    std::string method;
    std::string preconditioner;
    int limit;
    ParameterList parameters;
    std::optional<System> system;
    Krylov krylov;
    /* It is kept for later matrices, which are mostly as hard. */
    Effort effort = Effort::RELAXATION;

    bool is_factored(const brio_matrix &matrix) const
    {
        return preconditioner == "direct" || (preconditioner == "automatic" && matrix.order <= DIRECT_ORDER);
    }

    /* A smooth residual of the momentum equation drives a flow whose divergence is 1 / h times as large,
     * on cells of size h. Unless that is weighed down, GMRES stalls for longer the finer the mesh. */
    double pressure_weight(const brio_matrix &matrix) const
    {
        bool goes_by_blocks = preconditioner == "multigrid" || preconditioner == "automatic";
        if (!goes_by_blocks || is_factored(matrix) || matrix.block_count == 1 || method == "cg")
            return 1;
        return pow(static_cast<double>(matrix.order), -1.0 / std::max(matrix.dim, 2));
    }

    Inverse make_preconditioner()
    {
        if (is_factored(system->matrix))
            return exact_inverse(system->entries);
        if (preconditioner == "none")
            return [](const Vectors &x, Vectors &y) { y.assign(x); };
        if (preconditioner == "jacobi")
            return jacobi(system->entries);
        if (preconditioner == "ilu")
            return incomplete_lu(system->entries, parameters.sublist("Ifpack2"));
        return by_blocks(*system, effort, parameters.sublist("MueLu"));
    }

    bool has_dearer_preconditioner() const
    {
        if (preconditioner != "automatic" || is_factored(system->matrix) || krylov.conjugate_gradients ||
            limit < TRIAL_ITERATIONS)
            return false;
        bool is_large = ranks_any(&system->matrix, entry_count(&system->matrix) > MOST_FACTORED_ENTRIES);
        return effort == Effort::RELAXATION || (effort == Effort::INCOMPLETE && !is_large);
    }

    /* Changes to a method that may converge where this one has not, if there is one. */
    bool try_harder()
    {
        /* A symmetric matrix need not be definite. */
        if (krylov.conjugate_gradients && method == "automatic") {
            krylov.conjugate_gradients = false;
            return true;
        }
        if (!has_dearer_preconditioner())
            return false;
        effort = effort == Effort::RELAXATION ? Effort::INCOMPLETE : Effort::COMPLETE;
        brio_say(context, "the iteration stalls, so each field now gets %s LU",
                 effort == Effort::INCOMPLETE ? "an incomplete" : "a complete");
        krylov.preconditioner = nullptr;
        krylov.preconditioner = make_preconditioner();
        return true;
    }

    /* The norm of R^-1 v: a residual in the user's units. */
    double unscaled_norm(const Vector &v) const
    {
        Vector unscaled(v, Teuchos::Copy);
        int64_t row = system->matrix.first_row;
        for (double &value : unscaled.getDataNonConst())
            value /= system->scales().rows[row++];
        return unscaled.norm2();
    }

    /* b - A y. */
    Vector residual_of(const Vector &b, const Vector &y) const
    {
        Vector residual(b, Teuchos::Copy);
        krylov.matrix->apply(y, residual, Teuchos::NO_TRANS, -1, 1);
        return residual;
    }

    /* Adds a correction to y. The first replaces it, which spares the common case two vectors. */
    bool improve(const Vector &b, Vector &y, bool is_first, double reduction, int &count) const
    {
        if (is_first)
            return krylov.solve(b, y, reduction, has_dearer_preconditioner() ? TRIAL_ITERATIONS : limit,
                                count);
        Vector correction(b.getMap());
        bool converged = krylov.solve(residual_of(b, y), correction, reduction, limit, count);
        y.update(1, correction, 1);
        return converged;
    }

    /* Belos sees the scaled residual, and that only through a recurrence. So the true one is checked,
     * and it is enough if it is down to the rounding errors of forming it, which are of the size of y
     * times epsilon. Were those a fair part of b, the matrix would be singular. */
    bool iterate(const Vector &b, Vector &y, double tolerance, int &count) const
    {
        count = 0;
        double start = unscaled_norm(b);
        if (start == 0)
            return true;
        double reduction = tolerance;
        double former = b.norm2();
        for (int round = 0; round < MAX_ROUNDS && count < limit; round++) {
            bool converged = improve(b, y, round == 0, std::max(reduction, 1e-13), count);
            Vector residual = residual_of(b, y);
            double reached = unscaled_norm(residual);
            if (reached <= tolerance * start)
                return true;
            if (residual.norm2() <= std::min(16 * DBL_EPSILON * y.norm2(), 1e-5 * b.norm2()))
                return true;
            if (!converged && !(residual.norm2() < STALLED * former))
                return false;
            former = residual.norm2();
            reduction = 0.5 * tolerance * start / reached;
        }
        return false;
    }
};

constexpr brio_component component = Shim<Iterative>::component(
    "belos", "CG or GMRES by Trilinos, with multigrid and block preconditioners", options);

} // namespace
} // namespace brio

BRIO_PLUGIN(&brio::component);
