/* laplacian(u) = 1, in structs that end early, as those of an older SDK would.
 *
 * Past the end of each lies something that spoils the run if the kernel reads it. Define MAJOR and
 * MINOR to claim another ABI. */
#include <brio/equation-abi.h>
#include <brio/host.h>

#ifndef MAJOR
#define MAJOR BRIO_ABI_MAJOR
#define MINOR BRIO_ABI_MINOR
#endif

static void terms(const brio_batch *batch)
{
    for (int point = 0; point < batch->count; point++) {
        batch->outputs[BRIO_SLOT_VALUE][point] = batch->derivative ? 0 : 1;
        for (int k = 0; k < batch->dim; k++) {
            const int slot = BRIO_POINT_SLOTS + BRIO_SLOT_GRADIENT + k;
            batch->outputs[BRIO_SLOT_GRADIENT + k][point] =
                batch->derivative ? batch->direction[slot] : batch->inputs[slot][point];
        }
    }
}

static brio_status refuse(brio_context *context, void **self)
{
    (void)self;
    return brio_fail(context, NULL, "the kernel read past the end of brio_component");
}

static const brio_equation_needs needs = {.size = offsetof(brio_equation_needs, dim), .dim = 3};

static const brio_equation equation = {
    .size = offsetof(brio_equation, derive),
    .needs = &needs,
    .fields = (const brio_field[]){{"unknown", BRIO_SCALAR, BRIO_C0, "The field u"}, {0}},
    .coefficients = (const brio_coefficient[]){{0}},
    .outputs = (const brio_output[]){{0}},
    .terms = terms,
};

static const brio_component component = {
    .size = offsetof(brio_component, create),
    .kind = BRIO_KIND_EQUATION,
    .name = "short",
    .summary = "laplacian(u) = 1",
    .functions = &equation,
    .create = refuse,
};

BRIO_EXPORT const brio_plugin brio_plugin_entry = {MAJOR, MINOR, sizeof(brio_plugin), "1",
                                                   (const brio_component *const[]){&component, NULL}};
