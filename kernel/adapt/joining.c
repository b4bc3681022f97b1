/* u_a = the integral of chi_a u_old, where chi_a is the function that is dual to the shape functions. */
#include "adapt/joining.h"

#include "base/each.h"

/* A state's functions jump at its own points, so others are taken this far beside them. */
static const double BESIDE = 1e-14;

typedef struct {
    const BrioBasis *basis;
    const BrioSpace *old_space;
    BrioQuadrature *rule;
    double dual[BRIO_MAX_FUNCTIONS]; /* chi's coefficients */
    GArray *sources;
} Joining;

static void evaluate(const BrioBasis *basis, const double local[3], double *values)
{
    const double shift = basis->projection ? BESIDE : 0;
    brio_basis_evaluate(basis, (const double[3]){local[0] + shift, local[1], local[2]}, (int[3]){0}, 0,
                        values);
}

/* Solves M chi = e_a by Gauss-Jordan elimination, where M is the mass matrix. */
static void find_dual(Joining *joining, int a)
{
    const int n = joining->basis->abi.count;
    g_autofree double *mass = g_new0(double, (size_t)n *n);
    for (int q = 0; q < joining->rule->count; q++) {
        double values[BRIO_MAX_FUNCTIONS];
        evaluate(joining->basis, joining->rule->points[q], values);
        for (int at = 0; at < n * n; at++)
            mass[at] += joining->rule->weights[q] * values[at / n] * values[at % n];
    }
    joining->dual[a] = 1;
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++) {
            const double multiplier = i == k ? 0 : mass[i * n + k] / mass[k * n + k];
            for (int j = k; j < n; j++)
                mass[i * n + j] -= multiplier * mass[k * n + j];
            joining->dual[i] -= multiplier * joining->dual[k];
        }
    for (int k = 0; k < n; k++)
        joining->dual[k] /= mass[k * n + k];
}

/* Adds the leaves under a branch, which `map` puts in the joined cell and which has this share of it. */
static void add_branch(const Joining *joining, int index, const BrioAffine *map, double share)
{
    const BrioBranch *branch = &joining->old_space->forest->branches[index];
    const BrioCell *cell = joining->basis->cell;
    for (int c = 0; branch->cell < 0 && c < cell->shape.child_count; c++) {
        const BrioAffine inner = brio_affine_compose(map, &cell->to_parent[c]);
        add_branch(joining, branch->first_child + c, &inner, share / cell->shape.child_count);
    }
    if (branch->cell < 0)
        return;
    const int n = joining->basis->abi.count;
    const guint first = joining->sources->len;
    for (int b = 0; b < n; b++)
        g_array_append_vals(joining->sources,
                            &(BrioMaster){brio_space_nodes(joining->old_space, branch->cell)[b], 0}, 1);
    for (int q = 0; q < joining->rule->count; q++) {
        double local[3];
        double values[BRIO_MAX_FUNCTIONS];
        brio_affine_apply(map, joining->rule->points[q], local);
        evaluate(joining->basis, local, values);
        double chi = 0;
        for (int a = 0; a < n; a++)
            chi += joining->dual[a] * values[a];
        evaluate(joining->basis, joining->rule->points[q], values);
        for (int b = 0; b < n; b++)
            g_array_index(joining->sources, BrioMaster, first + b).weight +=
                share * joining->rule->weights[q] * chi * values[b];
    }
}

/* The functions of a state at points are orthogonal, so there chi_a is phi_a over its integral. */
void brio_project_joined(const BrioSpace *space, int node, const BrioSpace *old_space, int branch,
                         GArray *sources)
{
    const BrioBasis *basis = brio_space_owner(space, node);
    g_autoptr(BrioQuadrature) rule =
        brio_quadrature_of_degree(basis->cell, -1, MAX(2 * basis->abi.degree, basis->abi.quadrature_degree));
    Joining joining = {basis, old_space, rule, {0}, sources};
    if (basis->projection)
        joining.dual[space->owner_nodes[node]] = 1;
    else
        find_dual(&joining, space->owner_nodes[node]);
    add_branch(&joining, branch, &brio_identity, 1);
    if (!basis->projection)
        return;
    double integral = 0;
    BRIO_FOR_EACH_ELEMENT (const BrioMaster, source, sources)
        integral += source->weight;
    BRIO_FOR_EACH_ELEMENT (BrioMaster, source, sources)
        source->weight /= integral;
}
