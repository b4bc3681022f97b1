/* With x = the sum of phi_b x_b, and derivatives along the face's two coordinates,
 *
 *     the integral of psi_a n dS = the sum of C_bc x_b x x_c,
 *     C_bc = the integral of psi_a phi_b,1 phi_c,2.
 *
 * In the plane the second factor is the unit vector e_z. About an axis it is r e_z, the sum of phi_c r_c e_z,
 * except at a node on the axis, whose integral would all but vanish. */
#include "constraints/normals.h"

#include <string.h>

static const double NEGLIGIBLE = 1e-12;
/* Stands for a psi_a whose integral is negligible, as at the vertices of a quadratic triangle. */
static const double TOKEN_WEIGHT = 1e-10;

typedef struct {
    int b;
    int c;
    double weight;
} Term;

struct BrioNormals {
    const BrioField *field;
    bool is_exact;
    double axis_width; /* infinite if there is no weight r */
    GHashTable *terms; /* a shape, a face and a node -> an array of Term */
};

static void clear(gpointer data)
{
    g_hash_table_unref(((BrioNormals *)data)->terms);
}

BrioNormals *brio_normals_new(BrioLayout *layout, const BrioField *field, bool is_exact)
{
    const BrioMesh *mesh = field->mesh;
    const BrioNormals normals = {
        .field = field,
        .terms = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref),
        .is_exact = is_exact,
        .axis_width = mesh->coordinates == BRIO_AXISYMMETRIC ? mesh->axis_width : INFINITY};
    GArray *owner = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof normals), &normals, 1);
    g_array_set_clear_func(owner, clear);
    g_ptr_array_add(layout->arrays, owner);
    return (BrioNormals *)owner->data;
}

static void differentiate_along(const BrioBasis *basis, const double local[3], const double tangent[3],
                                double *slopes)
{
    memset(slopes, 0, basis->abi.count * sizeof(double));
    for (int i = 0; i < basis->cell->shape.dim; i++) {
        double derivatives[BRIO_MAX_FUNCTIONS];
        brio_basis_evaluate(basis, local, (int[3]){i == 0, i == 1, i == 2}, 0, derivatives);
        for (int b = 0; b < basis->abi.count; b++)
            slopes[b] += tangent[i] * derivatives[b];
    }
}

/* Stores psi_a at the points, and returns its integral. */
static double tabulate(const BrioBasis *basis, const BrioQuadrature *quadrature, int a, double *psi)
{
    double integral = 0;
    for (int q = 0; q < quadrature->count; q++) {
        double values[BRIO_MAX_FUNCTIONS];
        brio_basis_evaluate(basis, quadrature->points[q], (int[3]){0}, 0, values);
        psi[q] = values[a];
        integral += quadrature->weights[q] * psi[q];
    }
    return integral;
}

static GArray *find_terms(const BrioNormals *normals, const BrioCell *cell, int face, int a)
{
    const BrioBasis *basis = brio_element_on(normals->field->element, cell);
    const BrioBasis *geometry = brio_element_on(normals->field->mesh->reference->element, cell);
    const int count = geometry->abi.count;
    double tangents[2][3] = {{0}, {0, 0, 1}};
    for (int j = 0; j < cell->shape.dim - 1; j++)
        for (int i = 0; i < 3; i++)
            tangents[j][i] = cell->face_maps[face].matrix[i][j];
    double outwards = 0;
    for (int k = 0; k < 3; k++)
        outwards += cell->face_normals[face][k] * brio_cross3(tangents[0], tangents[1], k);

    const int degree = basis->abi.degree + 2 * geometry->abi.degree;
    g_autoptr(BrioQuadrature) quadrature = brio_quadrature_of_degree(cell, face, degree);
    g_autofree double *psi = g_new0(double, quadrature->count);
    g_autofree double *sums = g_new0(double, (size_t)count *count);
    const bool is_at_node = tabulate(basis, quadrature, a, psi) < NEGLIGIBLE && !normals->is_exact;
    for (int q = 0; q < quadrature->count; q++) {
        const double *local = is_at_node ? basis->abi.nodes[a].local : quadrature->points[q];
        const double weight =
            copysign(quadrature->weights[q], outwards) * (is_at_node ? TOKEN_WEIGHT : psi[q]);
        double slopes[2][BRIO_MAX_FUNCTIONS] = {{0}};
        brio_basis_evaluate(geometry, local, (int[3]){0}, 0, slopes[1]);
        for (int j = 0; j < cell->shape.dim - 1; j++)
            differentiate_along(geometry, local, tangents[j], slopes[j]);
        for (int b = 0; b < count; b++)
            for (int c = 0; c < count; c++)
                sums[b * count + c] += weight * slopes[0][b] * slopes[1][c];
    }
    GArray *terms = g_array_new(FALSE, FALSE, sizeof(Term));
    for (int b = 0; b < count; b++)
        for (int c = 0; c < count; c++)
            if (brio_basis_on_face(geometry, b, face) && brio_basis_on_face(geometry, c, face))
                g_array_append_vals(terms, &(Term){b, c, sums[b * count + c]}, 1);
    return terms;
}

static const GArray *terms_of(BrioNormals *normals, const BrioCell *cell, int face, int a)
{
    gpointer key = GINT_TO_POINTER((a * BRIO_MAX_FACES + face) * BRIO_MAX_SHAPES + cell->index);
    if (!g_hash_table_contains(normals->terms, key))
        g_hash_table_insert(normals->terms, key, find_terms(normals, cell, face, a));
    return g_hash_table_lookup(normals->terms, key);
}

void brio_add_normal(BrioNormals *normals, BrioEvaluation *evaluation, const BrioField *positions, int cell,
                     int face, int a, double weight, brio_tracked normal[3])
{
    const BrioCell *shape = brio_forest_cell(brio_layout_forest(evaluation->layout, positions->mesh), cell);
    const BrioBasis *basis = brio_element_on(normals->field->element, shape);
    const BrioBasis *geometry = brio_element_on(positions->element, shape);
    const GArray *terms = terms_of(normals, shape, face, a);
    const int *nodes = brio_space_nodes(brio_layout_space(evaluation->layout, positions), cell);
    const int count = geometry->abi.count;
    g_assert(count > 0);
    brio_tracked x[BRIO_MAX_FUNCTIONS][3];
    for (int b = 0; b < count; b++)
        for (int k = 0; k < 3; k++)
            x[b][k] =
                k < positions->components && brio_basis_on_face(geometry, b, face)
                    ? brio_read_dof(evaluation, brio_layout_dof(evaluation->layout, positions, nodes[b], k))
                    : brio_constant(0);

    const bool is_plane = basis->cell->shape.dim == 2;
    double phi[BRIO_MAX_FUNCTIONS];
    brio_basis_evaluate(geometry, basis->abi.nodes[a].local, (int[3]){0}, 0, phi);
    double radius = 0;
    for (int b = 0; b < count; b++)
        radius += phi[b] * x[b][0].value;
    const bool is_weighted = is_plane && radius > normals->axis_width;

    /* The C_bc sum to zero over b, and in space over c, so positions can be taken from one node, against
     * rounding. */
    const brio_tracked *origin = x[g_array_index(terms, Term, 0).b];
    for (int k = 0; k < positions->components; k++) {
        const int i = (k + 1) % 3;
        const int j = (k + 2) % 3;
        double sum = 0;
        double partials[BRIO_MAX_FUNCTIONS][3];
        memset(partials, 0, count * sizeof *partials);
        for (guint t = 0; t < terms->len; t++) {
            const Term *term = &g_array_index(terms, Term, t);
            const double girth = is_weighted ? x[term->c][0].value : 1;
            double u[3];
            double v[3];
            for (int l = 0; l < 3; l++) {
                u[l] = x[term->b][l].value - origin[l].value;
                v[l] = is_plane ? (l == 2) * girth : x[term->c][l].value - origin[l].value;
            }
            sum += term->weight * brio_cross3(u, v, k);
            partials[term->b][i] += term->weight * v[j];
            partials[term->b][j] -= term->weight * v[i];
            if (is_weighted)
                partials[term->c][0] += term->weight * brio_cross3(u, (double[3]){0, 0, 1}, k);
            if (!is_plane) {
                partials[term->c][j] += term->weight * u[i];
                partials[term->c][i] -= term->weight * u[j];
            }
        }
        normal[k] = brio_tracked_add(&evaluation->tape.abi, normal[k], weight,
                                     brio_chain(&evaluation->tape.abi, sum, 3 * count, x[0], partials[0]));
    }
}
