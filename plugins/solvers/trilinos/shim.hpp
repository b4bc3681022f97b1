/* Turns a C++ class into the C functions of a solver, and lets no exception out.
 *
 * The class is made from a context and has forget(), factor(matrix) and solve(right_side, solution,
 * tolerance), which returns the number of iterations, and the constant IS_ITERATIVE. It never sees an
 * empty matrix. */
#ifndef SOLVERS_TRILINOS_SHIM_HPP
#define SOLVERS_TRILINOS_SHIM_HPP

#include "system.hpp"

#include <algorithm>
#include <string>

namespace brio
{

/* Trilinos's messages open with a source line and the test that failed, and end with the reason. */
inline std::string reason_of(const std::exception &error)
{
    std::string text = error.what();
    size_t test = text.find("Throw test that evaluated to true");
    size_t reason = test == std::string::npos ? test : text.find("\n\n", test);
    text = text.substr(reason == std::string::npos ? 0 : reason + 2, 400);
    std::replace(text.begin(), text.end(), '\n', ' ');
    return text;
}

template <class Solver> struct Shim {
    brio_context *context;
    const brio_matrix *matrix;
    std::unique_ptr<Solver> solver;

    template <class Action> brio_status guard(const Action &action) noexcept
    {
        try {
            try {
                action();
                return BRIO_OK;
            } catch (const std::runtime_error &error) {
                return explain(error);
            } catch (const std::logic_error &error) {
                return explain(error);
            }
        } catch (const Failed &) {
            return BRIO_FAILED;
        } catch (const Singular &) {
            return brio_fail_singular(context);
        } catch (const std::bad_alloc &) {
            return matrix ? fail_memory(context, matrix) : brio_fail(context, nullptr, "out of memory");
        } catch (...) {
            return brio_fail(context, nullptr, "Trilinos failed and gave no reason; try another solver");
        }
    }

    /* Kokkos reports a want of memory by its words alone. */
    brio_status explain(const std::exception &error)
    {
        if (strstr(error.what(), "failed to allocate"))
            throw std::bad_alloc();
        return brio_fail(context, nullptr, "Trilinos failed: %s", reason_of(error).c_str());
    }

    static brio_status create(brio_context *context, void **self)
    {
        auto *shim = new (std::nothrow) Shim{context, nullptr, nullptr};
        if (!shim)
            return brio_fail(context, nullptr, "out of memory");
        *self = shim;
        return shim->guard([&] { shim->solver = std::make_unique<Solver>(context); });
    }

    static void destroy(void *self)
    {
        delete static_cast<Shim *>(self);
    }

    static brio_status analyse(void *self, const brio_matrix *matrix)
    {
        auto *shim = static_cast<Shim *>(self);
        shim->matrix = matrix;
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

    static constexpr brio_solver functions = {sizeof(brio_solver), true, analyse, factor, solve,
                                              is_iterative};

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
