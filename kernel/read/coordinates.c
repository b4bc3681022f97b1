/* The axis of a mesh, its vectors, and its conditions along a span. */
#include "read/coordinates.h"

#include "model/domain.h"
#include "plugin/options.h"

#include <string.h>

/* A point is on the axis within this fraction of the largest radius. */
static const double AXIS_TOLERANCE = 1e-10;

static bool check_dimension(const BrioModel *model, const BrioMesh *mesh, GError **error)
{
    const char *location = brio_options_location(mesh->instance->options, "coordinates");
    if (mesh->coordinates == BRIO_SPHERICAL && mesh->dim != 1)
        return brio_refuse(
            error, location,
            "spherical coordinates are for a line, whose x is the radius. For a plane mesh, write "
            "axisymmetric.");
    if (mesh->dim == 3)
        return brio_refuse(error, location,
                           "%s has three dimensions already, so it cannot stand for one more. "
                           "Use a plane mesh.",
                           mesh->section->title);
    const brio_span natural = mesh->coordinates == BRIO_AXISYMMETRIC ? BRIO_SPAN_ANGLE : BRIO_NO_SPAN;
    if (mesh->coordinates == BRIO_CARTESIAN || !model->variant.span || model->variant.span == natural)
        return true;
    return brio_refuse(error, location,
                       "these coordinates have no such modes. An axisymmetric mesh has azimuthal "
                       "ones, and a plane one has a wavenumber.");
}

static bool find_axis(BrioMesh *mesh, const double *corners, GError **error)
{
    const BrioCoarse *coarse = mesh->coarse;
    double least = 0;
    for (int v = 0; v < coarse->vertex_count; v++) {
        least = MIN(least, corners[3 * (size_t)v]);
        mesh->axis_width = MAX(mesh->axis_width, AXIS_TOLERANCE * fabs(corners[3 * (size_t)v]));
    }
    if (least < -mesh->axis_width)
        return brio_refuse(
            error, brio_options_location(mesh->instance->options, "coordinates"),
            "x is the radius, but %s reaches across the axis to x = %g. Mesh only the side x >= 0.",
            mesh->section->title, least);
    mesh->axis = brio_coarse_whole(coarse);
    mesh->axis->of_faces = true;
    for (int cell = 0; cell < coarse->cell_count; cell++) {
        const BrioCell *shape = brio_coarse_cell(coarse, cell);
        unsigned off_axis = 0;
        for (int v = 0; v < shape->shape.vertex_count; v++)
            off_axis |= (corners[3 * (size_t)brio_coarse_vertices(coarse, cell)[v]] > mesh->axis_width) << v;
        mesh->axis->members[cell] = 0;
        for (int face = 0; face < shape->shape.face_count; face++)
            mesh->axis->members[cell] |= !(shape->face_masks[face] & off_axis) << face;
    }
    return true;
}

bool brio_coordinates_read(const BrioModel *model, BrioMesh *mesh, const double *corners, GError **error)
{
    static const char *const words[] = {"cartesian", "axisymmetric", "spherical", NULL};
    const int word = brio_options_word(mesh->instance->options, "coordinates", words, error);
    mesh->coordinates = (BrioCoordinates)MAX(word, 0);
    if (word <= 0 && !model->variant.span)
        return word == 0;
    const bool has_axis = mesh->coordinates != BRIO_CARTESIAN || model->variant.span == BRIO_SPAN_ANGLE;
    return check_dimension(model, mesh, error) && (!has_axis || find_axis(mesh, corners, error));
}

/* A point of a plane mesh is a line in space, which can hold no scalar in place but a plate. */
static bool is_gauge(const BrioCondition *condition)
{
    const BrioField *field = condition->field;
    return !condition->subdomain && field->kind == BRIO_FIELD_PLAIN && !field->is_vector &&
           field->mesh->dim == 2 && field->mesh->coarse->dim == 2 && !field->subdomain->of_faces &&
           field->element->continuity != BRIO_C1;
}

/* Takes the axis out of a condition. Returns whether anything is left of it. */
static bool leave_axis(const BrioCondition *condition)
{
    const BrioMesh *mesh = condition->field->mesh;
    BrioSubdomain *subdomain = condition->subdomain;
    if (!mesh->axis || condition->field->kind != BRIO_FIELD_PLAIN)
        return true;
    if (!subdomain)
        return mesh->shape || condition->point[0] > mesh->axis_width;
    bool has_any = !subdomain->of_faces;
    for (int cell = 0; subdomain->of_faces && cell < mesh->coarse->cell_count; cell++) {
        subdomain->members[cell] &= ~mesh->axis->members[cell];
        has_any |= subdomain->members[cell] && condition->field->subdomain->members[cell];
    }
    return has_any;
}

/* Pins a vector's new components on the faces, or in the regions, where all its others are pinned. */
static void pin_new_components(BrioModel *model, const BrioField *field, const BrioEntry *entry,
                               bool of_faces)
{
    g_autoptr(BrioSubdomain) common = brio_domain_pinned(model, field, 0, of_faces);
    bool has_any = false;
    for (int c = 0; common && c < field->given_components; c++) {
        g_autoptr(BrioSubdomain) other = brio_domain_pinned(model, field, c, of_faces);
        has_any = false;
        for (int cell = 0; cell < field->mesh->coarse->cell_count; cell++) {
            common->members[cell] &= other ? other->members[cell] : 0;
            has_any |= common->members[cell] != 0;
        }
    }
    if (!has_any)
        return;
    BrioCondition condition = {.entry = entry, .field = field, .subdomain = g_steal_pointer(&common)};
    condition.index = (int)model->conditions->len;
    for (int c = field->given_components; c < field->components; c++)
        condition.formulas[c] = model->pool->zero;
    g_ptr_array_add(model->conditions, g_memdup2(&condition, sizeof condition));
}

void brio_coordinates_adapt_conditions(BrioModel *model)
{
    for (guint i = model->conditions->len; i > 0; i--)
        if (is_gauge(model->conditions->pdata[i - 1]) || !leave_axis(model->conditions->pdata[i - 1]))
            g_ptr_array_remove_index(model->conditions, i - 1);
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        for (int of_faces = 0;
             field->is_vector && field->given_components < field->components && of_faces <= 1; of_faces++)
            pin_new_components(model, field, field->section->entries->pdata[0], of_faces);
}
