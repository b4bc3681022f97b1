/* Showing a mesher the present mesh, and storing what it makes. */
#include "discrete/remeshing.h"

#include "adapt/adapt.h"
#include "base/defaults.h"
#include "discrete/values.h"
#include "evaluate/locate.h"
#include "read/meshes.h"
#include "read/scope.h"

#include <string.h>

enum { POSITION = 0, REST = 3, CELL_SIZE = 6, WANTED, SAMPLE_COUNT };

static const brio_option schema[] = {
    {"mesh", BRIO_OPTION_TEXT, "", "The mesh to make anew"},
    {"when", BRIO_OPTION_TEXT, "",
     "A formula in the quantities and the time: remesh also whenever it is true"},
    {"size", BRIO_OPTION_TEXT, "", "The length of an edge, as a formula of place, time and fields"},
    {0},
};

static BrioCellPoint in_leaf(const BrioRemeshing *remeshing, int64_t root, const double local[3])
{
    const BrioForest *forest = brio_layout_forest(remeshing->discrete->state->layout, remeshing->mesh);
    BrioAffine map = brio_identity;
    BrioCellPoint point = {.cell = brio_forest_descend(forest, (int)root, local, &map), .face = -1};
    brio_affine_apply(&map, local, point.local);
    return point;
}

static brio_status pass_on(const BrioRemeshing *remeshing, GError *error)
{
    if (!error)
        return BRIO_OK;
    g_clear_error(&remeshing->mesher->failure);
    remeshing->mesher->failure = error;
    return BRIO_FAILED;
}

static brio_status sample(const brio_old_mesh *abi, int64_t cell, const double local[3],
                          brio_old_point *point)
{
    const BrioRemeshing *remeshing = (const BrioRemeshing *)abi;
    const BrioCellPoint at = in_leaf(remeshing, cell, local);
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(remeshing->discrete);
    brio_tracked values[SAMPLE_COUNT];
    brio_point_evaluate(remeshing->sampler, &evaluation, &at, NULL, values);
    for (int k = 0; k < 3; k++) {
        point->position[k] = values[POSITION + k].value;
        point->rest[k] = values[REST + k].value;
    }
    point->cell_size = values[CELL_SIZE].value;
    point->wanted = values[WANTED].value;
    return pass_on(remeshing, g_steal_pointer(&evaluation.tape.error));
}

static brio_status estimate(const brio_old_mesh *abi, int64_t cell, const double local[3], double *estimated)
{
    BrioRemeshing *remeshing = (BrioRemeshing *)abi;
    BrioDiscrete *discrete = remeshing->discrete;
    GError *error = NULL;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(discrete);
    if (!discrete->adaptivity)
        discrete->adaptivity = brio_adaptivity_read(discrete->reader, NULL, &error);
    if (!remeshing->errors && !error)
        remeshing->errors = brio_estimate_mesh(discrete->adaptivity, &evaluation, remeshing->mesh, &error);
    if (remeshing->errors)
        *estimated = remeshing->errors[in_leaf(remeshing, cell, local).cell];
    return pass_on(remeshing, error);
}

/* NULL, or why the problem would not be the same on other cells. */
static const char *find_obstacle(const BrioModel *model, const BrioMesh *mesh)
{
    if (mesh->shape || mesh->coarse->cell_dim != mesh->dim || mesh->dim == 1)
        return "it is a curve or a surface. Split its cells with [adapt] instead";
    if (mesh->coarse->images->len > 0)
        return "it is periodic. Split its cells with [adapt] instead";
    if (brio_mesh_follows_parameter(mesh))
        return "its first shape follows a parameter that is varied. Move its boundary with a condition on "
               "\"position\" instead";
    BRIO_FOR_EACH (const BrioField, field, model->fields) {
        if (field->mesh == mesh && field->element && field->element->has_derivatives)
            return "it has a field with derivatives at its nodes. Choose a Lagrange element";
        if (field->mesh == mesh && field->is_called && brio_mesh_moves(mesh))
            return "one of its fields is read at points of the first mesh, as in u(x, y) or by a height. "
                   "Move the mesh as a pseudo-solid, and use a [quantity] with \"at\"";
    }
    return NULL;
}

static bool read_formulas(BrioRemeshing *remeshing, GError **error)
{
    BrioDiscrete *discrete = remeshing->discrete;
    const BrioMesh *mesh = remeshing->mesh;
    const BrioOptions *options = remeshing->mesher->options;
    BrioPool *pool = discrete->model->pool;
    BrioNode roots[SAMPLE_COUNT] = {[WANTED] = brio_number(pool, NAN)};
    memcpy(roots + POSITION, mesh->map->position, sizeof mesh->map->position);
    memcpy(roots + REST, mesh->reference_map->position, sizeof mesh->map->position);
    roots[CELL_SIZE] = brio_multiply(pool, mesh->map->size, brio_number(pool, MAX(mesh->degree, 1)));
    const char *size = brio_options_text(options, "size");
    if (size && !brio_scope_read(&(BrioScope){.reader = discrete->reader, .mesh = mesh}, size, 1,
                                 roots + WANTED, error))
        return brio_options_blame(options, "size", error);
    remeshing->sampler = brio_point_evaluator_for(discrete->evaluators, SAMPLE_COUNT, roots);

    const char *when = brio_options_text(options, "when");
    return !when || brio_scope_read(&(BrioScope){.reader = discrete->reader}, when, 1, roots, error) ||
           brio_options_blame(options, "when", error);
}

/* Whether a name is a word of some key or value outside the mesh's own section. */
static bool is_mentioned(const BrioModel *model, const BrioMesh *mesh, const char *name)
{
    g_autofree char *escaped = g_regex_escape_string(name, -1);
    g_autofree char *word = g_strdup_printf("(?<!\\w)%s(?!\\w)", escaped);
    BRIO_FOR_EACH (const BrioSection, section, model->document->sections)
        BRIO_FOR_EACH (const BrioEntry, entry, section->entries)
            if (section != mesh->section && (g_regex_match_simple(word, entry->key, 0, 0) ||
                                             g_regex_match_simple(word, entry->text, 0, 0)))
                return true;
    return false;
}

static void hide_scaffold(const BrioModel *model, const BrioMesh *mesh, brio_coarse_mesh *coarse)
{
    const brio_mesh_scaffold *scaffold =
        brio_component_extension(mesh->instance->component, BRIO_MESH_SCAFFOLD);
    brio_mesh_part *parts = (brio_mesh_part *)coarse->parts;
    const int count = coarse->part_count;
    coarse->part_count = 0;
    for (int p = 0; p < count; p++)
        if (!scaffold || parts[p].faces || !scaffold->has(mesh->instance->self, parts[p].name) ||
            is_mentioned(model, mesh, parts[p].name))
            parts[coarse->part_count++] = parts[p];
}

/* Such a pressure meets the inf-sup condition on quads, and so gives no trouble until they are replaced. */
static void warn_of_broken_pressure(const BrioModel *model, const BrioMesh *mesh)
{
    const BrioField *pressure = NULL;
    bool has_velocity = false;
    BRIO_FOR_EACH (const BrioField, field, model->fields) {
        if (field->mesh != mesh || field->kind != BRIO_FIELD_PLAIN || !field->element)
            continue;
        const bool is_broken = field->element->continuity == BRIO_L2;
        has_velocity |= !is_broken && field->components >= mesh->dim;
        if (is_broken && field->components == 1 && field->element->degree == MAX(mesh->degree - 1, 1))
            pressure = field;
    }
    if (pressure && has_velocity)
        brio_warn_at(&model->context->report, pressure->section->location,
                     "[remesh] makes simplices, on which %s is not stable as a pressure. If %s is one, use a "
                     "continuous element, with a field on each region if it jumps between them.",
                     pressure->element->name, pressure->name);
}

BrioRemeshing *brio_remeshing_read(BrioDiscrete *discrete, GError **error)
{
    BrioModel *model = discrete->model;
    const BrioSection *section = brio_document_find(model->document, "remesh", NULL);
    const BrioMesh *mesh = section ? brio_section_mesh(model, section, error) : NULL;
    if (!mesh)
        return NULL;
    const char *obstacle = find_obstacle(model, mesh);
    if (obstacle) {
        brio_refuse(error, section->location, "%s cannot be made anew, since %s.", mesh->section->title,
                    obstacle);
        return NULL;
    }
    warn_of_broken_pressure(model, mesh);
    g_autoptr(BrioRemeshing) remeshing = g_new0(BrioRemeshing, 1);
    remeshing->abi = (brio_old_mesh){sizeof(brio_old_mesh),
                                     &remeshing->coarse,
                                     mesh->degree,
                                     mesh->stored ? mesh->stored->remeshings : 0,
                                     sample,
                                     estimate};
    remeshing->discrete = discrete;
    remeshing->mesh = mesh;
    remeshing->arrays = g_ptr_array_new_with_free_func(g_free);
    remeshing->coarse = brio_coarse_describe(mesh->coarse, remeshing->arrays);
    hide_scaffold(model, mesh, &remeshing->coarse);
    remeshing->mesher =
        brio_instance_for(&model->host, BRIO_KIND_MESHER, section, BRIO_DEFAULT_MESHER, schema, error);
    return remeshing->mesher && read_formulas(remeshing, error) ? g_steal_pointer(&remeshing) : NULL;
}

void brio_remeshing_free(BrioRemeshing *remeshing)
{
    brio_instance_free(remeshing->mesher);
    g_ptr_array_unref(remeshing->arrays);
    g_free(remeshing);
}

static bool check(BrioRemeshing *remeshing, brio_status status, GError **error)
{
    g_clear_pointer(&remeshing->errors, g_free);
    return brio_instance_check(remeshing->mesher, status, BRIO_ERROR_SOLVE, error);
}

bool brio_remeshing_is_due(BrioRemeshing *remeshing, bool *is_due, GError **error)
{
    const BrioInstance *mesher = remeshing->mesher;
    const char *when = brio_options_text(mesher->options, "when");
    double truth = 0;
    if (when && !brio_discrete_value(remeshing->discrete, when, NULL, 1, &truth, error))
        return brio_options_blame(mesher->options, "when", error);
    *is_due = fabs(truth) > 0;
    return *is_due ||
           check(remeshing,
                 ((const brio_mesher *)mesher->functions)->is_due(mesher->self, &remeshing->abi, is_due),
                 error);
}

/* Where the old mesh's point at each node was at the start of the run. */
static double *trace_back(const BrioRemeshing *remeshing, size_t count, const double *nodes, GError **error)
{
    const BrioMesh *mesh = remeshing->mesh;
    g_auto(BrioEvaluation) evaluation = brio_discrete_evaluation(remeshing->discrete);
    g_autofree double *origins = g_new0(double, 3 * count);
    brio_state_forget_positions(evaluation.state, false);
    for (size_t node = 0; node < count; node++) {
        BrioCellPoint point;
        if (!brio_locate(&evaluation, mesh->position, mesh->position->subdomain, nodes + 3 * node, &point,
                         NULL, NULL)) {
            g_autofree char *where = brio_point_text(nodes + 3 * node, mesh->dim);
            brio_give_up(
                error, "the new mesh has a node at %s, well outside the old one. Remesh with smaller cells.",
                where);
            return NULL;
        }
        for (int k = 0; k < mesh->dim; k++)
            origins[3 * node + k] =
                brio_evaluate_at(&evaluation, mesh->origin_map->position[k], &point).value;
    }
    return g_steal_pointer(&origins);
}

GVariant *brio_remeshing_make(BrioRemeshing *remeshing, GError **error)
{
    const BrioInstance *mesher = remeshing->mesher;
    const brio_new_mesh *made = NULL;
    if (!check(remeshing,
               ((const brio_mesher *)mesher->functions)->remesh(mesher->self, &remeshing->abi, &made), error))
        return NULL;
    g_autoptr(BrioCoarse) sound = brio_coarse_new(made ? made->coarse : NULL, NULL, error);
    if (!sound || !made)
        return NULL;
    const int dim = remeshing->mesh->dim;
    if (sound->dim != dim || sound->cell_dim != dim || sound->most_vertices != dim + 1 || !made->nodes) {
        brio_give_up(error, "%s has made no quadratic simplices in %d dimensions.",
                     mesher->component->abi.name, dim);
        return NULL;
    }
    g_autoptr(GPtrArray) arrays = g_ptr_array_new_with_free_func(g_free);
    const brio_coarse_mesh cells = brio_coarse_describe(sound, arrays);
    g_autofree double *origins =
        trace_back(remeshing, (size_t)sound->cell_count * brio_simplex_node_count(dim), made->nodes, error);
    return origins ? brio_stored_pack(remeshing->mesh->section->title, remeshing->abi.remeshings + 1, &cells,
                                      made->nodes, origins)
                   : NULL;
}
