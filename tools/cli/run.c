/* brio run: solve a problem file. */
#include "base/communicator.h"
#include "cli/commands.h"
#include "input/document.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

static brio_problem *volatile running;

static void stop(int number)
{
    (void)number;
    if (running)
        brio_problem_stop(running);
}

/* The first Ctrl-C asks for a checkpoint; a second ends the process at once. A launcher may send
 * SIGTERM more than once, so that always asks. */
static void catch_signals(void)
{
    const struct sigaction once = {.sa_handler = stop, .sa_flags = SA_RESTART | SA_RESETHAND};
    const struct sigaction always = {.sa_handler = stop, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &once, NULL);
    sigaction(SIGTERM, &always, NULL);
    (void)signal(SIGXFSZ, SIG_IGN); /* a file over the size limit is then a failed write, with a message */
}

static bool is_limited(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

/* The solvers' libraries read these when they are loaded. */
static void limit_library_threads(int count)
{
    g_autofree char *text = g_strdup_printf("%d", MAX(count, 1));
    /* Each thread of OpenBLAS maps 128 MB as the library loads, and tries for ever if there is no room. */
    if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA))
        g_setenv("OPENBLAS_NUM_THREADS", "1", FALSE);
    if (count == 0 && !brio_communicator_expected())
        return;
    g_setenv("OPENBLAS_NUM_THREADS", text, FALSE);
    g_setenv("OMP_NUM_THREADS", text, FALSE);
}

static char *default_folder(const char *path)
{
    g_autofree char *name = brio_document_name(path);
    return g_strconcat(name, ".out", NULL);
}

static void print_results(brio_problem *problem)
{
    const char *name = NULL;
    for (int i = 0; (name = brio_problem_result_name(problem, i)); i++) {
        double value = 0;
        if (brio_problem_value(problem, name, &value) != BRIO_SUCCESS || brio_problem_rank(problem) != 0)
            continue;
        printf("%s = %#.15g\n", name, isnan(value) ? NAN : value);
        if (!isfinite(value))
            (void)fprintf(stderr, "brio: %s is not a finite number. Check its formula.\n", name);
    }
}

int command_run(int count, char **arguments)
{
    g_auto(GStrv) settings = NULL;
    g_auto(GStrv) files = NULL;
    g_autofree char *folder = NULL;
    g_autofree char *checkpoint = NULL;
    int threads = 0;
    gboolean resumes = FALSE;
    gboolean quiet = FALSE;
    gboolean profile = FALSE;
    const GOptionEntry options[] = {
        {"set", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &settings,
         "Replace a parameter, or a key: kind/key or kind/name/key", "NAME=VALUE"},
        {"out", 0, 0, G_OPTION_ARG_FILENAME, &folder, "The folder for the results; by default NAME.out",
         "DIR"},
        {"threads", 0, 0, G_OPTION_ARG_INT, &threads, "How many threads; by default one for each processor",
         "N"},
        {"restart", 0, 0, G_OPTION_ARG_FILENAME, &checkpoint, "Go on from a checkpoint", "CHECKPOINT"},
        {"resume", 0, 0, G_OPTION_ARG_NONE, &resumes, "Go on from the folder's checkpoint, if it has one",
         NULL},
        {"quiet", 0, 0, G_OPTION_ARG_NONE, &quiet, "Show no progress", NULL},
        {"profile", 0, 0, G_OPTION_ARG_NONE, &profile, "Say where the time went", NULL},
        {0}};
    if (!parse_arguments(count, arguments, "FILE", options, 1, 1, &files))
        return EXIT_BAD_INPUT;
    if (threads < 0 || threads > 1024) {
        (void)fputs("brio run: --threads takes a number from 1 to 1024.\n", stderr);
        return EXIT_BAD_INPUT;
    }
    if (!folder)
        folder = default_folder(files[0]);
    limit_library_threads(threads);

    brio_problem *problem = running = brio_problem_new();
    catch_signals();
    brio_problem_set_output(problem, folder);
    brio_problem_set_threads(problem, threads);
    brio_problem_set_progress(problem, !quiet);
    brio_result result = load_problem(problem, files[0], settings, resumes ? NULL : checkpoint);
    if (result == BRIO_SUCCESS && resumes)
        result = brio_problem_resume(problem, checkpoint);
    if (result == BRIO_SUCCESS)
        result = brio_problem_run(problem);
    const int status = conclude(problem, result);
    if (result == BRIO_SOLVE_FAILED)
        draw_failure(problem);
    if (result == BRIO_SUCCESS)
        print_results(problem);
    if (result == BRIO_SUCCESS && !quiet && brio_problem_rank(problem) == 0 && fflush(stdout) == 0)
        (void)fprintf(stderr, "the results are in %s\n", folder);
    if (profile && brio_problem_rank(problem) == 0)
        (void)fputs(brio_problem_profile(problem), stderr);
    running = NULL;
    brio_problem_free(problem);
    return status;
}
