/* Naming the plugin that a crash happened in, or under, on the way down. */
#include "cli/commands.h"

#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <signal.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

enum { DEEPEST = 256, STACK_BYTES = 1 << 17, PATIENCE_SECONDS = 10 };

static void say(const char *text)
{
    if (write(STDERR_FILENO, text, strlen(text)) < 0)
        return;
}

/* The file of the innermost plugin on the stack, or NULL. The process is lost anyway, so the calls
 * here that are not safe in a signal handler risk only this message. */
static const char *find_plugin(void)
{
    void *frames[DEEPEST];
    const int count = backtrace(frames, DEEPEST);
    for (int i = 0; i < count; i++) {
        Dl_info found;
        void *library = dladdr(frames[i], &found) && found.dli_fname
                            ? dlopen(found.dli_fname, RTLD_NOW | RTLD_NOLOAD)
                            : NULL;
        if (library && dlsym(library, "brio_plugin_entry"))
            return found.dli_fname;
    }
    return NULL;
}

static void name_culprit(int number)
{
    const char *plugin = find_plugin();
    say(plugin ? "\nbrio: the plugin " : "\nbrio: ");
    say(plugin ? plugin : "the kernel");
    say(" crashed: ");
    say(sigdescr_np(number));
    say(plugin ? ". Run \"brio verify\" on it, or tell its author.\n"
               : ". Please report this, with the problem file.\n");
}

static void run_out(void)
{
    say("brio: out of memory. Use a coarser mesh, or raise the memory limit.\n");
    _exit(EXIT_FAILED);
}

/* A plugin's fault strikes every thread at once. The first speaks, and the others give it time to. */
static void report(int number)
{
    static atomic_flag is_reported = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&is_reported))
        sleep(PATIENCE_SECONDS);
    else if (errno == ENOMEM) /* a library has gone on after an allocation failed */
        run_out();
    else
        name_culprit(number);
    (void)signal(number, SIG_DFL);
    (void)raise(number);
}

/* GLib ends the process when it cannot allocate, which is no crash. */
static void report_fatal(const char *domain, GLogLevelFlags level, const char *message, gpointer data)
{
    if (level & G_LOG_LEVEL_ERROR && (errno == ENOMEM || strstr(message, "allocat")))
        run_out();
    g_log_default_handler(domain, level, message, data);
}

void name_crashes(void)
{
    static const int numbers[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    static char stack[STACK_BYTES]; /* so that an overflow of the usual one can be reported too */
    g_log_set_default_handler(report_fatal, NULL);
    if (dlsym(RTLD_DEFAULT, "__asan_init"))
        return; /* a sanitizer tells more */
    sigaltstack(&(const stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        sigaction(numbers[i], &(const struct sigaction){.sa_handler = report, .sa_flags = SA_ONSTACK}, NULL);
}
