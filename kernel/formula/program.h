/* Expressions compiled to a list of steps, each of which works on a whole batch of points. */
#ifndef BRIO_FORMULA_PROGRAM_H
#define BRIO_FORMULA_PROGRAM_H

#include "formula/lanes.h"

typedef struct {
    BrioNode node;
    int room;          /* which array holds its result */
    int first_operand; /* in `links`: its operands' steps */
    int result_count;  /* of a BRIO_OP_BATCH: its results are the steps that follow it */
} BrioStep;

typedef struct {
    int input_count; /* the first steps: leaves and calls, oldest first */
    int step_count;
    BrioStep *steps;
    int *links;
    int output_count;
    int *outputs; /* their steps */
    int room_count;
    int most_input_slots;
    int most_output_slots;
} BrioProgram;

/* The program that evaluates the roots. It belongs to the pool, which compiles each only once. */
const BrioProgram *brio_program_for(BrioPool *pool, int count, const BrioNode *roots);
void brio_program_free(BrioProgram *program);

/* The arrays in which one thread runs one program, on `count` points at a time. */
typedef struct BrioMachine BrioMachine;

BrioMachine *brio_machine_new(const BrioProgram *program, const BrioLanes *lanes, int count);
void brio_machine_free(BrioMachine *machine);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(BrioMachine, brio_machine_free)

/* The array to fill with an input. It keeps its contents from run to run. */
double *brio_machine_input(BrioMachine *machine, int input);

void brio_machine_run(BrioMachine *machine);

/* An output of the last run, and whether that is known to be zero at every point. */
const double *brio_machine_output(const BrioMachine *machine, int output);
bool brio_machine_is_zero(const BrioMachine *machine, int output);

#endif
