/* What a run tells of itself: progress on standard error, and where its time went. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum {
    BRIO_PHASE_OTHER,
    BRIO_PHASE_INPUT,
    BRIO_PHASE_MESH,
    BRIO_PHASE_PATTERN,
    BRIO_PHASE_CONSTRAINTS,
    BRIO_PHASE_RESIDUAL,
    BRIO_PHASE_JACOBIAN,
    BRIO_PHASE_ANALYSE,
    BRIO_PHASE_FACTOR,
    BRIO_PHASE_SOLVE,
    BRIO_PHASE_CHECKS,
    BRIO_PHASE_ESTIMATE,
    BRIO_PHASE_QUANTITIES,
    BRIO_PHASE_OUTPUT,
    BRIO_PHASE_COUNT
} BrioPhase;

typedef struct {
    bool quiet;
    bool is_mute;        /* it prints no warnings either: another rank does */
    GPtrArray *warnings; /* their texts; NULL before the first */
    GHashTable *warned;  /* their locations and formats */
    bool line_open;      /* a passing line stands on the terminal */
    bool shows_study;    /* the passing lines are a study's, which Newton's must not replace */
    gint64 started;
    gint64 last_line;

    BrioPhase phase;
    gint64 phase_started;
    double seconds[BRIO_PHASE_COUNT];
    int entries[BRIO_PHASE_COUNT];
} BrioReport;

void brio_report_start(BrioReport *report);

/* A line that stays. */
void brio_report_line(BrioReport *report, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* A line that the next replaces on a terminal. Elsewhere it is printed if the last is a second old. */
void brio_report_passing(BrioReport *report, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Tells the user, however quiet the run, of something that may make its answer wrong. `location` is
 * "file:line", or NULL. Of warnings that have one location and one format, only the first is given. */
void brio_warn_at(BrioReport *report, const char *location, const char *format, ...) G_GNUC_PRINTF(3, 4);
void brio_warn_with(BrioReport *report, const char *location, const char *format, va_list arguments)
    G_GNUC_PRINTF(3, 0);

/* Frees the warnings. */
void brio_report_forget_warnings(BrioReport *report);

/* Takes a passing line off the terminal. */
void brio_report_clear(BrioReport *report);

double brio_report_elapsed(const BrioReport *report);

/* A table of the phases' times. */
char *brio_report_profile(BrioReport *report);

/* Time goes to one phase at a time: BRIO_TIMED gives it the rest of the enclosing block. */
typedef struct {
    BrioReport *report;
    BrioPhase outer;
} BrioTimer;

BrioTimer brio_timer_start(BrioReport *report, BrioPhase phase);
void brio_timer_stop(BrioTimer *timer);

#define BRIO_TIMED(report, phase)                                                                            \
    __attribute__((cleanup(brio_timer_stop), unused)) BrioTimer timer = brio_timer_start(report, phase)
