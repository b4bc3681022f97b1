/* The solver amesos2: Trilinos's own sparse LU. */
#include "klu.hpp"
#include "shim.hpp"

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
        require_regular(context, *system, *this);
    }

    int solve(const double *right_side, double *solution, double /* tolerance */)
    {
        Vector b(system->whole.map);
        Vector y(system->whole.map);
        scale_right_side(&system->scales(), &system->matrix, right_side, b.getDataNonConst().get());
        factors(b, y);
        unscale_solution(&system->scales(), &system->matrix, y.getData().get(), solution);
        return 0;
    }

  private:
    brio_context *context;
    std::optional<System> system;
    Klu factors;
};

constexpr brio_component component =
    Shim<Direct>::component("amesos2", "Sparse LU by Trilinos's KLU2, factored on one rank", nullptr);

} // namespace
} // namespace brio

BRIO_PLUGIN(&brio::component);
