/* An Abaqus UMAT in a shared library: loading it, and calling it for one point in three dimensions. */
#pragma once

#include <brio/host.h>

enum { MOST_STATE_VARIABLES = 2000 };

/* The arguments that are not the same for every point, by their names in Fortran. Tensors are in the order
 * 11, 22, 33, 12, 13, 23, strains have engineering shears, and a matrix's [j][i] is its entry (i, j). */
typedef struct {
    double stress[6];
    double *statev;
    double ddsdde[6][6];
    double energies[3]; /* SSE, SPD, SCD */
    double ddsddt[6];
    double stran[6];
    double dstran[6];
    double time; /* at the start of the increment */
    double dtime;
    double temp;
    double dtemp;
    double coords[3];
    double drot[3][3];
    double dfgrd0[3][3];
    double dfgrd1[3][3];
    double celent;
    int kinc;
    bool is_large; /* NLGEOM */
} Increment;

typedef struct Routine Routine;

/* As a component's `create` and `destroy`. */
brio_status routine_load(brio_context *context, void **self);
void routine_free(void *self);

int routine_state_count(const Routine *routine);

/* Returns false if the routine asks for a shorter step. Any thread may call it. */
bool routine_call(const Routine *routine, Increment *increment);
