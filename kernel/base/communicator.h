/* The processes that solve one problem together. Alone, every operation here does nothing.
 *
 * Each has the whole mesh and all values, and makes the same decisions from the same numbers. What
 * they share out is the rows of the residual and of the Jacobian. */
#pragma once

#include "base/error.h"
#include "base/transport.h"

typedef struct {
    int rank;
    int count;
    int handle; /* the argument for MPI_Comm_f2c() */
    const BrioTransport *transport;
} BrioCommunicator;

/* How many processes mpirun or its like says that it has started; 1 if there is no launcher. */
int brio_communicator_announced(void);

static inline bool brio_communicator_expected(void)
{
    return brio_communicator_announced() > 1;
}

/* Joins the other processes through the module in `folder` if they are expected; else stands alone. */
bool brio_communicator_join(BrioCommunicator *communicator, const char *folder, GError **error);

void brio_communicator_sum(const BrioCommunicator *communicator, double *numbers, int count);
void brio_communicator_max(const BrioCommunicator *communicator, double *numbers, int count);

/* Rank r has items starts[r] to starts[r + 1] of `items`; afterwards every rank has them all. */
void brio_communicator_share(const BrioCommunicator *communicator, void *items, size_t item_size,
                             const int64_t *starts);

/* If any rank has not succeeded, gives all the error of the first such, and returns false. */
bool brio_communicator_agree(const BrioCommunicator *communicator, bool succeeded, GError **error);
