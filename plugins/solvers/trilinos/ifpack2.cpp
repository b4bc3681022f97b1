/* The preconditioners that need no hints. */
#include "preconditioners.hpp"

#include <Ifpack2_AdditiveSchwarz.hpp>
#include <Ifpack2_Parameters.hpp>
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
    /* A zero pivot is met by one rank alone, which must not leave the others waiting. */
    int failures = 0;
    try {
        method->compute();
    } catch (const std::runtime_error &error) {
        if (is_out_of_memory(error))
            throw;
        failures = 1;
    }
    Teuchos::reduceAll(*matrix->getComm(), Teuchos::REDUCE_SUM, int(failures), Teuchos::outArg(failures));
    if (failures > 0)
        throw std::runtime_error(
            "the matrix is singular, or a block of it is. Try a direct solver such as mumps");
    return [method](const Vectors &x, Vectors &y) { method->apply(x, y); };
}

/* Restricted additive Schwarz: the ranks solve on rows that overlap, and each keeps its own. */
ParameterList schwarz_settings(const Matrix &matrix, const char *inner)
{
    ParameterList settings;
    settings.set("inner preconditioner name", inner);
    settings.set("schwarz: overlap level", matrix.getComm()->getSize() > 1 ? 1 : 0);
    settings.set("schwarz: combine mode", "ZERO");
    return settings;
}

} // namespace

Inverse incomplete_lu(const RCP<const Matrix> &matrix, const ParameterList &overrides)
{
    ParameterList settings = schwarz_settings(*matrix, "RILUK");
    settings.sublist("inner preconditioner parameters").set("fact: iluk level-of-fill", 1);
    settings.setParameters(overrides);
    return set_up<Ifpack2::AdditiveSchwarz<RowMatrix>>(matrix, settings);
}

ParameterList ifpack2_parameters()
{
    ParameterList known;
    Ifpack2::getValidParameters(known);
    /* The library's list lacks some that its additive Schwarz method and RILUK read. */
    for (const char *name :
         {"inner preconditioner name", "schwarz: inner preconditioner name", "subdomain solver name",
          "schwarz: subdomain solver name", "schwarz: num iterations", "schwarz: update damping",
          "schwarz: zero starting solution", "fact: iluk overalloc", "fact: type"})
        known.set(name, "");
    return known;
}

Inverse complete_lu(const RCP<const Matrix> &matrix)
{
    ParameterList settings = schwarz_settings(*matrix, "AMESOS2");
    settings.sublist("inner preconditioner parameters").sublist("Amesos2");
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
