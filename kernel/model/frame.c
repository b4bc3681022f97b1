/* The geometry of a cell, and derivatives in it, as expressions in the positions of its nodes. */
#include "model/frame.h"

typedef struct {
    BrioModel *model;
    int axis;
    const char *obstacle; /* why the derivative cannot be taken */
} Direction;

BrioNode brio_field_leaf(BrioModel *model, const BrioField *field, int component)
{
    const unsigned traits =
        (field->mesh ? BRIO_USES_PLACE : 0) | (field->kind == BRIO_FIELD_REFERENCE ? 0 : BRIO_USES_VALUES);
    return brio_leaf(model->pool, (BrioSymbol){.owner = field, .kind = BRIO_LEAF_FIELD, .index = component},
                     traits);
}

BrioNode brio_test_leaf(BrioModel *model, const BrioField *field, int component)
{
    return brio_leaf(model->pool, (BrioSymbol){.owner = field, .kind = BRIO_LEAF_TEST, .index = component},
                     BRIO_USES_TEST);
}

BrioNode brio_uniform_leaf(BrioModel *model, const double *address, unsigned traits)
{
    return brio_leaf(model->pool, (BrioSymbol){.owner = address, .kind = BRIO_LEAF_UNIFORM}, traits);
}

static bool is_transient(const BrioModel *model)
{
    return brio_document_find(model->document, "time", NULL) != NULL;
}

BrioNode brio_time_leaf(BrioModel *model)
{
    return is_transient(model) ? brio_uniform_leaf(model, &model->clock->now.time, BRIO_USES_TIME)
                               : model->pool->zero;
}

BrioNode brio_call_node(BrioModel *model, const BrioFunction *function, int component,
                        const BrioNode *arguments)
{
    return brio_node_make(model->pool, BRIO_OP_CALL, &(BrioSymbol){.owner = function, .index = component},
                          function->traits, function->abi.argument_count, arguments);
}

static bool is_field(BrioNode leaf)
{
    return leaf->op == BRIO_OP_LEAF &&
           (leaf->symbol.kind == BRIO_LEAF_FIELD || leaf->symbol.kind == BRIO_LEAF_TEST);
}

static BrioNode local_rule(BrioPool *pool, BrioNode leaf, void *data)
{
    Direction *direction = data;
    BrioSymbol symbol = leaf->symbol;
    const bool is_call = leaf->op == BRIO_OP_CALL;
    if (!is_call && !(is_field(leaf) && ((const BrioField *)symbol.owner)->mesh))
        return pool->zero;
    if (symbol.derivative[0] + symbol.derivative[1] + symbol.derivative[2] == 2)
        direction->obstacle =
            "this needs a third derivative in space, and elements give two. Add a field for one.";
    symbol.derivative[direction->axis]++;
    return is_call ? NULL : brio_leaf(pool, symbol, leaf->traits);
}

static BrioNode time_rule(BrioPool *pool, BrioNode leaf, void *data)
{
    Direction *direction = data;
    BrioSymbol symbol = leaf->symbol;
    if (leaf->op == BRIO_OP_CALL) {
        if (((const BrioFunction *)symbol.owner)->traits & BRIO_USES_CHANGING)
            direction->obstacle =
                "dt cannot look into a call of something that moves. On a moving wall, use mesh_velocity.";
        return NULL;
    }
    if (symbol.kind != BRIO_LEAF_FIELD || !(leaf->traits & BRIO_USES_VALUES))
        return symbol.owner == &direction->model->clock->now.time ? pool->one : pool->zero;
    if (symbol.time_order == 2) {
        direction->obstacle =
            "this needs a third derivative in time, and steppers give two. Add a field for one.";
        return pool->zero;
    }
    BrioField *field = (BrioField *)symbol.owner;
    symbol.time_order++;
    field->time_order = MAX(field->time_order, symbol.time_order);
    return brio_leaf(pool, symbol, leaf->traits);
}

static BrioNode differentiate(BrioModel *model, BrioNode node, BrioLeafRule *rule, int axis, GError **error)
{
    Direction direction = {model, axis, NULL};
    BrioNode derivative = NULL;
    if (!node || !brio_differentiate(model->pool, 1, &node, rule, &direction, &derivative, error))
        return NULL;
    if (direction.obstacle)
        brio_refuse(error, NULL, "%s", direction.obstacle);
    return direction.obstacle ? NULL : derivative;
}

BrioNode brio_local_derivative(BrioModel *model, BrioNode node, const int derivative[3], GError **error)
{
    for (int axis = 0; axis < 3; axis++)
        for (int i = 0; i < derivative[axis]; i++)
            node = differentiate(model, node, local_rule, axis, error);
    return node;
}

BrioNode brio_spatial_derivative(const BrioFrame *frame, BrioNode node, int axis, GError **error)
{
    BrioNode sum = frame->model->pool->zero;
    for (int i = 0; i < frame->cell_dim; i++) {
        BrioNode local = differentiate(frame->model, node, local_rule, i, error);
        if (!local)
            return NULL;
        sum = brio_multiply_add(frame->model->pool, local, frame->inverse[i][axis], sum);
    }
    return sum;
}

BrioNode brio_time_derivative(BrioModel *model, const BrioFrame *frame, BrioNode node, GError **error)
{
    if (!is_transient(model))
        return model->pool->zero;
    BrioNode rate = differentiate(model, node, time_rule, 0, error);
    for (int k = 0; rate && frame && k < 3 && frame->velocity[k] != model->pool->zero; k++) {
        BrioNode slope = brio_spatial_derivative(frame, node, k, error);
        rate = slope ? brio_subtract(model->pool, rate, brio_multiply(model->pool, frame->velocity[k], slope))
                     : NULL;
    }
    return rate;
}

static BrioNode cross_term(BrioPool *pool, BrioNode a, BrioNode b, BrioNode c, BrioNode d)
{
    return brio_subtract(pool, brio_multiply(pool, a, b), brio_multiply(pool, c, d));
}

/* Inverts the first `dim` rows and columns, and returns the determinant. */
static BrioNode invert(BrioPool *pool, int dim, BrioNode matrix[3][3], BrioNode inverse[3][3])
{
    BrioNode a[3][3];
    BrioNode cofactors[3][3];
    for (int i = 0; i < 9; i++)
        a[i / 3][i % 3] = i / 3 < dim && i % 3 < dim ? matrix[i / 3][i % 3]
                          : i % 4 == 0               ? pool->one
                                                     : pool->zero;
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            cofactors[i][j] = cross_term(pool, a[(i + 1) % 3][(j + 1) % 3], a[(i + 2) % 3][(j + 2) % 3],
                                         a[(i + 1) % 3][(j + 2) % 3], a[(i + 2) % 3][(j + 1) % 3]);
    BrioNode determinant = brio_inner(pool, 3, a[0], cofactors[0]);
    BrioNode reciprocal = brio_divide(pool, pool->one, determinant);
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < 3; j++)
            inverse[i][j] =
                i < dim && j < dim ? brio_multiply(pool, cofactors[j][i], reciprocal) : pool->zero;
    return determinant;
}

/* Scales the vector to length 1, and returns the length it had. */
static BrioNode normalise(BrioPool *pool, BrioNode vector[3])
{
    BrioNode length = brio_apply(pool, "sqrt", brio_inner(pool, 3, vector, vector), NULL);
    for (int k = 0; k < 3; k++)
        vector[k] = brio_divide(pool, vector[k], length);
    return length;
}

/* With the base vectors a_i = dx/ds_i of a curve or a surface: ds_i/dx = g^ij a_j, and dV = sqrt(g) ds. */
static void measure_manifold(BrioFrame *frame, BrioNode base[3][3])
{
    BrioPool *pool = frame->model->pool;
    BrioNode metric[3][3];
    BrioNode inverse_metric[3][3];
    for (int i = 0; i < 9; i++)
        metric[i / 3][i % 3] = brio_inner(pool, 3, base[i / 3], base[i % 3]);
    frame->volume = brio_apply(pool, "sqrt", invert(pool, frame->cell_dim, metric, inverse_metric), NULL);
    for (int k = 0; k < 3; k++) {
        const BrioNode column[3] = {base[0][k], base[1][k], base[2][k]};
        for (int i = 0; i < 3; i++)
            frame->inverse[i][k] = brio_inner(pool, 3, inverse_metric[i], column);
    }
}

static void orient_manifold(BrioFrame *frame, BrioNode base[3][3])
{
    BrioPool *pool = frame->model->pool;
    BrioNode(*e)[3] = frame->tangents;
    for (int a = 0; a < frame->cell_dim; a++) {
        BrioNode along_first = a ? brio_inner(pool, 3, base[a], e[0]) : pool->zero;
        for (int k = 0; k < 3; k++)
            e[a][k] = brio_subtract(pool, base[a][k], brio_multiply(pool, along_first, e[0][k]));
        normalise(pool, e[a]);
    }
    if (frame->mesh->dim == 2) {
        frame->normal[0] = brio_negate(pool, e[0][1]);
        frame->normal[1] = e[0][0];
    }
    for (int k = 0; k < 3 && frame->cell_dim == 2; k++)
        frame->normal[k] =
            cross_term(pool, e[0][(k + 1) % 3], e[1][(k + 2) % 3], e[0][(k + 2) % 3], e[1][(k + 1) % 3]);

    /* b_ab = (n . da_i/ds_j) (ds_i/dx . e_a) (ds_j/dx . e_b) */
    for (int ij = 0; ij < frame->cell_dim * frame->cell_dim; ij++) {
        const int i = ij / frame->cell_dim;
        const int j = ij % frame->cell_dim;
        BrioNode bend = pool->zero;
        for (int k = 0; k < 3; k++)
            bend = brio_multiply_add(pool, frame->normal[k],
                                     differentiate(frame->model, base[i][k], local_rule, j, NULL), bend);
        for (int ab = 0; ab < 4; ab++) {
            BrioNode turn = brio_multiply(pool, brio_inner(pool, 3, frame->inverse[i], e[ab / 2]),
                                          brio_inner(pool, 3, frame->inverse[j], e[ab % 2]));
            frame->curvature[ab / 2][ab % 2] =
                brio_multiply_add(pool, bend, turn, frame->curvature[ab / 2][ab % 2]);
        }
    }
}

/* Nanson's formula: n dS = dV (ds/dx)^T N, with N the reference cell's normal. */
static void measure_faces(BrioFrame *frame)
{
    BrioPool *pool = frame->model->pool;
    for (int i = 0; i < frame->cell_dim; i++) {
        BrioNode normal = brio_leaf(
            pool,
            (BrioSymbol){.owner = &frame->mesh->coarse->cell, .kind = BRIO_LEAF_FACE_NORMAL, .index = i},
            BRIO_USES_FACE);
        for (int k = 0; k < 3; k++)
            frame->face_normal[k] =
                brio_multiply_add(pool, normal, frame->inverse[i][k], frame->face_normal[k]);
    }
    frame->face_area = brio_multiply(pool, frame->volume, normalise(pool, frame->face_normal));
}

static void place_frame(BrioFrame *frame, const BrioField *nodes)
{
    BrioModel *model = frame->model;
    const BrioMesh *mesh = frame->mesh;
    BrioNode zero = model->pool->zero;
    for (int k = 0; k < 3; k++) {
        frame->coordinates[k] = k < nodes->components ? brio_field_leaf(model, nodes, k) : zero;
        frame->face_normal[k] = frame->normal[k] = frame->tangents[0][k] = frame->tangents[1][k] = zero;
    }
    for (int ab = 0; ab < 4; ab++)
        frame->curvature[ab / 2][ab % 2] = zero;
    for (int k = 0; k < 3; k++) {
        const bool shaped = mesh->shape && k < mesh->dim;
        frame->position[k] =
            shaped ? brio_call_node(model, mesh->shape, k, frame->coordinates) : frame->coordinates[k];
        frame->velocity[k] = mesh->shape ? zero : brio_time_derivative(model, NULL, frame->position[k], NULL);
    }
}

const BrioFrame *brio_mesh_frame(BrioModel *model, BrioMesh *mesh, bool reference)
{
    reference |= mesh->position == mesh->reference;
    if (mesh->frames[reference])
        return mesh->frames[reference];
    BrioFrame *frame = mesh->frames[reference] = g_new0(BrioFrame, 1);
    frame->model = model;
    frame->mesh = mesh;
    frame->cell_dim = mesh->coarse->cell.shape.dim;
    place_frame(frame, reference ? mesh->reference : mesh->position);

    BrioPool *pool = model->pool;
    BrioNode base[3][3];
    BrioNode map[3][3];
    for (int i = 0; i < 3; i++)
        for (int k = 0; k < 3; k++)
            map[k][i] = base[i][k] = i < frame->cell_dim
                                         ? differentiate(model, frame->position[k], local_rule, i, NULL)
                                         : pool->zero;
    if (frame->cell_dim == mesh->dim) {
        frame->volume = invert(pool, mesh->dim, map, frame->inverse);
    } else {
        measure_manifold(frame, base);
        orient_manifold(frame, base);
    }
    measure_faces(frame);

    BrioNode whole = brio_multiply(pool, frame->volume, brio_number(pool, mesh->coarse->cell.volume));
    BrioNode side =
        frame->cell_dim == 1 ? whole : brio_apply(pool, frame->cell_dim == 2 ? "sqrt" : "cbrt", whole, NULL);
    frame->size = brio_divide(pool, side, brio_number(pool, MAX(mesh->degree, 1)));
    return frame;
}
