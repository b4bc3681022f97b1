/* Cutting a corner off a solid, to show what a field does within. */
#include "cut.h"

#include <stdlib.h>

static const double BLANK_SHARE = 0.6;

static void find_mean(const brio_grid *grid, const int64_t *nodes, int64_t count, double mean[3])
{
    for (int k = 0; k < 3; k++) {
        mean[k] = 0;
        for (int64_t n = 0; n < count; n++)
            mean[k] += grid->positions[3 * nodes[n] + k] / (double)count;
    }
}

static void find_cell_centre(const brio_grid *grid, int64_t cell, double centre[3])
{
    int count = 0;
    const int64_t *nodes = nodes_of_cell(grid, cell, &count);
    find_mean(grid, nodes, count, centre);
}

static void find_mean_of_cells(const brio_grid *grid, double mean[3])
{
    for (int64_t cell = 0; cell < grid->cell_count; cell++) {
        double centre[3];
        find_cell_centre(grid, cell, centre);
        for (int k = 0; k < 3; k++)
            mean[k] += centre[k] / (double)grid->cell_count;
    }
}

static bool near_side_is_blank(const subject *shown, const bands *scale, const double towards_eye[3])
{
    const patch_set surface = patches_of(shown->grid, SURFACE_FACES);
    double counts[MAX_BANDS] = {0};
    double total = 0;
    double most = 0;
    for (int64_t index = 0; index < surface.count; index++) {
        const patch face = patch_at(&surface, index);
        double middle[3];
        find_mean(shown->grid, face.nodes, face.node_count, middle);
        double behind[3];
        find_cell_centre(shown->grid, face.cell, behind);
        double nearness = 0;
        for (int k = 0; k < 3; k++)
            nearness += (middle[k] - behind[k]) * towards_eye[k];
        for (int n = 0; nearness > 0 && subject_fills_patch(shown, &face) && n < face.node_count; n++) {
            const double level = bands_level(scale, shown->values[subject_index(shown, &face, n)]);
            most = fmax(most, ++counts[(int)clamp(level, 0, scale->count - 1)]);
            total++;
        }
    }
    return scale->count > 1 && most > BLANK_SHARE * total;
}

void cut_corner(subject *shown, const bands *scale, const double towards_eye[3])
{
    const brio_grid *grid = shown->grid;
    double centre[3] = {0};
    find_mean_of_cells(grid, centre);
    if (grid->cell_count < 8 || !near_side_is_blank(shown, scale, towards_eye))
        return;
    shown->hidden = calloc(grid->cell_count, sizeof *shown->hidden);
    for (int64_t cell = 0; shown->hidden && cell < grid->cell_count; cell++) {
        double middle[3];
        find_cell_centre(grid, cell, middle);
        int count;
        const double *corner = grid->positions + 3 * nodes_of_cell(grid, cell, &count)[0];
        const double size =
            fabs(middle[0] - corner[0]) + fabs(middle[1] - corner[1]) + fabs(middle[2] - corner[2]);
        bool is_near = true; /* of a cell on one of the octant's planes too, whatever the rounding */
        for (int k = 0; k < 3; k++)
            is_near &= (middle[k] - centre[k]) * copysign(1, towards_eye[k]) > -1e-6 * size;
        shown->hidden[cell] = is_near;
        shown->everywhere &= !is_near;
    }
}
