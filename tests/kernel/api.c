/* The C API, as a program that links to the library uses it. */
#include <brio/discrete.h>

#include <glib.h>
#include <math.h>

/* NOLINTBEGIN(readability-isolate-declaration): GLib's assertions declare two variables at once. */

G_DEFINE_AUTOPTR_CLEANUP_FUNC(brio_problem, brio_problem_free)

#define assert_succeeds(problem, call)                                                                       \
    do {                                                                                                     \
        if ((call) != BRIO_SUCCESS)                                                                          \
            g_error("%s: %s", #call, brio_problem_message(problem));                                         \
    } while (0)

/* u'' = a on [0, 1], so that u = a x (x - 1) / 2. */
static brio_problem *new_rod(void)
{
    static const char *const keys[][3] = {{"parameters", "a", "8"},
                                          {"mesh", "plugin", "box"},
                                          {"mesh", "cells", "4"},
                                          {"field u", "element", "q2"},
                                          {"equation", "plugin", "poisson"},
                                          {"equation", "unknown", "u"},
                                          {"equation", "source", "a"},
                                          {"dirichlet", "on", "boundary"},
                                          {"dirichlet", "u", "0"},
                                          {"quantity middle", "value", "u(0.5)"}};
    brio_problem *problem = brio_problem_new();
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        assert_succeeds(problem, brio_problem_put(problem, keys[i][0], keys[i][1], keys[i][2]));
    return problem;
}

static brio_problem *new_fish(void)
{
    const char *source = g_getenv("BRIO_SOURCE");
    g_autofree char *path = g_build_filename(source ? source : ".", "problems", "fish-free.ini", NULL);
    brio_problem *problem = brio_problem_new();
    assert_succeeds(problem, brio_problem_load(problem, path));
    assert_succeeds(problem, brio_problem_set(problem, "adapt_steps", "2"));
    return problem;
}

static double value_of(brio_problem *problem, const char *formula)
{
    double value = NAN;
    assert_succeeds(problem, brio_problem_value(problem, formula, &value));
    return value;
}

static void assert_refused(brio_problem *problem, brio_result result, const char *words)
{
    g_assert_cmpint(result, ==, BRIO_BAD_INPUT);
    g_assert_nonnull(g_strrstr(brio_problem_message(problem), words));
}

static void test_build_solve_and_read(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    g_assert_cmpint(brio_problem_unknown_count(rod), ==, 0);
    assert_succeeds(rod, brio_problem_solve(rod));
    g_assert_cmpint(brio_problem_unknown_count(rod), ==, 7);
    g_assert_cmpint(brio_problem_cell_count(rod), ==, 4);
    g_assert_cmpstr(brio_problem_result_name(rod, 0), ==, "middle");
    g_assert_null(brio_problem_result_name(rod, 1));
    g_assert_cmpfloat_with_epsilon(value_of(rod, "a + middle"), 7, 1e-13);

    double values[2] = {0};
    assert_succeeds(rod, brio_problem_value_at(rod, "u, dx(u)", (const double[]){0.1}, 2, values));
    g_assert_cmpfloat_with_epsilon(values[0], -0.36, 1e-13);
    g_assert_cmpfloat_with_epsilon(values[1], -3.2, 1e-13);
}

static void test_set_keeps_the_solution_as_a_guess(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    assert_succeeds(rod, brio_problem_solve(rod));
    assert_succeeds(rod, brio_problem_set_number(rod, "a", 0.8));
    g_assert_cmpfloat_with_epsilon(value_of(rod, "middle"), -1, 1e-13);
    assert_succeeds(rod, brio_problem_solve(rod));
    g_assert_cmpfloat_with_epsilon(value_of(rod, "middle"), -0.1, 1e-13);
}

static void test_set_may_change_the_mesh_and_the_element(void)
{
    static const struct {
        const char *name;
        const char *text;
        int unknowns;
        double middle;
    } changes[] = {{"mesh/cells", "2", 3, -1},
                   {"mesh/to", "2", 3, -3},
                   {"mesh/refine", "1", 7, -3},
                   {"field/u/element", "q3", 11, -3}};
    g_autoptr(brio_problem) rod = new_rod();
    assert_succeeds(rod, brio_problem_solve(rod));
    for (size_t i = 0; i < G_N_ELEMENTS(changes); i++) {
        assert_succeeds(rod, brio_problem_set(rod, changes[i].name, changes[i].text));
        assert_succeeds(rod, brio_problem_solve(rod));
        g_assert_cmpint(brio_problem_unknown_count(rod), ==, changes[i].unknowns);
        g_assert_cmpfloat_with_epsilon(value_of(rod, "middle"), changes[i].middle, 1e-12);
    }
}

static void test_solving_and_adapting_by_hand_is_a_run(void)
{
    g_autoptr(brio_problem) by_hand = new_fish();
    g_autoptr(brio_problem) whole = new_fish();
    assert_succeeds(by_hand, brio_problem_solve(by_hand));
    assert_succeeds(whole, brio_problem_run(whole));
    for (int level = 0; level < 2; level++) {
        bool changed = false;
        assert_succeeds(by_hand, brio_problem_adapt(by_hand, &changed));
        g_assert_true(changed);
        assert_succeeds(by_hand, brio_problem_solve(by_hand));
    }
    g_assert_cmpint(brio_problem_cell_count(by_hand), ==, brio_problem_cell_count(whole));
    g_assert_cmpfloat_with_epsilon(value_of(by_hand, "Yc"), value_of(whole, "Yc"), 1e-12);

    double difference = NAN;
    assert_succeeds(whole, brio_problem_check_jacobian(whole, &difference));
    g_assert_cmpfloat(difference, <, 1e-5);
    g_assert_cmpfloat_with_epsilon(value_of(by_hand, "area"), value_of(whole, "area"), 1e-12);
}

static void test_a_shape_parameter_moves_a_solved_mesh(void)
{
    g_autoptr(brio_problem) changed = new_fish();
    g_autoptr(brio_problem) fresh = new_fish();
    assert_succeeds(changed, brio_problem_solve(changed));
    brio_problem *const both[] = {changed, fresh};
    for (int i = 0; i < 2; i++) {
        assert_succeeds(both[i], brio_problem_set(both[i], "mesh/point fork", "1.9, 0"));
        assert_succeeds(both[i], brio_problem_solve(both[i]));
    }
    g_assert_cmpfloat_with_epsilon(value_of(changed, "area"), value_of(fresh, "area"), 1e-9);
}

static void test_a_failed_solve_loses_nothing(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    assert_succeeds(rod, brio_problem_solve(rod));
    assert_succeeds(rod, brio_problem_set(rod, "equation/source", "-100*exp(u)"));
    g_assert_cmpint(brio_problem_solve(rod), ==, BRIO_SOLVE_FAILED);
    g_assert_nonnull(g_strrstr(brio_problem_message(rod), "Newton failed"));
    g_assert_cmpfloat_with_epsilon(value_of(rod, "middle"), -1, 1e-13);
}

/* Options are read after the state that the model was first read on is gone. */
static void test_adapting_after_a_guess_was_reused(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    assert_succeeds(rod, brio_problem_put(rod, "equation", "source", "a*exp(-50*x)"));
    assert_succeeds(rod, brio_problem_solve(rod));
    assert_succeeds(rod, brio_problem_set_number(rod, "a", 2500));
    assert_succeeds(rod, brio_problem_solve(rod));
    for (int level = 0; level < 4; level++) {
        assert_succeeds(rod, brio_problem_adapt(rod, NULL));
        assert_succeeds(rod, brio_problem_solve(rod));
    }
    /* u = exp(-50 x) - 1 + x, to rounding. */
    g_assert_cmpfloat_with_epsilon(value_of(rod, "middle"), -0.5, 1e-5);
}

static void test_bad_input_loses_nothing(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    double value = 0;
    assert_succeeds(rod, brio_problem_solve(rod));
    assert_refused(rod, brio_problem_load(rod, "missing.ini"), "missing.ini");
    assert_refused(rod, brio_problem_load_text(rod, "typed", "[mesh]\nplugin\n"), "typed:2");
    assert_refused(rod, brio_problem_set(rod, "b", "1"), "no parameter");
    assert_refused(rod, brio_problem_put(rod, "feild v", "element", "q1"), "\"field\"");
    assert_refused(rod, brio_problem_value(rod, "midle", &value), "\"middle\"");
    assert_refused(rod, brio_problem_value_at(rod, "u", (const double[]){3}, 1, &value), "outside");
    assert_succeeds(rod, brio_problem_set(rod, "a", "1 +"));
    assert_refused(rod, brio_problem_check(rod), "formula");
    assert_succeeds(rod, brio_problem_set(rod, "a", "8"));
    g_assert_cmpfloat_with_epsilon(value_of(rod, "middle"), -1, 1e-13);

    g_autoptr(brio_problem) empty = brio_problem_new();
    assert_refused(empty, brio_problem_run(empty), "nothing to solve");
}

static void test_each_run_starts_from_the_beginning(void)
{
    g_autoptr(brio_problem) decay = brio_problem_new();
    assert_succeeds(decay, brio_problem_load_text(decay, "decay",
                                                  "[unknown a]\ninitial = 1\nresidual = dt(a) + a\n"
                                                  "[time]\nplugin = bdf1\nstep = 1\nend = 3\n"));
    assert_refused(decay, brio_problem_solve(decay), "brio_problem_run");
    brio_problem_stop(decay);
    g_assert_cmpint(brio_problem_run(decay), ==, BRIO_STOPPED);
    for (int again = 0; again < 2; again++) {
        assert_succeeds(decay, brio_problem_run(decay));
        g_assert_cmpfloat_with_epsilon(value_of(decay, "a"), 0.125, 1e-14);
    }
}

static void test_it_tells_a_solution_from_a_guess(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    assert_succeeds(rod, brio_problem_check(rod));
    g_assert_false(brio_problem_is_solved(rod));
    assert_succeeds(rod, brio_problem_solve(rod));
    assert_succeeds(rod, brio_problem_check_jacobian(rod, &(double){0}));
    g_assert_true(brio_problem_is_solved(rod));

    assert_succeeds(rod, brio_problem_set(rod, "equation/source", "-100*exp(u)"));
    g_assert_cmpint(brio_problem_solve(rod), ==, BRIO_SOLVE_FAILED);
    g_assert_false(brio_problem_is_solved(rod));
    assert_succeeds(rod, brio_problem_set(rod, "equation/source", "a*exp(-50*x)"));
    assert_succeeds(rod, brio_problem_run(rod));
    g_assert_true(brio_problem_is_solved(rod));
    assert_succeeds(rod, brio_problem_adapt(rod, NULL));
    g_assert_false(brio_problem_is_solved(rod));

    brio_discrete *table = brio_problem_discrete(rod);
    assert_succeeds(rod, table->newton(table, NULL));
    g_assert_true(brio_problem_is_solved(rod));
    table->set(table, table->new_vector(table, BRIO_UNKNOWNS));
    g_assert_false(brio_problem_is_solved(rod));
}

static void test_a_parameter_cannot_be_nan(void)
{
    g_autoptr(brio_problem) rod = new_rod();
    assert_succeeds(rod, brio_problem_solve(rod));
    assert_refused(rod, brio_problem_set_number(rod, "a", NAN), "NaN");
    g_assert_true(brio_problem_is_solved(rod));
    g_assert_cmpfloat(value_of(rod, "a"), ==, 8);
}

static gpointer run_problem(gpointer problem)
{
    assert_succeeds(problem, brio_problem_run(problem));
    return NULL;
}

static void test_two_problems_at_once(void)
{
    g_autoptr(brio_problem) alone = new_fish();
    g_autoptr(brio_problem) same = new_fish();
    g_autoptr(brio_problem) stiffer = new_fish();
    assert_succeeds(stiffer, brio_problem_set_number(stiffer, "k", 3));
    run_problem(alone);
    GThread *thread = g_thread_new("stiffer", run_problem, stiffer);
    run_problem(same);
    g_thread_join(thread);
    g_assert_cmpfloat(value_of(same, "Yc"), ==, value_of(alone, "Yc"));
    g_assert_cmpfloat_with_epsilon(value_of(stiffer, "u_ctrl/Yc"), 3, 1e-9);
}

int main(int count, char **arguments)
{
    g_test_init(&count, &arguments, NULL);
    g_test_add_func("/api/build-solve-and-read", test_build_solve_and_read);
    g_test_add_func("/api/set-keeps-the-solution-as-a-guess", test_set_keeps_the_solution_as_a_guess);
    g_test_add_func("/api/set-may-change-the-mesh-and-the-element",
                    test_set_may_change_the_mesh_and_the_element);
    g_test_add_func("/api/solving-and-adapting-by-hand-is-a-run", test_solving_and_adapting_by_hand_is_a_run);
    g_test_add_func("/api/a-shape-parameter-moves-a-solved-mesh", test_a_shape_parameter_moves_a_solved_mesh);
    g_test_add_func("/api/a-failed-solve-loses-nothing", test_a_failed_solve_loses_nothing);
    g_test_add_func("/api/adapting-after-a-guess-was-reused", test_adapting_after_a_guess_was_reused);
    g_test_add_func("/api/bad-input-loses-nothing", test_bad_input_loses_nothing);
    g_test_add_func("/api/each-run-starts-from-the-beginning", test_each_run_starts_from_the_beginning);
    g_test_add_func("/api/it-tells-a-solution-from-a-guess", test_it_tells_a_solution_from_a_guess);
    g_test_add_func("/api/a-parameter-cannot-be-nan", test_a_parameter_cannot_be_nan);
    g_test_add_func("/api/two-problems-at-once", test_two_problems_at_once);
    return g_test_run();
}

/* NOLINTEND(readability-isolate-declaration) */
