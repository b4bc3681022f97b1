/* The [newton] and [solver] sections. */
#pragma once

#include "model/model.h"
#include "newton/newton.h"

/* `takes_steps` says whether a study cures a failure by itself, with a shorter step. */
BrioNewton *brio_newton_read(const BrioModel *model, bool takes_steps, GError **error);

/* A solver by its name, with its default options; or with NULL, that of [solver]. */
BrioLinearSolver *brio_solver_read(const BrioModel *model, const char *name, bool is_quiet, GError **error);
