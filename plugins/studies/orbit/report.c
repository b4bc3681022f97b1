/* The quantities over a period: their means and extremes, a table, a plot and frames. */
#include "orbit.h"

#include "pencils/quantities.h"

#include <math.h>

/* The table has so many rows for each stage, of which the last is the stage's. */
enum { ROWS_PER_STAGE = 3, SECTIONS = 24, MOST_CANDIDATES = 6 };
/* A peak among the rows is looked into if it is within this share of the range from the highest. */
static const double NEARLY_HIGHEST = 0.02;
static const double GOLDEN_SECTION = 0.381966;

/* Rows of the phase and then each quantity. The first is the last again, a period earlier. */
typedef struct {
    Branch *branch;
    int width;
    GArray *rows;
} Table;

static double *row_of(const Table *table, int index)
{
    return &g_array_index(table->rows, double, (size_t)index * table->width);
}

static int row_count(const Table *table)
{
    return (int)table->rows->len / table->width;
}

static brio_result add_row(const Table *table, double phase)
{
    Collocation *system = &table->branch->system;
    g_autofree double *row = g_new0(double, table->width);
    row[0] = phase;
    BRIO_TRY(collocation_go_to(system, table->branch->present, phase > 0 ? phase : 1));
    BRIO_TRY(quantities_measure(system->problem, row + 1));
    g_array_append_vals(table->rows, row, table->width);
    return BRIO_SUCCESS;
}

static brio_result tabulate(const Table *table, double *means)
{
    const Cycle *cycle = table->branch->present;
    BRIO_TRY(add_row(table, 0));
    for (int k = 0; k < cycle_count(cycle); k++)
        for (int j = 1; j < NODES; j++) {
            const Interval *interval = cycle_interval(cycle, k);
            const double gap = (RADAU_NODES[j] - RADAU_NODES[j - 1]) / ROWS_PER_STAGE;
            for (int left = ROWS_PER_STAGE - 1; left >= 0; left--)
                BRIO_TRY(add_row(table, interval->begin + (RADAU_NODES[j] - left * gap) * interval->length));
            for (int q = 1; q < table->width; q++)
                means[q] += RADAU_WEIGHTS[j] * interval->length * row_of(table, row_count(table) - 1)[q];
        }
    return BRIO_SUCCESS;
}

/* Raises `most` to the top of the peak of sign x column at a row, by golden sections. */
static brio_result climb(const Table *table, int column, double sign, int row, double *most)
{
    Collocation *system = &table->branch->system;
    brio_discrete *problem = system->problem;
    double ends[2] = {row_of(table, row - 1)[0],
                      row + 1 < row_count(table) ? row_of(table, row + 1)[0] : 1 + row_of(table, 1)[0]};
    double middle = row_of(table, row)[0];
    double top = sign * row_of(table, row)[column];
    for (int section = 0; section < SECTIONS; section++) {
        const int side = ends[1] - middle > middle - ends[0];
        const double phase = middle + GOLDEN_SECTION * (ends[side] - middle);
        double value = 0;
        BRIO_TRY(collocation_go_to(system, table->branch->present, phase > 1 ? phase - 1 : phase));
        BRIO_TRY(problem->value(problem, problem->result_name(problem, column - 1), &value));
        if (sign * value > top) {
            ends[!side] = middle;
            middle = phase;
            top = sign * value;
        } else {
            ends[side] = phase;
        }
    }
    *most = fmax(*most, top);
    return BRIO_SUCCESS;
}

/* The largest of sign x column, times the sign. */
static brio_result find_extreme(const Table *table, int column, double sign, double *extreme)
{
    const int count = row_count(table);
    int best = 1;
    double least = INFINITY;
    for (int row = 1; row < count; row++) {
        best = sign * row_of(table, row)[column] > sign * row_of(table, best)[column] ? row : best;
        least = fmin(least, sign * row_of(table, row)[column]);
    }
    double most = sign * row_of(table, best)[column];
    const double threshold = most - NEARLY_HIGHEST * (most - least);
    int candidates = 0;
    for (int offset = 0; offset + 1 < count && candidates < MOST_CANDIDATES && most > least; offset++) {
        const int row = 1 + (best - 1 + offset) % (count - 1);
        const double value = sign * row_of(table, row)[column];
        if (value < threshold || value < sign * row_of(table, row - 1)[column] ||
            value < sign * row_of(table, row % (count - 1) + 1)[column])
            continue;
        candidates++;
        BRIO_TRY(climb(table, column, sign, row, &most));
    }
    *extreme = sign * most;
    return BRIO_SUCCESS;
}

static brio_result write_frames(Branch *branch, const char *name)
{
    brio_discrete *problem = branch->system.problem;
    const int count = branch->orbit->frame_count;
    g_autofree double *times = g_new0(double, count + 1);
    for (int frame = 0; frame < count; frame++) {
        times[frame] = branch->present->period * frame / count;
        g_autofree char *caption = g_strdup_printf("t = %.5g of %.5g", times[frame], branch->present->period);
        BRIO_TRY(collocation_go_to(&branch->system, branch->present, frame ? (double)frame / count : 1));
        BRIO_TRY(problem->write_frame(problem, name, caption, frame + 1, times));
    }
    return BRIO_SUCCESS;
}

brio_result branch_report(Branch *branch)
{
    brio_discrete *problem = branch->system.problem;
    const char *prefix = branch->orbit->prefix;
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(double));
    const Table table = {branch, quantity_count(problem) + 1, rows};
    g_autofree double *means = g_new0(double, table.width);
    BRIO_TRY(tabulate(&table, means));
    for (int column = 1; column < table.width; column++) {
        for (int sign = 1; sign >= -1; sign -= 2) {
            double extreme = 0;
            BRIO_TRY(find_extreme(&table, column, sign, &extreme));
            BRIO_TRY(quantity_report(problem, prefix, column - 1, sign > 0 ? "max" : "min", extreme));
        }
        BRIO_TRY(quantity_report(problem, prefix, column - 1, "mean", means[column]));
    }
    for (int row = 0; row < row_count(&table); row++)
        row_of(&table, row)[0] *= branch->present->period;
    g_autofree char *name = g_strconcat(prefix, "orbit", NULL);
    BRIO_TRY(quantities_write(problem, name, "t", rows, false));
    return write_frames(branch, name);
}
