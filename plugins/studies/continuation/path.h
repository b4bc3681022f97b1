/* A path of solutions u(p): what its section asks for, and how far it has come.
 *
 * The arc length is ds^2 = dp^2 + weight x the mean of du^2, with the weight chosen so that both terms count
 * equally at the start. */
#pragma once

#include "../common.h"

typedef enum { BY_PARAMETER, BY_CONTROL, BY_ARC_LENGTH } Method;

/* The study's variables. Whole numbers are kept as doubles like the rest. */
typedef struct {
    double steps_taken;
    double next_step;
    double is_finished;
    double weight;          /* of the unknowns in the arc length; 0 until it is known */
    double parameter_scale; /* the largest |p| that stepping has reached */
    double slope;           /* dp/ds; or when something is stepped, dp by that */
    double target;          /* the present value of what is stepped */
    double last_fold;       /* p there */
    double fold_count;
} Progress;

typedef struct {
    brio_context *context;
    Method method;
    const char *parameter;
    const char *control; /* what is stepped in place of the parameter, or NULL */
    const char *stop;    /* or NULL */
    double to;           /* NaN if it has no end of its own */
    double step;
    double least_step;
    double most_step;
    double most_steps;
    bool stops_at_fold;

    /* While it runs. */
    brio_discrete *problem;
    Progress now;
    Progress accepted;
    brio_vector *tangent; /* du/ds, or du by what is stepped; the state keeps it */
    brio_vector *anchor;  /* the predicted unknowns, through which the plane across the arc goes */
    double anchor_parameter;
    brio_vector *scratch[2]; /* of the unknowns */
} Path;

/* path.c */

double path_parameter(const Path *path);

/* The change of the parameter that counts as large. */
double path_parameter_scale(const Path *path);

/* Goes back to the accepted solution, from which the path is to go on. */
brio_result path_go_back(Path *path);

/* Moves the unknowns by `distance` times the tangent, and sets the parameter. */
brio_result path_predict(Path *path, double distance, double parameter);

/* Solves on the present mesh, and on each that so many adaptations give. */
brio_result path_correct(Path *path, Method method, int adaptations);

/* stepping.c: a step of the parameter or of the control. */
brio_result path_step_to_target(Path *path, double distance);

/* arc-length.c */
brio_result path_step_along_arc(Path *path, double distance);

/* Replaces the tangent by that at the present solution, pointing the same way. Stores the cosine between
 * the two. */
brio_result path_find_tangent(Path *path, double *cosine);

/* follow.c */
brio_result path_follow(void *self, brio_discrete *problem);
