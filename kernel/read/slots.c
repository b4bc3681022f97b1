/* Counting slots, and filling those of a field. */
#include "read/slots.h"

#include <string.h>

int brio_field_slots(const BrioEquation *equation, int count)
{
    int rows = 0;
    for (int f = 0; f < count; f++)
        rows += brio_row_count(equation->abi.fields[f].components);
    return rows * BRIO_FIELD_SLOTS;
}

int brio_output_slots(const BrioEquation *equation, int count)
{
    int rows = 0;
    for (int i = 0; i < count; i++)
        rows += brio_row_count(equation->abi.outputs[i].components);
    return rows * BRIO_MAX_COMPONENTS;
}

int brio_coefficient_slots(const brio_coefficient *table)
{
    int rows = 0;
    for (; table && table->name; table++)
        rows += brio_row_count(table->components);
    return rows * BRIO_MAX_COMPONENTS;
}

int brio_value_slot(const BrioEquation *equation, int field, int c)
{
    const int entry =
        brio_component_slot(equation->abi.fields[field].components, brio_equation_dim(equation), c);
    return entry / BRIO_MAX_COMPONENTS * BRIO_FIELD_SLOTS + entry % BRIO_MAX_COMPONENTS;
}

bool brio_fill_slots(const BrioEquation *equation, int field, const BrioTensor *values, int order,
                     BrioNode *slots, GError **error)
{
    const BrioCellMap *map = equation->map;
    const BrioField *own = equation->fields->pdata[field];
    const int dim = brio_equation_dim(equation);
    const int together = own->is_vector || own->matrix ? values->count : 1;
    BrioNode first[3 * BRIO_MAX_COMPONENTS];
    BrioNode second[9 * BRIO_MAX_COMPONENTS];
    order = map ? order : 0;
    for (int c = 0; c < values->count; c++) {
        const int within = c % together;
        if (within == 0 && order >= 1 &&
            !brio_gradient(map, BRIO_OF_TENSOR, together, values->at + c, first, error))
            return false;
        if (within == 0 && order >= 2 &&
            !brio_gradient(map, BRIO_OF_TENSOR, together * dim, first, second, error))
            return false;

        const int slot = brio_value_slot(equation, field, c);
        const int entry = slot % BRIO_FIELD_SLOTS;
        BrioNode *row = slots + slot - entry;
        row[BRIO_SLOT_VALUE + entry] = values->at[c];
        for (int k = 0; order >= 1 && k < dim; k++) {
            row[BRIO_SLOT_GRADIENT + 3 * entry + k] = first[within * dim + k];
            for (int l = 0; order >= 2 && l < dim; l++)
                row[BRIO_SLOT_HESSIAN + 9 * entry + 3 * k + l] = second[(within * dim + k) * dim + l];
        }
    }
    return true;
}

int brio_test_order(const BrioEquation *equation, int field)
{
    return MAX((int)equation->abi.fields[field].continuity, equation->needs.broken_gradients);
}

BrioNode brio_equation_call(BrioPool *pool, const BrioEquation *equation, brio_batch_function *function,
                            int input_count, const BrioNode *inputs, int output_count)
{
    const BrioBatchFunction called = {.function = function,
                                      .self = equation->self,
                                      .dim = brio_equation_dim(equation),
                                      .input_count = input_count,
                                      .output_count = output_count};
    return brio_batch_call(pool, called, inputs);
}
