/* The files of a run: the trace, the summary, samples along lines, and what the writers make. */
#ifndef BRIO_OUTPUT_OUTPUT_H
#define BRIO_OUTPUT_OUTPUT_H

#include "system/system.h"

typedef struct BrioOutput BrioOutput;

typedef struct {
    const char *status;
    int jacobian_count;
    int linear_iterations;
    double fold; /* NaN if none was found */
} BrioOutcome;

BrioOutput *brio_output_new(BrioModel *model, GError **error);
void brio_output_free(BrioOutput *output);

/* Adds a varied parameter to the trace, and plots the branch: of `plotted`, or with NULL of everything. */
void brio_output_follow(BrioOutput *output, const BrioParameter *parameter, const BrioField *plotted);

/* Whether there is any writer. With "formats = none" only the trace and the summary are written. */
bool brio_output_is_on(const BrioOutput *output);

/* Makes the folder, and starts the trace with the rows recorded so far. */
bool brio_output_open(BrioOutput *output, GError **error);

/* Adds an accepted state, which has been measured. */
bool brio_output_record(BrioOutput *output, BrioSystem *system, int iterations, GError **error);

/* Writes the summary; and with `has_state`, the last frame, the plots and the samples. */
bool brio_output_close(BrioOutput *output, BrioSystem *system, bool has_state, const BrioOutcome *outcome,
                       GError **error);

/* The trace's column names and rows, and the frames' times, for a checkpoint. */
#define BRIO_RECORD_TYPE "(asadad)"
GVariant *brio_output_pack(const BrioOutput *output);
bool brio_output_unpack(BrioOutput *output, GVariant *record, GError **error);

/* The quantities and unknowns, in the order of the file. The caller frees the array. */
GPtrArray *brio_model_results(const BrioModel *model);

#endif
