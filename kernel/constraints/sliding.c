/* Newton's method for the pivots of x in
 *
 *     n_r . (x - X_r) = 0,
 *
 * where X_r is the foot of x on wall r, and n_r the normal there. */
#include "constraints/sliding.h"

#include "constraints/motion.h"

enum { MAX_STEPS = 30, MAX_WALK = 1000 };
/* In a coarse face's own coordinates: the step of the differences, and a step that is small enough to be the
 * last. */
static const double DIFFERENCE = 1e-3;
static const double LAST_STEP = 1e-8;
/* A foot changes its face only to gain this much depth, so that rounding cannot send it back. */
static const double MARGIN = 1e-6;
/* A wall ends where it turns by more than the angle with this cosine. */
static const double SMOOTH_COSINE = 0.64;

typedef struct {
    int root;
    int face;
    double s[3]; /* in the face */
    brio_tracked position[3];
    double normal[3]; /* of unit length, to either side */
    double depth;     /* in the face; negative outside it */
    double step;      /* by which s last changed */
} Foot;

static void place(BrioEvaluation *evaluation, const BrioMesh *mesh, const Foot *foot, int i, double shift,
                  brio_tracked position[3])
{
    double s[3] = {foot->s[0], foot->s[1], 0};
    double local[3];
    s[i] += shift;
    brio_affine_apply(&brio_coarse_cell(mesh->first_coarse, foot->root)->face_maps[foot->face], s, local);
    brio_moved_position(evaluation, mesh, foot->root, local, position);
}

/* One step of Gauss-Newton towards the foot of x: (a_i . a_j) ds_j = a_i . (x - X). In the plane, a_1 = e_z.
 */
static void approach(BrioEvaluation *evaluation, const BrioMesh *mesh, const brio_tracked x[3], Foot *foot)
{
    double a[2][3] = {{0}, {0, 0, 1}};
    double gap[3];
    for (int i = 0; i < mesh->dim - 1; i++) {
        brio_tracked ends[2][3] = {{{0}}};
        place(evaluation, mesh, foot, i, -DIFFERENCE, ends[0]);
        place(evaluation, mesh, foot, i, DIFFERENCE, ends[1]);
        for (int k = 0; k < 3; k++)
            a[i][k] = (ends[1][k].value - ends[0][k].value) / (2 * DIFFERENCE);
    }
    place(evaluation, mesh, foot, 0, 0, foot->position);
    const double det = brio_dot3(a[0], a[0]) * brio_dot3(a[1], a[1]) - pow(brio_dot3(a[0], a[1]), 2);
    for (int k = 0; k < 3; k++) {
        gap[k] = x[k].value - foot->position[k].value;
        foot->normal[k] = brio_cross3(a[0], a[1], k) / sqrt(det);
    }
    foot->step = 0;
    for (int i = 0; i < mesh->dim - 1; i++) {
        const double step = (brio_dot3(a[1 - i], a[1 - i]) * brio_dot3(a[i], gap) -
                             brio_dot3(a[0], a[1]) * brio_dot3(a[1 - i], gap)) /
                            det;
        foot->s[i] += step;
        foot->step += fabs(step);
    }
    const BrioCell *cell = brio_coarse_cell(mesh->first_coarse, foot->root);
    double local[3];
    double weights[BRIO_MAX_VERTICES];
    brio_affine_apply(&cell->face_maps[foot->face], foot->s, local);
    brio_cell_support(cell, local, weights);
    foot->depth = 1;
    for (int v = 0; v < cell->shape.vertex_count; v++)
        foot->depth =
            brio_has_bit(cell->face_masks[foot->face], v) ? fmin(foot->depth, weights[v]) : foot->depth;
}

static Foot foot_on(BrioEvaluation *evaluation, const BrioMesh *mesh, const brio_tracked x[3], int root,
                    int face)
{
    Foot foot = {.root = root, .face = face, .s = {0.4, mesh->dim == 3 ? 0.4 : 0}, .step = 1};
    for (int i = 0; i < MAX_STEPS && foot.step > LAST_STEP; i++)
        approach(evaluation, mesh, x, &foot);
    return foot;
}

static bool share_a_vertex(const BrioCoarse *coarse, int root, int other)
{
    for (int v = 0; v < brio_coarse_cell(coarse, root)->shape.vertex_count; v++)
        for (int w = 0; w < brio_coarse_cell(coarse, other)->shape.vertex_count; w++)
            if (brio_coarse_vertices(coarse, root)[v] == brio_coarse_vertices(coarse, other)[w])
                return true;
    return false;
}

/* If the foot has left its face, moves it to the neighbour in which it lies deepest. Returns whether it has.
 */
static bool walk(BrioEvaluation *evaluation, const BrioCondition *wall, const brio_tracked x[3], Foot *foot)
{
    const BrioMesh *mesh = wall->field->mesh;
    const guint8 *faces = (mesh->stored ? wall->first_wall : wall->subdomain)->members;
    const Foot old = *foot;
    for (int root = 0; old.depth < -MARGIN && root < mesh->first_coarse->cell_count; root++)
        for (int face = 0; faces[root] >> face; face++) {
            if (!brio_has_bit(faces[root], face) || (root == old.root && face == old.face) ||
                !share_a_vertex(mesh->first_coarse, old.root, root))
                continue;
            const Foot other = foot_on(evaluation, mesh, x, root, face);
            if (other.step <= LAST_STEP && other.depth > foot->depth + MARGIN &&
                fabs(brio_dot3(other.normal, old.normal)) > SMOOTH_COSINE)
                *foot = other;
        }
    return foot->depth > old.depth;
}

/* Solves the sum over the pivots p of n_rp dx_p = n_r . (X_r - x) by Gauss-Jordan elimination. */
static void correct(brio_tape *tape, const BrioSlipNode *slip, const Foot *feet, brio_tracked x[3])
{
    double rows[3][3];
    brio_tracked gaps[3] = {{0}};
    for (int r = 0; r < slip->row_count; r++)
        for (int k = 0; k < 3; k++) {
            rows[r][k] = feet[r].normal[k];
            gaps[r] = brio_tracked_add(tape, gaps[r], rows[r][k],
                                       brio_tracked_add(tape, feet[r].position[k], -1, x[k]));
        }
    for (int r = 0; r < slip->row_count; r++)
        for (int other = 0; other < slip->row_count; other++) {
            const double factor = other == r ? 0 : rows[other][slip->pivots[r]] / rows[r][slip->pivots[r]];
            for (int k = 0; k < 3; k++)
                rows[other][k] -= factor * rows[r][k];
            gaps[other] = brio_tracked_add(tape, gaps[other], -factor, gaps[r]);
        }
    for (int r = 0; r < slip->row_count; r++)
        x[slip->pivots[r]] =
            brio_tracked_add(tape, x[slip->pivots[r]], 1 / rows[r][slip->pivots[r]], gaps[r]);
}

/* Takes a face of a mesher's cells to the plugin's face of the wall on which its middle began. If there is
 * none, any face of the wall will do to walk from. */
static void trace_back(const BrioCondition *wall, Foot *foot)
{
    const BrioMesh *mesh = wall->field->mesh;
    const bool is_outer = brio_coarse_neighbour(mesh->coarse, foot->root, foot->face) < 0;
    const double middle[3] = {1. / mesh->dim, mesh->dim == 3 ? 1. / 3 : 0};
    double local[3];
    double origin[3];
    BrioCellPoint found;
    brio_affine_apply(&brio_coarse_cell(mesh->coarse, foot->root)->face_maps[foot->face], middle, local);
    brio_stored_position(mesh->stored, BRIO_BEGAN_AT, foot->root, local, origin);
    if (!brio_anchors_find(mesh->anchors, origin, is_outer, &found) || !wall->first_wall->members[found.cell])
        for (found = (BrioCellPoint){0}; !wall->first_wall->members[found.cell];)
            found.cell++;
    foot->root = found.cell;
    double least = INFINITY;
    for (int face = 0; wall->first_wall->members[found.cell] >> face; face++) {
        const double height =
            brio_face_height(brio_coarse_cell(mesh->first_coarse, found.cell), face, found.local);
        if (brio_has_bit(wall->first_wall->members[found.cell], face) && fabs(height) < least) {
            least = fabs(height);
            foot->face = face;
        }
    }
}

void brio_put_on_walls(BrioEvaluation *evaluation, const BrioSlipNode *slip, brio_tracked x[3])
{
    const BrioMesh *mesh = slip->field->mesh;
    Foot feet[3];
    for (int r = 0; r < slip->row_count; r++) {
        const BrioWallShare *share = &slip->shares[slip->rows[r]];
        const BrioBranch *leaf = brio_forest_leaf(brio_layout_forest(evaluation->layout, mesh), share->cell);
        Foot own = {.root = leaf->root, .face = leaf->root_faces[share->face]};
        if (mesh->stored)
            trace_back(share->condition, &own);
        feet[r] = foot_on(evaluation, mesh, x, own.root, own.face);
    }
    for (int i = 0; i < MAX_STEPS; i++) {
        correct(&evaluation->tape.abi, slip, feet, x);
        double step = 0;
        for (int r = 0; r < slip->row_count; r++) {
            approach(evaluation, mesh, x, &feet[r]);
            for (int j = 0;
                 j < MAX_WALK && walk(evaluation, slip->shares[slip->rows[r]].condition, x, &feet[r]); j++)
                step = 1;
            step += feet[r].step;
        }
        if (step < LAST_STEP) {
            correct(&evaluation->tape.abi, slip, feet, x);
            return;
        }
    }
    GError *error = NULL;
    brio_give_up(&error,
                 "%s: a node cannot slide so far along this wall. Take smaller steps, or start from a mesh "
                 "that is nearer to the answer.",
                 slip->shares->condition->entry->location);
    x[slip->pivots[0]] = brio_tape_fail(&evaluation->tape, error);
}
