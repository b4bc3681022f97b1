/* The results of [eigen] in a formula that is differentiated.
 *
 * If Q(s) x = 0 and y* Q(s) = 0, then ds = -y* dQ x / (y* Q'(s) x). So an eigenvalue adds to the formula's
 * differential that of the term Re(w* Q(s) x), in which s, x and a multiple w of y are fixed. */
#pragma once

#include "derivatives/derivatives.h"
#include "pencils/spectrum.h"

/* It owns its name and its vectors, which are NULL until `eigenvalue_prepare`. */
typedef struct {
    char *name; /* of the result */
    const SpectrumService *service;
    void *study;
    int index;     /* of the mode */
    Complex part;  /* the result is Re(part s): 1 for a growth or a critical value, and -i for a frequency */
    bool is_plain; /* its pencil is the problem's own, in time; so the reverse mode reaches it */

    Complex value;
    int64_t order;
    Complex *right; /* x */
    Complex *left;  /* w */
} Eigenvalue;

/* Whether a formula has this name in it. */
bool formula_mentions(const char *formula, const char *name);

/* Lists the Eigenvalues that a formula mentions, and brings them up to date. */
brio_result eigenvalues_find(brio_discrete *problem, const char *formula, GArray **found);

/* Finds w, for a formula with this derivative by the result. It fails if the eigenvalue is multiple. */
brio_result eigenvalue_prepare(brio_discrete *problem, Eigenvalue *eigenvalue, double weight);

/* The term, at the present state. */
brio_result eigenvalue_term(brio_discrete *problem, const Eigenvalue *eigenvalue, double *term);

/* For one that is not plain: adds weight x its total derivatives by the parameters, from differences. */
brio_result eigenvalue_add_differences(brio_discrete *problem, const Inputs *inputs, Eigenvalue *eigenvalue,
                                       double weight, double *by_parameters);

/* mode-terms.c. For a plain one: adds the term's partial derivatives, by the unknowns and by the inputs. */
brio_result eigenvalue_pull_back(brio_discrete *problem, const Inputs *inputs, const Eigenvalue *eigenvalue,
                                 brio_vector *by_unknowns, Derivatives *sum);
