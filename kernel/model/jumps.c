/* Formulas on a face between two cells. */
#include "model/cell-map.h"
#include "model/symbols.h"

static BrioNode cross_over(BrioNode node, const void *data)
{
    const BrioCellMap *map = data;
    if (node == map->face_normal[0] || node == map->face_normal[1] || node == map->face_normal[2])
        return node;
    const BrioField *field = brio_leaf_field(node);
    const bool is_of_cell =
        field ? field->mesh != NULL : node->op == BRIO_OP_LEAF && node->symbol.owner == map->mesh;
    if (!is_of_cell)
        return NULL;
    BrioSymbol symbol = node->symbol;
    symbol.side = (gint16)!symbol.side;
    return brio_leaf(map->model->pool, symbol, node->traits ^ BRIO_USES_BEYOND);
}

BrioNode brio_other_side(const BrioCellMap *map, BrioNode node)
{
    return brio_substitute(map->model->pool, node, cross_over, map);
}

BrioNode brio_trace_bound(const BrioCellMap *map)
{
    BrioPool *pool = map->model->pool;
    const double order = map->mesh->degree + 1;
    BrioNode volume = brio_multiply(pool, map->volume, brio_cell_volume_leaf(map->model, map->mesh));
    return brio_multiply(pool, brio_number(pool, order * order), brio_divide(pool, map->face_area, volume));
}
