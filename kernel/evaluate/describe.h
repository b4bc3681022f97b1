/* Saying where a point or a dof is, for messages. The caller frees the text. */
#pragma once

#include "evaluate/evaluation.h"

/* "(0.5, 1)". */
char *brio_describe_point(const BrioEvaluation *evaluation, const BrioMesh *mesh, const BrioCellPoint *point);

/* "u_x at (0.5, 1)". */
char *brio_describe_dof(const BrioEvaluation *evaluation, int dof);
