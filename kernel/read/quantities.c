/* Reading [quantity] sections, and drawing into the solve those that equations use. */
#include "read/quantities.h"

#include "model/domain.h"
#include "read/scope.h"

/* The first five are in the order of BrioQuantityKind. */
const brio_option brio_quantity_schema[] = {
    {"value", BRIO_OPTION_TEXT, "", "A formula to evaluate"},
    {"integral", BRIO_OPTION_TEXT, "", "A formula to integrate"},
    {"max", BRIO_OPTION_TEXT, "", "A formula to find the largest value of"},
    {"min", BRIO_OPTION_TEXT, "", "A formula to find the smallest value of"},
    {"reaction", BRIO_OPTION_TEXT, "", "A component of a field, whose residuals on a boundary are added up"},
    {"at", BRIO_OPTION_TEXT, "", "The point of a value or of a reaction"},
    {"at-centre", BRIO_OPTION_NUMBER, "no", "Take the centre of the cell that holds the point"},
    {"on", BRIO_OPTION_TEXT, "", "Regions or boundaries"},
    {"side", BRIO_OPTION_TEXT, "", "The region from which an inner boundary is seen"},
    {"mesh", BRIO_OPTION_TEXT, "", "The mesh, if the formula does not show it"},
    {"quadrature", BRIO_OPTION_INTEGER, "", "The degree that an integral is exact to"},
    {"scale", BRIO_OPTION_NUMBER, "1", "A factor on the result"},
    {0},
};

static const char *choose_kind(const BrioField *field, GError **error)
{
    const char *key = NULL;
    int count = 0;
    for (int kind = BRIO_VALUE; kind <= BRIO_REACTION; kind++)
        if (brio_options_text(field->options, brio_quantity_schema[kind].name)) {
            key = brio_quantity_schema[kind].name;
            field->quantity->kind = (BrioQuantityKind)kind;
            count++;
        }
    if (count != 1)
        brio_refuse(error, field->section->location,
                    "%s needs exactly one of: value, integral, max, min, reaction", field->section->title);
    else if (field->quantity->kind != BRIO_VALUE && field->quantity->kind != BRIO_REACTION &&
             brio_options_text(field->options, "at"))
        brio_refuse(error, brio_options_location(field->options, "at"),
                    "\"at\" goes with \"value\" or \"reaction\". Use \"on\" with \"%s\".", key);
    return *error ? NULL : key;
}

static bool read_point(BrioReader *reader, const BrioField *field, GError **error)
{
    BrioQuantity *quantity = field->quantity;
    quantity->at_centre = brio_options_number(field->options, "at-centre") != 0;
    quantity->point = g_ptr_array_new();
    g_ptr_array_set_size(quantity->point, quantity->mesh->coarse->dim);
    return brio_scope_read(&(BrioScope){.reader = reader}, brio_options_text(field->options, "at"),
                           (int)quantity->point->len, (BrioNode *)quantity->point->pdata, error) ||
           brio_options_blame(field->options, "at", error);
}

static bool read_formula(BrioReader *reader, const BrioField *field, const char *text, GError **error)
{
    BrioQuantity *quantity = field->quantity;
    const BrioScope scope = {.reader = reader,
                             .mesh = quantity->mesh,
                             .subdomain = quantity->subdomain,
                             .chooses_side = true,
                             .allows_jumps = quantity->kind == BRIO_INTEGRAL};
    BrioNode formula = NULL;
    if (!brio_scope_read(&scope, text, 1, &formula, error))
        return false;
    quantity->scale = brio_options_number(field->options, "scale");
    quantity->formula = formula;
    if (quantity->kind != BRIO_REACTION)
        quantity->formula =
            brio_multiply(reader->model->pool, brio_number(reader->model->pool, quantity->scale), formula);
    else if (!brio_is_leaf(formula, BRIO_LEAF_FIELD) || !(formula->traits & BRIO_USES_PLACE) ||
             formula != brio_field_leaf(reader->model, formula->symbol.owner, formula->symbol.index))
        return brio_refuse(
            error, NULL,
            "a reaction is that of one component of a field, such as u_x. For a factor, use \"scale\".");
    if (!quantity->mesh)
        return true;

    const bool strict = brio_section_find(field->section, "on") != NULL;
    if (!brio_domain_narrow(quantity->mesh, quantity->subdomain, 1, &formula, strict, error))
        return false;
    if (quantity->kind == BRIO_INTEGRAL || quantity->kind == BRIO_VALUE || formula->traits & BRIO_USES_FACE)
        brio_coarse_take_one_side(quantity->mesh->coarse, quantity->subdomain);
    return true;
}

bool brio_quantity_read(BrioReader *reader, BrioField *field, GError **error)
{
    BrioQuantity *quantity = field->quantity = g_new0(BrioQuantity, 1);
    const char *key = choose_kind(field, error);
    if (!key || !brio_options_in_range(field->options, "quadrature", 0, BRIO_MAX_QUADRATURE_DEGREE, error))
        return false;
    const char *text = brio_options_text(field->options, key);
    const bool has_point = brio_options_text(field->options, "at") != NULL;
    if (quantity->kind != BRIO_VALUE || has_point) {
        const bool is_sum =
            !has_point && (quantity->kind == BRIO_REACTION || quantity->kind == BRIO_INTEGRAL);
        const BrioSubdomainKinds kinds = BRIO_BOUNDARIES | (is_sum ? BRIO_JUNCTIONS : 0) |
                                         (quantity->kind == BRIO_INTEGRAL ? BRIO_INNER_FACES : 0) |
                                         (is_sum && quantity->kind == BRIO_REACTION ? 0 : BRIO_REGIONS);
        quantity->mesh = brio_formula_mesh(reader, field->section, text, error);
        quantity->subdomain =
            quantity->mesh ? brio_domain_named(quantity->mesh, field->section, kinds, error) : NULL;
        if (!quantity->subdomain ||
            !brio_domain_choose_side(quantity->mesh, quantity->subdomain, field->section, error) ||
            (has_point && !read_point(reader, field, error)))
            return false;
        const bool has_degree = brio_options_text(field->options, "quadrature") != NULL;
        quantity->degree = has_degree ? (int)brio_options_number(field->options, "quadrature")
                                      : quantity->mesh->quadrature_degree;
    }
    return read_formula(reader, field, text, error) || brio_options_blame(field->options, key, error);
}

/* An integral Q is an unknown, with the equation Q - integral = 0. */
static void add_integral_equation(BrioModel *model, BrioField *field)
{
    BrioPool *pool = model->pool;
    const BrioQuantity *quantity = field->quantity;
    const BrioCellMap *map = quantity->mesh->map;
    BrioNode density =
        brio_multiply(pool, quantity->formula, brio_cell_map_measure(map, quantity->subdomain));
    const BrioIntegral integral = {
        field->section,
        quantity->mesh,
        quantity->subdomain,
        quantity->degree,
        brio_multiply(pool, brio_negate(pool, density), brio_test_leaf(model, field, 0)),
        map->volume,
        NULL};
    const BrioNodalTerm term = {
        .section = field->section, .field = field, .formulas = {brio_field_leaf(model, field, 0)}};
    brio_model_add_integral(model, integral);
    g_ptr_array_add(model->nodal_terms, g_memdup2(&term, sizeof term));
    field->is_tested = true;
}

bool brio_quantities_join(BrioModel *model, int count, const BrioNode *formulas, GError **error)
{
    g_autoptr(GPtrArray) fields = brio_fields_under(count, formulas);
    BRIO_FOR_EACH (BrioField, field, fields) {
        BrioQuantity *quantity = field->quantity;
        if (!quantity || quantity->is_solved)
            continue;
        if (quantity->kind == BRIO_REACTION)
            return brio_refuse(
                error, field->section->location,
                "a reaction is known only after the solve, so equations cannot use %s. Integrate a traction "
                "or a flux instead.",
                field->name);
        quantity->is_solved = true;
        if (quantity->kind == BRIO_INTEGRAL)
            add_integral_equation(model, field);
        if (!brio_quantities_join(model, 1, &quantity->formula, error) ||
            (quantity->point && !brio_quantities_join(model, (int)quantity->point->len,
                                                      (BrioNode *)quantity->point->pdata, error)))
            return false;
    }
    return true;
}
