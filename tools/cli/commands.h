/* The subcommands of brio. Each takes the arguments after its name, and returns the exit status. */
#pragma once

#include <brio/brio.h>

#include <glib.h>

enum { EXIT_SOLVED = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2 };

int command_run(int count, char **arguments);
int command_check(int count, char **arguments);
int command_list(int count, char **arguments);
int command_inspect(int count, char **arguments);
int command_new(int count, char **arguments);
int command_verify(int count, char **arguments);

/* Reads the options, and leaves in *rest from `least` to `most` other arguments; or says what is wrong. */
gboolean parse_arguments(int count, char **arguments, const char *usage, const GOptionEntry *options,
                         guint least, guint most, GStrv *rest);

/* Prints the error, which it frees, and returns EXIT_BAD_INPUT. */
int refuse(GError *error);

/* Loads a problem file with each NAME=VALUE of `settings`, and then a checkpoint; both may be NULL. */
brio_result load_problem(brio_problem *problem, const char *path, char **settings, const char *checkpoint);

/* Prints the problem's message after a failure, on one rank, and returns the exit status. */
int conclude(brio_problem *problem, brio_result result);

/* After a failed run: writes the frame "failure", if Newton's method is what has failed. */
void draw_failure(brio_problem *problem);

/* Copies a shipped problem, or with NULL a simple one, into ./NAME. Returns the exit status. */
int new_problem(const char *name, const char *example);

/* Makes a crash inside a plugin say which. */
void name_crashes(void);
