/* Shape functions from a space and its nodes, by inverting the Vandermonde matrix. */
#include "span.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A term that is below this at every node is rounding. */
static const double ROUNDING = 1e-15;

/* values[slot] has a term: coefficient times a product. */
typedef struct term {
    int slot;
    int product;
    double coefficient;
} term;

struct span {
    const brio_shape *shape;
    int components;
    int count;
    bool uses_local;
    bool uses_weights;
    int greatest_power;
    int product_count;
    product products[MAX_PRODUCTS];
    double sizes[MAX_PRODUCTS]; /* the greatest of each at a node */
    /* Until it is nodal. For each generator, its values at the nodes and then its coefficients. */
    double *rows;
    int term_count;
    term *terms;
};

/* A function's value, its slopes along two axes s and t, and its derivative by both. */
typedef struct jet {
    double value;
    double s;
    double t;
    double st;
} jet;

static int row_length(const span *self)
{
    return self->count + self->components * MAX_PRODUCTS;
}

static double *row_of(const span *self, int generator)
{
    return self->rows + (size_t)generator * row_length(self);
}

static double *coefficients_of(const span *self, int generator, int component)
{
    return row_of(self, generator) + self->count + component * MAX_PRODUCTS;
}

span *span_new(const brio_shape *shape, int components, int count)
{
    span *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->shape = shape;
    self->components = components;
    self->count = count;
    self->rows = calloc((size_t)count * row_length(self), sizeof(double));
    if (self->rows)
        return self;
    free(self);
    return NULL;
}

void span_free(span *self)
{
    if (!self)
        return;
    free(self->rows);
    free(self->terms);
    free(self);
}

static bool note_powers(span *self, const uint8_t *powers, int count)
{
    bool any = false;
    for (int k = 0; k < count; k++) {
        any |= powers[k] > 0;
        if (powers[k] > self->greatest_power)
            self->greatest_power = powers[k];
    }
    return any;
}

void span_add_term(span *self, int generator, int component, product powers, double factor)
{
    int p = 0;
    while (p < self->product_count && memcmp(&self->products[p], &powers, sizeof powers) != 0)
        p++;
    if (p == self->product_count)
        self->products[self->product_count++] = powers;
    self->uses_local |= note_powers(self, powers.of_local, 3);
    self->uses_weights |= note_powers(self, powers.of_weight, MAX_WEIGHTS);
    coefficients_of(self, generator, component)[p] += factor;
}

static inline jet multiply(jet a, jet b)
{
    return (jet){a.value * b.value, a.s * b.value + a.value * b.s, a.t * b.value + a.value * b.t,
                 a.st * b.value + a.s * b.t + a.t * b.s + a.value * b.st};
}

/* Multiplies each product by its power of one factor, which `powers` gives for the first product. */
static void multiply_by_powers(const span *self, jet factor, const uint8_t *powers, jet *products)
{
    jet raised[MAX_DEGREE + 1] = {{.value = 1}};
    for (int n = 1; n <= self->greatest_power; n++)
        raised[n] = multiply(raised[n - 1], factor);
    for (int p = 0; p < self->product_count; p++, powers += sizeof(product))
        if (*powers)
            products[p] = multiply(products[p], raised[*powers]);
}

static void evaluate_products(const span *self, const double local[3], const int derivative[3],
                              double *values)
{
    int axes[2][3] = {{0}};
    int order = 0;
    for (int k = 0; k < 3; k++)
        for (int n = 0; n < derivative[k] && order < 2; n++)
            axes[order++][k] = 1;

    jet products[MAX_PRODUCTS];
    for (int p = 0; p < self->product_count; p++)
        products[p] = (jet){.value = 1};
    const uint8_t *powers = (const uint8_t *)self->products;
    for (int k = 0; self->uses_local && k < self->shape->dim; k++) {
        const jet coordinate = {local[k], axes[0][k], axes[1][k], 0};
        multiply_by_powers(self, coordinate, powers + offsetof(product, of_local) + k, products);
    }
    if (self->uses_weights) {
        const int *const derivatives[4] = {(const int[3]){0}, axes[0], axes[1], derivative};
        double weights[4][BRIO_MAX_VERTICES] = {{0}};
        for (int d = 0; d < 1 << order; d++)
            self->shape->vertex_weights(self->shape, local, derivatives[d], weights[d]);
        for (int v = 0; v < self->shape->vertex_count; v++) {
            const jet weight = {weights[0][v], weights[1][v], weights[2][v], weights[3][v]};
            multiply_by_powers(self, weight, powers + offsetof(product, of_weight) + v, products);
        }
    }
    for (int p = 0; p < self->product_count; p++)
        values[p] = order == 0 ? products[p].value : order == 1 ? products[p].s : products[p].st;
}

static void fill_vandermonde(span *self, const brio_basis_node *nodes, const double (*directions)[3])
{
    for (int i = 0; i < self->count; i++) {
        double products[MAX_PRODUCTS] = {0};
        evaluate_products(self, nodes[i].local, nodes[i].derivative, products);
        for (int p = 0; p < self->product_count; p++)
            self->sizes[p] = fmax(self->sizes[p], fabs(products[p]));
        for (int j = 0; j < self->count; j++)
            for (int k = 0; k < self->components; k++) {
                const double *coefficients = coefficients_of(self, j, k);
                double sum = 0;
                for (int p = 0; p < self->product_count; p++)
                    sum += coefficients[p] * products[p];
                row_of(self, j)[i] += sum * (directions ? directions[i][k] : 1);
            }
    }
}

/* Scales a generator to 1 at the node where it is greatest, so that pivots can be compared. */
static void equilibrate(span *self, int generator)
{
    double *row = row_of(self, generator);
    double largest = 0;
    for (int i = 0; i < self->count; i++)
        largest = fmax(largest, fabs(row[i]));
    for (int n = 0; largest > 0 && n < row_length(self); n++)
        row[n] /= largest;
}

/* One step of Gauss-Jordan elimination: makes generator i the only one that is not 0 at node i. */
static bool eliminate(span *self, int i)
{
    const int length = row_length(self) - MAX_PRODUCTS + self->product_count;
    double *own = row_of(self, i);
    double *best = own;
    for (int j = i + 1; j < self->count; j++)
        if (fabs(row_of(self, j)[i]) > fabs(best[i]))
            best = row_of(self, j);
    const double pivot = best[i];
    if (pivot == 0)
        return false;
    for (int n = i; n < length; n++) {
        const double scaled = best[n] / pivot;
        best[n] = own[n];
        own[n] = scaled;
    }
    for (int j = 0; j < self->count; j++) {
        double *other = row_of(self, j);
        const double factor = j == i ? 0 : other[i];
        for (int n = i; factor != 0 && n < length; n++)
            other[n] -= factor * own[n];
    }
    return true;
}

/* Lists the coefficients that are not zero. Neighbours in the list add to different values, for speed. */
static bool list_terms(span *self)
{
    self->terms = calloc((size_t)self->count * self->components * self->product_count + 1, sizeof(term));
    if (!self->terms)
        return false;
    for (int p = 0; p < self->product_count; p++)
        for (int slot = 0; slot < self->components * self->count; slot++) {
            const double coefficient = coefficients_of(self, slot % self->count, slot / self->count)[p];
            if (fabs(coefficient) * (self->sizes[p] > 0 ? self->sizes[p] : 1) > ROUNDING)
                self->terms[self->term_count++] = (term){slot, p, coefficient};
        }
    return true;
}

bool span_make_nodal(span *self, const brio_basis_node *nodes, const double (*directions)[3])
{
    fill_vandermonde(self, nodes, directions);
    for (int i = 0; i < self->count; i++)
        equilibrate(self, i);
    for (int i = 0; i < self->count; i++)
        if (!eliminate(self, i))
            return false;
    const bool listed = list_terms(self);
    free(self->rows);
    self->rows = NULL;
    return listed;
}

void span_evaluate(const span *self, const double local[3], const int derivative[3], double *values)
{
    double products[MAX_PRODUCTS];
    evaluate_products(self, local, derivative, products);
    memset(values, 0, sizeof(double) * self->components * self->count);
    for (const term *each = self->terms; each < self->terms + self->term_count; each++)
        values[each->slot] += each->coefficient * products[each->product];
}
