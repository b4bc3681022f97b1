/* The coupled ring's node update is sparse, and so is its Jacobian, however fine the two meshes are. */
#include "api/problem.h"
#include "discrete/operators.h"

static brio_problem *solved_ring(int refine, int wall_cells)
{
    g_autofree char *path = g_build_filename(g_getenv("BRIO_SOURCE"), "problems", "fsi-ring.ini", NULL);
    brio_problem *problem = brio_problem_new();
    g_assert_cmpint(brio_problem_load(problem, path), ==, BRIO_SUCCESS);
    g_assert_cmpint(brio_problem_set_number(problem, "refine", refine), ==, BRIO_SUCCESS);
    g_assert_cmpint(brio_problem_set_number(problem, "wall_cells", wall_cells), ==, BRIO_SUCCESS);
    g_assert_cmpint(brio_problem_set(problem, "end", "dt"), ==, BRIO_SUCCESS);
    if (brio_problem_run(problem) != BRIO_SUCCESS)
        g_error("%s", brio_problem_message(problem));
    g_assert_true(brio_discrete_residual(problem->run->discrete, NULL, NULL));
    return problem;
}

static const BrioField *field_named(const BrioDiscrete *discrete, const char *name)
{
    return brio_names_find(discrete->reader, BRIO_FIELD_NAME, name);
}

/* Marks the nodes of the beam's basis that a fluid node moves with. */
static void mark_movers(const BrioDiscrete *discrete, int node, bool *moves)
{
    const BrioLayout *layout = discrete->state->layout;
    const BrioField *beam = field_named(discrete, "R");
    const BrioField *position = field_named(discrete, "u")->mesh->position;
    for (int k = 0; k < position->components; k++) {
        const int dof = brio_layout_dof(layout, position, node, k);
        g_assert_nonnull(brio_layout_constraint(layout, dof));
        BrioSparseEntry own;
        const BrioExpansion expansion = brio_state_expansion(discrete->state, dof, false, &own);
        for (int i = 0; i < expansion.count; i++) {
            const int mover = layout->free_dofs[expansion.entries[i].index];
            g_assert_true(brio_layout_field_of(layout, mover) == beam);
            moves[(mover - brio_layout_slice(layout, beam)->first) / beam->components] = true;
        }
    }
}

/* Takes out the beam element that has most of the marked nodes. Returns false if none is left. */
static bool unmark_element(const BrioSpace *space, bool *moves)
{
    int best = 0;
    int most = 0;
    for (int cell = 0; cell < space->forest->cell_count; cell++) {
        int count = 0;
        for (int a = 0; a < brio_space_basis(space, cell)->abi.count; a++)
            count += moves[brio_space_nodes(space, cell)[a]];
        best = count > most ? cell : best;
        most = MAX(most, count);
    }
    for (int a = 0; a < brio_space_basis(space, best)->abi.count; a++)
        moves[brio_space_nodes(space, best)[a]] = false;
    return most > 0;
}

static int most_elements_of_a_node(const BrioDiscrete *discrete)
{
    const BrioSpace *beam = brio_layout_space(discrete->state->layout, field_named(discrete, "R"));
    const BrioSpace *fluid =
        brio_layout_space(discrete->state->layout, field_named(discrete, "u")->mesh->position);
    g_autofree bool *moves = g_new0(bool, beam->node_count);
    int most = 0;
    for (int node = 1; node < fluid->node_count; node++) {
        int count = 0;
        mark_movers(discrete, node, moves);
        while (unmark_element(beam, moves))
            count++;
        most = MAX(most, count);
    }
    return most;
}

static void test_three_elements(void)
{
    static const int wall_cells[] = {13, 16, 41};
    for (int i = 0; i < (int)G_N_ELEMENTS(wall_cells); i++) {
        brio_problem *problem = solved_ring(i + 1, wall_cells[i]);
        const int most = most_elements_of_a_node(problem->run->discrete);
        g_test_message("%d of %d beam elements", most, wall_cells[i]);
        g_assert_cmpint(most, >=, 1);
        g_assert_cmpint(most, <=, 3);
        brio_problem_free(problem);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_autofree char *plugins = g_build_filename(g_getenv("BRIO_BUILD"), "plugins", ".libs", NULL);
    g_setenv("BRIO_PLUGIN_PATH", plugins, TRUE);
    g_test_add_func("/ring/no-fluid-node-depends-on-more-than-three-beam-elements", test_three_elements);
    return g_test_run();
}
