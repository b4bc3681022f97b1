/* Brio as a library: load or build a problem, change it, solve it and read its values.
 *
 * Link with $(pkg-config --libs brio). Problems share nothing, so several can live in one process;
 * each is used by one thread at a time. Text that is passed in is copied. Text and arrays that are
 * returned belong to the problem and last until its next call. Nothing here depends on the locale.
 *
 * Under mpirun every rank makes the same calls, and gets the same results and messages. */
#ifndef BRIO_BRIO_H
#define BRIO_BRIO_H

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif
#pragma GCC visibility push(default)

typedef struct brio_problem brio_problem;

/* After anything but BRIO_SUCCESS, brio_problem_message() says where, what and what to do. */
typedef enum {
    BRIO_SUCCESS = 0,
    BRIO_SOLVE_FAILED = 1,
    BRIO_BAD_INPUT = 2,
    BRIO_WRITE_FAILED = 3,
    BRIO_STOPPED = 4,
    BRIO_OUT_OF_MEANS = 5, /* only from <brio/discrete.h>: a failure that no smaller step cures */
} brio_result;

const char *brio_version(void);

/* An empty problem that is quiet, writes no files and uses one thread. */
brio_problem *brio_problem_new(void);
void brio_problem_free(brio_problem *problem);
const char *brio_problem_message(const brio_problem *problem);

/* Describing it. Nothing is checked but the syntax until the problem is used. */

/* Replaces the description by a problem file, or by text that has the name `path` in messages. */
brio_result brio_problem_load(brio_problem *problem, const char *path);
brio_result brio_problem_load_text(brio_problem *problem, const char *path, const char *text);

/* Adds or replaces a key, in a section such as "field u", which is added if need be. */
brio_result brio_problem_put(brio_problem *problem, const char *section, const char *key, const char *text);

/* As --set: `name` is a parameter, "kind/key" or "kind/name/key". The solution so far stays as the
 * first guess of brio_problem_solve(), if the mesh and the fields are still the same. */
brio_result brio_problem_set(brio_problem *problem, const char *name, const char *text);
/* The same for a number. NaN is refused, and changes nothing. */
brio_result brio_problem_set_number(brio_problem *problem, const char *name, double number);

/* Declares that the program will set a parameter often, or differentiate by it. brio_problem_set_number()
 * then changes it in place, and keeps the mesh, the pattern of the matrix and the state, unless it moves the
 * mesh. The problem cannot be read while a key that is read once, such as a number of cells, uses such a
 * parameter. */
brio_result brio_problem_vary(brio_problem *problem, const char *parameter, bool varies);
/* Declares that the time derivatives must stay in a steady problem, for a Jacobian with a shift. */
brio_result brio_problem_keep_rates(brio_problem *problem, bool keeps);

/* In the order of the file; NULL past the last. */
const char *brio_problem_parameter_name(const brio_problem *problem, int index);

/* Settings. */

/* Where brio_problem_run() writes; NULL for nowhere. */
void brio_problem_set_output(brio_problem *problem, const char *folder);
/* With 0, one thread for each processor, or one in all under mpirun. */
void brio_problem_set_threads(brio_problem *problem, int count);
/* Whether progress goes to standard error. */
void brio_problem_set_progress(brio_problem *problem, bool shown);
/* The same for warnings, which do by default. brio_problem_warning() has them either way. */
void brio_problem_set_warnings(brio_problem *problem, bool shown);

/* A run calls the watcher, unless it is NULL, for each state that it has recorded, such as a step in time.
 * It may read the problem, and set fields and the parameters that vary. It returns false to stop the run. */
void brio_problem_watch(brio_problem *problem, bool (*watcher)(void *data), void *data);

/* Solving it. */

/* Reads and checks everything, without solving. */
brio_result brio_problem_check(brio_problem *problem);

/* Compares the Jacobian with differences near the present state, and stores the worst relative
 * difference. It fails if that is over 1e-5. Either way the message has a line for each field. */
brio_result brio_problem_check_jacobian(brio_problem *problem, double *difference);

/* Takes the state from a checkpoint, so that the next brio_problem_run() goes on from there. */
brio_result brio_problem_restart(brio_problem *problem, const char *checkpoint);

/* As --resume: the same with the checkpoint in the output folder. If there is none, it takes the checkpoint
 * `first`, or with NULL nothing. The run then writes checkpoints whatever its formats. */
brio_result brio_problem_resume(brio_problem *problem, const char *first);

/* Goes back to the initial state. Fields that are set now are what the next run starts from. */
brio_result brio_problem_reset(brio_problem *problem);

/* All that the description asks for, from its beginning: as `brio run`. */
brio_result brio_problem_run(brio_problem *problem);

/* One solve by Newton's method from the present values, for a problem without [time]. After a failure the
 * values are as they were. It keeps no state at quadrature points, so it adds nothing to a history. */
brio_result brio_problem_solve(brio_problem *problem);

/* Adapts the meshes once, as [adapt] says, and moves the values to them. `changed` may be NULL. */
brio_result brio_problem_adapt(brio_problem *problem, bool *changed);

/* Makes the call that is under way end with BRIO_STOPPED, a run after writing a checkpoint. May be
 * called from another thread or a signal handler. */
void brio_problem_stop(brio_problem *problem);
/* Gives BRIO_STOPPED for a request to stop that no call has met, and forgets it. */
brio_result brio_problem_go_on(brio_problem *problem);

/* As [gradient], at the present solution: a derivative for each parameter of a list such as "a, b". They must
 * have been declared to vary. */
brio_result brio_problem_gradient(brio_problem *problem, const char *formula, const char *by,
                                  double *derivatives);

/* The table of <brio/discrete.h>, with what the problem's studies have declared. It lasts until the
 * description changes or the problem is run again. Calling this again clears a misuse of the table. NULL if
 * the problem cannot be read. */
struct brio_discrete *brio_problem_discrete(brio_problem *problem);

/* Reading it. */

/* Whether the present values solve the problem as it is now described: a solve or a run has succeeded, and
 * nothing has been set, adapted or restarted since. If not, they are a first guess or an unfinished run's. */
bool brio_problem_is_solved(const brio_problem *problem);

/* A formula in the parameters, unknowns and quantities, or just the name of one. */
brio_result brio_problem_value(brio_problem *problem, const char *formula, double *value);

/* A formula with `count` components at a point, which has as many coordinates as its mesh. */
brio_result brio_problem_value_at(brio_problem *problem, const char *formula, const double *point, int count,
                                  double *values);

typedef struct {
    long long count;
    int width;
    const double *numbers; /* [count][width] */
} brio_rows;

/* A formula of any number of components, at many points. If the only fault is that points are outside the
 * mesh, `values` is filled in all the same, with NaN for those. After any other, its numbers are NULL. */
brio_result brio_problem_evaluate(brio_problem *problem, const char *formula, const brio_rows *points,
                                  brio_rows *values);

/* The dofs of a [field], or the one of an [unknown]. */
typedef struct {
    long long count;
    int dim; /* 0 for an unknown */
    int components;
    bool is_complex;      /* the components come in pairs, the real part and the imaginary */
    bool is_data;         /* conditions give all its values */
    const double *points; /* [count][dim]: where the nodes are now, in their mesh's coordinates */
    const double *values; /* [count][components] */
} brio_nodes;

brio_result brio_problem_field(brio_problem *problem, const char *name, brio_nodes *nodes);

/* Gives a field `count` new values, in that order. Nodes that hang or are pinned keep following their
 * conditions, unless the field is data. That holds until the problem is next read. */
brio_result brio_problem_set_field(brio_problem *problem, const char *name, long long count,
                                   const double *values);

/* The rows of trace.csv so far. Returns the name of each column. */
const char *const *brio_problem_trace(const brio_problem *problem, brio_rows *rows);

/* A mesh with its fields, as <brio/writer.h> has it; NULL past the last. */
struct brio_grid;
brio_result brio_problem_grid(brio_problem *problem, int index, const struct brio_grid **grid);

/* The name of each quantity and unknown in the order of the file, and then of each result of a study;
 * NULL past the last, or before use. */
const char *brio_problem_result_name(const brio_problem *problem, int index);

/* Each warning that has gone to standard error since the problem was loaded; NULL past the last. */
const char *brio_problem_warning(const brio_problem *problem, int index);

/* Both are 0 before the problem is used. */
long long brio_problem_unknown_count(const brio_problem *problem);
long long brio_problem_cell_count(const brio_problem *problem);

/* A table of where the time has gone. */
const char *brio_problem_profile(brio_problem *problem);

/* This process's rank under mpirun, else 0; so that a program can print once. */
int brio_problem_rank(brio_problem *problem);

#pragma GCC visibility pop
#ifdef __cplusplus
}
#endif

#endif
