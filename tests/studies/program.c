/* The table of <brio/discrete.h>, as a program uses it. */
#include <brio/discrete.h>

#include <glib.h>
#include <string.h>

/* NOLINTBEGIN(readability-isolate-declaration): GLib's assertions declare two variables at once. */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(brio_problem, brio_problem_free)

#define assert_succeeds(table, call)                                                                         \
    do {                                                                                                     \
        if ((call) != BRIO_SUCCESS)                                                                          \
            g_error("%s: %s", #call, (table)->message(table));                                               \
    } while (0)

/* u'' = 2 with u = a at both ends, so that u = a + x (x - 1). */
static brio_problem *new_rod(void)
{
    static const char text[] =
        "[parameters]\na = 1\n[mesh]\nplugin = box\ncells = 4\n[field u]\nelement = q2\n"
        "[equation]\nplugin = poisson\nunknown = u\nsource = 2\n"
        "[dirichlet]\non = boundary\nu = a\n[quantity middle]\nvalue = u(0.5)\n"
        "[continuation]\nparameter = a\nto = 2\nstep = 1\n";
    brio_problem *problem = brio_problem_new();
    g_assert_cmpint(brio_problem_load_text(problem, "rod.ini", text), ==, BRIO_SUCCESS);
    return problem;
}

static void assert_middle(brio_problem *problem, double expected)
{
    double middle = 0;
    g_assert_cmpint(brio_problem_value(problem, "middle", &middle), ==, BRIO_SUCCESS);
    g_assert_cmpfloat_with_epsilon(middle, expected, 1e-12);
}

static void test_a_newton_step_by_hand(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    brio_discrete *table = brio_problem_discrete(rod);
    g_assert_cmpint(table->overview(table)->unknown_count, ==, 7);
    brio_vector *u = table->new_vector(table, BRIO_UNKNOWNS);
    brio_vector *step = table->new_vector(table, BRIO_UNKNOWNS);
    brio_jacobian *matrix = NULL;
    assert_succeeds(table, table->residual(table, step));
    assert_succeeds(table, table->jacobian(table, 0, &matrix));
    assert_succeeds(table, table->factor(table, matrix));
    assert_succeeds(table, table->solve(table, step, step));
    table->get(table, 0, u);
    table->axpby(table, -1, step, 1, u);
    table->set(table, u);
    assert_middle(rod, 0.75);

    assert_succeeds(table, table->accept(table, false));
    assert_succeeds(table, table->set_parameter(table, "a", 5));
    assert_succeeds(table, table->newton(table, NULL));
    assert_middle(rod, 4.75);
    assert_succeeds(table, table->reject(table));
    assert_middle(rod, 0.75);

    g_assert_cmpint(brio_problem_run(rod), ==, BRIO_SUCCESS);
    assert_middle(rod, 1.75);
}

static void test_pinned_dofs_follow_a_parameter(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    brio_discrete *table = brio_problem_discrete(rod);
    brio_vector *all = table->new_vector(table, BRIO_ALL_DOFS);
    assert_succeeds(table, table->set_parameter(table, "a", 17));
    table->get(table, 0, all);
    int64_t count = 0;
    const double *dofs = table->local_array(table, all, &count);
    int ends = 0;
    for (int64_t i = 0; i < count; i++)
        ends += dofs[i] == 17;
    g_assert_cmpint(ends, ==, 2);
}

static void test_going_on_after_a_misuse(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    brio_discrete *table = brio_problem_discrete(rod);
    table->set(table, NULL);
    g_assert_cmpint(table->newton(table, NULL), ==, BRIO_BAD_INPUT);
    g_assert_nonnull(strstr(table->message(table), "`set`"));
    table = brio_problem_discrete(rod);
    assert_succeeds(table, table->newton(table, NULL));
    assert_middle(rod, 0.75);
}

static void test_no_table_for_a_wrong_problem(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    g_assert_cmpint(brio_problem_put(rod, "equation", "source", "b"), ==, BRIO_SUCCESS);
    g_assert_null(brio_problem_discrete(rod));
    g_assert_nonnull(strstr(brio_problem_message(rod), "\"b\""));
}

int main(int count, char **arguments)
{
    g_test_init(&count, &arguments, NULL);
    g_test_add_func("/table/a-newton-step-by-hand", test_a_newton_step_by_hand);
    g_test_add_func("/table/pinned-dofs-follow-a-parameter", test_pinned_dofs_follow_a_parameter);
    g_test_add_func("/table/going-on-after-a-misuse", test_going_on_after_a_misuse);
    g_test_add_func("/table/no-table-for-a-wrong-problem", test_no_table_for_a_wrong_problem);
    return g_test_run();
}

/* NOLINTEND(readability-isolate-declaration) */
