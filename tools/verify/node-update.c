/* The checks of a node update. Those of equation.c follow, if it has an equation. */
#include "verify/checks.h"

#include <brio/node-update.h>

enum { SAMPLE_COUNT = 4 };

typedef struct {
    brio_node abi;
    int unknowns[3]; /* by which its macro element moves it */
} Node;

static brio_status on_macro_element(const brio_node *node, brio_tape *abi, brio_tracked *position)
{
    BrioTape *tape = (BrioTape *)abi;
    TestCase *test = test_of_tape(tape);
    for (int k = 0; k < node->dim; k++)
        position[k] = test->formulas_fail
                          ? brio_constant(NAN)
                          : test_unknown(test, ((const Node *)node)->unknowns[k], node->reference[k]);
    if (!test->formulas_fail)
        return BRIO_OK;
    g_clear_error(&tape->offered);
    brio_give_up(&tape->offered, "the macro element has failed");
    return BRIO_FAILED;
}

static int in_region(const brio_node *node, const char *name)
{
    (void)name;
    return node->reference[0] < 0.5;
}

static brio_status place(TestCase *test, const Placement *placement, brio_tracked *position)
{
    return ((const brio_node_update *)test->functions)
        ->place(placement->instance->self, &test->tape.abi, placement->data, position);
}

/* It may refuse meshes of some dimensions, but not of all. `check` may be NULL. */
static bool at_each_node(TestCase *test, bool (*check)(TestCase *, const Placement *))
{
    Node node = {.abi = {sizeof(brio_node), 0, {0}, on_macro_element, in_region}};
    for (int k = 0; k < 3; k++)
        node.unknowns[k] = test_add_unknown(test, g_strdup_printf("the macro element's %c", "xyz"[k]));
    bool has_placed = false;
    for (node.abi.dim = 1; node.abi.dim <= 3; node.abi.dim++) {
        const Placement placement = {test_start(test), node.abi.dim, place, &node};
        for (int sample = 0; placement.instance && sample < SAMPLE_COUNT; sample++) {
            for (int k = 0; k < node.abi.dim; k++)
                node.abi.reference[k] = test_random(test, 0.05, 0.95);
            brio_tracked position[3];
            bool refused = false;
            if (!find_position(test, &placement, position, &refused) ||
                (!refused && check && !check(test, &placement)))
                return false;
            has_placed |= !refused;
        }
    }
    return has_placed ||
           test_fail(test, "It places no node in any dimension: %s", test->refusal ? test->refusal : "");
}

static bool places_nodes(TestCase *test)
{
    const brio_equation *equation = equation_of(test->subject->component);
    if (equation && !(equation->fields && equation->fields[0].name && !equation->fields[1].name &&
                      equation->fields[0].components == BRIO_VECTOR))
        return test_fail(test, "Its equation must have one field, a BRIO_VECTOR: the displacement.");
    return at_each_node(test, NULL);
}

static bool has_exact_slopes(TestCase *test)
{
    return at_each_node(test, check_position_slopes);
}

static bool passes_on_failure(TestCase *test)
{
    return at_each_node(test, check_failure_passed_on);
}

const Check node_update_checks[] = {
    {"places the nodes of the unit cube", places_nodes,
     "`place` sets all node->dim coordinates. If it needs other options, give them with --set KEY=VALUE.",
     true},
    {"has exact derivatives by the unknowns", has_exact_slopes, SLOPES_REMEDY, false},
    {"passes on the failure of a formula or of the macro element", passes_on_failure, FAILURE_REMEDY, false},
    LENGTHS_CHECK,
    STATICS_CHECK,
    {0},
};
