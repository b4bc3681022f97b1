/* The libFuzzer entry point for formulas: any text is evaluated at a point or gets a message, and what
 * has a value can be differentiated as a coefficient. */
#include "small-problem.h"

/* A problem keeps every formula that it has read. */
enum { FORMULAS_FOR_ONE_PROBLEM = 200 };

static void use_as_source(const char *text)
{
    static brio_problem *problem;
    if (!problem)
        problem = load_small_problem();
    double difference = 0;
    if (succeeded(problem, brio_problem_set(problem, "equation/source", text)))
        succeeded(problem, brio_problem_check_jacobian(problem, &difference));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static brio_problem *problem;
    static int count;
    if (count++ % FORMULAS_FOR_ONE_PROBLEM == 0) {
        brio_problem_free(problem);
        problem = load_small_problem();
    }
    g_autofree char *text = g_strndup((const char *)data, size);
    double value = 0;
    if (succeeded(problem, brio_problem_value_at(problem, text, (const double[3]){0.3, 0.6}, 1, &value)))
        use_as_source(text);
    return 0;
}
