/* The processes that solve one problem together. Alone, every operation here does nothing.
 *
 * Each has the whole mesh and all values, and makes the same decisions from the same numbers. What
 * they share out is the rows of the residual and of the Jacobian. */
#ifndef BRIO_BASE_TEAM_H
#define BRIO_BASE_TEAM_H

#include "base/error.h"
#include "base/transport.h"

typedef struct {
    int rank;
    int count;
    int communicator;
    const BrioTransport *transport;
} BrioTeam;

/* Whether this process was started by mpirun or its like, as one of several. */
bool brio_team_expected(void);

/* Joins the other processes through the module in `folder` if they are expected; else stands alone. */
bool brio_team_join(BrioTeam *team, const char *folder, GError **error);

void brio_team_sum(const BrioTeam *team, double *numbers, int count);
void brio_team_max(const BrioTeam *team, double *numbers, int count);

/* Rank r has items starts[r] to starts[r + 1] of `items`; afterwards every rank has them all. */
void brio_team_share(const BrioTeam *team, void *items, size_t item_size, const int64_t *starts);

/* If any rank has not succeeded, gives all the error of the first such, and returns false. */
bool brio_team_agree(const BrioTeam *team, bool succeeded, GError **error);

#endif
