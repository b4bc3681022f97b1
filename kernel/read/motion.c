/* Reading a [motion]: the node update of a mesh, and its equation if it has one. */
#include "read/motion.h"

#include "base/defaults.h"
#include "read/equations.h"

#include <brio/node-update.h>

static const brio_option schema[] = {
    {"plugin", BRIO_OPTION_TEXT, "", "The node update"},
    {"mesh", BRIO_OPTION_TEXT, "", "The mesh that it moves"},
    {"stepper", BRIO_OPTION_TEXT, "", "The time stepper of the nodes' positions"},
    {"free", BRIO_OPTION_TEXT, "", "Boundaries whose nodes an equation of the node update may move"},
    {0},
};

static bool choose_placed_faces(BrioMesh *mesh, GError **error)
{
    const BrioCoarse *coarse = mesh->coarse;
    const char *names = brio_options_text(mesh->motion->options, "free");
    g_autoptr(BrioSubdomain) loose =
        names ? brio_coarse_subdomain(coarse, names, BRIO_BOUNDARIES, error) : NULL;
    if (names && !loose)
        return brio_options_blame(mesh->motion->options, "free", error);
    mesh->placed = brio_coarse_outside(coarse);
    for (int cell = 0; loose && cell < coarse->cell_count; cell++)
        mesh->placed->members[cell] &= ~loose->members[cell];
    return true;
}

static bool read_motion(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    BrioModel *model = reader->model;
    BrioMesh *mesh = ((BrioField *)definition->object)->mesh;
    if (!brio_mesh_moves(mesh))
        return true;
    const BrioSection *section = mesh->motion_section;
    const BrioComponent *component = brio_registry_choose(model->host.registry, BRIO_KIND_NODE_UPDATE,
                                                          section, "plugin", BRIO_DEFAULT_NODE_UPDATE, error);
    if (!component)
        return false;
    mesh->motion = brio_instance_new(&model->host, component, section);
    brio_options_allow(mesh->motion->options, schema);

    const brio_equation *abi = ((const brio_node_update *)component->abi.functions)->equation;
    if (!abi)
        return brio_instance_start(mesh->motion, error);
    BrioEquation *equation =
        brio_equation_add(reader, brio_options_section(mesh->motion->options), component, abi, error);
    if (!equation)
        return false;
    brio_equation_allow(equation, mesh->motion->options);
    equation->mesh = mesh;
    equation->map = mesh->plain_map;
    equation->moves_mesh = true;
    equation->subdomain = brio_coarse_whole(mesh->coarse);
    g_ptr_array_add(equation->fields, mesh->position);
    const bool is_started = brio_instance_start(mesh->motion, error);
    equation->self = mesh->motion->self;
    if (is_started && equation->own_outputs->len > (guint)equation->output_count)
        return brio_refuse(error, equation->section->location,
                           "a mesh cannot move by a law that has a state. Choose an elastic material.");
    return is_started && choose_placed_faces(mesh, error);
}

static bool resolve(BrioReader *reader, const BrioDefinition *definition, GError **error)
{
    const BrioMesh *mesh = ((BrioField *)definition->object)->mesh;
    if (!read_motion(reader, definition, error))
        return false;
    BRIO_FOR_EACH (BrioField, field, reader->model->fields)
        field->moves_mesh |= field->mesh == mesh && brio_mesh_moves(mesh) && field->function;
    return true;
}

void brio_motion_declare(BrioReader *reader, const BrioMesh *mesh)
{
    brio_names_define(reader, BRIO_NO_NAME, NULL,
                      (BrioDefinition){.object = mesh->position, .resolve = resolve});
}
