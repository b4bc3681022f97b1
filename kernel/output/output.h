/* The files of a run: the trace, the summary, samples along lines, and what the writers make. */
#pragma once

#include "base/numbers.h"
#include "output/writers.h"

#define BRIO_TRACE_FILE "trace.csv"
#define BRIO_SUMMARY_FILE "summary.json"

enum { BRIO_STEP_COLUMN, BRIO_TIME_COLUMN, BRIO_FIRST_RESULT_COLUMN = 5 };

/* It borrows the problem, and owns the rest. The trace's columns are
 *
 *     | step | t | cells | unknowns | newton | the model's results ... | those that studies add ... |
 *
 * and last those that only a checkpoint has.
 */
typedef struct {
    BrioDiscrete *discrete;
    BrioWriters *writers;
    GPtrArray *lines;
    bool is_sequence; /* it expects more states than one */
    BrioTable *trace;
    FILE *trace_file;

    GPtrArray *results;      /* the model's */
    GArray *summary_numbers; /* of BrioNamedNumber, which the run sets, for the top level of the summary */
    GArray *dashing;         /* the columns in whose rows above 0 the branch is dashed */
    GArray *held;   /* those of parameters that later studies vary; the branch ends where one moves */
    guint abscissa; /* the column that the results are plotted against, or 0 */
    const BrioField *plotted; /* the only one to plot so, or NULL */
} BrioOutput;

BrioOutput *brio_output_new(BrioDiscrete *discrete, bool takes_steps, GError **error);
void brio_output_free(BrioOutput *output);

/* Each adds a column for a varied parameter or a study's result, if there is none. */
guint brio_output_add_column(BrioOutput *output, const char *name);
void brio_output_set_abscissa(BrioOutput *output, const char *name, const BrioField *plotted);

/* Whether there is any writer. With "formats = none" only the trace and the summary are written. */
bool brio_output_is_on(const BrioOutput *output);

/* Starts the trace with the rows recorded so far. Call it once, on the rank that writes. */
bool brio_output_open(BrioOutput *output, GError **error);

/* Adds the present state, which has been measured. */
bool brio_output_record(BrioOutput *output, int iterations, GError **error);

/* NAME.csv */
bool brio_output_write_table(const BrioOutput *output, const brio_curves *curves, GError **error);

/* The model's results, and then those that studies have found; NULL past the last. */
const char *brio_output_result_name(const BrioOutput *output, int index);

/* Writes the summary; and with `has_state`, the last frame, the plots and the samples. */
bool brio_output_close(BrioOutput *output, bool has_state, const char *status, GError **error);

/* The trace's column names and rows, and the frames' times, for a checkpoint. */
#define BRIO_RECORD_TYPE "(asadad)"
GVariant *brio_output_pack(const BrioOutput *output);
bool brio_output_unpack(BrioOutput *output, GVariant *record, GError **error);
