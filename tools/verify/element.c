/* The checks of an element, on each of the usual shapes that it takes. */
#include "mesh/cell.h"
#include "verify/checks.h"

#include "space/quadrature.h"

#include <brio/element.h>
#include <brio/shapes.h>

enum { SAMPLE_COUNT = 6 };

static const double TOLERANCE = 1e-9;
static const int no_derivative[3];

typedef struct {
    const brio_element *functions;
    const void *self;
    BrioCell cell;
    brio_basis basis;
    double samples[SAMPLE_COUNT][3]; /* points well inside the cell */
} Element;

typedef bool ElementCheck(TestCase *test, const Element *element);

static void evaluate(const Element *element, const double local[3], const int derivative[3], double *values)
{
    for (int a = 0; a < element->basis.count; a++)
        values[a] = NAN;
    element->functions->evaluate(element->self, local, derivative, values);
}

static void choose_samples(TestCase *test, Element *element)
{
    for (int i = 0; i < SAMPLE_COUNT; i++)
        do
            for (int k = 0; k < element->cell.shape.dim; k++)
                element->samples[i][k] = test_random(test, 0.05, 0.95);
        while (brio_cell_depth(&element->cell, element->samples[i]) < 1e-3);
}

static bool on_each_shape(TestCase *test, ElementCheck *check)
{
    static const brio_shape *const shapes[] = {&brio_line, &brio_quad, &brio_triangle, &brio_brick,
                                               &brio_tetrahedron};
    bool has_form = false;
    for (size_t i = 0; i < G_N_ELEMENTS(shapes) && !test->finding; i++) {
        BrioInstance *instance = test_start(test);
        Element element = {.functions = test->functions};
        const brio_basis *basis = NULL;
        if (!instance ||
            test_is_refused(test, instance, element.functions->bind(instance->self, shapes[i], &basis)))
            continue;
        has_form = true;
        element.self = instance->self;
        if (basis)
            brio_struct_widen(&element.basis, sizeof element.basis, basis);
        brio_cell_describe(&element.cell, shapes[i]);
        choose_samples(test, &element);
        if (!check(test, &element)) {
            g_autofree char *finding = test->finding;
            test->finding = g_strdup_printf("On a %s: %s", shapes[i]->name, finding);
        }
    }
    if (!has_form)
        test_fail(test, "It takes none of the usual shapes: %s", test->refusal ? test->refusal : "");
    return !test->finding;
}

static bool has_sound_basis(TestCase *test, const Element *element)
{
    const brio_basis *basis = &element->basis;
    if (basis->count < 1 || basis->count > BRIO_MAX_FUNCTIONS || !basis->nodes || basis->degree < 0 ||
        (unsigned)basis->continuity > BRIO_C1)
        return test_fail(test, "its size, count, nodes, degree or continuity is missing or out of range.");
    if (basis->quadrature_degree < 2 * basis->degree - 2 ||
        basis->quadrature_degree > BRIO_MAX_QUADRATURE_DEGREE)
        return test_fail(test, "quadrature_degree is %d. It must be from %d to %d.", basis->quadrature_degree,
                         2 * basis->degree - 2, BRIO_MAX_QUADRATURE_DEGREE);
    double values[BRIO_MAX_FUNCTIONS];
    evaluate(element, element->samples[0], no_derivative, values);
    for (int a = 0; a < basis->count; a++) {
        if (!(brio_cell_depth(&element->cell, basis->nodes[a].local) > -TOLERANCE))
            return test_fail(test, "node %d lies outside the cell.", a);
        if (!isfinite(values[a]))
            return test_fail(test, "function %d is not finite, or is not set.", a);
    }
    return true;
}

static bool is_nodal(TestCase *test, const Element *element)
{
    for (int b = 0; b < element->basis.count; b++) {
        double values[BRIO_MAX_FUNCTIONS];
        evaluate(element, element->basis.nodes[b].local, element->basis.nodes[b].derivative, values);
        for (int a = 0; a < element->basis.count; a++)
            if (!(fabs(values[a] - (a == b)) <= TOLERANCE))
                return test_fail(test, "function %d gives %.12g at node %d.", a, values[a], b);
    }
    return true;
}

static double monomial(const int powers[3], const double local[3], const int derivative[3])
{
    double product = 1;
    for (int k = 0; k < 3; k++) {
        for (int i = 0; i < derivative[k]; i++)
            product *= powers[k] - i;
        product *= pow(local[k], MAX(powers[k] - derivative[k], 0));
    }
    return product;
}

static bool holds_monomial(TestCase *test, const Element *element, const int powers[3])
{
    const brio_basis_node *nodes = element->basis.nodes;
    for (int i = 0; i < SAMPLE_COUNT; i++) {
        double values[BRIO_MAX_FUNCTIONS];
        evaluate(element, element->samples[i], no_derivative, values);
        double sum = 0;
        for (int a = 0; a < element->basis.count; a++)
            sum += values[a] * monomial(powers, nodes[a].local, nodes[a].derivative);
        const double exact = monomial(powers, element->samples[i], no_derivative);
        if (fabs(sum - exact) <= TOLERANCE)
            continue;
        if (powers[0] + powers[1] + powers[2] == 0)
            return test_fail(test, "its functions sum to %.12g.", sum);
        return test_fail(test, "it interpolates x^%d y^%d z^%d as %.12g where that is %.12g.", powers[0],
                         powers[1], powers[2], sum, exact);
    }
    return true;
}

static bool holds_constants(TestCase *test, const Element *element)
{
    return holds_monomial(test, element, (int[3]){0});
}

/* Stores the `index`th triple of numbers up to `most`, with zeros past the cell's dimension. Returns
 * their sum, or -1 past the last. */
static int list_triple(const Element *element, int most, int index, int triple[3])
{
    for (int k = 0; k < 3; k++) {
        triple[k] = k < element->cell.shape.dim ? index % (most + 1) : 0;
        index /= k < element->cell.shape.dim ? most + 1 : 1;
    }
    return index ? -1 : triple[0] + triple[1] + triple[2];
}

static bool holds_polynomials(TestCase *test, const Element *element)
{
    const int most = element->basis.degree;
    int powers[3];
    for (int i = 1, degree = 0; (degree = list_triple(element, most, i, powers)) >= 0; i++)
        if (degree <= most && !holds_monomial(test, element, powers))
            return false;
    return true;
}

/* Whether differentiating `lower` once more, by coordinate k, gives what differences do. */
static bool has_slope(TestCase *test, const Element *element, const double local[3], const int lower[3],
                      int k)
{
    const double step = 1e-5;
    double sides[2][BRIO_MAX_FUNCTIONS];
    for (int side = 0; side < 2; side++) {
        double moved[3] = {local[0], local[1], local[2]};
        moved[k] += side ? step : -step;
        evaluate(element, moved, lower, sides[side]);
    }
    int higher[3] = {lower[0], lower[1], lower[2]};
    higher[k]++;
    double slopes[BRIO_MAX_FUNCTIONS];
    evaluate(element, local, higher, slopes);
    for (int a = 0; a < element->basis.count; a++) {
        const double difference = (sides[1][a] - sides[0][a]) / (2 * step);
        if (!(fabs(slopes[a] - difference) <= 1e-5 * (1 + fabs(difference))))
            return test_fail(
                test, "with derivative = {%d, %d, %d}, function %d is %.9g, but differences give %.9g.",
                higher[0], higher[1], higher[2], a, slopes[a], difference);
    }
    return true;
}

static bool has_slopes(TestCase *test, const Element *element)
{
    int lower[3];
    for (int i = 0, order = 0; (order = list_triple(element, 1, i, lower)) >= 0; i++)
        for (int k = 0; k < element->cell.shape.dim && order <= 1; k++)
            for (int sample = 0; sample < SAMPLE_COUNT; sample++)
                if (!has_slope(test, element, element->samples[sample], lower, k))
                    return false;
    return true;
}

/* A neighbour does not know the nodes off a face, so their functions must vanish on it. For a
 * nonconforming element it is enough that their means do. */
static bool vanishes_on_face(TestCase *test, const Element *element, int face, const int derivative[3])
{
    g_autoptr(BrioQuadrature) quadrature =
        brio_quadrature_of_degree(&element->cell, face, BRIO_MAX_QUADRATURE_DEGREE / 2);
    double means[BRIO_MAX_FUNCTIONS] = {0};
    for (int q = 0; q < quadrature->count; q++) {
        double values[BRIO_MAX_FUNCTIONS];
        evaluate(element, quadrature->points[q], derivative, values);
        for (int a = 0; a < element->basis.count; a++)
            means[a] += quadrature->weights[q] * values[a];
    }
    for (int a = 0; a < element->basis.count; a++) {
        double weights[BRIO_MAX_VERTICES];
        const unsigned support = brio_cell_support(&element->cell, element->basis.nodes[a].local, weights);
        if (support & ~element->cell.face_masks[face] && !(fabs(means[a]) <= TOLERANCE))
            return test_fail(test, "node %d is not on face %d, but %s does not vanish there.", a, face,
                             derivative[0] + derivative[1] + derivative[2] ? "its function's slope"
                                                                           : "its function");
    }
    return true;
}

static bool is_smooth(TestCase *test, const Element *element)
{
    int derivative[3];
    for (int i = 0, order = 0; (order = list_triple(element, 1, i, derivative)) >= 0; i++)
        for (int face = 0; face < element->cell.shape.face_count; face++)
            if (order < (int)element->basis.continuity && !vanishes_on_face(test, element, face, derivative))
                return false;
    return true;
}

static GBytes *evaluate_on_thread(const void *data, int thread)
{
    const Element *element = data;
    double values[BRIO_MAX_FUNCTIONS];
    evaluate(element, element->samples[thread], no_derivative, values);
    return g_bytes_new(values, element->basis.count * sizeof(double));
}

static bool races_well(TestCase *test, const Element *element)
{
    G_STATIC_ASSERT((int)THREAD_COUNT <= (int)SAMPLE_COUNT);
    return check_threads(test, evaluate_on_thread, element);
}

#define ON_EACH_SHAPE(check)                                                                                 \
    static bool check##_on_each_shape(TestCase *test)                                                        \
    {                                                                                                        \
        return on_each_shape(test, check);                                                                   \
    }

ON_EACH_SHAPE(has_sound_basis)
ON_EACH_SHAPE(is_nodal)
ON_EACH_SHAPE(holds_constants)
ON_EACH_SHAPE(holds_polynomials)
ON_EACH_SHAPE(has_slopes)
ON_EACH_SHAPE(is_smooth)
ON_EACH_SHAPE(races_well)

const Check element_checks[] = {
    {"describes its basis", has_sound_basis_on_each_shape,
     "`bind` fills in all of a brio_basis that outlives the call, or fails for a shape that it has no form "
     "on. Local coordinates run from 0 to 1, not from -1.",
     true},
    {"has functions that are 1 at their own node and 0 at the others", is_nodal_on_each_shape,
     "List the nodes in the order of the functions. Local coordinates run from 0 to 1, not from -1.", false},
    {"has functions that sum to one", holds_constants_on_each_shape,
     "Without that it cannot hold a constant, and converges to nothing. Look for a wrong sign or factor, or "
     "a bubble that was not taken off the other functions.",
     false},
    {"holds each polynomial of its degree", holds_polynomials_on_each_shape,
     "`degree` is that of the complete polynomials: a bilinear element has 1. Lower it, or mend the "
     "functions.",
     false},
    {"has exact first and second derivatives", has_slopes_on_each_shape,
     "derivative[k] says how often to differentiate by local coordinate k, up to twice in all.", false},
    {"is as smooth as it says", is_smooth_on_each_shape,
     "Lower `continuity`, or put nodes on the faces that neighbours can share.", false},
    {"runs on several threads", races_well_on_each_shape, THREADS_REMEDY, false},
    STATICS_CHECK,
    {0},
};
