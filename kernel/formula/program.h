/* Expressions compiled to a list of steps, each of which works on a whole batch of points. */
#pragma once

#include "formula/lanes.h"

typedef struct {
    BrioNode node;
    int target;        /* the register that holds its result: an array with a number for each point */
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
    int register_count;
    int most_input_slots;
    int most_output_slots;
} BrioProgram;

/* Owns programs, by their roots. Free it with g_hash_table_unref(). */
typedef GHashTable BrioProgramCache;
BrioProgramCache *brio_program_cache_new(void);

/* The program that evaluates the roots. It belongs to the cache, which compiles each only once. */
const BrioProgram *brio_program_for(BrioProgramCache *cache, int count, const BrioNode *roots);

/* The registers in which one thread runs one program, on `count` points at a time. */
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
