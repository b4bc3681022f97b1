/* The problem that formulas and checkpoints are read for, and what every answer must satisfy. */
#ifndef FUZZ_SMALL_PROBLEM_H
#define FUZZ_SMALL_PROBLEM_H

#include <brio/brio.h>

#include <glib.h>
#include <stdint.h>

static inline brio_problem *load_small_problem(void)
{
    g_autofree char *path = g_build_filename(g_getenv("BRIO_SOURCE"), "tests", "fuzz", "march.ini", NULL);
    brio_problem *problem = brio_problem_new();
    if (brio_problem_load(problem, path) != BRIO_SUCCESS || brio_problem_check(problem) != BRIO_SUCCESS)
        g_error("%s", brio_problem_message(problem));
    return problem;
}

/* A failure must have a message. */
static inline bool succeeded(const brio_problem *problem, brio_result result)
{
    g_assert(result == BRIO_SUCCESS || *brio_problem_message(problem));
    return result == BRIO_SUCCESS;
}

#endif
