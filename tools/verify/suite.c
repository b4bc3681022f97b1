/* Choosing a plugin's checks, and running them in a child process, so that a crash fails only one. */
#include "verify/suite.h"

#include "verify/fixture.h"

#include <errno.h>
#include <ftw.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static const Check *const checks_by_kind[BRIO_KIND_COUNT] = {
    [BRIO_KIND_EQUATION] = equation_checks,   [BRIO_KIND_ELEMENT] = element_checks,
    [BRIO_KIND_GEOMETRY] = geometry_checks,   [BRIO_KIND_NODE_UPDATE] = node_update_checks,
    [BRIO_KIND_ESTIMATOR] = estimator_checks, [BRIO_KIND_SOLVER] = solver_checks,
    [BRIO_KIND_MESH] = mesh_checks,           [BRIO_KIND_TIME_STEPPER] = time_stepper_checks,
    [BRIO_KIND_MATERIAL] = material_checks,   [BRIO_KIND_WRITER] = writer_checks,
    [BRIO_KIND_STUDY] = study_checks,         [BRIO_KIND_EIGENSOLVER] = eigensolver_checks,
    [BRIO_KIND_MESHER] = mesher_checks,
};

/* In memory that the children share. */
typedef struct {
    int printed;
    int failures;
    guint next;    /* of the component's checks */
    int shut_gate; /* the number of a gate that was not passed, or 0 */
    char excuse[EXCUSE_LENGTH];
} Progress;

typedef struct {
    Subject subject;
    GPtrArray *checks;
    int seconds;
    Progress *progress;
} Suite;

static void add_checks(GPtrArray *checks, const Check *table)
{
    for (; table->title; table++)
        g_ptr_array_add(checks, (gpointer)table);
}

/* Tables that depend on the options may have anything. */
static void add_batch_checks(GPtrArray *checks, const BrioComponent *component)
{
    const brio_equation *equation = equation_of(component);
    const Tables tables =
        equation ? tables_of_equation(equation, NULL) : tables_of_material(component->abi.functions, NULL);
    if (tables.needs.form == BRIO_INTEGRAND)
        return;
    add_checks(checks, batch_checks);
    add_checks(checks, derivative_checks);
    add_checks(checks, rest_checks);
    if (tables.state->name || tables_extension(component))
        add_checks(checks, history_checks);
    if (tables.equation.between || (equation && tables_extension(component)))
        add_checks(checks, side_checks);
    add_checks(checks, calling_checks);
}

static GPtrArray *list_checks(const BrioComponent *component)
{
    static const Check statics[] = {STATICS_CHECK, {0}};
    const brio_kind kind = component->abi.kind;
    const brio_equation *equation = equation_of(component);
    GPtrArray *checks = g_ptr_array_new();
    add_checks(checks, component_checks);
    const bool has_stages = kind == BRIO_KIND_TIME_STEPPER && tableau_of(component);
    add_checks(checks, has_stages ? tableau_checks : checks_by_kind[kind]);
    if (equation && kind != BRIO_KIND_EQUATION)
        add_checks(checks, equation_checks);
    if (equation || kind == BRIO_KIND_MATERIAL)
        add_batch_checks(checks, component);
    if (kind == BRIO_KIND_EQUATION || kind == BRIO_KIND_MATERIAL)
        add_checks(checks, statics);
    return checks;
}

/* Prints a diagnostic, in lines that fit a terminal. */
static void print_comment(FILE *tap, const char *text)
{
    const int width = 100;
    g_auto(GStrv) words = g_strsplit_set(text, " \n", -1);
    int column = fprintf(tap, "#  ");
    for (int i = 0; words[i]; i++) {
        if (i > 0 && column + (int)strlen(words[i]) >= width)
            column = fprintf(tap, "\n#  ") - 1;
        column += fprintf(tap, " %s", words[i]);
    }
    (void)fputc('\n', tap);
}

/* Prints the result of the next check, and moves on. It has passed if there is no finding. */
static void report(const Suite *suite, FILE *tap, const char *finding, bool is_skipped)
{
    Progress *progress = suite->progress;
    const brio_component *abi = &suite->subject.component->abi;
    const Check *check = suite->checks->pdata[progress->next++];
    const bool has_failed = finding && !is_skipped;
    g_autofree char *reason = g_strdelimit(g_strdup(is_skipped ? finding : ""), "\n", ' ');
    (void)fprintf(tap, "%s %d - %s %s %s%s%s\n", has_failed ? "not ok" : "ok", ++progress->printed,
                  brio_kind_name(abi->kind), abi->name, check->title, is_skipped ? " # SKIP " : "", reason);
    if (has_failed) {
        g_autofree char *remedy = g_strconcat("To mend it: ", check->remedy, NULL);
        print_comment(tap, finding);
        print_comment(tap, remedy);
    }
    (void)fflush(tap);
    progress->failures += has_failed;
    *progress->excuse = 0;
    if (finding && check->is_gate && !progress->shut_gate)
        progress->shut_gate = progress->printed;
}

static bool has_more(const Suite *suite)
{
    return suite->progress->next < suite->checks->len && !suite->progress->shut_gate;
}

/* Whatever the plugin prints goes to standard error, and its stray files to the scratch folder. */
static void run_in_child(const Suite *suite)
{
    static const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGALRM};
    for (size_t i = 0; i < G_N_ELEMENTS(crashes); i++)
        (void)signal(crashes[i], SIG_DFL);
    FILE *tap = fdopen(dup(STDOUT_FILENO), "w");
    if (!tap || dup2(STDERR_FILENO, STDOUT_FILENO) < 0 || chdir(suite->subject.scratch) != 0)
        _exit(EXIT_FAILURE);

    alarm(suite->seconds);
    BrioSection *options = choose_options(&suite->subject);
    while (has_more(suite)) {
        alarm(suite->seconds);
        TestCase *test = test_case_new(&suite->subject, options);
        ((const Check *)suite->checks->pdata[suite->progress->next])->run(test);
        g_autofree char *finding = g_strdup(test->finding);
        g_autofree char *remark = test->remark && !finding ? g_strconcat("Note: ", test->remark, NULL) : NULL;
        const bool is_skipped = test->is_skipped;
        test_case_free(test);
        report(suite, tap, finding, is_skipped);
        if (remark)
            print_comment(tap, remark);
        (void)fflush(tap);
    }
    brio_section_free(options);
    (void)fclose(tap);
    exit(EXIT_SUCCESS);
}

static char *describe_end(const Suite *suite, int status)
{
    if (!WIFSIGNALED(status))
        return g_strdup_printf("It ends the program, with status %d. A plugin must return brio_fail(...).",
                               WEXITSTATUS(status));
    if (WTERMSIG(status) == SIGALRM)
        return g_strdup_printf("It has not returned after %d s. If it is only slow, raise --timeout.",
                               suite->seconds);
    return g_strdup_printf("It crashes: %s. To see where, run this under valgrind, or in gdb after "
                           "\"set follow-fork-mode child\".",
                           g_strsignal(WTERMSIG(status)));
}

static bool run_component(const Suite *suite, GError **error)
{
    Progress *progress = suite->progress;
    progress->next = 0;
    progress->shut_gate = 0;
    while (has_more(suite)) {
        (void)fflush(stdout);
        const pid_t child = fork();
        if (child == 0)
            run_in_child(suite);
        int status = 0;
        if (child < 0 || waitpid(child, &status, 0) < 0)
            return brio_give_up(error, "cannot start a process: %s", g_strerror(errno));
        g_autofree char *finding = describe_end(suite, status);
        if (has_more(suite))
            report(suite, stdout, *progress->excuse ? progress->excuse : finding, *progress->excuse);
    }
    g_autofree char *reason = g_strdup_printf("it needs check %d", progress->shut_gate);
    while (progress->next < suite->checks->len)
        report(suite, stdout, reason, true);
    return true;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status;
    (void)type;
    (void)walk;
    return remove(path);
}

static void print_plan(const BrioLibrary *library)
{
    guint count = 0;
    for (guint i = 0; i < library->components->len; i++) {
        g_autoptr(GPtrArray) checks = list_checks(library->components->pdata[i]);
        count += checks->len;
    }
    printf("1..%u\n", count);
}

bool run_suite(BrioRegistry *registry, const BrioLibrary *library, const BrioSection *settings, int seconds,
               int *failures, GError **error)
{
    Progress *progress =
        mmap(NULL, sizeof *progress, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (progress == MAP_FAILED)
        return brio_give_up(error, "out of memory");
    g_autofree char *made = g_dir_make_tmp("brio-verify-XXXXXX", error);
    g_autofree char *scratch = made ? g_canonicalize_filename(made, NULL) : NULL;
    bool has_run = scratch != NULL;
    if (has_run)
        print_plan(library);
    for (guint i = 0; has_run && i < library->components->len; i++) {
        const BrioComponent *component = library->components->pdata[i];
        const brio_kind kind = component->abi.kind;
        const bool is_batch = kind == BRIO_KIND_EQUATION || kind == BRIO_KIND_MATERIAL;
        g_autoptr(GPtrArray) checks = list_checks(component);
        const Subject subject = {component,        registry,
                                 settings,         scratch,
                                 progress->excuse, is_batch ? gives_numbers : checks_by_kind[kind]->run};
        has_run = run_component(&(const Suite){subject, checks, seconds, progress}, error);
    }
    if (scratch)
        nftw(scratch, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    *failures = progress->failures;
    munmap(progress, sizeof *progress);
    return has_run;
}
