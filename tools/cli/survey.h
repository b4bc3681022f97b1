/* What `brio check` tells of a problem's meshes, as their plugins give them. */
#pragma once

#include "api/problem.h"

/* Prints the cells, the names and the worst quality of each mesh; and draws them if `picture` is a path. Call
 * it on every rank, after brio_problem_check(). */
brio_result survey_meshes(brio_problem *problem, const char *picture);

/* A region or a boundary, under all its names. */
typedef struct {
    GString *names;
    bool of_faces;
    bool is_outside; /* the kernel's own "boundary" */
    const GArray *members;
} Part;

/* The parts that have any members. Freeing the array frees them. */
GArray *list_parts(const BrioCoarse *coarse);

/* Where a point of a coarse cell lies in space. A failure is left on the tape. */
void place_in_cell(BrioTape *tape, const BrioMesh *mesh, int cell, const double local[3], double x[3]);

/* survey-picture.c */
bool draw_mesh(BrioDiscrete *discrete, BrioTape *tape, const BrioMesh *mesh, const char *path,
               GError **error);
