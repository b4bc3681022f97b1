/* Finding the eigenvalues in a formula, and their left vectors. */
#include "derivatives/eigenvalues.h"

#include "derivatives/differences.h"
#include "pencils/factors.h"

#include <math.h>
#include <string.h>

/* Inverse iteration is shifted from the eigenvalue by this share of its size. Its start from a second random
 * vector gives another direction, by more than this angle, if a second eigenvalue is about as near. */
static const double SHIFT_SHARE = 1e-6;
static const double MOST_ANGLE = 1e-3;
static const double SETTLED_ANGLE = 1e-10;
enum { MOST_ITERATIONS = 16 };

/* y* Q' x has cancelled to this share of its terms where two eigenvalues have one vector. */
static const double DEFECTIVE = 1e-7;

static bool is_in_name(char c)
{
    return g_ascii_isalnum(c) || c == '_' || c & 0x80;
}

bool formula_mentions(const char *formula, const char *name)
{
    for (const char *at = strstr(formula, name); at; at = strstr(at + 1, name))
        if ((at == formula || !is_in_name(at[-1])) && !is_in_name(at[strlen(name)]))
            return true;
    return false;
}

static void clear_eigenvalue(gpointer data)
{
    Eigenvalue *eigenvalue = data;
    g_free(eigenvalue->name);
    g_free(eigenvalue->right);
    g_free(eigenvalue->left);
}

/* Adds each PREFIX WORD_N of the formula. */
static brio_result find_word(brio_discrete *problem, const char *formula, const char *word, Eigenvalue like,
                             GArray *found)
{
    g_autofree char *stem = g_strconcat(like.service->prefix(like.study), word, "_", NULL);
    for (const char *at = strstr(formula, stem); at; at = strstr(at + 1, stem)) {
        like.index = (int)g_ascii_strtoll(at + strlen(stem), NULL, 10) - 1;
        g_autofree char *name = g_strdup_printf("%s%d", stem, like.index + 1);
        bool is_new = like.index >= 0 && formula_mentions(formula, name);
        for (guint i = 0; i < found->len; i++)
            is_new &= !g_str_equal(name, g_array_index(found, Eigenvalue, i).name);
        if (!is_new)
            continue;
        const Spectrum *spectrum = NULL;
        BRIO_TRY(like.service->find(like.study, problem, &spectrum));
        if (like.index >= spectrum->count)
            return brio_solve_failed(problem, "there is no %s, since [eigen] has found only %d.", name,
                                     spectrum->count);
        like.name = g_steal_pointer(&name);
        like.is_plain = spectrum->pencil->problem == problem && !like.service->parameter(like.study);
        g_array_append_val(found, like);
    }
    return BRIO_SUCCESS;
}

brio_result eigenvalues_find(brio_discrete *problem, const char *formula, GArray **found)
{
    *found = g_array_new(FALSE, FALSE, sizeof(Eigenvalue));
    g_array_set_clear_func(*found, clear_eigenvalue);
    Eigenvalue like = {0};
    for (int i = 0; (like.service = problem->find_study(problem, SPECTRUM_SERVICE, i, &like.study)); i++) {
        const bool is_critical = like.service->parameter(like.study) != NULL;
        like.part = 1;
        BRIO_TRY(find_word(problem, formula, is_critical ? "critical" : "growth", like, *found));
        like.part = -I;
        if (!is_critical)
            BRIO_TRY(find_word(problem, formula, "frequency", like, *found));
    }
    return BRIO_SUCCESS;
}

/* The sine of the angle between two vectors. */
static double angle_between(int64_t order, const Complex *x, const Complex *y)
{
    g_autofree Complex *rest = vector_copy(order, y);
    vector_add(order, -vector_dot(order, x, y) / vector_dot(order, x, x), x, rest);
    return vector_norm(order, rest) / vector_norm(order, y);
}

/* y = Q(shift)^-* Q'(s)* y, over and over. */
static brio_result iterate(Factors *factors, const Pencil *pencil, Complex s, guint32 seed, Complex **left)
{
    *left = vector_random(pencil->order, seed);
    BRIO_TRY(factors_solve(factors, true, *left));
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        g_autofree Complex *last = g_steal_pointer(left);
        *left = vector_new(pencil->order);
        vector_scale(pencil->order, 1 / vector_norm(pencil->order, last), last);
        matrix_multiply_adjoint(pencil->terms[1], 1, last, *left);
        matrix_multiply_adjoint(pencil->terms[2], 2 * conj(s), last, *left);
        BRIO_TRY(factors_solve(factors, true, *left));
        if (angle_between(pencil->order, last, *left) < SETTLED_ANGLE)
            break;
    }
    return BRIO_SUCCESS;
}

/* A solver may call the pencil singular so near to an eigenvalue. */
static brio_result factor_near(Factors *factors, const Pencil *pencil, Complex s)
{
    double offset = SHIFT_SHARE * fmax(cabs(s), SHIFT_SHARE * pencil_fast_rate(pencil));
    brio_result result = BRIO_SOLVE_FAILED;
    for (int tries = 0; tries < 3 && result == BRIO_SOLVE_FAILED; tries++) {
        result = factors_take(factors, pencil_at(pencil, s + offset));
        offset *= 100;
    }
    return result;
}

/* y* Q'(s) x; or 0 if that is only rounding. */
static Complex coupling(const Pencil *pencil, const Eigenvalue *eigenvalue)
{
    Complex sum = 0;
    double size = 0;
    for (int k = 1; k <= 2; k++) {
        g_autofree Complex *product = vector_new(pencil->order);
        matrix_multiply(pencil->terms[k], k == 1 ? 1 : 2 * eigenvalue->value, eigenvalue->right, product);
        const Complex term = vector_dot(pencil->order, eigenvalue->left, product);
        sum += term;
        size += cabs(term);
    }
    return cabs(sum) > DEFECTIVE * size ? sum : 0;
}

brio_result eigenvalue_prepare(brio_discrete *problem, Eigenvalue *eigenvalue, double weight)
{
    const Spectrum *spectrum = NULL;
    BRIO_TRY(eigenvalue->service->find(eigenvalue->study, problem, &spectrum));
    const Pencil *pencil = spectrum->pencil;
    eigenvalue->value = spectrum->modes[eigenvalue->index].value;
    eigenvalue->order = pencil->order;
    eigenvalue->right = vector_copy(pencil->order, spectrum->modes[eigenvalue->index].vector);

    g_autoptr(Factors) factors = factors_new(pencil->problem);
    g_autofree Complex *other = NULL;
    if (factor_near(factors, pencil, eigenvalue->value) != BRIO_SUCCESS ||
        iterate(factors, pencil, eigenvalue->value, 1, &eigenvalue->left) != BRIO_SUCCESS ||
        iterate(factors, pencil, eigenvalue->value, 2, &other) != BRIO_SUCCESS)
        return brio_solve_failed(problem, "the left vector of %s was not found: %s", eigenvalue->name,
                                 pencil->problem->message(pencil->problem));
    const Complex product = coupling(pencil, eigenvalue);
    if (!(angle_between(pencil->order, eigenvalue->left, other) < MOST_ANGLE) || product == 0)
        return brio_solve_failed(
            problem,
            "%s belongs to a double eigenvalue, which has no gradient, since a change may "
            "split it. Break the symmetry, or mesh only a symmetric part.",
            eigenvalue->name);
    vector_scale(pencil->order, conj(-weight * eigenvalue->part / product), eigenvalue->left);
    return BRIO_SUCCESS;
}

brio_result eigenvalue_term(brio_discrete *problem, const Eigenvalue *eigenvalue, double *term)
{
    g_autoptr(Pencil) pencil = NULL;
    BRIO_TRY(eigenvalue->service->make_pencil(eigenvalue->study, problem, &pencil));
    if (pencil->order != eigenvalue->order)
        return brio_solve_failed(problem, "A change of the wave changes which values are unknowns.");
    g_autofree Complex *product = vector_new(pencil->order);
    pencil_multiply(pencil, eigenvalue->value, 1, eigenvalue->right, product);
    *term = creal(vector_dot(pencil->order, eigenvalue->left, product));
    return BRIO_SUCCESS;
}

typedef struct {
    brio_discrete *problem;
    const Eigenvalue *eigenvalue;
    double weight;
    double critical; /* its value before any change */
} Follower;

/* The pencil of a critical value is a difference already, so that is found anew. Its number may change. */
static brio_result follow(void *data, Complex *value)
{
    const Follower *follower = data;
    const Eigenvalue *eigenvalue = follower->eigenvalue;
    brio_discrete *problem = follower->problem;
    const char *parameter = eigenvalue->service->parameter(eigenvalue->study);
    double number = 0;
    BRIO_TRY(problem->newton(problem, NULL));
    if (!parameter) {
        BRIO_TRY(eigenvalue_term(problem, eigenvalue, &number));
        *value = number;
        return BRIO_SUCCESS;
    }
    const Spectrum *spectrum = NULL;
    BRIO_TRY(eigenvalue->service->find(eigenvalue->study, problem, &spectrum));
    BRIO_TRY(problem->value(problem, parameter, &number));
    double change = INFINITY;
    for (int i = 0; i < spectrum->count; i++) {
        const double other = number + creal(spectrum->modes[i].value) - follower->critical;
        change = fabs(other) < fabs(change) ? other : change;
    }
    *value = follower->weight * change;
    return BRIO_SUCCESS;
}

brio_result eigenvalue_add_differences(brio_discrete *problem, const Inputs *inputs, Eigenvalue *eigenvalue,
                                       double weight, double *by_parameters)
{
    if (inputs->field_count > 0) {
        brio_fail(
            inputs->context, inputs->key,
            "%s is of a normal mode or a critical value, so its gradient is by parameters only. Remove %s.",
            eigenvalue->name, inputs->fields[0]);
        return BRIO_BAD_INPUT;
    }
    Follower follower = {problem, eigenvalue, weight, 0};
    BRIO_TRY(problem->value(problem, eigenvalue->name, &follower.critical));
    const double size = fabs(weight) * fmax(cabs(eigenvalue->value), fabs(follower.critical));
    brio_result result = BRIO_SUCCESS;
    for (int i = 0; i < inputs->parameter_count && result == BRIO_SUCCESS; i++) {
        Complex slope = 0;
        brio_show_progress(problem, "the gradient of %s by %s", eigenvalue->name, inputs->parameters[i]);
        result = slope_by_differences(&(Function){problem, inputs, follow, &follower, size}, i, &slope);
        by_parameters[i] += creal(slope);
    }
    const Spectrum *spectrum = NULL; /* the results must be the present state's again */
    BRIO_TRY(eigenvalue->service->find(eigenvalue->study, problem, &spectrum));
    return result;
}
