/* Meshes that stand for more dimensions than they have: about an axis or a centre, or along a span. */
#pragma once

#include "model/model.h"

/* Reads the key `coordinates`, and finds the axis. `corners` has the three coordinates in space of each
 * coarse vertex. */
bool brio_coordinates_read(const BrioModel *model, BrioMesh *mesh, const double *corners, GError **error);

/* Turns the conditions into those on a disturbance that varies along the model's span. */
void brio_coordinates_adapt_conditions(BrioModel *model);
