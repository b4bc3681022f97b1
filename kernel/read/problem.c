/* The order in which a problem file is read. */
#include "read/problem.h"

#include "read/clock.h"
#include "read/conditions.h"
#include "read/coordinates.h"
#include "read/equations.h"
#include "read/fields.h"
#include "read/geometry.h"
#include "read/macros.h"
#include "read/meshes.h"
#include "read/motion.h"
#include "read/options.h"
#include "read/parameters.h"
#include "read/quantities.h"
#include "read/terms.h"

static GPtrArray *geometry_sections(const BrioDocument *document)
{
    GPtrArray *sections = brio_document_sections(document, "geometry");
    g_ptr_array_extend_and_steal(sections, brio_document_sections(document, "table"));
    return sections;
}

bool brio_declare_model(BrioReader *reader, GError **error)
{
    reader->model->host.interpreter = brio_reader_interpreter(reader);
    g_autoptr(GPtrArray) geometries = geometry_sections(reader->model->document);
    BRIO_FOR_EACH (const BrioSection, section, geometries)
        brio_geometry_declare(reader, section, NULL);
    if (!brio_parameters_declare(reader, error) || !brio_meshes_declare(reader, error))
        return false;
    BRIO_FOR_EACH (const BrioMesh, mesh, reader->model->meshes)
        brio_motion_declare(reader, mesh);
    return brio_fields_declare(reader, error) && brio_macros_declare(reader, error);
}

static bool resolve_all(BrioReader *reader, const GPtrArray *objects, GError **error)
{
    BRIO_FOR_EACH (const void, object, objects)
        if (!brio_names_resolve(reader, object, error))
            return false;
    return true;
}

static bool check_tables(const BrioReader *reader, GError **error)
{
    g_autoptr(GPtrArray) sections = brio_document_sections(reader->model->document, "table");
    BRIO_FOR_EACH (const BrioSection, section, sections)
        if (!brio_geometry_check_table(reader, section, error))
            return false;
    return true;
}

static bool read_geometries(BrioReader *reader, GError **error)
{
    g_autoptr(GPtrArray) sections = geometry_sections(reader->model->document);
    BRIO_FOR_EACH (const BrioSection, section, sections)
        if (!brio_names_resolve(reader, brio_names_find(reader, BRIO_GEOMETRY_NAME, section->name), error))
            return false;
    return true;
}

static bool read_physics(BrioReader *reader, GError **error)
{
    BRIO_FOR_EACH (BrioEquation, equation, reader->model->equations)
        if (!brio_equation_bind(reader, equation, error))
            return false;
    BRIO_FOR_EACH (BrioField, field, reader->model->fields)
        if (!brio_names_resolve(reader, field, error) ||
            (field->kind == BRIO_FIELD_UNKNOWN && !brio_unknown_read_residual(reader, field, error)))
            return false;
    BRIO_FOR_EACH (BrioEquation, equation, reader->model->equations)
        if (!brio_equation_add_terms(reader, equation, error))
            return false;
    if (!brio_conditions_read(reader, error))
        return false;
    if (reader->model->variant.span)
        brio_coordinates_adapt_conditions(reader->model);
    return true;
}

static void add_formulas(GPtrArray *formulas, const BrioNode *components)
{
    for (int c = 0; c < BRIO_MAX_ENTRIES; c++)
        if (components[c])
            g_ptr_array_add(formulas, (gpointer)components[c]);
}

/* Draws into the solve each quantity that an equation, a condition or a plugin's option uses. */
static bool join_quantities(BrioModel *model, GError **error)
{
    g_autoptr(GPtrArray) formulas = g_ptr_array_new();
    BRIO_FOR_EACH (const BrioIntegral, integral, model->integrals)
        g_ptr_array_add(formulas, (gpointer)integral->integrand);
    BRIO_FOR_EACH (const BrioIntegral, term, model->point_terms) {
        g_ptr_array_add(formulas, (gpointer)term->integrand);
        if (term->point)
            g_ptr_array_extend(formulas, (GPtrArray *)term->point, NULL, NULL);
    }
    BRIO_FOR_EACH (const BrioNodalTerm, term, model->nodal_terms)
        add_formulas(formulas, term->formulas);
    BRIO_FOR_EACH (const BrioCondition, condition, model->conditions)
        add_formulas(formulas, condition->formulas);
    BRIO_FOR_EACH (const BrioFunction, function, model->functions)
        if (function->formulas)
            g_ptr_array_extend(formulas, function->formulas, NULL, NULL);
    return brio_quantities_join(model, (int)formulas->len, (const BrioNode *)formulas->pdata, error);
}

bool brio_read_meshes(BrioReader *reader, GError **error)
{
    BrioModel *model = reader->model;
    if (!brio_fields_check(reader, error))
        return false;
    g_autoptr(GPtrArray) sections = brio_document_sections(model->document, "equation");
    BRIO_FOR_EACH (const BrioSection, section, sections) {
        g_autoptr(GError) ignored = NULL; /* it may lack keys that its expansion will add */
        brio_equation_declare(reader, section, &ignored);
    }
    return resolve_all(reader, model->parameters, error) && resolve_all(reader, model->meshes, error);
}

bool brio_read_model(BrioReader *reader, GError **error)
{
    BrioModel *model = reader->model;
    return brio_fields_check(reader, error) && brio_equations_declare(reader, error) &&
           check_tables(reader, error) && resolve_all(reader, model->parameters, error) &&
           brio_clock_read(reader, error) && resolve_all(reader, model->meshes, error) &&
           read_geometries(reader, error) && read_physics(reader, error) && join_quantities(model, error);
}
