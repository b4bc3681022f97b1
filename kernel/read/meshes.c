/* Reading a [mesh]: the plugin's cells, and the elements of the fields on them. */
#include "read/meshes.h"

#include "base/defaults.h"
#include "base/limits.h"
#include "constraints/motion.h"
#include "input/text.h"
#include "model/cell-map.h"
#include "model/domain.h"
#include "read/components.h"
#include "read/coordinates.h"

#include <string.h>

static const brio_option schema[] = {
    {"refine", BRIO_OPTION_INTEGER, "0", "How often to split every cell"},
    {"periodic", BRIO_OPTION_TEXT, "", "Pairs of boundaries, the second repeating the first"},
    {"keep", BRIO_OPTION_TEXT, "", "The regions to keep; the rest is left out"},
    {"shape", BRIO_OPTION_GEOMETRY, "", "A geometry object that takes the mesh's coordinates into space"},
    {"coordinates", BRIO_OPTION_TEXT, "cartesian",
     "axisymmetric about the y axis, or spherical: x is then the radius"},
    {"element", BRIO_OPTION_TEXT, "",
     "What gives the cells their form; by default the fields' highest element"},
    {"quadrature", BRIO_OPTION_INTEGER, "",
     "The degree that integrals are exact to; by default the elements'"},
    {0},
};

BrioMesh *brio_section_mesh(const BrioModel *model, const BrioSection *section, GError **error)
{
    const BrioEntry *entry = brio_section_find(section, "mesh");
    const char *name = entry ? entry->text : strcmp(section->kind, "motion") == 0 ? section->name : NULL;
    g_autoptr(GPtrArray) names = g_ptr_array_new();
    BRIO_FOR_EACH (BrioMesh, mesh, model->meshes) {
        if (g_strcmp0(name, mesh->section->name) == 0 || (!entry && model->meshes->len == 1))
            return mesh;
        g_ptr_array_add(names, mesh->section->name);
    }
    g_autofree char *list = brio_name_list(names);
    if (names->len == 0)
        brio_refuse(error, section->location, "%s needs a mesh. Add a [mesh] section.", section->title);
    else if (entry)
        brio_refuse(error, entry->location, "there is no [mesh %s]. The file has: %s", name, list);
    else
        brio_section_require(section, "mesh", error);
    return NULL;
}

static const BrioElement *bind_element(BrioModel *model, BrioMesh *mesh, const BrioComponent *component,
                                       GError **error)
{
    BrioElement *element = g_hash_table_lookup(mesh->elements, component->abi.name);
    if (element)
        return element;
    element = brio_element_new(&model->host, component, mesh->coarse, error);
    if (element)
        g_hash_table_insert(mesh->elements, (gpointer)element->name, element);
    return element;
}

/* The element that a section names. It raises the mesh's degrees. */
static const BrioElement *read_element(BrioModel *model, BrioMesh *mesh, const BrioEntry *entry,
                                       GError **error)
{
    const BrioComponent *component =
        brio_registry_require(model->host.registry, BRIO_KIND_ELEMENT, entry->text, entry->location, error);
    const BrioElement *element = component ? bind_element(model, mesh, component, error) : NULL;
    if (!element) {
        brio_blame(error, entry->location, NULL);
        return NULL;
    }
    mesh->degree = MAX(mesh->degree, element->degree);
    mesh->quadrature_degree = MAX(mesh->quadrature_degree, element->quadrature_degree);
    return element;
}

static bool gives_form(const BrioElement *element)
{
    return element->continuity >= BRIO_C0 && element->is_nodal;
}

/* Broken fields of a high order need curved cells too. */
static const BrioElement *default_form(BrioModel *model, BrioMesh *mesh)
{
    bool needs_curves = false;
    BRIO_FOR_EACH (const BrioField, field, model->fields)
        needs_curves |= field->mesh == mesh && field->element && field->element->continuity == BRIO_L2 &&
                        field->element->degree + (field->element->map != BRIO_UNMAPPED) >= 2;
    const BrioComponent *curved = needs_curves ? brio_registry_find(model->host.registry, BRIO_KIND_ELEMENT,
                                                                    BRIO_DEFAULT_CURVED_ELEMENT)
                                               : NULL;
    g_autoptr(GError) ignored = NULL;
    const BrioElement *element = curved ? bind_element(model, mesh, curved, &ignored) : NULL;
    if (element)
        return element;
    g_hash_table_insert(mesh->elements, "", brio_element_new_linear(mesh->coarse));
    mesh->quadrature_degree = MAX(mesh->quadrature_degree, 2);
    return g_hash_table_lookup(mesh->elements, "");
}

/* Whether an equation says that the field is the deformed position of its mesh's shape. */
static bool deforms_shape(const BrioModel *model, const BrioField *field)
{
    BRIO_FOR_EACH (const BrioEquation, equation, model->equations)
        if (equation->needs.deforms_shape && equation->instance && equation->abi.fields->name &&
            g_strcmp0(brio_options_text(equation->instance->options, equation->abi.fields->name),
                      field->name) == 0)
            return true;
    return false;
}

/* Gives the mesh its `surface` if the field deforms its shape. A shape that moves stays exact. */
static void bind_surface(const BrioModel *model, BrioField *field)
{
    const BrioMesh *mesh = field->mesh;
    if (!brio_mesh_has_fixed_shape(mesh) || !field->element->has_derivatives ||
        field->components != mesh->dim || !deforms_shape(model, field))
        return;
    field->is_shape = true;
    mesh->surface->is_shape = true;
    mesh->surface->components = mesh->dim;
    mesh->surface->element = field->element;
    if (!mesh->surface->subdomain)
        mesh->surface->subdomain = brio_coarse_whole(mesh->coarse);
}

static bool bind_field(BrioModel *model, BrioField *field, GError **error)
{
    BrioMesh *mesh = field->mesh;
    field->element = read_element(model, mesh, brio_section_find(field->section, "element"), error);
    field->subdomain = field->element
                           ? brio_domain_named(mesh, field->section, BRIO_REGIONS | BRIO_BOUNDARIES, error)
                           : NULL;
    if (!field->subdomain)
        return false;
    if (field->subdomain->of_faces && field->element->continuity == BRIO_L2)
        return brio_refuse(error, brio_options_location(field->options, "element"),
                           "%s has no nodes on a boundary. Choose a continuous element.",
                           field->element->name);
    if (!brio_field_settle_components(model, field, error))
        return false;
    bind_surface(model, field);
    const BrioElement *form = mesh->reference->element;
    if (gives_form(field->element) && (!form || field->element->degree > form->degree))
        mesh->reference->element = field->element;
    return true;
}

static bool bind_elements(BrioModel *model, BrioMesh *mesh, GError **error)
{
    BRIO_FOR_EACH (BrioField, field, model->fields) {
        if (field->kind == BRIO_FIELD_PLAIN && field->mesh == mesh && !bind_field(model, field, error))
            return false;
    }
    const BrioEntry *entry = brio_section_find(mesh->section, "element");
    if (entry && !(mesh->reference->element = read_element(model, mesh, entry, error)))
        return false;
    if (entry && !gives_form(mesh->reference->element))
        return brio_refuse(error, entry->location,
                           "%s cannot give cells their form. Choose a Lagrange element.", entry->text);
    if (!mesh->reference->element)
        mesh->reference->element = default_form(model, mesh);
    if (brio_section_find(mesh->section, "quadrature"))
        mesh->quadrature_degree = (int)brio_options_number(mesh->instance->options, "quadrature");
    return true;
}

/* The three coordinates of each coarse vertex; also finds how far each coordinate ranges. */
static double *find_corners(BrioTape *tape, const BrioMesh *mesh, double spans[3], GError **error)
{
    const BrioCoarse *coarse = mesh->coarse;
    g_autofree double *corners = g_new0(double, 3 * (size_t)coarse->vertex_count);
    const double *first = corners + 3 * (size_t)coarse->cell_vertices[0];
    for (int cell = 0; cell < coarse->cell_count && !tape->error; cell++)
        for (int v = 0; v < brio_coarse_cell(coarse, cell)->shape.vertex_count; v++) {
            brio_tracked position[3] = {{0}};
            brio_macro_position(mesh, &tape->abi, cell, brio_coarse_cell(coarse, cell)->shape.vertices[v],
                                position);
            double *corner = corners + 3 * (size_t)brio_coarse_vertices(coarse, cell)[v];
            for (int k = 0; k < 3; k++) {
                corner[k] = position[k].value;
                spans[k] = MAX(spans[k], fabs(corner[k] - first[k]));
            }
        }
    return brio_tape_check(tape, error) ? g_steal_pointer(&corners) : NULL;
}

static bool join_seams(BrioMesh *mesh, const char *text, const double *corners, GError **error)
{
    g_autoptr(GPtrArray) pairs = brio_text_list(text);
    BRIO_FOR_EACH (char, first, pairs) {
        const size_t quoted = brio_text_quoted_length(first);
        char *second = first + quoted + strcspn(first + quoted, " \t");
        if (!*second)
            return brio_refuse(
                error, NULL,
                "boundaries come in pairs, with commas between the pairs: left right, bottom top");
        *second++ = 0;
        if (!brio_coarse_join(mesh->coarse, first, second, corners, error))
            return false;
    }
    return true;
}

static void take_into_space(BrioTape *tape, const BrioFunction *shape, double point[3])
{
    const brio_tracked xi[3] = {brio_constant(point[0]), brio_constant(point[1]), brio_constant(point[2])};
    brio_tracked position[3] = {{0}};
    brio_call(&tape->abi, &shape->abi, xi, position);
    for (int k = 0; k < 3; k++)
        point[k] = position[k].value;
}

static bool read_shape_and_seams(const BrioModel *model, BrioTape *tape, BrioMesh *mesh, GError **error)
{
    const BrioOptions *options = mesh->instance->options;
    const char *periodic = brio_section_find(mesh->section, "periodic")
                               ? brio_options_text(options, "periodic")
                               : mesh->coarse->periodic;
    BrioFunction *shape = (BrioFunction *)brio_options_function(options, "shape");
    mesh->shape = shape;
    mesh->dim = shape ? shape->abi.component_count : mesh->coarse->dim;
    if (shape && (shape->abi.argument_count != mesh->coarse->dim || mesh->dim < mesh->coarse->dim))
        return brio_refuse(
            error, brio_options_location(options, "shape"),
            "the mesh has %d coordinates, but this object takes %d and gives %d. Make them agree.",
            mesh->coarse->dim, shape->abi.argument_count, mesh->dim);
    if (!periodic && !shape && !model->variant.span && !brio_section_find(mesh->section, "coordinates"))
        return true;
    double spans[3] = {0};
    g_autofree double *corners = find_corners(tape, mesh, shape ? shape->spans : spans, error);
    if (!corners || (periodic && !join_seams(mesh, periodic, corners, error)))
        return corners && brio_options_blame(options, "periodic", error);
    const bool has_radius = model->variant.span || brio_section_find(mesh->section, "coordinates");
    for (int v = 0; shape && has_radius && v < mesh->coarse->vertex_count; v++)
        take_into_space(tape, shape, corners + 3 * (size_t)v);
    return brio_tape_check(tape, error) && brio_coordinates_read(model, mesh, corners, error);
}

static bool build_coarse(BrioTape *tape, BrioMesh *mesh, GError **error)
{
    BrioInstance *instance = mesh->instance;
    const brio_coarse_mesh *given = NULL;
    brio_instance_check_tape(
        instance, ((const brio_mesh *)instance->functions)->build(instance->self, &tape->abi, &given), tape);
    if (!brio_tape_check(tape, error))
        return brio_options_blame(instance->options, NULL, error);
    mesh->coarse = brio_coarse_new(given, brio_options_text(instance->options, "keep"), error);
    return mesh->coarse ||
           brio_options_blame(instance->options, brio_options_text(instance->options, "keep") ? "keep" : NULL,
                              error);
}

typedef struct {
    const BrioMesh *mesh;
    BrioTape *tape;
} First;

static void first_position(void *data, int root, const double local[3], double x[3])
{
    const First *first = data;
    brio_tracked position[3] = {{0}};
    brio_first_position(first->mesh, &first->tape->abi, root, local, position);
    for (int k = 0; k < first->mesh->first_coarse->dim; k++)
        x[k] = position[k].value;
}

/* Puts the cells that a mesher has made in place of the plugin's, if there are such. */
static bool take_stored_cells(BrioModel *model, BrioTape *tape, BrioMesh *mesh, GError **error)
{
    const char *title = "";
    mesh->first_coarse = mesh->coarse;
    if (model->document->remeshing)
        g_variant_get_child(model->document->remeshing, 0, "&s", &title);
    if (!g_str_equal(title, mesh->section->title))
        return true;
    const BrioComponent *curved =
        brio_registry_find(model->host.registry, BRIO_KIND_ELEMENT, BRIO_DEFAULT_CURVED_ELEMENT);
    BrioElement *element = curved ? brio_element_new(&model->host, curved, mesh->coarse, error)
                                  : brio_element_new_linear(mesh->coarse);
    if (!element)
        return false;
    mesh->anchors = brio_anchors_new(g_steal_pointer(&mesh->coarse), element,
                                     (int)brio_options_number(mesh->instance->options, "refine"),
                                     first_position, &(First){mesh, tape}, error);
    mesh->stored = *error ? NULL : brio_stored_new(model->document->remeshing, error);
    mesh->coarse = mesh->stored ? brio_coarse_new(&mesh->stored->abi, NULL, error) : NULL;
    return mesh->coarse && brio_tape_check(tape, error);
}

static void make_maps(const BrioModel *model, BrioMesh *mesh)
{
    mesh->map = brio_cell_map_new(model, mesh, mesh->position, false);
    mesh->reference_map =
        brio_mesh_moves(mesh) ? brio_cell_map_new(model, mesh, mesh->reference, false) : mesh->map;
    mesh->plain_map = brio_cell_map_new(model, mesh, mesh->reference, true);
    mesh->origin_map = g_memdup2(mesh->reference_map, sizeof(BrioCellMap));
    for (int k = 0; mesh->origin != mesh->reference && k < mesh->dim; k++)
        mesh->origin_map->position[k] = mesh->origin_map->coordinates[k] =
            brio_field_leaf(model, mesh->origin, k);
}

static void place_nodes_in(BrioField *nodes, const BrioMesh *mesh)
{
    nodes->components = mesh->coarse->dim;
    nodes->element = mesh->reference->element;
    nodes->subdomain = brio_coarse_whole(mesh->coarse);
}

static void warn_of_unsplit(const BrioModel *model, const BrioMesh *mesh)
{
    const bool is_split = mesh->refine > 0 || brio_document_find(model->document, "adapt", NULL);
    for (int shape = 0; is_split && shape < mesh->coarse->shape_count; shape++)
        if (mesh->coarse->shapes[shape].shape.child_count == 0)
            brio_warn_at(&model->context->report, mesh->section->location,
                         "a %s cannot be split, so those cells stay as they are and keep their error. For a "
                         "finer mesh, make one with the mesher.",
                         mesh->coarse->shapes[shape].shape.name);
}

static bool resolve(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioModel *model = reader->model;
    BrioMesh *mesh = definition->object;
    mesh->instance = brio_instance_for(&model->host, BRIO_KIND_MESH, mesh->section, NULL, schema, error);
    const BrioOptions *options = mesh->instance ? mesh->instance->options : NULL;
    if (!options || !brio_options_in_range(options, "refine", 0, BRIO_MAX_LEVEL, error) ||
        !brio_options_in_range(options, "quadrature", 0, BRIO_MAX_QUADRATURE_DEGREE, error) ||
        !build_coarse(&reader->loading->tape, mesh, error) ||
        !take_stored_cells(model, &reader->loading->tape, mesh, error) ||
        !read_shape_and_seams(model, &reader->loading->tape, mesh, error) ||
        !bind_elements(model, mesh, error))
        return false;
    mesh->refine =
        (mesh->stored ? 0 : (int)brio_options_number(options, "refine")) + model->variant.refinement;

    warn_of_unsplit(model, mesh);
    const bool moves =
        mesh->motion_section || (!mesh->shape && brio_options_traits(options) & BRIO_USES_CHANGING);
    if (moves && mesh->shape)
        return brio_refuse(error, mesh->motion_section->location,
                           "a mesh with a shape cannot move. Give it a field of positions.");
    place_nodes_in(mesh->reference, mesh);
    if (moves)
        place_nodes_in(mesh->position, mesh);
    else
        mesh->position = mesh->reference; /* the field that it had stays empty */
    if (moves && mesh->stored)
        place_nodes_in(mesh->origin, mesh);
    else
        mesh->origin = mesh->reference;
    make_maps(model, mesh);
    return true;
}

bool brio_meshes_declare(BrioReader *reader, GError **error)
{
    BrioModel *model = reader->model;
    g_autoptr(GPtrArray) sections = brio_document_sections(model->document, "mesh");
    for (guint i = 0; i < sections->len; i++) {
        BrioMesh *mesh = g_new0(BrioMesh, 1);
        g_ptr_array_add(model->meshes, mesh);
        mesh->index = (int)i;
        mesh->section = sections->pdata[i];
        mesh->elements =
            g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)brio_element_free);
        mesh->reference = brio_model_add_field(model, BRIO_FIELD_REFERENCE, mesh->section);
        mesh->position = brio_model_add_field(model, BRIO_FIELD_POSITION, mesh->section);
        mesh->surface = brio_model_add_field(model, BRIO_FIELD_REFERENCE, mesh->section);
        mesh->origin = brio_model_add_field(model, BRIO_FIELD_REFERENCE, mesh->section);
        mesh->origin->name = "first position";
        mesh->origin->mesh = mesh->reference->mesh = mesh->position->mesh = mesh->surface->mesh = mesh;
        mesh->surface->name = "undeformed position";
        mesh->reference->name = "reference position";
        mesh->position->name = "position";
        mesh->position->role = "mesh";
        BrioDefinition definition = {.object = mesh, .resolve = resolve};
        brio_refuse(&definition.cycle, mesh->section->location,
                    "%s is shaped by one of its own fields. Move its nodes with a [motion] instead.",
                    mesh->section->title);
        brio_names_define(reader, BRIO_NO_NAME, NULL, definition);
    }
    g_autoptr(GPtrArray) motions = brio_document_sections(model->document, "motion");
    BRIO_FOR_EACH (const BrioSection, section, motions) {
        BrioMesh *mesh = brio_section_mesh(model, section, error);
        if (!mesh)
            return false;
        if (mesh->motion_section)
            return brio_refuse(error, section->location, "%s already moves this mesh. Keep one of the two.",
                               mesh->motion_section->title);
        mesh->motion_section = section;
    }
    return true;
}
