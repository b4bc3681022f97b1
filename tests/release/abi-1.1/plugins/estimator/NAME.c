/* An error estimator for linear elements, by averaging.
 *
 * The computed flux jumps from cell to cell. Its mean over the cells round each node, interpolated, is
 * continuous and nearer the truth; a cell's error is the L2 distance between the two. */
#include <brio/estimator.h>

#include <math.h>
#include <stdlib.h>

/* Stores at each node the mean of one entry of the flux, over the cells that meet there. */
static void average(const brio_survey *survey, int entry, double *means, double *volumes)
{
    const int entry_count = survey->rows * survey->dim;
    for (int64_t node = 0; node < survey->node_count; node++)
        means[node] = volumes[node] = 0;

    for (int64_t point = 0; point < survey->cell_count * survey->point_count; point++) {
        const int64_t *nodes = &survey->cell_nodes[point / survey->point_count * survey->nodes_per_cell];
        for (int a = 0; a < survey->nodes_per_cell; a++) {
            means[nodes[a]] += survey->weights[point] * survey->flux[point * entry_count + entry];
            volumes[nodes[a]] += survey->weights[point];
        }
    }
    for (int64_t node = 0; node < survey->node_count; node++)
        means[node] /= volumes[node];
}

/* Adds to each cell's squared error that of one entry, and returns the entry's squared norm. */
static double compare(const brio_survey *survey, int entry, const double *means, double *squared_errors)
{
    const int entry_count = survey->rows * survey->dim;
    double squared_norm = 0;
    for (int64_t cell = 0; cell < survey->cell_count; cell++) {
        const int64_t *nodes = &survey->cell_nodes[cell * survey->nodes_per_cell];
        for (int q = 0; q < survey->point_count; q++) {
            const int64_t point = cell * survey->point_count + q;
            const double flux = survey->flux[point * entry_count + entry];
            double smooth = 0;
            for (int a = 0; a < survey->nodes_per_cell; a++)
                smooth += survey->interpolation[q * survey->nodes_per_cell + a] * means[nodes[a]];

            squared_errors[cell] += survey->weights[point] * (flux - smooth) * (flux - smooth);
            squared_norm += survey->weights[point] * flux * flux;
        }
    }
    return squared_norm;
}

/* This component has no `create`, so `self` is its context. */
static brio_status estimate(void *self, const brio_survey *survey, double *errors)
{
    double *means = calloc(2 * survey->node_count + 1, sizeof *means);
    if (!means)
        return brio_fail(self, NULL, "out of memory");
    double *volumes = means + survey->node_count;

    double squared_norm = 0;
    for (int64_t cell = 0; cell < survey->cell_count; cell++)
        errors[cell] = 0;
    for (int entry = 0; entry < survey->rows * survey->dim; entry++) {
        average(survey, entry, means, volumes);
        squared_norm += compare(survey, entry, means, errors);
    }
    free(means);

    /* As a fraction of the whole flux, the error has no units. */
    const double norm = fmax(sqrt(squared_norm), survey->least_norm);
    for (int64_t cell = 0; cell < survey->cell_count; cell++)
        errors[cell] = sqrt(errors[cell]) / norm;
    return BRIO_OK;
}

static const brio_estimator functions = {.size = sizeof functions, .estimate = estimate};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_ESTIMATOR,
    .name = "@NAME@",
    .summary = "The distance from the flux to its means at the nodes",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
