/* With J = dx/ds, and v the vector on the reference cell, Piola's maps are
 *
 *     covariant        u = J^-T v
 *     contravariant    u = J v / det J. */
#include "model/values.h"

#include <string.h>

int brio_frame_dim(const BrioModel *model, const BrioMesh *mesh)
{
    return mesh->coordinates != BRIO_CARTESIAN || model->variant.span ? 3 : mesh->dim;
}

static bool is_mapped(const BrioField *field)
{
    return field->element && field->element->map;
}

int brio_value_count(const BrioModel *model, const BrioField *field)
{
    if (field->matrix)
        return brio_frame_dim(model, field->mesh) * brio_frame_dim(model, field->mesh);
    return is_mapped(field) ? field->components * field->mesh->dim : field->components;
}

int brio_component_of_value(const BrioModel *model, const BrioField *field, int value)
{
    if (field->matrix != BRIO_SYMMETRIC_MATRIX)
        return value;
    const int side = brio_frame_dim(model, field->mesh);
    const int column = MAX(value / side, value % side);
    return column * (column + 1) / 2 + MIN(value / side, value % side);
}

/* The factor of v_i in u_k; or backwards, of u_k in v_i. */
static BrioNode piola(const BrioField *field, int i, int k, bool is_backwards)
{
    const BrioCellMap *map = field->mesh->map;
    BrioPool *pool = map->model->pool;
    BrioNode base = brio_axis_derivative(map->model, map->position[k], i, NULL);
    if (field->element->map == BRIO_COVARIANT)
        return is_backwards ? base : map->inverse[i][k];
    return is_backwards ? brio_multiply(pool, map->volume, map->inverse[i][k])
                        : brio_divide(pool, base, map->volume);
}

static BrioNode leaf_of(const BrioModel *model, const BrioField *field, BrioLeafKind kind, int component,
                        int axis)
{
    BrioNode leaf = kind == BRIO_LEAF_TEST ? brio_test_leaf(model, field, component)
                                           : brio_field_leaf(model, field, component);
    BrioSymbol symbol = leaf->symbol;
    symbol.axis = (gint16)axis;
    return brio_leaf(model->pool, symbol, leaf->traits);
}

static BrioNode value_of(const BrioModel *model, const BrioField *field, BrioLeafKind kind, int value)
{
    if (!is_mapped(field))
        return leaf_of(model, field, kind, brio_component_of_value(model, field, value), 0);
    BrioNode sum = model->pool->zero;
    for (int i = 0; i < field->mesh->dim; i++)
        sum = brio_multiply_add(model->pool, piola(field, i, value / field->components, false),
                                leaf_of(model, field, kind, value % field->components, i), sum);
    return sum;
}

BrioTensor brio_field_values(const BrioModel *model, const BrioCellMap *map, const BrioField *field,
                             BrioLeafKind kind)
{
    BrioTensor values = {.count = brio_value_count(model, field)};
    for (int value = 0; value < values.count; value++)
        values.at[value] = value_of(model, field, kind, value);
    while (map && field->is_vector && map->dim > map->mesh->dim && values.count < map->dim)
        values.at[values.count++] = model->pool->zero;
    return values;
}

/* Of a matrix it takes the symmetric part. */
void brio_pull_back_values(const BrioField *field, BrioNode *formulas)
{
    if (field->matrix != BRIO_SYMMETRIC_MATRIX && !is_mapped(field))
        return;
    const BrioModel *model = field->mesh->map->model;
    BrioPool *pool = model->pool;
    const int count = brio_value_count(model, field);
    const int side = brio_frame_dim(model, field->mesh);
    g_autofree BrioNode *given = g_memdup2(formulas, count * sizeof(BrioNode));
    memset(formulas, 0, count * sizeof(BrioNode));
    for (int value = 0; field->matrix && value < count; value++)
        formulas[brio_component_of_value(model, field, value)] =
            brio_multiply(pool, brio_number(pool, 0.5),
                          brio_add(pool, given[value], given[value % side * side + value / side]));
    for (int value = 0; is_mapped(field) && value < count; value++) {
        formulas[value] = pool->zero;
        for (int k = 0; k < field->mesh->dim; k++)
            formulas[value] =
                brio_multiply_add(pool, piola(field, value / field->components, k, true),
                                  given[k * field->components + value % field->components], formulas[value]);
    }
}

BrioNode brio_dof_formula(const BrioModel *model, const BrioField *field, const BrioBasis *basis, int a,
                          int component, const BrioNode *formulas, GError **error)
{
    if (!basis->abi.map)
        return brio_local_derivative(model, formulas[component], basis->abi.nodes[a].derivative, error);
    BrioNode sum = model->pool->zero;
    for (int i = 0; i < basis->cell->shape.dim; i++)
        sum = brio_multiply_add(model->pool, brio_number(model->pool, basis->abi.directions[a][i]),
                                formulas[i * field->components + component], sum);
    return sum;
}
