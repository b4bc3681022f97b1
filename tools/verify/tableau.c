/* The checks of a time stepper that has stages. */
#include "verify/checks.h"

#include <brio/time-stepper.h>

#include <complex.h>

enum { HIGHEST_ORDER = 8 };

/* What the conditions may miss by: coefficients are often published as fractions of about twelve digits. */
static const double SLACK = 1e-10;

/* A rooted tree, by its order, its density gamma, and its elementary weight at each stage. Its children are
 * added in the order of their indices, so that each tree is made once. */
typedef struct {
    int order;
    int last_child;
    double density;
    double weights[BRIO_MAX_STAGES];
} Tree;

const brio_tableau *tableau_of(const BrioComponent *component)
{
    return component->abi.extension ? component->abi.extension(BRIO_TABLEAU) : NULL;
}

static bool is_diagonally_implicit(TestCase *test)
{
    const brio_tableau *tableau = tableau_of(test->subject->component);
    if (!test_start(test))
        return false;
    if (tableau->stages < 1 || tableau->stages > BRIO_MAX_STAGES)
        return test_fail(test, "It has %d stages, and may have from 1 to %d.", tableau->stages,
                         BRIO_MAX_STAGES);
    for (int i = 0; i < tableau->stages; i++)
        for (int j = i; j < BRIO_MAX_STAGES; j++) {
            const double a = tableau->a[i][j];
            const bool may_vanish = j > i || (i == 0 && tableau->stages > 1);
            if (a == 0 ? !may_vanish : j > i || !(a > 0))
                return test_fail(test, "a[%d][%d] is %g.", i, j, a);
        }
    return true;
}

/* sum_j a_ij weights_j */
static double integrate(const brio_tableau *tableau, int i, const Tree *tree)
{
    double sum = 0;
    for (int j = 0; j <= i; j++)
        sum += tableau->a[i][j] * tree->weights[j];
    return sum;
}

/* Adds the trees of one order: each is a smaller one, whose root has gained a child. */
static void grow_trees(const brio_tableau *tableau, int order, GArray *trees)
{
    const int count = (int)trees->len;
    for (int t = 0; t < count; t++)
        for (int c = g_array_index(trees, Tree, t).last_child; c < count; c++) {
            Tree tree = g_array_index(trees, Tree, t);
            const Tree child = g_array_index(trees, Tree, c);
            if (tree.order + child.order != order)
                continue;
            tree.density *= child.density * order / tree.order;
            tree.order = order;
            tree.last_child = c;
            for (int i = 0; i < tableau->stages; i++)
                tree.weights[i] *= integrate(tableau, i, &child);
            g_array_append_val(trees, tree);
        }
}

/* Butcher's conditions: for each tree, sum_j b_j weights_j = 1 / gamma, where b is the last row. */
static bool has_its_order(TestCase *test)
{
    const brio_tableau *tableau = tableau_of(test->subject->component);
    const int order = ((const brio_time_stepper *)test->functions)->order;
    if (order < 1)
        return test_fail(test, "Its order is %d.", order);
    g_autoptr(GArray) trees = g_array_new(FALSE, FALSE, sizeof(Tree));
    Tree root = {.order = 1, .density = 1};
    for (int i = 0; i < tableau->stages; i++)
        root.weights[i] = 1;
    g_array_append_val(trees, root);
    for (int p = 2; p <= MIN(order, HIGHEST_ORDER); p++)
        grow_trees(tableau, p, trees);
    for (guint t = 0; t < trees->len; t++) {
        const Tree *tree = &g_array_index(trees, Tree, t);
        const double found = integrate(tableau, tableau->stages - 1, tree);
        if (!(fabs(found - 1 / tree->density) < SLACK))
            return test_fail(test, "A condition of order %d gives %.12g, not 1/%g.", tree->order, found,
                             tree->density);
    }
    return true;
}

/* R(z), by which a step multiplies the solution of du/dt = (z / h) u. */
static double complex amplification(const brio_tableau *tableau, double complex z)
{
    double complex stages[BRIO_MAX_STAGES];
    double complex last = 1;
    for (int i = 0; i < tableau->stages; i++) {
        last = 1;
        for (int j = 0; j < i; j++)
            last += z * tableau->a[i][j] * stages[j];
        last /= 1 - z * tableau->a[i][i];
        stages[i] = last;
    }
    return last;
}

static bool is_stable_when_stiff(TestCase *test)
{
    const brio_tableau *tableau = tableau_of(test->subject->component);
    for (int k = -40; k <= 120; k++) {
        const double z = -pow(10, k / 20.);
        const double factor = cabs(amplification(tableau, z));
        if (!(factor < 1 + 1e-6))
            return test_fail(test, "For du/dt = %.3g u, a step of 1 multiplies u by %.6g.", z, factor);
    }
    return true;
}

const Check tableau_checks[] = {
    {"has a diagonally implicit tableau", is_diagonally_implicit,
     "Row i has the entries a[i][0] to a[i][i]. The last of them is above 0, except that a[0][0] may be 0.",
     true},
    {"meets the conditions of its order", has_its_order,
     "The last row is also the weights b, so the method must be stiffly accurate. Give each coefficient to "
     "full precision, as 1. / 3 and not 1 / 3 or 0.3333; or lower the order.",
     false},
    {"is stable for stiff equations", is_stable_when_stiff,
     "The finest modes of a mesh decay far faster than any step, and would grow. Choose an A-stable method.",
     false},
    STATICS_CHECK,
    {0},
};
