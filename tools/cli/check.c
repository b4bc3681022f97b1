/* brio check: validate a problem file without solving it. */
#include "cli/commands.h"
#include "cli/survey.h"
#include "input/document.h"
#include "verify/points.h"

#include <stdio.h>
#include <string.h>

static const char ORDER_ENDING[] = "_taylor_order";

/* Runs the problem without files. Its [gradient] fails if an order is too low. */
static brio_result check_gradient(brio_problem *problem, bool speaks)
{
    const brio_result result = brio_problem_run(problem);
    const char *name = NULL;
    for (int i = 0; result == BRIO_SUCCESS && (name = brio_problem_result_name(problem, i)); i++) {
        g_autofree char *whole = g_strdup(name);
        double order = 0;
        if (g_str_has_suffix(whole, ORDER_ENDING) &&
            brio_problem_value(problem, whole, &order) == BRIO_SUCCESS && speaks)
            printf("%.*s: Taylor's remainder is of order %.2f\n", (int)(strlen(whole) - strlen(ORDER_ENDING)),
                   whole, order);
    }
    if (result == BRIO_SUCCESS && speaks)
        puts("the gradients agree with solves at nearby inputs");
    return result;
}

/* Adds a setting for each [gradient] of the file; or if it has none, for one that other settings make. */
static GStrv with_gradient_checks(const char *path, GStrv settings)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    for (char **setting = settings; setting && *setting; setting++)
        g_strv_builder_add(builder, *setting);
    g_autoptr(BrioDocument) document = brio_document_read(path, NULL);
    g_autoptr(GPtrArray) sections =
        document ? brio_document_sections(document, "gradient") : g_ptr_array_new();
    if (sections->len <= 1)
        g_strv_builder_add(builder, "gradient/check=yes");
    for (guint i = 0; sections->len > 1 && i < sections->len; i++) {
        g_autofree char *setting =
            g_strdup_printf("gradient/%s/check=yes", ((const BrioSection *)sections->pdata[i])->name);
        g_strv_builder_add(builder, setting);
    }
    g_strfreev(settings);
    return g_strv_builder_end(builder);
}

int command_check(int count, char **arguments)
{
    g_auto(GStrv) settings = NULL;
    g_auto(GStrv) files = NULL;
    g_autofree char *checkpoint = NULL;
    g_autofree char *picture = NULL;
    gboolean jacobian = FALSE;
    gboolean gradient = FALSE;
    const GOptionEntry options[] = {{"set", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &settings,
                                     "Replace a parameter, or a key: kind/key or kind/name/key",
                                     "NAME=VALUE"},
                                    {"jacobian", 0, 0, G_OPTION_ARG_NONE, &jacobian,
                                     "Compare the Jacobian with finite differences", NULL},
                                    {"gradient", 0, 0, G_OPTION_ARG_NONE, &gradient,
                                     "Solve, and compare [gradient] with solves at nearby inputs", NULL},
                                    {"picture", 0, 0, G_OPTION_ARG_FILENAME, &picture,
                                     "Draw the mesh with its regions and boundaries", "FILE.png"},
                                    {"restart", 0, 0, G_OPTION_ARG_FILENAME, &checkpoint,
                                     "Do so in the state of a checkpoint", "CHECKPOINT"},
                                    {0}};
    if (!parse_arguments(count, arguments, "FILE", options, 1, 1, &files))
        return EXIT_BAD_INPUT;
    if (gradient)
        settings = with_gradient_checks(files[0], settings);

    brio_problem *problem = brio_problem_new();
    const bool speaks = brio_problem_rank(problem) == 0;
    brio_result result = load_problem(problem, files[0], settings, checkpoint);
    if (result == BRIO_SUCCESS)
        result = brio_problem_check(problem);
    if (result == BRIO_SUCCESS && speaks)
        printf("%s is valid: %lld cells, %lld unknowns\n", files[0], brio_problem_cell_count(problem),
               brio_problem_unknown_count(problem));
    if (result == BRIO_SUCCESS)
        result = survey_meshes(problem, picture);

    double difference = 0;
    if (result == BRIO_SUCCESS && jacobian)
        result = check_terms_at_points(problem);
    if (result == BRIO_SUCCESS && jacobian)
        result = brio_problem_check_jacobian(problem, &difference);
    if (result == BRIO_SUCCESS && jacobian && speaks)
        printf("%sthe Jacobian agrees with finite differences, to %.1e\n", brio_problem_message(problem),
               difference);
    if (result == BRIO_SUCCESS && gradient)
        result = check_gradient(problem, speaks);
    const int status = conclude(problem, result);
    brio_problem_free(problem);
    return status;
}
