/* Equations that are given twice, jumps that a field cannot make, pieces that are not joined, and conditions
 * that do not balance. */
#include "discrete/advice.h"

#include "space/locator.h"

#include <string.h>

/* Pieces past this many are not searched. */
enum { MOST_PIECES = 64 };
/* A point is in a cell if it is no further outside than this, in local coordinates. */
static const double TOUCHING = 1e-6;
/* The data balance if a pin takes up less than this fraction of what passes through a section of the mesh. */
static const double MAX_IMBALANCE = 2e-3;

static bool overlap(const BrioEquation *a, const BrioEquation *b)
{
    if (a->needs.form != BRIO_IN_CELLS || !g_str_equal(a->plugin, b->plugin) || a->mesh != b->mesh ||
        a->fields->len == 0 || a->fields->pdata[0] != b->fields->pdata[0] ||
        a->subdomain->of_faces != b->subdomain->of_faces)
        return false;
    for (int cell = 0; cell < a->mesh->coarse->cell_count; cell++)
        if (a->subdomain->members[cell] & b->subdomain->members[cell])
            return true;
    return false;
}

/* Whether the field is continuous across a face of the equation. */
static bool spans(const BrioField *field, const BrioEquation *equation)
{
    if (field->mesh != equation->mesh || field->element->continuity == BRIO_L2)
        return false;
    const BrioCoarse *coarse = field->mesh->coarse;
    const int face_count = coarse->most_faces;
    g_autoptr(GArray) faces = brio_coarse_inner_faces(coarse, equation->subdomain);
    for (guint i = 0; i < faces->len; i++) {
        const int face = g_array_index(faces, int, i);
        if (field->subdomain->members[face / face_count] &&
            field->subdomain->members[coarse->neighbours[face] / face_count])
            return true;
    }
    return false;
}

static void advise_on_equation(const BrioModel *model, const BrioEquation *equation)
{
    BrioReport *report = &model->context->report;
    BRIO_FOR_EACH (const BrioEquation, earlier, model->equations) {
        if (earlier == equation)
            break;
        if (overlap(earlier, equation))
            brio_warn_at(report, equation->section->location,
                         "%s and %s (%s) both give %s for %s in the same cells, so all its terms count "
                         "twice. Keep one "
                         "section, or give each its own cells with \"on\".",
                         equation->section->title, earlier->section->title, earlier->section->location,
                         equation->plugin, ((BrioField *)equation->fields->pdata[0])->name);
    }
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        if (equation->mesh && g_strcmp0(field->role, equation->needs.jumps) == 0 && spans(field, equation))
            brio_warn_at(
                report, equation->section->location,
                "the %s jumps across %s, but %s is continuous there. Give it a discontinuous element, or "
                "use a field for each side.",
                field->role, equation->section->title, field->name);
}

/* A node of a later piece that lies in this one, or 0. */
static int find_touching(const BrioSpace *space, const double *positions, const int *pieces, int piece)
{
    const BrioCoarse *coarse = space->forest->coarse;
    g_autoptr(BrioSubdomain) cells = brio_coarse_whole(coarse);
    for (int cell = 0; cell < coarse->cell_count; cell++)
        cells->members[cell] = pieces[cell] == piece;
    g_autoptr(BrioLocator) locator = brio_locator_new(space, coarse->dim, positions, cells);
    for (int node = 1; node < space->node_count; node++) {
        BrioCellPoint point;
        if (pieces[brio_forest_leaf(space->forest, space->owner_cells[node])->root] != piece &&
            brio_locator_miss(locator, positions + (size_t)node * coarse->dim, &point, NULL) < TOUCHING)
            return node;
    }
    return 0;
}

static void advise_on_mesh(const BrioState *state, const BrioMesh *mesh)
{
    g_autofree int *pieces = g_new(int, mesh->coarse->cell_count);
    const int count = brio_coarse_pieces(mesh->coarse, mesh->reference->subdomain, pieces);
    const BrioSlice *slice = brio_layout_slice(state->layout, mesh->reference);
    for (int piece = 0; count > 1 && piece < MIN(count, MOST_PIECES); piece++) {
        const int node = find_touching(slice->space, state->values + slice->first, pieces, piece);
        if (!node)
            continue;
        g_autofree char *point = brio_point_text(
            state->values + brio_layout_dof(state->layout, mesh->reference, node, 0), mesh->coarse->dim);
        brio_warn_at(
            &state->layout->model->context->report, mesh->section->location,
            "the mesh has %d pieces, and two touch or overlap at %s without sharing nodes, so nothing passes "
            "between them. Join them: for a mesh from a file with merge = yes, or in Gmsh with "
            "Coherence or BooleanFragments.",
            count, point);
        return;
    }
}

void brio_advise_on_model(BrioDiscrete *discrete)
{
    BRIO_FOR_EACH (const BrioEquation, equation, discrete->model->equations) {
        advise_on_equation(discrete->model, equation);
        if (equation->memories->len > 0 && brio_mesh_moves(equation->mesh))
            brio_warn_at(
                &discrete->model->context->report, equation->section->location,
                "%s keeps its state at points that move with the mesh. That is right only where the mesh "
                "is still or moves with the material; elsewhere, make the state a field.",
                equation->section->title);
    }
    BRIO_FOR_EACH (const BrioMesh, mesh, discrete->model->meshes)
        advise_on_mesh(discrete->state, mesh);
}

/* What passes through a section of the mesh in the equations of a multiplier, a field that is absent from its
 * own equations: their mean size, times the n^(1 - 1/d) of them on a section. 0 for any other field. */
static double throughput(const BrioScales *scales, const BrioField *field)
{
    const BrioSparsity *sparsity = scales->sparsity;
    double sum = 0;
    double count = 0;
    for (int i = 0; i < scales->order; i++) {
        const int f = sparsity->row_blocks[i];
        if (sparsity->blocks[f].name == field->name && scales->couplings[f * scales->block_count + f] == 0) {
            sum += scales->row_norms[i] * brio_scales_partner_size(scales, f);
            count++;
        }
    }
    return count > 0 ? sum * pow(count, -1. / field->mesh->coarse->cell_dim) : 0;
}

/* A pin at a point takes the place of an equation. For a multiplier that must be one that the rest imply. */
void brio_advise_on_solution(const BrioDiscrete *discrete)
{
    const GArray *constraints = discrete->state->layout->constraints;
    const double *reactions = discrete->assembler ? brio_assembler_reactions(discrete->assembler) : NULL;
    for (guint i = 0; reactions && discrete->newton->scales && i < constraints->len; i++) {
        const BrioConstraint *constraint = &g_array_index(constraints, BrioConstraint, i);
        if (!constraint->condition || constraint->condition->subdomain)
            continue;
        const double size = throughput(discrete->newton->scales, constraint->field);
        if (size > 0 && fabs(reactions[constraint->dof]) > MAX_IMBALANCE * size)
            brio_warn_at(&discrete->model->context->report, constraint->condition->entry->location,
                         "the equation of %s does not balance, and %.3g is lost or gained at this pin. For a "
                         "pressure, "
                         "the flow in must equal the flow out; and with an open boundary it needs no pin.",
                         constraint->field->name, fabs(reactions[constraint->dof]));
    }
}
