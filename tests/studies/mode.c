/* The eigenvalue s nearest to 0 of (A0 + s A1 + s^2 A2) v = 0, by inverse iteration on each adapted mesh.
 *
 * The operator T (v, w) = (-A0^-1 (A1 v + A2 w), v) has the eigenvalues 1/s. The iteration is on T^2, whose
 * eigenvalues 1/s^2 are real both for diffusion and for waves. */
#include <brio/study.h>

#include <math.h>

enum { MOST_ITERATIONS = 500 };

static const brio_option options[] = {
    {"adaptations", BRIO_OPTION_INTEGER, "0", "How often to adapt the mesh and find the mode again"},
    {0},
};

/* J(-1), J(0) and J(1), the two halves of the iterate, and room to work in. */
typedef struct {
    brio_discrete *problem;
    brio_jacobian *at[3];
    brio_vector *v, *w, *sum, *term;
} Pencil;

static void declare(brio_context *context, brio_declaration *declaration)
{
    (void)context;
    declaration->time = BRIO_RATES;
    declaration->add_column(declaration, "s_squared");
}

/* sum += (a1 A1 + a2 A2) x, with A1 = (J(1) - J(-1))/2 and A2 = (J(1) + J(-1))/2 - J(0). */
static brio_result add_product(const Pencil *pencil, double a1, double a2, brio_vector *x)
{
    brio_discrete *problem = pencil->problem;
    const double weights[3] = {(a2 - a1) / 2, -a2, (a2 + a1) / 2};
    for (int k = 0; k < 3; k++) {
        BRIO_TRY(problem->multiply(problem, pencil->at[k], x, pencil->term));
        problem->axpby(problem, weights[k], pencil->term, 1, pencil->sum);
    }
    return BRIO_SUCCESS;
}

static brio_result apply(const Pencil *pencil)
{
    brio_discrete *problem = pencil->problem;
    problem->axpby(problem, 0, pencil->v, 0, pencil->sum);
    BRIO_TRY(add_product(pencil, -1, 0, pencil->v));
    BRIO_TRY(add_product(pencil, 0, -1, pencil->w));
    problem->copy(problem, pencil->w, pencil->v);
    return problem->solve(problem, pencil->sum, pencil->v);
}

static brio_result iterate(const Pencil *pencil, double *s_squared)
{
    brio_discrete *problem = pencil->problem;
    brio_vector *before = problem->new_vector(problem, BRIO_UNKNOWNS);
    *s_squared = 0;
    for (int i = 1; i <= MOST_ITERATIONS; i++) {
        const double norm = sqrt(problem->dot(problem, pencil->v, pencil->v));
        problem->axpby(problem, 1 / norm, pencil->v, 0, pencil->v);
        problem->axpby(problem, 1 / norm, pencil->w, 0, pencil->w);
        problem->copy(problem, before, pencil->v);
        BRIO_TRY(apply(pencil));
        BRIO_TRY(apply(pencil));
        const double last = *s_squared;
        *s_squared = 1 / problem->dot(problem, before, pencil->v);
        brio_show_progress(problem, "iteration %d: s^2 = %g", i, *s_squared);
        if (fabs(*s_squared - last) < 1e-11 * fabs(last)) {
            brio_announce(problem, "the mode took %d iterations", i);
            problem->free_vector(problem, before);
            return BRIO_SUCCESS;
        }
    }
    return brio_solve_failed(problem, "inverse iteration has not converged.");
}

/* Starts from `mode`, or from ones if that is zero, and leaves the eigenvector in it. */
static brio_result find_mode(Pencil *pencil, brio_vector *mode)
{
    brio_discrete *problem = pencil->problem;
    for (int k = 0; k < 3; k++)
        BRIO_TRY(problem->jacobian(problem, k - 1, &pencil->at[k]));
    BRIO_TRY(problem->factor(problem, pencil->at[1]));
    problem->copy(problem, pencil->v, mode);
    if (problem->dot(problem, pencil->v, pencil->v) == 0) {
        int64_t count = 0;
        double *entries = problem->local_array(problem, pencil->v, &count);
        for (int64_t i = 0; i < count; i++)
            entries[i] = 1;
    }
    double s_squared = 0;
    BRIO_TRY(iterate(pencil, &s_squared));
    problem->copy(problem, mode, pencil->v);
    for (int k = 0; k < 3; k++)
        problem->free_jacobian(problem, pencil->at[k]);
    return problem->add_result(problem, "s_squared", s_squared);
}

static brio_result run(void *self, brio_discrete *problem)
{
    Pencil pencil = {.problem = problem,
                     .v = problem->new_vector(problem, BRIO_UNKNOWNS),
                     .w = problem->new_vector(problem, BRIO_UNKNOWNS),
                     .sum = problem->new_vector(problem, BRIO_UNKNOWNS),
                     .term = problem->new_vector(problem, BRIO_UNKNOWNS)};
    brio_vector *mode = problem->keep(problem, "mode");
    const double wanted = brio_option_number(self, "adaptations") + 1;
    double meshes = 0;
    problem->variable(problem, "meshes", &meshes);
    while (meshes < wanted) {
        if (meshes > 0) {
            BRIO_TRY(problem->adapt(problem, NULL));
            BRIO_TRY(problem->newton(problem, NULL));
        }
        BRIO_TRY(find_mode(&pencil, mode));
        meshes++;
        BRIO_TRY(problem->accept(problem, meshes == wanted));
    }
    return BRIO_SUCCESS;
}

static const brio_study functions = {.size = sizeof functions, .declare = declare, .run = run};

static const brio_component component = {
    .size = sizeof component,
    .kind = BRIO_KIND_STUDY,
    .name = "mode",
    .summary = "The square of the eigenvalue that is nearest to 0",
    .options = options,
    .functions = &functions,
};

BRIO_PLUGIN(&component);
