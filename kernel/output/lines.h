/* A [sample] section: formulas at points along a straight line. */
#pragma once

#include "discrete/discrete.h"
#include "output/table.h"

typedef struct BrioLine BrioLine;

BrioLine *brio_line_new(BrioReader *reader, const BrioSection *section, GError **error);
void brio_line_free(BrioLine *line);
const char *brio_line_name(const BrioLine *line);

/* The distance along the line, the coordinates and the formulas, which are NaN outside the mesh.
 * Stores how many columns come before the formulas. */
BrioTable *brio_line_sample(const BrioLine *line, BrioEvaluation *evaluation, guint *first_formula,
                            GError **error);
