/* From what an equation's plugin gives at a point to the terms of the residual. */
#include "read/terms.h"

#include "model/cell-map.h"
#include "model/domain.h"
#include "model/values.h"
#include "read/slots.h"

/* f0 psi + f1 . grad psi + f2 : grad grad psi, summed over the fields on one side. The test functions take
 * the slots of the values. */
static BrioNode test_fields(const BrioEquation *equation, BrioNode call, int side)
{
    const BrioCellMap *map = equation->map;
    BrioPool *pool = map->model->pool;
    const int count = brio_field_slots(equation, (int)equation->fields->len);
    g_autofree BrioNode *psi = g_new0(BrioNode, count + 1);
    for (int f = 0; f < (int)equation->fields->len; f++) {
        const BrioTensor values =
            brio_field_values(map->model, map, equation->fields->pdata[f], BRIO_LEAF_TEST);
        brio_fill_slots(equation, f, &values, brio_test_order(equation, f),
                        psi + brio_field_slots(equation, f), NULL);
    }
    BrioNode sum = pool->zero;
    for (int slot = 0; slot < count; slot++)
        if (psi[slot])
            sum = brio_multiply_add(pool, brio_batch_result(pool, call, side * count + slot),
                                    side ? brio_other_side(map, psi[slot]) : psi[slot], sum);
    return sum;
}

/* Appends some inputs, and then the same as the other side has them. */
static void append_sides(const BrioCellMap *map, int count, const BrioNode *own, GPtrArray *inputs)
{
    for (int side = 0; side < 2; side++)
        for (int slot = 0; slot < count; slot++)
            g_ptr_array_add(inputs,
                            (gpointer)(side && own[slot] ? brio_other_side(map, own[slot]) : own[slot]));
}

static BrioNode integrand_between(const BrioEquation *equation)
{
    const BrioCellMap *map = equation->map;
    BrioPool *pool = map->model->pool;
    const int count = brio_field_slots(equation, (int)equation->fields->len);
    g_autoptr(GPtrArray) list = g_ptr_array_new();
    for (int slot = 0; slot < BRIO_POINT_SLOTS; slot++)
        g_ptr_array_add(list, (gpointer)equation->inputs[slot]);
    append_sides(map, count, equation->inputs + BRIO_POINT_SLOTS, list);
    append_sides(map, brio_coefficient_slots(equation->abi.coefficients),
                 equation->inputs + BRIO_POINT_SLOTS + count, list);

    BrioNode *inputs = (BrioNode *)list->pdata;
    memcpy(inputs + BRIO_SLOT_NORMAL, map->face_normal, sizeof map->face_normal);
    if (equation->needs.cell_size) {
        BrioNode bound = brio_trace_bound(map);
        inputs[BRIO_SLOT_TRACE_BOUND] = brio_apply(pool, "max", bound, brio_other_side(map, bound));
        inputs[BRIO_SLOT_CELL_SIZE] = brio_apply(pool, "min", map->size, brio_other_side(map, map->size));
    }
    BrioNode call =
        brio_equation_call(pool, equation, equation->abi.between, (int)list->len, inputs, 2 * count);
    return brio_add(pool, test_fields(equation, call, 0), test_fields(equation, call, 1));
}

/* Whether any equation has terms between cells. Derivatives may then be taken cell by cell. */
static bool joins_cells(const BrioModel *model)
{
    BRIO_FOR_EACH (const BrioEquation, equation, model->equations)
        if (equation->abi.between || (equation->subdomain && equation->subdomain->is_inner))
            return true;
    return false;
}

/* Whether every term of the sum has exactly one test function as a factor, given that its operands' do. */
static bool is_linear_in_tests(BrioPool *pool, BrioNode node)
{
    bool tested[3] = {false};
    bool tested_or_zero[3] = {false};
    for (int i = 0; i < MIN(node->count, 3); i++) {
        tested[i] = node->operands[i]->traits & BRIO_USES_TEST;
        tested_or_zero[i] = tested[i] || node->operands[i] == pool->zero;
    }
    switch (node->op) {
    case BRIO_OP_LEAF:
        return true;
    case BRIO_OP_ADD:
    case BRIO_OP_SUBTRACT:
        return tested_or_zero[0] && tested_or_zero[1];
    case BRIO_OP_MULTIPLY:
        return tested[0] != tested[1];
    case BRIO_OP_MULTIPLY_ADD:
        return tested[0] != tested[1] && tested[2];
    case BRIO_OP_DIVIDE:
        return !tested[1];
    case BRIO_OP_SELECT:
        return !tested[0] && tested_or_zero[1] && tested_or_zero[2];
    default:
        return false;
    }
}

/* Checks a typed integrand, and narrows the equation to where its test functions live. */
static bool check_integrand(BrioModel *model, BrioEquation *equation, BrioNode integrand, GError **error)
{
    if (integrand == model->pool->zero) /* as dt(u)*test(u) is in a steady solve */
        return true;
    g_autoptr(GPtrArray) nodes = brio_nodes_under(1, &integrand, true);
    BRIO_FOR_EACH (const BrioExpression, node, nodes) {
        if (node != integrand && !(node->traits & BRIO_USES_TEST))
            continue;
        if (!(node->traits & BRIO_USES_TEST) || !is_linear_in_tests(model->pool, node))
            return brio_refuse(error, NULL,
                               "each term needs exactly one test function as a factor, as in f*test(u).");
        const BrioField *field = node->op == BRIO_OP_LEAF ? node->symbol.owner : NULL;
        if (field && field->mesh &&
            brio_symbol_order(&node->symbol) >
                (int)field->element->continuity + (field->element->map || joins_cells(model)))
            return brio_refuse(error, NULL,
                               "%s is on %s, which is not smooth enough for this derivative of test(%s). "
                               "Change \"element\" in %s, or join the cells with terms \"on = %s\".",
                               field->name, field->element->name, field->name, field->section->title,
                               BRIO_INNER_FACES_NAME);
        if (field && !brio_domain_narrow(equation->mesh, equation->subdomain, 1, &node,
                                         brio_section_find(equation->section, "on"), error))
            return false;
        if (field)
            ((BrioField *)field)->is_tested = true;
    }
    return true;
}

/* The real part of an integrand has all of a complex field's equation, but only half of a real one's. */
static bool check_imaginary_part(const BrioModel *model, BrioNode integrand, GError **error)
{
    BrioNode imaginary = brio_imaginary_part(model->pool, integrand);
    g_autoptr(GPtrArray) nodes = brio_nodes_under(1, &imaginary, false);
    BRIO_FOR_EACH (const BrioExpression, node, nodes)
        if (brio_is_leaf(node, BRIO_LEAF_TEST) && !brio_leaf_field(node)->is_complex)
            return brio_refuse(error, NULL,
                               "test(%s) has a complex factor, but %s is real. Take real(...) of the factor, "
                               "or write \"complex = yes\" in %s.",
                               brio_leaf_field(node)->name, brio_leaf_field(node)->name,
                               brio_leaf_field(node)->section->title);
    return true;
}

static BrioNode integrand_of(BrioModel *model, BrioEquation *equation, BrioNode call, GError **error)
{
    if (equation->needs.form == BRIO_INTEGRAND) {
        BrioNode typed =
            equation->inputs[BRIO_POINT_SLOTS + brio_field_slots(equation, (int)equation->fields->len)];
        const BrioEntry *entry = brio_section_find(equation->section, equation->abi.coefficients->name);
        if (entry && model->variant.span &&
            g_regex_match_simple("^(?!.*\\bdz\\s*\\().*\\bd[xy]\\s*\\(\\s*test", entry->text, 0, 0))
            brio_warn_at(
                &model->context->report, entry->location,
                "a normal mode varies across the plane, but this has only dx and dy of its test functions. "
                "Write it with grad and div, or add its terms in dz.");
        if (check_imaginary_part(model, typed, error) &&
            check_integrand(model, equation, brio_real_part(typed), error))
            return brio_real_part(typed);
        brio_blame(error, entry ? entry->location : equation->section->location, NULL);
        return NULL;
    }
    return equation->needs.form == BRIO_BETWEEN_CELLS ? integrand_between(equation)
                                                      : test_fields(equation, call, 0);
}

/* A point of an axisymmetric mesh is a ring, unless it lies on the axis. */
static BrioNode girth_of_point(const BrioCellMap *map)
{
    BrioPool *pool = map->model->pool;
    if (map->girth == pool->one)
        return pool->one;
    return brio_over_radius(map, brio_multiply(pool, map->girth, map->position[0]), pool->one);
}

static bool add_integral(BrioModel *model, BrioEquation *equation, BrioNode call, GError **error)
{
    BrioMesh *mesh = equation->mesh;
    g_assert(mesh); /* only a discrete equation can be without one */
    BrioNode integrand = integrand_of(model, equation, call, error);
    if (!integrand || !brio_domain_narrow(mesh, equation->subdomain, 1, &integrand, true, error) ||
        (equation->abi.between && !brio_domain_may_cross_faces(mesh, error)))
        return brio_blame(error, equation->section->location, NULL);
    if (integrand == model->pool->zero)
        return true;
    brio_coarse_take_one_side(mesh->coarse, equation->subdomain);
    const BrioCellMap *map = equation->map;
    BrioNode measure =
        equation->point ? girth_of_point(map) : brio_cell_map_measure(map, equation->subdomain);
    brio_model_add_integral(
        model, (BrioIntegral){equation->section, mesh, equation->subdomain, mesh->quadrature_degree,
                              brio_multiply(model->pool, integrand, measure), map->volume, equation->point});
    if (equation->abi.between && !equation->subdomain->of_faces) {
        equation->inner_faces = brio_domain_inner_faces(mesh, equation->subdomain);
        measure = brio_cell_map_measure(map, equation->inner_faces);
        brio_model_add_integral(
            model, (BrioIntegral){equation->section, mesh, equation->inner_faces, mesh->quadrature_degree,
                                  brio_multiply(model->pool, integrand_between(equation), measure),
                                  map->volume, NULL});
    }
    return true;
}

static void add_nodal_term(BrioModel *model, const BrioEquation *equation, BrioNode call, int f)
{
    if (equation->mesh)
        brio_coarse_take_one_side(equation->mesh->coarse, equation->subdomain);
    BrioNodalTerm term = {.section = equation->section,
                          .subdomain = equation->subdomain,
                          .field = equation->fields->pdata[f],
                          .is_reaction = equation->needs.form == BRIO_REACTIONS};
    for (int c = 0; c < term.field->components; c++)
        term.formulas[c] = brio_batch_result(model->pool, call,
                                             brio_field_slots(equation, f) + brio_value_slot(equation, f, c));
    g_ptr_array_add(model->nodal_terms, g_memdup2(&term, sizeof term));
}

bool brio_equation_add_terms(BrioReader *reader, BrioEquation *equation, GError **error)
{
    BrioModel *model = reader->model;
    if (!brio_names_resolve(reader, equation, error))
        return false;
    const brio_equation_form form = equation->needs.form;
    const int field_count = (int)equation->fields->len;
    const bool is_on_faces = equation->abi.on_faces && equation->subdomain && equation->subdomain->of_faces;
    BrioNode call =
        brio_equation_call(model->pool, equation, is_on_faces ? equation->abi.on_faces : equation->abi.terms,
                           equation->input_count, equation->inputs, brio_field_slots(equation, field_count));
    if (form == BRIO_REACTIONS) {
        g_assert(equation->mesh);
        add_nodal_term(model, equation, call, 0);
        return brio_mesh_moves(equation->mesh) ||
               brio_refuse(error, equation->section->location,
                           "%s passes a load to whatever moves the boundary, but this mesh "
                           "does not move. Put the boundary on a geometry object that follows the wall.",
                           equation->plugin);
    }
    for (int f = 0; f < field_count; f++) {
        ((BrioField *)equation->fields->pdata[f])->is_tested = true;
        if (form == BRIO_DISCRETE)
            add_nodal_term(model, equation, call, f);
    }
    return form == BRIO_DISCRETE || add_integral(model, equation, call, error);
}
