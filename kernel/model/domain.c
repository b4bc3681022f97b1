/* Where on a mesh a formula can be evaluated. */
#include "model/domain.h"

#include <string.h>

BrioPart *brio_domain_named(const BrioMesh *mesh, const BrioSection *section, BrioPartKinds kinds,
                            GError **error)
{
    const BrioEntry *on = brio_section_find(section, "on");
    if (!on && kinds & BRIO_REGIONS)
        return brio_coarse_whole(mesh->coarse);
    on = brio_section_require(section, "on", error);
    BrioPart *part = on ? brio_coarse_part(mesh->coarse, on->text, kinds, error) : NULL;
    if (on && !part)
        brio_blame(error, on->place, NULL);
    return part;
}

static bool narrow_to_field(const BrioMesh *mesh, BrioPart *part, const BrioField *field, bool strict,
                            GError **error)
{
    const BrioPart *home = field->part;
    bool loses_cells = home->of_faces && !part->of_faces;
    bool is_empty = true;
    for (int cell = 0; cell < mesh->coarse->cell_count; cell++) {
        const guint8 had = part->members[cell];
        if (home->of_faces)
            part->members[cell] = home->members[cell] & (part->of_faces ? had : had * G_MAXUINT8);
        else if (!home->members[cell])
            part->members[cell] = 0;
        loses_cells |= !part->of_faces && had && !part->members[cell];
        is_empty &= !part->members[cell];
    }
    part->of_faces |= home->of_faces;
    if (is_empty || (strict && loses_cells))
        return brio_refuse(
            error, NULL,
            "the field %s lives only on %s, not on all that this covers. Narrow this with \"on\", or "
            "read the field at a point, as in %s(x, y).",
            field->name, brio_section_text(field->section, "on"), field->name);
    return true;
}

/* The field of a leaf, if it lives on only a part of its mesh. */
static const BrioField *confined_field(BrioNode node)
{
    const BrioField *field =
        node->op == BRIO_OP_LEAF && node->symbol.kind <= BRIO_LEAF_TEST ? node->symbol.owner : NULL;
    return field && field->kind == BRIO_FIELD_PLAIN && brio_section_find(field->section, "on") ? field : NULL;
}

const BrioPart *brio_domain_of_first_field(const BrioMesh *mesh, int count, const BrioNode *formulas)
{
    g_autoptr(GPtrArray) nodes = brio_nodes_under(count, formulas, true);
    for (guint i = 0; i < nodes->len; i++)
        if (confined_field(nodes->pdata[i]))
            return confined_field(nodes->pdata[i])->part;
    return mesh->reference->part;
}

bool brio_domain_narrow(const BrioMesh *mesh, BrioPart *part, int count, const BrioNode *formulas,
                        bool strict, GError **error)
{
    g_autoptr(GPtrArray) nodes = brio_nodes_under(count, formulas, true);
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (guint i = 0; i < nodes->len; i++) {
        const BrioField *field = confined_field(nodes->pdata[i]);
        if (field && g_hash_table_add(seen, (gpointer)field) &&
            !narrow_to_field(mesh, part, field, strict, error))
            return false;
    }
    return true;
}

void brio_domain_take_one_side(const BrioMesh *mesh, BrioPart *part)
{
    const int face_count = mesh->coarse->cell.shape.face_count;
    for (int face = 0; part->of_faces && face < mesh->coarse->cell_count * face_count; face++) {
        const int other =
            part->members[face / face_count] >> face % face_count & 1 ? mesh->coarse->neighbours[face] : -1;
        if (other > face)
            part->members[other / face_count] &= ~(1 << other % face_count);
    }
}
