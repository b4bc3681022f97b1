/* The checks of an element, on each of the usual shapes that it takes. */
#include "verify/element.h"

#include <brio/shapes.h>

typedef bool ElementCheck(TestCase *test, const Element *element);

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
    static const brio_shape *const shapes[] = {&brio_line,        &brio_quad,  &brio_triangle, &brio_brick,
                                               &brio_tetrahedron, &brio_prism, &brio_pyramid};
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
    if ((unsigned)basis->map > BRIO_CONTRAVARIANT ||
        (basis->map != BRIO_UNMAPPED && (!basis->directions || basis->continuity != BRIO_L2)))
        return test_fail(test,
                         "its map is out of range, or it is mapped but lacks directions or is not BRIO_L2.");
    double values[MAX_VALUES];
    evaluate(element, element->samples[0], no_derivative, values);
    for (int a = 0; a < basis->count; a++) {
        if (!(brio_cell_depth(&element->cell, basis->nodes[a].local) > -TOLERANCE))
            return test_fail(test, "node %d lies outside the cell.", a);
        if (!isfinite(part_along(element, values, a, (const double[3]){1, 1, 1})))
            return test_fail(test, "function %d is not finite, or is not set.", a);
    }
    return true;
}

static bool is_nodal(TestCase *test, const Element *element)
{
    for (int b = 0; b < element->basis.count; b++) {
        double values[MAX_VALUES];
        evaluate(element, element->basis.nodes[b].local, element->basis.nodes[b].derivative, values);
        for (int a = 0; a < element->basis.count; a++) {
            const double value = part_along(element, values, a, direction_of(element, b));
            if (!(fabs(value - (a == b)) <= TOLERANCE))
                return test_fail(test, "function %d gives %.12g at node %d.", a, value, b);
        }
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

/* Whether it holds the vector whose only component is c, a monomial. */
static bool holds_vector(TestCase *test, const Element *element, const int powers[3], int c)
{
    const brio_basis *basis = &element->basis;
    for (int i = 0; i < SAMPLE_COUNT; i++) {
        double values[MAX_VALUES];
        evaluate(element, element->samples[i], no_derivative, values);
        for (int k = 0; k < component_count(element); k++) {
            double sum = 0;
            for (int a = 0; a < basis->count; a++)
                sum += values[k * basis->count + a] * basis->directions[a][c] *
                       monomial(powers, basis->nodes[a].local, no_derivative);
            const double exact = k == c ? monomial(powers, element->samples[i], no_derivative) : 0;
            if (!(fabs(sum - exact) <= TOLERANCE))
                return test_fail(test,
                                 "it interpolates x^%d y^%d z^%d along %c with a part of %.12g along %c, "
                                 "where that is %.12g.",
                                 powers[0], powers[1], powers[2], 'x' + c, sum, 'x' + k, exact);
        }
    }
    return true;
}

static bool holds_scalar(TestCase *test, const Element *element, const int powers[3])
{
    const brio_basis_node *nodes = element->basis.nodes;
    double at_nodes[BRIO_MAX_FUNCTIONS] = {0};
    for (int a = 0; a < element->basis.count; a++)
        at_nodes[a] = monomial(powers, nodes[a].local, nodes[a].derivative);
    for (int i = 0; i < SAMPLE_COUNT; i++) {
        double values[MAX_VALUES];
        evaluate(element, element->samples[i], no_derivative, values);
        double sum = 0;
        for (int a = 0; a < element->basis.count; a++)
            sum += values[a] * at_nodes[a];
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

static bool holds_monomial(TestCase *test, const Element *element, const int powers[3])
{
    if (element->basis.map == BRIO_UNMAPPED)
        return holds_scalar(test, element, powers);
    for (int c = 0; c < component_count(element); c++)
        if (!holds_vector(test, element, powers, c))
            return false;
    return true;
}

static bool holds_constants(TestCase *test, const Element *element)
{
    return holds_monomial(test, element, (int[3]){0});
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
    double sides[2][MAX_VALUES];
    for (int side = 0; side < 2; side++) {
        double moved[3] = {local[0], local[1], local[2]};
        moved[k] += side ? step : -step;
        evaluate(element, moved, lower, sides[side]);
    }
    int higher[3] = {lower[0], lower[1], lower[2]};
    higher[k]++;
    double slopes[MAX_VALUES];
    evaluate(element, local, higher, slopes);
    for (int a = 0; a < value_count(element); a++) {
        const double difference = (sides[1][a] - sides[0][a]) / (2 * step);
        if (!(fabs(slopes[a] - difference) <= 1e-5 * (1 + fabs(difference))))
            return test_fail(
                test, "with derivative = {%d, %d, %d}, function %d is %.9g, but differences give %.9g.",
                higher[0], higher[1], higher[2], a % element->basis.count, slopes[a], difference);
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

static GBytes *evaluate_on_thread(const void *data, int thread)
{
    const Element *element = data;
    double values[MAX_VALUES];
    evaluate(element, element->samples[thread], no_derivative, values);
    return g_bytes_new(values, value_count(element) * sizeof(double));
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
ON_EACH_SHAPE(element_is_smooth)
ON_EACH_SHAPE(element_has_shared_directions)
ON_EACH_SHAPE(element_has_symmetric_faces)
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
    {"is as smooth as it says", element_is_smooth_on_each_shape,
     "Lower `continuity`, or put nodes on the faces that neighbours can share.", false},
    {"has directions that neighbours can share, if it is mapped", element_has_shared_directions_on_each_shape,
     "A covariant element's directions run along edges, and a contravariant element's are normal to faces. "
     "Only inside the cell are they free.",
     false},
    {"has nodes that lie symmetrically on each face", element_has_symmetric_faces_on_each_shape,
     "A neighbour may meet the face in any orientation, and shares only the nodes that it has too.", false},
    {"runs on several threads", races_well_on_each_shape, THREADS_REMEDY, false},
    STATICS_CHECK,
    {0},
};
