/* The solver amesos2: Trilinos's own sparse LU. */
#include "klu.hpp"
#include "shim.hpp"

extern "C" {
#include "../trial.h"
}

#include <optional>

namespace brio
{
namespace
{

class Direct
{
  public:
    static constexpr bool IS_ITERATIVE = false;

    explicit Direct(brio_context *context) : context(context)
    {
    }

    void forget()
    {
        factors = Klu();
        system.reset();
    }

    void factor(const brio_matrix &matrix)
    {
        system.emplace(context, matrix);
        factors.factor(system->entries);
        require(try_factors(context, &matrix, &system->scales(), solve_scaled, this));
    }

    int solve(const double *right_side, double *solution, double /* tolerance */)
    {
        scale_right_side(&system->scales(), &system->matrix, right_side, solution);
        require(solve_scaled(this, solution));
        unscale_solution(&system->scales(), &system->matrix, solution, solution);
        return 0;
    }

  private:
    brio_context *context;
    std::optional<System> system;
    Klu factors;

    /* It is called from C, so it must not throw. */
    static brio_status solve_scaled(void *self, double *vector) noexcept
    {
        auto *solver = static_cast<Direct *>(self);
        const System &system = *solver->system;
        try {
            Vector right_side(system.whole.map);
            Vector solution(system.whole.map);
            std::copy_n(vector, system.matrix.row_count, right_side.getDataNonConst().get());
            solver->factors(right_side, solution);
            std::copy_n(solution.getData().get(), system.matrix.row_count, vector);
            return BRIO_OK;
        } catch (...) {
            return fail_memory(solver->context, &system.matrix);
        }
    }
};

constexpr brio_component component =
    Shim<Direct>::component("amesos2", "Sparse LU by Trilinos's KLU2, factored on one rank", nullptr);

} // namespace
} // namespace brio

BRIO_PLUGIN(&brio::component);
