/* Making the rows of midside nodes. */
#include "constraints/midsides.h"

#include "constraints/pin.h"
#include "constraints/ties.h"
#include "state/nodes.h"

static void add_terms(const BrioLayout *layout, const BrioField *field, int node,
                      const brio_tracked normal[3], GArray *row)
{
    for (int k = 0; k < 3; k++)
        brio_add_unhung(layout, brio_layout_dof(layout, field, node, k), normal[k].value, row);
}

/* Adds the share's weight x the integral of psi_a n, as the factors of a node's components. */
static void add_flux(BrioEvaluation *evaluation, BrioNormals *exact, const BrioField *field,
                     BrioWallShare share, GArray *row)
{
    brio_tracked normal[3] = {{0}};
    brio_add_normal(exact, evaluation, field->mesh->reference, share.cell, share.face, share.a, share.weight,
                    normal);
    add_terms(evaluation->layout, field, share.node, normal, row);
}

/* c_v. If the midside opposite the vertex is wholly pinned, or hangs, the other two take half each. */
static double part_taken(const BrioLayout *layout, const BrioField *field, const BrioWallShare *share, int v)
{
    const BrioBasis *basis = brio_space_basis(brio_layout_space(layout, field), share->cell);
    int opposite = 0;
    while (basis->supports[opposite] != (basis->cell->face_masks[share->face] & ~basis->supports[v]))
        opposite++;
    const int node = brio_space_nodes(brio_layout_space(layout, field), share->cell)[opposite];
    for (int k = 0; k < 3; k++) {
        const BrioConstraint *constraint =
            brio_layout_constraint(layout, brio_layout_dof(layout, field, node, k));
        if (!constraint || !(constraint->hangs || constraint->condition))
            return opposite == share->a ? -1 : 1;
    }
    return opposite == share->a ? 0 : 0.5;
}

/* One row, scaled so that its largest weight is 1, and without those that are negligible. */
static GArray *make_row(BrioEvaluation *evaluation, BrioNormals *exact, const BrioSlipNode *slip, int r)
{
    const BrioSpace *space = brio_layout_space(evaluation->layout, slip->field);
    GArray *row = g_array_new(FALSE, FALSE, sizeof(BrioSparseEntry));
    for (const BrioWallShare *share = slip->shares; share < slip->shares + slip->share_count; share++) {
        const BrioBasis *basis = brio_space_basis(space, share->cell);
        if (share->row != slip->rows[r] || __builtin_popcount(basis->supports[share->a]) != 2)
            continue;
        const bool is_triangle = __builtin_popcount(basis->cell->face_masks[share->face]) == 3;
        add_flux(evaluation, exact, slip->field, *share, row);
        /* Of a hanging node's masters only the chief one takes the vertices, so that rows stay short. */
        for (int v = 0; is_triangle && share->weight > 0.5 && v < basis->abi.count; v++) {
            if (__builtin_popcount(basis->supports[v]) != 1 || !brio_basis_on_face(basis, v, share->face))
                continue;
            BrioWallShare vertex = *share;
            vertex.node = brio_space_nodes(space, share->cell)[v];
            vertex.a = v;
            vertex.weight = part_taken(evaluation->layout, slip->field, share, v);
            add_flux(evaluation, exact, slip->field, vertex, row);
        }
    }
    if (row->len == 0) { /* a vertex that has a share of a hanging node, but only on its other wall */
        brio_tracked normal[3];
        brio_slip_normal(evaluation, slip, slip->rows[r], normal);
        add_terms(evaluation->layout, slip->field, slip->shares->node, normal, row);
    }
    BrioSparseEntry *terms = (BrioSparseEntry *)row->data;
    double largest = 0;
    for (guint i = 0; i < row->len; i++)
        largest = fmax(largest, fabs(terms[i].weight));
    guint count = 0;
    for (guint i = 0; i < row->len; i++)
        if (fabs(terms[i].weight) > BRIO_NEGLIGIBLE_WEIGHT * largest)
            terms[count++] = (BrioSparseEntry){terms[i].index, terms[i].weight / largest};
    return g_array_set_size(row, count);
}

bool brio_is_curved_midside(BrioEvaluation *evaluation, BrioNormals *exact, const BrioSlipNode *slip)
{
    const BrioField *field = slip->field;
    if (field->mesh->coarse->cell_dim != 3 || field->element->degree != 2 || brio_wall_can_turn(field->mesh))
        return false;
    const int first = brio_layout_dof(evaluation->layout, slip->field, slip->shares->node, 0);
    const BrioSpace *space = brio_layout_space(evaluation->layout, field);
    bool has_triangle = false;
    for (const BrioWallShare *share = slip->shares; share < slip->shares + slip->share_count; share++)
        has_triangle |=
            __builtin_popcount(brio_space_basis(space, share->cell)->cell->face_masks[share->face]) == 3;
    bool has_vertex = false;
    for (int r = 0; has_triangle && r < slip->row_count; r++) {
        if (slip->pins[slip->pivots[r]].function)
            return false; /* a tie cannot replace a pin */
        g_autoptr(GArray) row = make_row(evaluation, exact, slip, r);
        BRIO_FOR_EACH_ELEMENT (const BrioSparseEntry, term, row)
            has_vertex |= term->index < first || term->index >= first + 3;
    }
    return has_vertex;
}

bool brio_tie_midside(BrioEvaluation *evaluation, BrioNormals *exact, const BrioSlipNode *slip,
                      GError **error)
{
    for (int r = 0; r < slip->row_count; r++) {
        g_autoptr(GArray) row = make_row(evaluation, exact, slip, r);
        const BrioTie tie = {.field = slip->field,
                             .formulas = slip->shares->condition->formulas,
                             .row = row,
                             .min_pivot = BRIO_NEGLIGIBLE_WEIGHT};
        if (!brio_tie(evaluation, &tie, error))
            return false;
    }
    return true;
}
