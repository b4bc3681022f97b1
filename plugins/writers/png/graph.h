/* Line plots: of a field on a one-dimensional grid, and of columns of numbers. */
#ifndef PNG_GRAPH_H
#define PNG_GRAPH_H

#include "scene.h"

/* More would not fit on a page. */
enum { MAX_PANELS = 100 };

/* Opens the page, and draws a panel for each column after the abscissa. */
void draw_panels(page *sheet, const brio_curves *curves);

#endif
