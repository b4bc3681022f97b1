/* brio check: validate a problem file without solving it. */
#include "cli/commands.h"

#include <stdio.h>

int command_check(int count, char **arguments)
{
    g_auto(GStrv) settings = NULL;
    g_auto(GStrv) files = NULL;
    g_autofree char *checkpoint = NULL;
    gboolean jacobian = FALSE;
    const GOptionEntry options[] = {{"set", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &settings,
                                     "Replace a parameter, or a key: kind/key or kind/name/key",
                                     "NAME=VALUE"},
                                    {"jacobian", 0, 0, G_OPTION_ARG_NONE, &jacobian,
                                     "Compare the Jacobian with finite differences", NULL},
                                    {"restart", 0, 0, G_OPTION_ARG_FILENAME, &checkpoint,
                                     "Do so in the state of a checkpoint", "CHECKPOINT"},
                                    {0}};
    if (!parse_arguments(count, arguments, "FILE", options, 1, 1, &files))
        return EXIT_BAD_INPUT;

    brio_problem *problem = brio_problem_new();
    const bool speaks = brio_problem_rank(problem) == 0;
    brio_result result = load_problem(problem, files[0], settings, checkpoint);
    if (result == BRIO_SUCCESS)
        result = brio_problem_check(problem);
    if (result == BRIO_SUCCESS && speaks)
        printf("%s is valid: %lld cells, %lld unknowns\n", files[0], brio_problem_cell_count(problem),
               brio_problem_unknown_count(problem));

    double difference = 0;
    if (result == BRIO_SUCCESS && jacobian)
        result = brio_problem_check_jacobian(problem, &difference);
    if (result == BRIO_SUCCESS && jacobian && speaks)
        printf("%sthe Jacobian agrees with finite differences, to %.1e\n", brio_problem_message(problem),
               difference);
    const int status = conclude(problem, result);
    brio_problem_free(problem);
    return status;
}
