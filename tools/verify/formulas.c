/* The formulas, geometry objects and fields of a test case, each of which depends on unknowns of its own. */
#include "formula/parser.h"
#include "formula/program.h"
#include "verify/test-case.h"

#include <string.h>

/* What the name of any geometry object, or of any field, stands for. */
#define ANY_GEOMETRY "cos(xi), sin(xi)"
#define ANY_FIELD "x + 0.2*y^2, y + 0.3*x*y"
#define TIME 0.3

typedef struct {
    BrioFunction function;
    const BrioProgram *program; /* the components, then their derivatives by each argument */
    BrioMachine *machine;
    int first_unknown;
    bool is_literal; /* its text has neither the time nor an argument */
    bool is_fixed;   /* it has no unknowns after all */
} Formula;

typedef struct {
    brio_option_type type;
    bool has_variables;
} Reading;

int test_add_unknown(TestCase *test, char *name)
{
    g_ptr_array_add(test->unknown_names, name);
    g_array_set_size(test->unknowns, test->unknown_names->len);
    return (int)test->unknowns->len - 1;
}

brio_tracked test_unknown(TestCase *test, int index, double base)
{
    return brio_tape_variable(&test->tape, base + g_array_index(test->unknowns, double, index), index);
}

static BrioNode argument_leaf(BrioPool *pool, int index)
{
    return brio_leaf(pool, (BrioSymbol){.index = index}, BRIO_USES_ARGUMENT);
}

static BrioLookup find_name(const BrioNamespace *scope, const char *name, BrioTensor *value, GError **error)
{
    static const char *const of_place[] = {"x", "y", "z", NULL};
    static const char *const of_xi[] = {"xi1", "xi2", "xi3", "xi", NULL};
    (void)error;
    Reading *reading = scope->data;
    const brio_option_type type = reading->type;
    const bool takes_place = type == BRIO_OPTION_FORMULA_OF_XYZ || type == BRIO_OPTION_FIELD;
    const char *const *names = takes_place ? of_place : of_xi;
    for (int i = 0; type > BRIO_OPTION_FORMULA && names[i]; i++)
        if (g_str_equal(name, names[i])) {
            *value = brio_tensor_of(argument_leaf(scope->pool, i % 3));
            reading->has_variables = true;
            return BRIO_FOUND;
        }
    if (type < BRIO_OPTION_FORMULA || !g_str_equal(name, "t"))
        return BRIO_NOT_FOUND;
    *value = brio_tensor_of(brio_number(scope->pool, TIME));
    reading->has_variables = true;
    return BRIO_FOUND;
}

static GPtrArray *parse(TestCase *test, Reading *reading, const char *text, GError **error)
{
    int depth = 0;
    const BrioNamespace scope = {.pool = test->pool, .find = find_name, .depth = &depth, .data = reading};
    return brio_formula_parse(&scope, text, error);
}

/* With no names in them, formulas have been folded to numbers. */
static GArray *read_numbers(void *data, G_GNUC_UNUSED brio_option_type type, const char *text, GError **error)
{
    g_autoptr(GPtrArray) nodes = parse(data, &(Reading){.type = BRIO_OPTION_NUMBERS}, text, error);
    GArray *numbers = nodes ? g_array_new(FALSE, FALSE, sizeof(double)) : NULL;
    for (guint i = 0; nodes && i < nodes->len; i++)
        g_array_append_val(numbers, ((BrioNode)nodes->pdata[i])->number);
    return numbers;
}

static void evaluate(BrioFunction *function, BrioTape *tape, const brio_tracked *arguments,
                     brio_tracked *components)
{
    const Formula *formula = (const Formula *)function;
    TestCase *test = test_of_tape(tape);
    const int count = function->abi.component_count;
    if (test->formulas_fail || (test->long_formulas_fail && count == BRIO_MAX_COMPONENTS)) {
        test->failed_calls++;
        brio_tape_fail(tape, g_error_new_literal(BRIO_ERROR, BRIO_ERROR_SOLVE, "no value"));
        for (int c = 0; c < (test->long_formulas_fail ? 1 : count); c++)
            components[c] = brio_constant(NAN);
        return;
    }
    for (int i = 0; i < formula->program->input_count; i++)
        *brio_machine_input(formula->machine, i) =
            arguments[formula->program->steps[i].node->symbol.index].value;
    brio_machine_run(formula->machine);

    for (int c = 0; c < count; c++) {
        const double value = *brio_machine_output(formula->machine, c);
        brio_tracked operands[4] = {
            formula->is_fixed ? brio_constant(value) : test_unknown(test, formula->first_unknown + c, value)};
        double partials[4] = {1};
        for (int k = 0; k < function->abi.argument_count; k++) {
            operands[k + 1] = arguments[k];
            partials[k + 1] = *brio_machine_output(formula->machine, (k + 1) * count + c);
        }
        components[c] =
            brio_chain(&tape->abi, operands[0].value, function->abi.argument_count + 1, operands, partials);
    }
}

static Formula *compile(TestCase *test, const GPtrArray *components, int least_arguments, GError **error)
{
    const int count = (int)components->len;
    if (count > BRIO_MAX_COMPONENTS) {
        brio_refuse(error, NULL, "a formula has at most %d components.", BRIO_MAX_COMPONENTS);
        return NULL;
    }
    BrioNode roots[4 * BRIO_MAX_COMPONENTS];
    memcpy(roots, components->pdata, count * sizeof(BrioNode));
    for (int k = 0; k < 3; k++)
        if (!brio_differentiate(test->pool, count, roots, brio_partial_derivative,
                                (void *)argument_leaf(test->pool, k), roots + (k + 1) * count, error))
            return NULL;

    Formula *formula = g_new0(Formula, 1);
    g_ptr_array_add(test->formulas, formula);
    formula->program = brio_program_for(test->programs, 4 * count, roots);
    formula->machine = brio_machine_new(formula->program, brio_lanes_choose(), 1);
    int argument_count = least_arguments;
    for (int i = 0; i < formula->program->input_count; i++)
        argument_count = MAX(argument_count, formula->program->steps[i].node->symbol.index + 1);
    formula->function.abi = (brio_function){sizeof(brio_function), argument_count, count};
    formula->function.evaluate = evaluate;
    return formula;
}

/* A geometry object or a field is given by its formulas, or by any name. */
static const BrioFunction *read_function(void *data, brio_option_type type, const char *text, GError **error)
{
    TestCase *test = data;
    const bool is_object = type >= BRIO_OPTION_GEOMETRY;
    if (is_object && g_regex_match_simple("^[[:alpha:]_][\\w-]*$", text, 0, 0))
        text = type == BRIO_OPTION_GEOMETRY ? ANY_GEOMETRY : ANY_FIELD;
    Reading reading = {.type = type};
    g_autoptr(GPtrArray) components = parse(test, &reading, text, error);
    Formula *formula = components ? compile(test, components, is_object, error) : NULL;
    if (!formula)
        return NULL;
    formula->is_literal = !reading.has_variables;
    formula->first_unknown = (int)test->unknowns->len;
    for (guint c = 0; c < components->len; c++)
        test_add_unknown(test, g_strdup_printf("component %u of the option that is \"%s\"", c, text));
    return &formula->function;
}

void test_reveal_formula(const brio_function *function)
{
    Formula *formula = (Formula *)function;
    if (formula)
        formula->is_fixed = formula->is_literal;
}

BrioInterpreter test_interpreter(TestCase *test)
{
    return (BrioInterpreter){read_numbers, read_function, test, NULL};
}

void test_formula_free(gpointer formula)
{
    brio_machine_free(((Formula *)formula)->machine);
    g_free(formula);
}
