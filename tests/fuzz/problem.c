/* The libFuzzer entry point for problem files: any bytes give a problem that is ready, or a message. */
#include "api/problem.h"
#include "input/text.h"
#include "small-problem.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *text = brio_text_decode("fuzz.ini", (const char *)data, size, &error);
    if (!text)
        return 0;
    brio_problem *problem = brio_problem_new();
    /* [plugins] may name any file to be loaded, and so run. */
    if (succeeded(problem, brio_problem_load_text(problem, "fuzz.ini", text)) &&
        !brio_document_find(problem->document, "plugins", NULL))
        succeeded(problem, brio_problem_check(problem));
    brio_problem_free(problem);
    return 0;
}
