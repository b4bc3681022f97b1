/* Marking the place at which a solve has failed. */
#include "fault.h"

#include "../names.h"

#include <stdlib.h>
#include <string.h>

enum { RED = 0xe0101c, RING_RADIUS = 22, RING_SEGMENTS = 32 };

/* Returns how many coordinates there are. */
static int read_point(const char *caption, double point[3])
{
    const char *start = strstr(caption, "at (");
    if (!start)
        return 0;
    char *end = (char *)start + strlen("at ");
    int count = 0;
    while (count < 3 && *end == (count == 0 ? '(' : ','))
        point[count++] = strtod(end + 1, &end);
    return count;
}

/* A message gives a point of a solid as it was, so it is moved as the nearest node has been. */
static void deform(const brio_grid *grid, double point[3])
{
    int64_t nearest = 0;
    double least = INFINITY;
    for (int64_t node = 0; node < grid->node_count; node++) {
        const double *at = grid->undeformed + 3 * node;
        const double distance = hypot(hypot(at[X] - point[X], at[Y] - point[Y]), at[2] - point[2]);
        nearest = distance < least ? node : nearest;
        least = fmin(distance, least);
    }
    for (int k = 0; k < 3; k++)
        point[k] += grid->positions[3 * nearest + k] - grid->undeformed[3 * nearest + k];
}

static void draw_ring(const pen *nib, const double centre[2])
{
    double last[2] = {centre[X] + RING_RADIUS, centre[Y]};
    for (int i = 1; i <= RING_SEGMENTS; i++) {
        const double angle = 2 * acos(-1.0) * i / RING_SEGMENTS;
        const double next[2] = {centre[X] + RING_RADIUS * cos(angle), centre[Y] + RING_RADIUS * sin(angle)};
        pen_line(nib, last, next);
        memcpy(last, next, sizeof last);
    }
}

void mark_fault(scene *picture)
{
    const char *name = name_of_frame(picture->frame);
    const brio_grid *grid = picture->grid;
    double point[3] = {0};
    if (!name || strcmp(name, "failure") != 0 || picture->sheet.out_of_memory || grid->dim == 1 ||
        read_point(picture->frame->caption, point) != grid->dim)
        return;
    if (grid->undeformed)
        deform(grid, point);
    double centre[3];
    project(&picture->view, point, centre);
    const pen halo = pen_take(&picture->sheet, WHITE, 7, 1);
    draw_ring(&halo, centre);
    const pen nib = pen_take(&picture->sheet, RED, 3.5, 1);
    draw_ring(&nib, centre);
}
