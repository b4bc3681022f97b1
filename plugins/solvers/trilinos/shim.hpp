/* Turns a C++ class into the C functions of a solver, and lets no exception out.
 *
 * The class is made from a context and has forget(), factor(matrix) and solve(right_side, solution,
 * tolerance), which returns the number of iterations, and the constant IS_ITERATIVE. It never sees an
 * empty matrix. */
#ifndef SOLVERS_TRILINOS_SHIM_HPP
#define SOLVERS_TRILINOS_SHIM_HPP

#include "system.hpp"

extern "C" {
#include "../roll-call.h"
#include "../trial.h"
}

#include <algorithm>
#include <exception>
#include <string>

namespace brio
{

/* Trilinos's messages open with a source line and the test that failed, and end with the reason. */
inline const char *reason_within(const std::exception &error)
{
    const char *test = strstr(error.what(), "Throw test that evaluated to true");
    const char *gap = test ? strstr(test, "\n\n") : nullptr;
    return gap ? gap + 2 : error.what();
}

/* It allocates nothing, since memory may have run out. */
inline outcome outcome_of(const std::exception &error)
{
    outcome result = {OUTCOME_ERROR, ""};
    if (is_out_of_memory(error))
        result.kind = OUTCOME_NO_MEMORY;
    else if (dynamic_cast<const Teuchos::Exceptions::InvalidParameter *>(&error))
        result.kind = OUTCOME_BAD_PARAMETER;
    (void)snprintf(result.reason, sizeof result.reason, "%.400s", reason_within(error));
    std::replace(std::begin(result.reason), std::end(result.reason), '\n', ' ');
    return result;
}

/* Throws if the matrix is singular, as try_factors() finds with a solver's solve(). */
template <class Solver> void require_regular(brio_context *context, const System &system, Solver &solver)
{
    /* No exception may pass through C. On several ranks, the others then fail or wait in their solve. */
    struct Call {
        Solver &solver;
        std::exception_ptr thrown;
    } call{solver, nullptr};
    auto solve = [](void *self, const double *right_side, double *solution, double tolerance, int *) {
        auto *call = static_cast<Call *>(self);
        try {
            call->solver.solve(right_side, solution, tolerance);
        } catch (...) {
            call->thrown = std::current_exception();
        }
        return call->thrown ? BRIO_FAILED : BRIO_OK;
    };
    const trial subject = {context, &system.matrix, &system.scales(), solve, &call};
    brio_status status = try_factors(&subject);
    if (call.thrown)
        std::rethrow_exception(call.thrown);
    require(status);
}

template <class Solver> struct Shim {
    brio_context *context;
    const brio_matrix *matrix;
    std::unique_ptr<Solver> solver;
    roll_call roll;

    template <class Action> outcome attempt(const Action &action) noexcept
    {
        try {
            action();
            return {OUTCOME_DONE, ""};
        } catch (const Failed &) {
            return {OUTCOME_REPORTED, ""};
        } catch (const Singular &) {
            brio_fail_singular(context);
            return {OUTCOME_REPORTED, ""};
        } catch (const std::exception &error) {
            return outcome_of(error);
        } catch (...) {
            return {OUTCOME_ERROR, "it gave no reason; try another solver"};
        }
    }

    /* All ranks return the same status, even if only one has thrown. */
    template <class Action> brio_status guard(const Action &action) noexcept
    {
        outcome result = attempt(action);
        roll_call_agree(&roll, &result);
        if (result.kind == OUTCOME_NO_MEMORY)
            return matrix ? fail_memory(context, matrix)
                          : brio_fail(context, BRIO_KEY_MEMORY, "out of memory");
        if (result.kind == OUTCOME_BAD_PARAMETER)
            return brio_fail(context, "parameters", "Trilinos refuses a parameter: %s", result.reason);
        if (result.kind == OUTCOME_ERROR)
            return brio_fail(context, nullptr, "Trilinos failed: %s", result.reason);
        return result.kind == OUTCOME_DONE ? BRIO_OK : BRIO_FAILED;
    }

    static brio_status create(brio_context *context, void **self)
    {
        auto *shim = new (std::nothrow) Shim{context, nullptr, nullptr, {}};
        if (!shim)
            return brio_fail(context, nullptr, "out of memory");
        *self = shim;
        return shim->guard([&] { shim->solver = std::make_unique<Solver>(context); });
    }

    static void destroy(void *self)
    {
        auto *shim = static_cast<Shim *>(self);
        roll_call_close(&shim->roll);
        delete shim;
    }

    static brio_status analyse(void *self, const brio_matrix *matrix)
    {
        auto *shim = static_cast<Shim *>(self);
        shim->matrix = matrix;
        roll_call_open(&shim->roll, matrix);
        return shim->guard([&] { shim->solver->forget(); });
    }

    static brio_status factor(void *self, const brio_matrix *matrix)
    {
        auto *shim = static_cast<Shim *>(self);
        return matrix->order == 0 ? BRIO_OK : shim->guard([&] { shim->solver->factor(*matrix); });
    }

    static brio_status solve(void *self, const double *right_side, double *solution, double tolerance,
                             int *iterations)
    {
        auto *shim = static_cast<Shim *>(self);
        *iterations = 0;
        if (shim->matrix->order == 0)
            return BRIO_OK;
        return shim->guard([&] { *iterations = shim->solver->solve(right_side, solution, tolerance); });
    }

    static bool is_iterative(void * /* self */)
    {
        return Solver::IS_ITERATIVE;
    }

    static constexpr brio_solver functions = {sizeof(brio_solver), true,    analyse, factor, solve,
                                              is_iterative,        nullptr, nullptr, nullptr};

    static constexpr brio_component component(const char *name, const char *summary,
                                              const brio_option *options)
    {
        return {sizeof(brio_component),
                BRIO_KIND_SOLVER,
                name,
                summary,
                options,
                &functions,
                create,
                destroy,
                nullptr};
    }
};

} // namespace brio

#endif
