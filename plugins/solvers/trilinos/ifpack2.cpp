/* The preconditioners that need no hints. */
#include "preconditioners.hpp"

#include <Ifpack2_AdditiveSchwarz.hpp>
#include <Ifpack2_Relaxation.hpp>

namespace brio
{
namespace
{

using RowMatrix = Tpetra::RowMatrix<double>;

template <class Method> Inverse set_up(const RCP<const Matrix> &matrix, const ParameterList &settings)
{
    auto method = rcp(new Method(matrix));
    method->setParameters(settings);
    method->initialize();
    method->compute();
    return [method](const Vectors &x, Vectors &y) { method->apply(x, y); };
}

} // namespace

Inverse incomplete_lu(const RCP<const Matrix> &matrix, const ParameterList &overrides)
{
    ParameterList settings;
    settings.set("inner preconditioner name", "RILUK");
    settings.sublist("inner preconditioner parameters").set("fact: iluk level-of-fill", 1);
    settings.setParameters(overrides);
    return set_up<Ifpack2::AdditiveSchwarz<RowMatrix>>(matrix, settings);
}

Inverse jacobi(const RCP<const Matrix> &matrix)
{
    ParameterList settings;
    settings.set("relaxation: type", "Jacobi");
    settings.set("relaxation: fix tiny diagonal entries", true);
    settings.set("relaxation: min diagonal value", 1e-12);
    return set_up<Ifpack2::Relaxation<RowMatrix>>(matrix, settings);
}

} // namespace brio
