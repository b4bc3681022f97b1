/* A path of solutions u(p): what its section asks for, and how far it has come.
 *
 * The arc length is ds^2 = dp^2 + weight x the mean of du^2, with the weight chosen so that both terms count
 * equally at the start. */
#pragma once

#include "common.h"
#include "watch.h"

typedef enum { BY_PARAMETER, BY_CONTROL, BY_ARC_LENGTH } Method;

/* The study's variables. Whole numbers are kept as doubles like the rest. */
typedef struct {
    double steps_taken;
    double next_step;
    double is_finished;
    double weight;             /* of the unknowns in the arc length; 0 until it is known */
    double parameter_scale;    /* the largest |p| that stepping has reached */
    double slope;              /* dp/ds; or when something is stepped, dp by that */
    double target;             /* the present value of what is stepped */
    double last_fold;          /* p there */
    double heading;            /* dp/dc, for a control c, or its secant where no fold is near */
    double counts[KIND_COUNT]; /* of the points that it has met */
    Landmark point;            /* what the present state is */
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
    bool stops_at[KIND_COUNT];
    double switch_number; /* of the branch point to leave at; 0 for none */

    /* While it runs. */
    brio_discrete *problem;
    Progress now;
    Progress accepted;
    brio_vector *tangent; /* du/ds, or du by what is stepped; the state keeps it */
    brio_vector *anchor;  /* the predicted unknowns, through which the plane across the arc goes */
    double anchor_parameter;
    brio_vector *scratch[2]; /* of the unknowns */
    double first_target;     /* with the seconds, at the first state that this process has accepted */
    double first_seconds;

    /* For the sections [eigen], if there are any. */
    int section_count;
    Sight *sights;            /* [section_count], of the accepted state */
    double watched_parameter; /* p there */
    brio_vector *previous;    /* its dofs; the state keeps them, so that they move to any new mesh */
    brio_vector *mesh_mark;   /* not 0 until the mesh changes */
    GArray *crossings;        /* in the present step, in their order */
} Path;

/* path.c */

double path_parameter(const Path *path);

/* The change of the parameter that counts as large. */
double path_parameter_scale(const Path *path);

/* Goes back to the accepted solution, from which the path is to go on. */
brio_result path_go_back(Path *path);

/* Begins a step from the present solution. */
void path_depart(Path *path);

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

/* control-folds.c */
brio_result path_find_heading(Path *path);
/* After a step of the control: notes a fold within it, and may end the step there. */
brio_result path_find_control_fold(Path *path);

/* crossings.c */

/* Copies the spectra of the accepted state, which is the present one. */
brio_result path_watch(Path *path);

/* Locates those between the accepted state and the present one. If one eludes it and it `can_shorten` the
 * step, it fails; or else it warns. */
brio_result path_find_crossings(Path *path, bool can_shorten);
void path_clear_crossings(Path *path);

/* landmarks.c */
extern const char *const path_kind_words[KIND_COUNT];
Landmark path_fold_landmark(const Path *path);
void path_note_fold(Path *path, double parameter, bool is_present);
/* Makes results of the last fold, before a state is accepted. */
brio_result path_report_fold(const Path *path);
/* Counts the crossing that is the present state, and makes results of it. */
brio_result path_note_crossing(Path *path, const Crossing *crossing);
/* Leaves out the results that an old path had, and the present one has not. */
brio_result path_forget_points(const Path *path, const Progress *old);
bool path_is_at_switch(const Path *path);

/* turns.c: after a step of this length in which the slope of p has changed its sign. If that is at a
 * pitchfork, it goes there and sets `point`. */
brio_result path_find_pitchfork(Path *path, double near_slope, double far_slope, double length);

/* switch.c: a step from the present branch point onto the other branch. */
brio_result path_switch(Path *path);

/* follow.c */
brio_result path_follow(void *self, brio_discrete *problem);
