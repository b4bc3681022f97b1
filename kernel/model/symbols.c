/* Making leaves, and differentiating them by the cell's coordinates and by time. */
#include "model/symbols.h"

typedef struct {
    int axis;
    const BrioField *only; /* NULL, or the one field that is taken to vary */
    const char *obstacle;  /* why the derivative cannot be taken */
} Direction;

BrioNode brio_field_leaf(const BrioModel *model, const BrioField *field, int component)
{
    unsigned traits = field->mesh ? BRIO_USES_PLACE : 0;
    if (field->kind == BRIO_FIELD_MEMORY)
        traits |= BRIO_USES_TIME;
    else if (field->kind != BRIO_FIELD_REFERENCE)
        traits |= BRIO_USES_VALUES;
    else if (field->mesh && brio_mesh_follows_parameter(field->mesh))
        traits |= BRIO_USES_PARAMETER;
    return brio_leaf(model->pool, (BrioSymbol){.owner = field, .kind = BRIO_LEAF_FIELD, .index = component},
                     traits);
}

BrioNode brio_test_leaf(const BrioModel *model, const BrioField *field, int component)
{
    return brio_leaf(model->pool, (BrioSymbol){.owner = field, .kind = BRIO_LEAF_TEST, .index = component},
                     BRIO_USES_TEST);
}

BrioNode brio_time_leaf(const BrioModel *model)
{
    if (!model->clock.section)
        return model->pool->zero;
    return brio_leaf(model->pool, (BrioSymbol){.kind = BRIO_LEAF_TIME}, BRIO_USES_TIME);
}

BrioNode brio_face_normal_leaf(const BrioModel *model, const BrioMesh *mesh, int component)
{
    const BrioSymbol symbol = {.owner = mesh, .kind = BRIO_LEAF_FACE_NORMAL, .index = component};
    return brio_leaf(model->pool, symbol, BRIO_USES_FACE);
}

BrioNode brio_cell_volume_leaf(const BrioModel *model, const BrioMesh *mesh)
{
    if (mesh->coarse->shape_count == 1)
        return brio_number(model->pool, mesh->coarse->shapes->volume);
    return brio_leaf(model->pool, (BrioSymbol){.owner = mesh, .kind = BRIO_LEAF_CELL_VOLUME},
                     BRIO_USES_PLACE);
}

BrioNode brio_call_node(const BrioModel *model, const BrioFunction *function, int component,
                        const BrioNode *arguments)
{
    return brio_node_make(model->pool, BRIO_OP_CALL, &(BrioSymbol){.owner = function, .index = component},
                          function->traits, function->abi.argument_count, arguments);
}

GPtrArray *brio_fields_under(int count, const BrioNode *formulas)
{
    g_autoptr(GPtrArray) nodes = brio_nodes_under(count, formulas, true);
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    GPtrArray *fields = g_ptr_array_new();
    BRIO_FOR_EACH (const BrioExpression, node, nodes) {
        gpointer field = (gpointer)brio_leaf_field(node);
        if (field && g_hash_table_add(seen, field))
            g_ptr_array_add(fields, field);
    }
    return fields;
}

static BrioNode leaf_by_axis(BrioPool *pool, BrioNode leaf, void *data)
{
    Direction *direction = data;
    const BrioField *field = brio_leaf_field(leaf);
    const bool is_call = leaf->op == BRIO_OP_CALL;
    if (!is_call && !(field && field->mesh && (!direction->only || field == direction->only)))
        return pool->zero;
    BrioSymbol symbol = leaf->symbol;
    if (brio_symbol_order(&symbol) == 2)
        direction->obstacle =
            "this needs a third derivative in space, and elements give two. Add a field for one.";
    symbol.derivative[direction->axis]++;
    return is_call ? NULL : brio_leaf(pool, symbol, leaf->traits);
}

static BrioNode leaf_by_time(BrioPool *pool, BrioNode leaf, void *data)
{
    Direction *direction = data;
    BrioSymbol symbol = leaf->symbol;
    if (leaf->op == BRIO_OP_CALL) {
        if (((const BrioFunction *)symbol.owner)->traits & BRIO_USES_CHANGING)
            direction->obstacle =
                "dt cannot look into a call of something that moves. On a moving wall, use mesh_velocity.";
        return NULL;
    }
    if (symbol.kind == BRIO_LEAF_TIME)
        return pool->one;
    if (!(leaf->traits & BRIO_USES_CHANGING) || symbol.kind == BRIO_LEAF_WAVE)
        return pool->zero;
    if (symbol.kind == BRIO_LEAF_FIELD && brio_leaf_field(leaf)->kind == BRIO_FIELD_MEMORY)
        direction->obstacle = "dt cannot look into a state at points, which changes step by step.";
    if (symbol.time_order == 2) {
        direction->obstacle =
            "this needs a third derivative in time, and steppers give two. Add a field for one.";
        return pool->zero;
    }
    symbol.time_order++;
    return brio_leaf(pool, symbol, leaf->traits);
}

/* A disturbance varies as exp(wave z), and a test function as exp(-wave z). The disturbance of a leaf is the
 * leaf less its frozen twin. */
static BrioNode leaf_by_span(BrioPool *pool, BrioNode leaf, G_GNUC_UNUSED void *data)
{
    BrioNode wave = brio_leaf(pool, (BrioSymbol){.kind = BRIO_LEAF_WAVE}, BRIO_USES_TIME);
    if (leaf->traits & BRIO_USES_TEST)
        return brio_negate(pool, brio_multiply(pool, wave, leaf));
    if (!(leaf->traits & BRIO_USES_VALUES) || leaf->symbol.is_frozen)
        return pool->zero;
    BrioSymbol symbol = leaf->symbol;
    symbol.is_frozen = true;
    BrioNode frozen = brio_node_make(pool, leaf->op, &symbol, leaf->traits, leaf->count, leaf->operands);
    return brio_multiply(pool, wave, brio_subtract(pool, leaf, frozen));
}

static BrioNode differentiate(const BrioModel *model, BrioNode node, BrioLeafDerivative *of_leaf,
                              Direction direction, GError **error)
{
    BrioNode derivative = NULL;
    if (!node || !brio_differentiate(model->pool, 1, &node, of_leaf, &direction, &derivative, error))
        return NULL;
    if (!direction.obstacle)
        return derivative;
    brio_refuse(error, NULL, "%s", direction.obstacle);
    return NULL;
}

BrioNode brio_axis_derivative(const BrioModel *model, BrioNode node, int axis, GError **error)
{
    return differentiate(model, node, leaf_by_axis, (Direction){.axis = axis}, error);
}

BrioNode brio_axis_derivative_through(const BrioModel *model, BrioNode node, int axis, const BrioField *field,
                                      GError **error)
{
    return differentiate(model, node, leaf_by_axis, (Direction){.axis = axis, .only = field}, error);
}

BrioNode brio_local_derivative(const BrioModel *model, BrioNode node, const int derivative[3], GError **error)
{
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < derivative[axis]; i++)
            node = brio_axis_derivative(model, node, axis, error);
    return node;
}

BrioNode brio_span_derivative(const BrioModel *model, BrioNode node)
{
    BrioNode derivative = model->variant.span ? differentiate(model, node, leaf_by_span, (Direction){0}, NULL)
                                              : model->pool->zero;
    return derivative ? derivative : brio_number(model->pool, NAN);
}

BrioNode brio_rate_in_cell(const BrioModel *model, BrioNode node, GError **error)
{
    return model->clock.has_rates ? differentiate(model, node, leaf_by_time, (Direction){0}, error)
                                  : model->pool->zero;
}
