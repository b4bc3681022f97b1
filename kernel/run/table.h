/* The table of <brio/discrete.h>. Its functions expect it to be the first member of a BrioRun. */
#pragma once

#include <brio/discrete.h>

brio_discrete brio_discrete_table(void);
