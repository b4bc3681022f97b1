/* Zienkiewicz and Zhu's estimator: a cell's error is the distance from its flux to a smoother one.
 *
 * On the patch of cells round each vertex, a complete polynomial of the element's degree is fitted to
 * the flux by least squares in L2. A node's recovered flux is the mean of the fits of the patches that
 * contain it. The normal equations hold only moments, so each cell is integrated once, about a point
 * of its own, and its moments are shifted to each of its vertices. */
#include "cholesky.h"
#include "monomials.h"
#include "norm.h"

#include <stdlib.h>

enum { MAX_DEGREE = MAX_POWER / 2 };
_Static_assert(MAX_FUNCTIONS == (MAX_DEGREE + 1) * (MAX_DEGREE + 2) * (MAX_DEGREE + 3) / 6,
               "the factors must hold the monomials of a fit in three dimensions");

typedef struct recovery {
    const brio_survey *survey;
    int components;     /* of the flux */
    monomials basis;    /* of a fit */
    monomials products; /* of two of those */

    /* A record of moments: the integral of each product, then for each component of the flux the
     * integral of it times each of the basis. */
    int record_size;
    double *cell_moments; /* [cell][record], about the cell's first quadrature point */
    double *patch;        /* [record], about the vertex; the fit replaces the moments of the flux */
    double *scratch;      /* [record] */
    double gram[MAX_FUNCTIONS * MAX_FUNCTIONS];
    cholesky factors;

    /* The cells round vertex v are patch_cells[patch_starts[v]] up to the start of v + 1. */
    int64_t *patch_starts;
    int64_t *patch_cells;

    double *recovered;    /* [node][component] */
    int *fit_counts;      /* [node] */
    int64_t *last_fitted; /* [node]: 1 + the vertex of the last patch that it was found in */
} recovery;

static bool allocate(recovery *self)
{
    const brio_survey *survey = self->survey;
    int vertices_per_cell = 0;
    for (int a = 0; a < survey->nodes_per_cell; a++)
        vertices_per_cell += survey->is_vertex[a];

    self->cell_moments = calloc(survey->cell_count, self->record_size * sizeof(double));
    self->patch = calloc(self->record_size, sizeof(double));
    self->scratch = calloc(self->record_size, sizeof(double));
    self->patch_starts = calloc(survey->node_count + 1, sizeof(int64_t));
    self->patch_cells = calloc(survey->cell_count * vertices_per_cell + 1, sizeof(int64_t));
    self->recovered = calloc(survey->node_count, self->components * sizeof(double));
    self->fit_counts = calloc(survey->node_count, sizeof(int));
    self->last_fitted = calloc(survey->node_count, sizeof(int64_t));
    return self->cell_moments && self->patch && self->scratch && self->patch_starts && self->patch_cells &&
           self->recovered && self->fit_counts && self->last_fitted;
}

static void release(recovery *self)
{
    free(self->cell_moments);
    free(self->patch);
    free(self->scratch);
    free(self->patch_starts);
    free(self->patch_cells);
    free(self->recovered);
    free(self->fit_counts);
    free(self->last_fitted);
    free(self);
}

/* A counting sort: each start is first the end of its patch, and moves down as the patch fills. */
static void find_patches(recovery *self)
{
    const brio_survey *survey = self->survey;
    const int per_cell = survey->nodes_per_cell;
    for (int64_t cell = 0; cell < survey->cell_count; cell++)
        for (int a = 0; a < per_cell; a++)
            self->patch_starts[survey->cell_nodes[cell * per_cell + a]] += survey->is_vertex[a];
    for (int64_t node = 0; node < survey->node_count; node++)
        self->patch_starts[node + 1] += self->patch_starts[node];
    for (int64_t cell = 0; cell < survey->cell_count; cell++)
        for (int a = 0; a < per_cell; a++)
            if (survey->is_vertex[a])
                self->patch_cells[--self->patch_starts[survey->cell_nodes[cell * per_cell + a]]] = cell;
}

static inline void subtract(const double *point, const double *origin, double difference[3])
{
    for (int k = 0; k < 3; k++)
        difference[k] = point[k] - origin[k];
}

static inline void add_multiple(int count, double factor, const double *restrict terms, double *restrict sums)
{
    for (int i = 0; i < count; i++)
        sums[i] += factor * terms[i];
}

/* Where a record has the moments of one component of the flux. */
static inline double *of_component(const recovery *self, double *record, int component)
{
    return record + self->products.count + component * self->basis.count;
}

static void integrate_cell(recovery *self, int64_t cell)
{
    const brio_survey *survey = self->survey;
    const int64_t first = cell * survey->point_count;
    double *record = self->cell_moments + cell * self->record_size;
    for (int64_t point = first; point < first + survey->point_count; point++) {
        double x[3];
        subtract(survey->positions + 3 * point, survey->positions + 3 * first, x);
        evaluate_monomials(&self->products, x, survey->weights[point], self->scratch);
        add_multiple(self->products.count, 1, self->scratch, record);
        for (int c = 0; c < self->components; c++)
            add_multiple(self->basis.count, survey->flux[point * self->components + c], self->scratch,
                         of_component(self, record, c));
    }
}

static void integrate_patch(recovery *self, int64_t vertex)
{
    const brio_survey *survey = self->survey;
    memset(self->patch, 0, self->record_size * sizeof(double));
    for (int64_t i = self->patch_starts[vertex]; i < self->patch_starts[vertex + 1]; i++) {
        const int64_t cell = self->patch_cells[i];
        double offset[3];
        subtract(survey->positions + 3 * cell * survey->point_count, survey->node_positions + 3 * vertex,
                 offset);
        memcpy(self->scratch, self->cell_moments + cell * self->record_size,
               self->record_size * sizeof(double));
        shift_moments(&self->products, offset, self->scratch);
        for (int c = 0; c < self->components; c++)
            shift_moments(&self->basis, offset, of_component(self, self->scratch, c));
        add_multiple(self->record_size, 1, self->scratch, self->patch);
    }
}

/* What each of the basis is multiplied by to be of size 1 on the patch. Each axis has its own scale,
 * for the sake of thin cells, but not on a curve or a surface, which may have no extent along one. */
static void find_scales(const recovery *self, double *scales)
{
    const brio_survey *survey = self->survey;
    double spreads[3] = {0};
    for (int k = 0; survey->degree > 0 && k < survey->dim; k++)
        spreads[k] = self->patch[multiply_monomials(&self->products, k + 1, k + 1)] / self->patch[0];

    double inverse_radii[3] = {0};
    const double total = spreads[0] + spreads[1] + spreads[2];
    for (int k = 0; survey->degree > 0 && k < survey->dim; k++)
        inverse_radii[k] = 1 / sqrt(survey->cell_dim < survey->dim ? total : spreads[k]);
    evaluate_monomials(&self->basis, inverse_radii, 1, scales);
}

/* On a curve or a surface, the fit keeps as many monomials as a polynomial in its own coordinates has.
 * More would act as higher powers along it, and follow the very jumps that are to be smoothed. */
static void fit_patch(recovery *self)
{
    const int count = self->basis.count;
    double *scales = self->scratch;
    find_scales(self, scales);
    for (int i = 0; i < count; i++)
        for (int j = 0; j <= i; j++)
            self->gram[i * count + j] = self->gram[j * count + i] =
                self->patch[multiply_monomials(&self->products, i, j)] * scales[i] * scales[j];
    cholesky_factor(&self->factors, count, count_monomials(self->survey->cell_dim, self->survey->degree),
                    self->gram);

    for (int c = 0; c < self->components; c++) {
        double *fit = of_component(self, self->patch, c);
        for (int i = 0; i < count; i++)
            fit[i] *= scales[i];
        cholesky_solve(&self->factors, fit);
        for (int i = 0; i < count; i++)
            fit[i] *= scales[i];
    }
}

/* Adds the fit of the patch round `vertex` to one of its nodes, unless it has been added already. */
static void add_fit(recovery *self, int64_t vertex, int64_t node)
{
    if (self->last_fitted[node] == vertex + 1)
        return;
    self->last_fitted[node] = vertex + 1;
    self->fit_counts[node]++;

    double x[3];
    subtract(self->survey->node_positions + 3 * node, self->survey->node_positions + 3 * vertex, x);
    evaluate_monomials(&self->basis, x, 1, self->scratch);
    for (int c = 0; c < self->components; c++) {
        const double *fit = of_component(self, self->patch, c);
        double value = 0;
        for (int i = 0; i < self->basis.count; i++)
            value += fit[i] * self->scratch[i];
        self->recovered[node * self->components + c] += value;
    }
}

static void recover_flux(recovery *self)
{
    const brio_survey *survey = self->survey;
    find_patches(self);
    for (int64_t cell = 0; cell < survey->cell_count; cell++)
        integrate_cell(self, cell);

    for (int64_t vertex = 0; vertex < survey->node_count; vertex++) {
        if (self->patch_starts[vertex] == self->patch_starts[vertex + 1])
            continue;
        integrate_patch(self, vertex);
        fit_patch(self);
        for (int64_t i = self->patch_starts[vertex]; i < self->patch_starts[vertex + 1]; i++)
            for (int a = 0; a < survey->nodes_per_cell; a++)
                add_fit(self, vertex, survey->cell_nodes[self->patch_cells[i] * survey->nodes_per_cell + a]);
    }

    for (int64_t node = 0; node < survey->node_count; node++)
        for (int c = 0; self->fit_counts[node] && c < self->components; c++)
            self->recovered[node * self->components + c] /= self->fit_counts[node];
}

/* Returns the cell's squared error, and adds its share to the squared norm of the recovered flux. */
static double compare_in_cell(const recovery *self, int64_t cell, double *squared_norm)
{
    const brio_survey *survey = self->survey;
    const int64_t *nodes = survey->cell_nodes + cell * survey->nodes_per_cell;
    double squared_error = 0;
    for (int q = 0; q < survey->point_count; q++) {
        const int64_t point = cell * survey->point_count + q;
        const double *shape = survey->interpolation + q * survey->nodes_per_cell;
        for (int c = 0; c < self->components; c++) {
            double recovered = 0;
            for (int a = 0; a < survey->nodes_per_cell; a++)
                recovered += shape[a] * self->recovered[nodes[a] * self->components + c];
            const double error = recovered - survey->flux[point * self->components + c];
            squared_error += survey->weights[point] * error * error;
            *squared_norm += survey->weights[point] * recovered * recovered;
        }
    }
    return squared_error;
}

/* NULL if memory is short. */
static recovery *start_recovery(const brio_survey *survey)
{
    recovery *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->survey = survey;
    self->components = survey->rows * survey->dim;
    list_monomials(&self->basis, survey->dim, survey->degree);
    list_monomials(&self->products, survey->dim, 2 * survey->degree);
    self->record_size = self->products.count + self->components * self->basis.count;
    if (allocate(self))
        return self;
    release(self);
    return NULL;
}

static brio_status estimate(void *context, const brio_survey *survey, double *errors)
{
    if (survey->degree > MAX_DEGREE)
        return brio_fail(context, NULL,
                         "z2 fits polynomials up to degree %d, but the element has %d: use kelly", MAX_DEGREE,
                         survey->degree);
    if (survey->cell_count == 0)
        return BRIO_OK;
    recovery *self = start_recovery(survey);
    if (!self)
        return brio_fail(context, NULL, "out of memory for z2 on %lld cells: refine less, or use kelly",
                         (long long)survey->cell_count);

    recover_flux(self);
    double squared_norm = 0;
    for (int64_t cell = 0; cell < survey->cell_count; cell++)
        errors[cell] = compare_in_cell(self, cell, &squared_norm);
    divide_by_norm(survey, squared_norm, errors);
    release(self);
    return BRIO_OK;
}

static const brio_estimator functions = {.size = sizeof functions, .estimate = estimate};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_ESTIMATOR,
    .name = "z2",
    .summary = "Zienkiewicz and Zhu's: the distance from the flux to one recovered on patches of cells",
    .functions = &functions,
};

BRIO_PLUGIN(&component);
