/* George's nested dissection, by planes across the axes.
 *
 * Each unknown has a box round those that it is coupled to. A plane parts the boxes into those
 * below, those above and those that it cuts; the last are eliminated after the two halves, which are
 * parted in their turn. Where the planes follow the faces of cells, they cut one layer of nodes, and
 * no graph partitioner does better. Elsewhere they cut several layers and the result is refused. */
#include "common.h"
#include "ordering.h"

enum { LEAF_SIZE = 12, MAX_SAMPLES = 127, MAX_DEPTH = 100 };

/* Coordinates are rounded to this many steps across the mesh, so that the nodes of a layer agree. */
static const double STEPS = 1 << 24;

typedef struct unknown {
    int32_t at[3];
    int32_t low[3];
    int32_t high[3];
    int32_t row;
} unknown;

typedef struct plane {
    int axis;
    int32_t level;
} plane;

typedef enum { BELOW, ABOVE, CUT } side;

typedef struct dissection {
    int dim;
    unknown *spare;
    double work;      /* the sum of the cubes of the separators' sizes */
    double flat_work; /* the same for only those of their unknowns that lie in the plane */
} dissection;

static side side_of(const unknown *it, plane cut)
{
    if (it->high[cut.axis] <= cut.level)
        return BELOW;
    return it->low[cut.axis] >= cut.level ? ABOVE : CUT;
}

/* Small for a small separator between halves of like size; infinite if a half is empty. */
static double cost_of(const unknown *part, int64_t count, plane cut)
{
    int64_t below = 0;
    int64_t above = 0;
    for (int64_t i = 0; i < count; i++) {
        below += side_of(&part[i], cut) == BELOW;
        above += side_of(&part[i], cut) == ABOVE;
    }
    return below && above ? (double)(count - below - above + 1) / (double)(below * above) : INFINITY;
}

/* An unknown near the median along an axis, by insertion sort of a sample. The golden ratio spreads
 * the sample evenly without falling in step with the rows of a grid. */
static const unknown *middle_of(const unknown *part, int64_t count, int axis)
{
    const unknown *sample[MAX_SAMPLES] = {part};
    int size = (int)fmin(3 + sqrt((double)count), MAX_SAMPLES);
    double fraction = 0;
    for (int i = 0; i < size; i++) {
        fraction += 0.6180339887498949;
        fraction -= fraction >= 1;
        const unknown *next = &part[(int64_t)(fraction * (double)count)];
        int place = i;
        for (; place > 0 && sample[place - 1]->at[axis] > next->at[axis]; place--)
            sample[place] = sample[place - 1];
        sample[place] = next;
    }
    return sample[size / 2];
}

/* The sides of a box are faces of cells, and so may be its centre. The axis is -1 if no plane serves. */
static plane best_plane(const unknown *part, int64_t count, int dim)
{
    plane best = {-1, 0};
    double least = INFINITY;
    for (int axis = 0; axis < dim; axis++) {
        const unknown *middle = middle_of(part, count, axis);
        int32_t levels[] = {middle->at[axis], middle->low[axis], middle->high[axis]};
        for (int i = 0; i < 3; i++) {
            plane cut = {axis, levels[i]};
            double cost = cost_of(part, count, cut);
            if (cost < least) {
                least = cost;
                best = cut;
            }
        }
    }
    return best;
}

/* Rearranges a part into its order of elimination. Unknowns that stay together keep their order. */
static void dissect(dissection *state, unknown *part, int64_t count, int depth)
{
    const bool is_hopeless = state->flat_work < 0.25 * state->work;
    if (count <= LEAF_SIZE || is_hopeless)
        return;
    plane cut = best_plane(part, count, state->dim);
    if (cut.axis < 0 || depth == MAX_DEPTH) {
        state->work += pow((double)count, 3);
        return;
    }
    int64_t below = 0;
    int64_t others = 0;
    for (int64_t i = 0; i < count; i++) {
        if (side_of(&part[i], cut) == BELOW)
            part[below++] = part[i];
        else
            state->spare[others++] = part[i];
    }
    int64_t above = 0;
    for (int64_t i = 0; i < others; i++)
        if (side_of(&state->spare[i], cut) == ABOVE)
            part[below + above++] = state->spare[i];
    int64_t placed = below + above;
    int64_t flat = 0;
    for (int64_t i = 0; i < others; i++) {
        if (side_of(&state->spare[i], cut) == CUT) {
            part[placed++] = state->spare[i];
            flat += state->spare[i].at[cut.axis] == cut.level;
        }
    }
    state->work += pow((double)(others - above), 3);
    state->flat_work += pow((double)flat, 3);
    dissect(state, part, below, depth + 1);
    dissect(state, part + below, above, depth + 1);
}

static bool is_global(const brio_matrix *matrix, int64_t row)
{
    return matrix->blocks[matrix->row_blocks[row]].dim == 0;
}

/* Gives each row its position, and a box that holds only that. */
static void place(const brio_matrix *matrix, unknown *by_row)
{
    const double *positions = matrix->row_positions;
    for (int axis = 0; axis < matrix->dim; axis++) {
        double extent = DBL_MIN;
        for (int64_t row = 0; row < matrix->order; row++) {
            double distance = fabs(positions[3 * row + axis] - positions[axis]);
            extent = distance > extent ? distance : extent;
        }
        for (int64_t row = 0; row < matrix->order; row++) {
            double fraction = (positions[3 * row + axis] - positions[axis]) / extent;
            int32_t step = isfinite(fraction) ? (int32_t)((fraction + 1) * STEPS + 0.5) : 0;
            by_row[row].at[axis] = by_row[row].low[axis] = by_row[row].high[axis] = step;
            by_row[row].row = is_global(matrix, row) ? -1 : (int32_t)row;
        }
    }
}

static void enclose(unknown *box, const unknown *point)
{
    for (int axis = 0; axis < 3; axis++) {
        box->low[axis] = point->at[axis] < box->low[axis] ? point->at[axis] : box->low[axis];
        box->high[axis] = point->at[axis] > box->high[axis] ? point->at[axis] : box->high[axis];
    }
}

static void find_boxes(const brio_matrix *matrix, unknown *by_row)
{
    place(matrix, by_row);
    for (int64_t row = 0; row < matrix->order; row++) {
        unknown own = by_row[row];
        if (own.row < 0)
            continue;
        for (int64_t at = matrix->row_starts[row]; at < matrix->row_starts[row + 1]; at++) {
            unknown *other = &by_row[matrix->columns[at]];
            if (other->row >= 0) {
                enclose(&own, other);
                enclose(other, &own);
            }
        }
        by_row[row] = own;
    }
}

/* A pressure follows the velocities beside it, whose elimination fills its zero diagonal. Global
 * unknowns come last of all. */
static bool order_unknowns(const brio_matrix *matrix, unknown *by_row, unknown *ordered, int64_t *sequence)
{
    find_boxes(matrix, by_row);
    int64_t count = 0;
    for (int pressures = 0; pressures < 2; pressures++)
        for (int64_t row = 0; row < matrix->order; row++)
            if (!is_global(matrix, row) && is_pressure(matrix, row) == pressures)
                ordered[count++] = by_row[row];
    dissection state = {.dim = matrix->dim, .spare = by_row};
    dissect(&state, ordered, count, 0);
    for (int64_t i = 0; i < count; i++)
        sequence[i] = ordered[i].row;
    for (int64_t row = 0; row < matrix->order; row++)
        if (is_global(matrix, row))
            sequence[count++] = row;
    return state.flat_work > 0.75 * state.work;
}

bool dissect_by_planes(const brio_matrix *matrix, int64_t *sequence)
{
    if (matrix->order > INT32_MAX)
        return false;
    unknown *by_row = NEW_ARRAY(unknown, matrix->order);
    unknown *ordered = NEW_ARRAY(unknown, matrix->order);
    bool found = by_row && ordered && order_unknowns(matrix, by_row, ordered, sequence);
    free(by_row);
    free(ordered);
    return found;
}
