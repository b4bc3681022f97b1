/* The study [eigen]: what its section asks for, and the spectrum that it last found. */
#pragma once

#include "search.h"

/* It owns its pencil, its modes and its region. The kernel owns the variant. */
typedef struct {
    brio_context *context;
    const char *prefix;
    int count;
    const char *parameter; /* these three may be NULL; the last two are formulas */
    const char *azimuthal;
    const char *wavenumber;
    Complex near;
    double most_frequency; /* NaN unless it is given */
    const brio_eigensolver *solver;
    void *solver_self;

    /* The three-dimensional reading of the problem, for normal modes. */
    brio_discrete *variant;
    brio_variant reading;
    double wave; /* m or k, of the last pencil */

    bool is_found;
    uint64_t fingerprint; /* of the state that these are for */
    Pencil *pencil;
    GArray *modes;
    Spectrum spectrum;
    char *region;
    double origin; /* the parameter's value then */
    bool has_run;  /* so that its files follow the states of later studies */
} Eigen;

/* spectrum.c */
brio_result eigen_find(void *self, brio_discrete *problem, const Spectrum **spectrum);
void eigen_forget(Eigen *eigen);
/* Sets the results from the spectrum, or leaves them out if there is none. */
brio_result eigen_report(const Eigen *eigen, brio_discrete *problem);
/* The name of a result, with its number unless that is 0. The caller frees it. */
char *eigen_name(const Eigen *eigen, const char *word, int number);

/* waves.c */
brio_result eigen_make_pencil(void *self, brio_discrete *problem, Pencil **pencil);

/* critical.c: K + (p - p_0) dK/dp, by differences over steps of this size. */
brio_result eigen_make_critical_pencil(Eigen *eigen, brio_discrete *problem, double step, Pencil **pencil);

/* files.c */
brio_result eigen_write(const Eigen *eigen, brio_discrete *problem);

/* Passes on a failure of the variant's as the problem's own. */
static inline brio_result eigen_pass_on(brio_discrete *problem, brio_discrete *from, brio_result result)
{
    if (result == BRIO_STOPPED)
        return problem->go_on(problem);
    if (result != BRIO_SUCCESS && from != problem)
        return brio_solve_failed(problem, "in the normal mode: %s", from->message(from));
    return result;
}
