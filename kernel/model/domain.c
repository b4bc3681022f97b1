/* Where on a mesh a formula can be evaluated. */
#include "model/domain.h"

#include "mesh/junctions.h"
#include "model/symbols.h"

BrioSubdomain *brio_domain_inner_faces(const BrioMesh *mesh, const BrioSubdomain *region)
{
    const BrioSubdomain faces = {
        .of_faces = true, .members = g_memdup2(region->members, mesh->coarse->cell_count), .is_inner = true};
    return g_memdup2(&faces, sizeof faces);
}

bool brio_domain_has_two_sides(const BrioMesh *mesh, const BrioSubdomain *subdomain)
{
    const BrioCoarse *coarse = mesh->coarse;
    bool has_two = subdomain->of_faces && !subdomain->junctions;
    for (int cell = 0; !subdomain->is_inner && cell < coarse->cell_count; cell++)
        for (int face = 0; has_two && subdomain->members[cell] >> face; face++)
            has_two = !brio_has_bit(subdomain->members[cell], face) ||
                      brio_coarse_neighbour(coarse, cell, face) >= 0;
    return has_two;
}

bool brio_domain_may_cross_faces(const BrioMesh *mesh, GError **error)
{
    return !mesh->coarse->is_turned ||
           brio_refuse(error, NULL,
                       "terms between cells cannot cross a periodic seam that is a rotation. Mesh the whole "
                       "ring, or use continuous elements.");
}

BrioSubdomain *brio_domain_named(const BrioMesh *mesh, const BrioSection *section, BrioSubdomainKinds kinds,
                                 GError **error)
{
    const BrioEntry *on = brio_section_find(section, "on");
    if (!on && kinds & BRIO_REGIONS)
        return brio_coarse_whole(mesh->coarse);
    if (kinds & BRIO_INNER_FACES && on && g_str_equal(on->text, BRIO_INNER_FACES_NAME)) {
        g_autoptr(BrioSubdomain) named =
            brio_coarse_subdomain(mesh->coarse, on->text, BRIO_REGIONS | BRIO_BOUNDARIES, NULL);
        if (!named)
            return brio_domain_inner_faces(mesh, mesh->reference->subdomain);
    }
    kinds &= ~BRIO_INNER_FACES;
    on = brio_section_require(section, "on", error);
    BrioSubdomain *subdomain =
        on ? brio_coarse_subdomain(mesh->coarse, on->text, kinds & ~BRIO_JUNCTIONS, error) : NULL;
    if (on && !subdomain && kinds & BRIO_JUNCTIONS && brio_names_junctions(mesh->coarse, on->text)) {
        g_clear_error(error);
        subdomain = brio_junctions_named(mesh->coarse, on->text, error);
    }
    if (on && !subdomain)
        brio_blame(error, on->location, NULL);
    return subdomain;
}

static bool narrow_to_field(const BrioMesh *mesh, BrioSubdomain *subdomain, const BrioField *field,
                            bool strict, GError **error)
{
    const BrioSubdomain *home = field->subdomain;
    bool loses_cells = home->of_faces && (!subdomain->of_faces || subdomain->is_inner);
    bool is_empty = true;
    for (int cell = 0; cell < mesh->coarse->cell_count; cell++) {
        const guint8 had = subdomain->members[cell];
        if (home->of_faces)
            subdomain->members[cell] = home->members[cell] & (subdomain->of_faces ? had : had * G_MAXUINT8);
        else if (!home->members[cell])
            subdomain->members[cell] = 0;
        loses_cells |= !subdomain->of_faces && had && !subdomain->members[cell];
        is_empty &= !subdomain->members[cell];
    }
    subdomain->of_faces |= home->of_faces;
    if (is_empty || (strict && loses_cells))
        return brio_refuse(
            error, NULL,
            "the field %s lives only on %s, not on all that this covers. Narrow this with \"on\", or "
            "read the field at a point, as in %s(x, y).",
            field->name, brio_section_text(field->section, "on"), field->name);
    return true;
}

/* Whether it lives on only a part of its mesh. */
static bool is_confined(const BrioField *field)
{
    return field->kind == BRIO_FIELD_PLAIN && brio_section_find(field->section, "on");
}

const BrioSubdomain *brio_domain_of_first_field(const BrioMesh *mesh, int count, const BrioNode *formulas)
{
    g_autoptr(GPtrArray) fields = brio_fields_under(count, formulas);
    BRIO_FOR_EACH (const BrioField, field, fields)
        if (is_confined(field))
            return field->subdomain;
    return mesh->reference->subdomain;
}

bool brio_domain_narrow(const BrioMesh *mesh, BrioSubdomain *subdomain, int count, const BrioNode *formulas,
                        bool strict, GError **error)
{
    g_autoptr(GPtrArray) fields = brio_fields_under(count, formulas);
    BRIO_FOR_EACH (const BrioField, field, fields)
        if (is_confined(field) && !narrow_to_field(mesh, subdomain, field, strict, error))
            return false;
    return true;
}

bool brio_domain_choose_side(const BrioMesh *mesh, BrioSubdomain *subdomain, const BrioSection *section,
                             GError **error)
{
    const BrioEntry *entry = brio_section_find(section, "side");
    if (!entry)
        return true;
    if (!subdomain->of_faces)
        return brio_refuse(error, entry->location, "\"side\" goes with a boundary. Name one with \"on\".");
    g_autoptr(BrioSubdomain) side = brio_coarse_subdomain(mesh->coarse, entry->text, BRIO_REGIONS, error);
    if (!side)
        return brio_blame(error, entry->location, NULL);
    bool has_any = false;
    for (int cell = 0; cell < mesh->coarse->cell_count; cell++) {
        subdomain->members[cell] *= side->members[cell];
        has_any |= subdomain->members[cell] != 0;
    }
    return has_any || brio_refuse(error, entry->location,
                                  "%s does not border this boundary. Name a region that does.", entry->text);
}

BrioSubdomain *brio_domain_pinned(const BrioModel *model, const BrioField *field, int component,
                                  bool of_faces)
{
    const BrioCoarse *coarse = field->mesh->coarse;
    BrioSubdomain *pinned = NULL;
    BRIO_FOR_EACH (const BrioCondition, condition, model->conditions) {
        if (condition->field != field || !condition->formulas[component] || condition->kind == BRIO_SLIP ||
            !condition->subdomain || condition->subdomain->junctions ||
            condition->subdomain->of_faces != of_faces)
            continue;
        if (!pinned)
            pinned = g_memdup2(
                &(BrioSubdomain){.of_faces = of_faces, .members = g_new0(guint8, coarse->cell_count)},
                sizeof *pinned);
        for (int cell = 0; cell < coarse->cell_count; cell++)
            pinned->members[cell] |= condition->subdomain->members[cell];
    }
    return pinned;
}
