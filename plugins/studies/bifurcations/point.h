/* A critical point, reduced to a few equations in a few coordinates by the method of Lyapunov and Schmidt.
 *
 * With r critical modes, [Q B; C^H 0] (V, G) = (0, I) gives an r x r matrix G that vanishes where Q has r
 * null vectors V. If Q is the Jacobian K itself, the state comes from F(u, p) + B e = 0 and C' (u - u_0) = a,
 * which are regular there. The slack e(a, p) is 0 at a solution, and G = de/da. Otherwise it comes from F =
 * 0.
 *
 *     a fold                          e = 0,       G = 0        in a and p
 *     a branch point                  trace G = 0, de/dp = 0    in a and p
 *     a Hopf point, or a normal mode  trace G = 0               in p, and the frequency unless that is 0
 *     a collision of two modes        G = 0,       dG/ds = 0    in p and the frequency
 *
 * A branch point is thus a saddle of e, which outlasts a small imperfection. */
#pragma once

#include "bifurcations/bordered.h"
#include "bifurcations/landmark.h"

/* The coordinates: two parameters, the frequency, and the amplitudes a. */
enum { FIRST, SECOND, FREQUENCY, AMPLITUDE, COORDINATES = AMPLITUDE + MOST_BORDERS };
enum { MOST_EQUATIONS = MOST_BORDERS + 2 };

typedef struct {
    double at[COORDINATES];
} Coordinates;

/* The equations are in two groups, each with its own units. The second starts at `split`. */
typedef struct {
    int count;
    int split;
    double values[MOST_EQUATIONS];
} Misses;

/* It owns its arrays, and serves until the mesh changes. */
typedef struct {
    brio_discrete *problem;
    const char *parameters[2]; /* the second may be NULL */
    Landmark landmark;
    bool holds_amplitudes; /* Q is K */
    bool seeks_solution;   /* the equations are e = 0 alone */
    int count;             /* r */

    Coordinates x;
    Coordinates scales; /* the change of each that counts as large */
    bool is_free[COORDINATES];
    Misses misses;
    bool has_slopes;
    double slopes[COORDINATES][MOST_EQUATIONS]; /* of the misses, by the scaled coordinates */
    int iterations;                             /* of the last solve */

    int64_t unknown_count;
    Complex *state;               /* u at x, and then e */
    Complex *origin;              /* u_0 */
    Complex *drifts[COORDINATES]; /* du/dx, roughly */

    Pencil *pencil;       /* at x, or NULL */
    brio_discrete *owner; /* of its unknowns */
    int64_t order;
    double *sizes;                  /* of those */
    Complex *modes[MOST_BORDERS];   /* the columns of V and G */
    Complex *columns[MOST_BORDERS]; /* of B */
    Complex *rows[MOST_BORDERS];    /* of C */
    Complex *left;                  /* the left null vector, of a fold or a collision */
    Bordered *bordered;
    Bordered *adjoint;
} Point;

/* point.c */

/* At the present state, which is near the point. `modes` are as many as its multiplicity. They may be NULL if
 * the state is very near. */
brio_result point_new(brio_discrete *problem, const char *first, const char *second, Landmark landmark,
                      Complex *const *modes, Point **made);
void point_free(Point *point);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Point, point_free)

/* The cosine between the first mode and what it was when the borders were made. */
double point_mode_cosine(const Point *point);

/* equations.c */

/* Takes the problem to these coordinates, and finds the misses there. After a failure the point is still at
 * its old ones, but the problem is not. */
brio_result point_move(Point *point, Coordinates x);

/* Sets the problem's unknowns and parameters to the point's. */
brio_result point_place(const Point *point);

/* Of the present state. With `only_stiffness`, C and M may be left out. */
brio_result point_make_pencil(Point *point, bool only_stiffness);

/* Solves for V and G with a matrix. */
brio_result point_find_modes(Point *point, const Matrix *matrix);

/* Passes on a failure of the pencil's owner as the problem's own. */
brio_result point_pass_on(const Point *point, brio_result result);

/* The slack of a branch point, as a share of what the steps to it have changed. It is 0 for other kinds. */
double point_slack(const Point *point);
/* More is no mere effect of the mesh. */
static const double POINT_MOST_SLACK = 0.01;

/* roots.c */

/* Finds the amplitude that counts as large. */
brio_result point_find_amplitude(Point *point);

/* Finds the slopes and the drifts, by differences. */
brio_result point_differentiate(Point *point, bool is_central);

/* Solves for the free coordinates. If there is a `normal`, in scaled coordinates, they move across it. */
brio_result point_solve(Point *point, const Coordinates *normal);

/* Replaces a direction in scaled coordinates by the unit one, on the same side, in which the misses stay. */
brio_result point_find_tangent(const Point *point, Coordinates *direction);

/* x + distance x a direction in scaled coordinates */
Coordinates point_ahead(const Point *point, double distance, const Coordinates *direction);

double coordinates_dot(const Coordinates *x, const Coordinates *y);
