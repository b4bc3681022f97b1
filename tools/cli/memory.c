/* Asking the C library for huge pages. Faults on small ones take a third of a large run, much of it in
 * solvers' libraries, whose allocations only malloc itself can reach. */
#include "cli/commands.h"

#include <stdlib.h>
#include <sys/auxv.h>
#include <unistd.h>

void restart_with_huge_pages(char **arguments)
{
    const bool is_run_by_loader = getauxval(AT_BASE) == 0;
    if (g_getenv("GLIBC_TUNABLES") || is_run_by_loader || getauxval(AT_SECURE))
        return;
    g_autofree char *program = g_file_read_link("/proc/self/exe", NULL);
    /* glibc reads its tunables only as a process starts. If this fails, small pages serve. */
    if (program && g_setenv("GLIBC_TUNABLES", "glibc.malloc.hugetlb=1", TRUE))
        execv(program, arguments);
}
