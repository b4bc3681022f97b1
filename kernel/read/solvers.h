/* The [newton] and [solver] sections. */
#pragma once

#include "model/model.h"
#include "newton/newton.h"

/* `takes_steps` says whether a study cures a failure by itself, with a shorter step. */
BrioNewton *brio_newton_read(const BrioModel *model, bool takes_steps, GError **error);
