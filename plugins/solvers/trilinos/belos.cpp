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

/* A residual of rounding errors is accepted up to this share of the right side. Above that, one step of
 * iterative refinement decides. */
constexpr double HARMLESS_ROUNDING = 1e-5;

/* The relative residual to which that step is solved. */
constexpr double REFINEMENT_ACCURACY = 1e-4;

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

/* Belos and Ifpack2 pass over a name that they do not know. MueLu checks its own list. */
void check_belos_names(brio_context *context, const char *path, const ParameterList &given)
{
    ParameterList known = krylov_parameters();
    std::string listed;
    for (const auto &entry : known)
        listed += (listed.empty() ? "" : ", ") + entry.key;
    for (const auto &entry : given)
        if (!known.isParameter(entry.key))
            brio_warn(context, nullptr, "%s: Belos has no parameter \"%s\", and ignores it. It takes: %s",
                      path, entry.key.c_str(), listed.c_str());
}

/* Other sublists than the inner preconditioner's go to other libraries. */
void check_ifpack2_names(brio_context *context, const char *path, const ParameterList &given)
{
    ParameterList known = ifpack2_parameters();
    for (const auto &entry : given) {
        if (entry.key == "inner preconditioner parameters" && given.isSublist(entry.key))
            check_ifpack2_names(context, path, given.sublist(entry.key));
        else if (!given.isSublist(entry.key) && !known.isParameter(entry.key))
            brio_warn(context, nullptr, "%s: Ifpack2 has no parameter \"%s\", and ignores it.", path,
                      entry.key.c_str());
    }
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
                          outcome_of(error).reason));
    }
    for (const auto &entry : parameters) {
        const std::string &name = entry.key;
        if (!parameters.isSublist(name) || (name != "Belos" && name != "MueLu" && name != "Ifpack2"))
            require(brio_fail(context, "parameters",
                              "%s has \"%s\" at its top level; put each parameter in a sublist named Belos, "
                              "MueLu or Ifpack2",
                              path, name.c_str()));
    }
    check_belos_names(context, path, parameters.sublist("Belos"));
    check_ifpack2_names(context, path, parameters.sublist("Ifpack2"));
    return parameters;
}

/* Whether a field is a solid's or a shell's, or may be. A piece that is free to turn makes its matrix
 * singular, and the iteration converges all the same under a load that is in balance. */
bool may_turn(const brio_matrix &matrix)
{
    for (int b = 0; b < matrix.block_count; b++) {
        const brio_block &block = matrix.blocks[b];
        bool is_vector = block.components > 1 && !has_role(&block, "velocity") && !has_role(&block, "mesh");
        if (block.dim > 0 && (is_vector || block.continuity == BRIO_C1))
            return true;
    }
    return false;
}

int64_t total_entry_count(const brio_matrix &matrix)
{
    auto count = static_cast<double>(entry_count(&matrix));
    ranks_sum(&matrix, &count, 1);
    return static_cast<int64_t>(count);
}

/* The size of the rounding errors in A y, for an equilibrated A. */
double rounding_of(const Vector &y)
{
    return 16 * DBL_EPSILON * y.norm2();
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
        is_tried = false;
    }

    void factor(const brio_matrix &matrix)
    {
        krylov = Krylov();
        if (effort == Effort::DIRECT && total_entry_count(matrix) > MOST_FACTORED_ENTRIES)
            effort = Effort::INCOMPLETE;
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
        if (!is_tried && (is_factored(matrix) || may_turn(matrix)))
            require_regular(context, *system, *this);
        is_tried = true;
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
                give_up(count);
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
    bool is_tried = false; /* whether a matrix of this pattern has been found regular */

    void give_up(int count) const
    {
        require(brio_fail(context, nullptr,
                          "%s %s %d iterations: the matrix is singular, or too hard for the "
                          "preconditioner. Try a direct solver such as mumps%s or a smaller step",
                          krylov.conjugate_gradients ? "cg" : "gmres",
                          count < limit ? "made no more progress after" : "did not converge in", count,
                          count < limit ? "" : ", a larger max-iterations,"));
    }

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
        if (is_factored(system->matrix) || effort == Effort::DIRECT)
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
        if (effort == Effort::COMPLETE)
            return total_entry_count(system->matrix) <= MOST_FACTORED_ENTRIES;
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
        static const char *const changes[] = {"each field now gets an incomplete LU",
                                              "each field now gets a complete LU",
                                              "the whole matrix is now factored"};
        brio_say(context, "the iteration stalls, so %s", changes[static_cast<int>(effort)]);
        effort = static_cast<Effort>(static_cast<int>(effort) + 1);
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

    /* Rounding errors that are a fair part of b come from a singular matrix, but also from a slender body,
     * whose forces are small differences. Only for the body does A d = b - A y have a solution that is
     * small beside y. Adds that to y. */
    bool survives_refinement(const Vector &b, Vector &y, int &count) const
    {
        if (is_lost_in_rounding(b.norm2(), y.norm2()))
            return false;
        Vector residual = residual_of(b, y);
        Vector d(b.getMap());
        krylov.solve(residual, d, 0.1 * REFINEMENT_ACCURACY, count + limit, count);
        double allowed = std::max(REFINEMENT_ACCURACY * residual.norm2(), rounding_of(d));
        bool is_solved = residual_of(residual, d).norm2() <= allowed;
        y.update(1, d, 1);
        return is_solved && d.norm2() < MAX_REFINEMENT_CHANGE * y.norm2();
    }

    /* Belos sees the scaled residual, and that only through a recurrence. So the true one is checked,
     * and it is enough if it is down to the rounding errors of forming it. */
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
            if (residual.norm2() <= rounding_of(y))
                return residual.norm2() <= HARMLESS_ROUNDING * b.norm2() || survives_refinement(b, y, count);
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
