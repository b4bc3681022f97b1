// The height u of a soap film, in C++:
//
//     div( grad u / sqrt(1 + |grad u|^2) ) + pressure = 0.
//
// Only arrays of doubles cross the ABI, so a plugin may differentiate as it likes. This one fills in
// <brio/equation-abi.h> by hand, and uses dual numbers.
#include <brio/equation-abi.h>

#include <array>
#include <cmath>

namespace
{

struct Dual {
    double value;
    double slope;
};

Dual operator+(Dual a, Dual b)
{
    return {a.value + b.value, a.slope + b.slope};
}

Dual operator*(Dual a, Dual b)
{
    return {a.value * b.value, a.slope * b.value + a.value * b.slope};
}

Dual pow(Dual base, double exponent)
{
    const double value = std::pow(base.value, exponent);
    return {value, exponent * value / base.value * base.slope};
}

// One point of a batch. Brio asks either for the terms, or for their derivative by one input.
struct Point {
    const brio_batch &batch;
    int index;

    Dual load(int slot) const
    {
        return {batch.inputs[slot][index], static_cast<double>(batch.direction[slot])};
    }

    void store(int slot, Dual term) const
    {
        batch.outputs[slot][index] = batch.derivative ? term.slope : term.value;
    }
};

// The inputs are the point's, then the field's, then the coefficient's.
constexpr int first_of_field = BRIO_POINT_SLOTS;
constexpr int pressure_slot = first_of_field + BRIO_FIELD_SLOTS;

void weak_form(const Point &at)
{
    std::array<Dual, 3> gradient{};
    Dual metric{1, 0};
    for (int k = 0; k < at.batch.dim; k++) {
        gradient[k] = at.load(first_of_field + BRIO_SLOT_GRADIENT + k);
        metric = metric + gradient[k] * gradient[k];
    }
    at.store(BRIO_SLOT_VALUE, Dual{-1, 0} * at.load(pressure_slot));
    for (int k = 0; k < at.batch.dim; k++)
        at.store(BRIO_SLOT_GRADIENT + k, gradient[k] * pow(metric, -0.5));
}

// No exception may leave a plugin.
void terms(const brio_batch *batch) noexcept
{
    for (int index = 0; index < batch->count; index++)
        weak_form({*batch, index});
}

constexpr brio_field fields[] = {{"unknown", BRIO_SCALAR, BRIO_C0, "The height u"}, {}};
constexpr brio_coefficient coefficients[] = {{"pressure", BRIO_SCALAR, "0", "From below, over the tension"},
                                             {}};
constexpr brio_output outputs[] = {{}};

constexpr brio_equation_needs needs = [] {
    brio_equation_needs nothing{};
    nothing.size = sizeof nothing;
    return nothing;
}();

constexpr brio_equation equation = [] {
    brio_equation table{};
    table.size = sizeof table;
    table.needs = &needs;
    table.fields = fields;
    table.coefficients = coefficients;
    table.outputs = outputs;
    table.terms = terms;
    return table;
}();

constexpr brio_component component = [] {
    brio_component described{};
    described.size = sizeof described;
    described.kind = BRIO_KIND_EQUATION;
    described.name = "minimal-surface";
    described.summary = "div(grad u / sqrt(1 + |grad u|^2)) + pressure = 0";
    described.functions = &equation;
    return described;
}();

} // namespace

BRIO_PLUGIN(&component);
