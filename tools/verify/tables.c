/* Reading the tables of an equation or a material, and checking their rows. */
#include "verify/tables.h"

#include "formula/parser.h"

#include <string.h>

/* The limits of the SDK 1.0, whose tables had one more row to end them. */
enum { OLD_FIELDS = 8, OLD_COEFFICIENTS = 16, OLD_OUTPUTS = 8 };

static const brio_coefficient NO_ROWS[1];

Tables tables_of_equation(const brio_equation *equation, const void *self)
{
    Tables tables = {.self = self};
    brio_struct_widen(&tables.equation, sizeof tables.equation, equation);
    brio_struct_widen(&tables.needs, sizeof tables.needs, equation->needs);
    tables.coefficients = tables.equation.coefficients;
    tables.state = tables.equation.state ? tables.equation.state : NO_ROWS;
    return tables;
}

Tables tables_of_material(const brio_material *material, const void *self)
{
    Tables tables = {.is_material = true, .self = self};
    brio_struct_widen(&tables.material, sizeof tables.material, material);
    tables.coefficients = tables.material.coefficients;
    tables.state = tables.material.state ? tables.material.state : NO_ROWS;
    return tables;
}

const brio_tables *tables_extension(const BrioComponent *component)
{
    const bool may_have =
        component->abi.kind == BRIO_KIND_EQUATION || component->abi.kind == BRIO_KIND_MATERIAL;
    return may_have && component->abi.extension ? component->abi.extension(BRIO_TABLES) : NULL;
}

static const void *own_table(const BrioInstance *instance)
{
    const brio_tables *extension = tables_extension(instance->component);
    if (extension)
        return extension->of ? extension->of(instance->self) : NULL;
    return equation_of(instance->component) ? equation_of(instance->component) : instance->functions;
}

Tables tables_of_instance(const BrioInstance *instance)
{
    if (instance->component->abi.kind == BRIO_KIND_MATERIAL)
        return tables_of_material(own_table(instance), instance->self);
    return tables_of_equation(own_table(instance), instance->self);
}

bool read_tables(TestCase *test, Tables *tables)
{
    const BrioInstance *instance = test_start(test);
    if (!instance)
        return false;
    if (!own_table(instance)) {
        test_fail(test, "Its extension \"%s\" gives no table.", BRIO_TABLES);
        return false;
    }
    *tables = tables_of_instance(instance);
    return true;
}

int count_components(int shape, int dim)
{
    if (shape == BRIO_MATRIX)
        return dim * dim;
    return shape == BRIO_VECTOR ? dim : shape == BRIO_UP_TO_3 ? 3 : shape;
}

int component_at(int shape, int dim, int index)
{
    return shape == BRIO_MATRIX ? 3 * (index / dim) + index % dim : index;
}

int count_rows(int shape)
{
    return shape > 0 ? (shape - 1) / BRIO_MAX_COMPONENTS + 1 : 1;
}

int count_slots(const brio_coefficient *table)
{
    int count = 0;
    for (; table->name; table++)
        count += BRIO_MAX_COMPONENTS * count_rows(table->components);
    return count;
}

/* A default may name what only a problem has, so any name will do. */
static BrioLookup find_any_name(const BrioNamespace *scope, const char *name, BrioTensor *value,
                                GError **error)
{
    (void)name;
    (void)error;
    *value = brio_tensor_of(scope->pool->one);
    return BRIO_FOUND;
}

static BrioLookup call_any_name(const BrioNamespace *scope, const char *name, int count,
                                const BrioTensor *arguments, BrioTensor *value, GError **error)
{
    (void)count;
    (void)arguments;
    return find_any_name(scope, name, value, error);
}

static bool check_row(TestCase *test, const brio_coefficient *row, const char *kind)
{
    int depth = 0;
    const BrioNamespace scope = {
        .pool = test->pool, .find = find_any_name, .call = call_any_name, .depth = &depth};
    if (row->components < BRIO_UP_TO_3 || row->components == 0)
        return test_fail(test, "The %s %s has %d components.", kind, row->name, row->components);
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) parsed =
        brio_formula_parse(&scope, row->fallback && *row->fallback ? row->fallback : "0", &error);
    return parsed || test_fail(test, "The default of %s is no formula: %s", row->name, error->message);
}

bool check_coefficients(TestCase *test, const Tables *tables, GHashTable *keys)
{
    for (const brio_coefficient *row = tables->coefficients; row->name; row++)
        if (!check_key(test, keys, row->name, row->help) || !check_row(test, row, "coefficient"))
            return false;
    for (const brio_coefficient *row = tables->state; row->name; row++)
        if (!check_key(test, keys, row->name + (*row->name == '_'), row->help) ||
            !check_row(test, row, "state"))
            return false;
    return true;
}

/* Each kind of row starts with its name. */
static bool check_end(TestCase *test, const void *table, size_t row_size, int limit, const char *kind)
{
    bool has_ended = false;
    for (int i = 0; i <= limit; i++) {
        const char *name = *(const char *const *)((const char *)table + i * row_size);
        if (name && has_ended)
            return test_fail(test, "The %s \"%s\" is dropped, since a row before it is left out.", kind,
                             name);
        if (name && i == limit)
            return test_fail(
                test,
                "The %s \"%s\" is a row too many: its table holds %d. Build it with today's SDK, "
                "which can raise that limit.",
                kind, name, limit);
        has_ended |= !name;
    }
    return true;
}

/* Whether the stress changes with a coefficient's slots, when it is given NaN there. */
static bool reads_coefficient(const Tables *tables, int row)
{
    enum { SLOTS = 1 << 12, ENTRIES = 9 };
    const double usual = 0.125;
    const double unusual = NAN;
    double stress[2][ENTRIES] = {{0}};
    g_autofree const double **inputs = g_new(const double *, SLOTS);
    g_autofree int *direction = g_new0(int, SLOTS);
    for (int turn = 0; turn < 2; turn++) {
        double *outputs[ENTRIES];
        for (int slot = 0; slot < ENTRIES; slot++)
            outputs[slot] = &stress[turn][slot];
        for (int slot = 0; slot < SLOTS; slot++)
            inputs[slot] = turn && slot / BRIO_MAX_COMPONENTS == row + 1 ? &unusual : &usual;
        tables->material.stress(&(brio_batch){.size = sizeof(brio_batch),
                                              .count = 1,
                                              .dim = 3,
                                              .direction = direction,
                                              .inputs = inputs,
                                              .outputs = outputs});
    }
    bool reads = false;
    for (int slot = 0; slot < ENTRIES; slot++)
        reads |= isnan(stress[1][slot]) && !isnan(stress[0][slot]);
    return reads;
}

/* A table that was filled in by hand may be of any length. BRIO_MATERIAL's never loaded its last row. */
static bool check_material_end(TestCase *test, const Tables *tables)
{
    int count = 0;
    while (count <= OLD_COEFFICIENTS && tables->coefficients[count].name)
        count++;
    if (tables->material.size > offsetof(brio_material, state) || count <= OLD_COEFFICIENTS ||
        reads_coefficient(tables, OLD_COEFFICIENTS))
        return true;
    return check_end(test, tables->coefficients, sizeof(brio_coefficient), OLD_COEFFICIENTS, "coefficient");
}

/* BRIO_EQUATION's tables are known by lying end to end. */
bool check_table_ends(TestCase *test, const Tables *tables)
{
    if (tables->is_material)
        return check_material_end(test, tables);
    const brio_equation *abi = &tables->equation;
    if ((uintptr_t)abi->coefficients - (uintptr_t)abi->fields != (OLD_FIELDS + 1) * sizeof(brio_field) ||
        (uintptr_t)abi->outputs - (uintptr_t)abi->coefficients !=
            (OLD_COEFFICIENTS + 1) * sizeof(brio_coefficient))
        return true;
    return check_end(test, abi->fields, sizeof(brio_field), OLD_FIELDS, "field") &&
           check_end(test, abi->coefficients, sizeof(brio_coefficient), OLD_COEFFICIENTS, "coefficient") &&
           check_end(test, abi->outputs, sizeof(brio_output), OLD_OUTPUTS, "output");
}
