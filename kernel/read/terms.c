/* From what an equation's plugin gives at a point to the terms of the residual. */
#include "read/terms.h"

#include "model/cell-map.h"
#include "model/domain.h"

/* f0 psi + f1 . grad psi + f2 : grad grad psi, for one field. Its test functions take the slots of its
 * values. */
static BrioNode test_field(const BrioEquation *equation, BrioNode call, int f)
{
    const BrioCellMap *map = equation->map;
    const BrioField *field = equation->fields->pdata[f];
    BrioPool *pool = map->model->pool;
    BrioNode psi[BRIO_SLOT_RATE] = {NULL};
    for (int c = 0; c < brio_frame_components(map, field); c++)
        psi[BRIO_SLOT_VALUE + c] = c < field->components ? brio_test_leaf(map->model, field, c) : pool->zero;
    brio_field_gradients(map, field, (int)equation->abi.fields[f].continuity, psi + BRIO_SLOT_VALUE,
                         psi + BRIO_SLOT_GRADIENT, psi + BRIO_SLOT_HESSIAN, NULL);
    BrioNode sum = pool->zero;
    for (int slot = 0; slot < BRIO_SLOT_RATE; slot++)
        if (psi[slot])
            sum = brio_multiply_add(pool, brio_batch_result(pool, call, f * BRIO_FIELD_SLOTS + slot),
                                    psi[slot], sum);
    return sum;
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
        if (field && field->mesh && brio_symbol_order(&node->symbol) > (int)field->basis->abi.continuity)
            return brio_refuse(error, NULL,
                               "%s is on %s, which is not smooth enough for this derivative of test(%s). "
                               "Change \"element\" in %s.",
                               field->name, field->basis->name, field->name, field->section->title);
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
        BrioNode typed = equation->inputs[BRIO_POINT_SLOTS + equation->fields->len * BRIO_FIELD_SLOTS];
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
    BrioNode sum = model->pool->zero;
    for (guint f = 0; f < equation->fields->len; f++)
        sum = brio_add(model->pool, sum, test_field(equation, call, (int)f));
    return sum;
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
    if (!integrand || !brio_domain_narrow(mesh, equation->subdomain, 1, &integrand, true, error))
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
        term.formulas[c] = brio_batch_result(model->pool, call, f * BRIO_FIELD_SLOTS + BRIO_SLOT_VALUE + c);
    g_ptr_array_add(model->nodal_terms, g_memdup2(&term, sizeof term));
}

bool brio_equation_add_terms(BrioReader *reader, BrioEquation *equation, GError **error)
{
    BrioModel *model = reader->model;
    if (!brio_names_resolve(reader, equation, error))
        return false;
    const brio_equation_form form = equation->needs.form;
    const int field_count = (int)equation->fields->len;
    BrioNode call = brio_batch_call(model->pool, equation->abi.terms, brio_equation_dim(equation),
                                    equation->input_count, equation->inputs, field_count * BRIO_FIELD_SLOTS);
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
