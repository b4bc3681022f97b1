/* A few numbers with names. */
#include "base/numbers.h"

#include "base/each.h"

static void clear_number(gpointer number)
{
    g_free(((BrioNamedNumber *)number)->name);
}

GArray *brio_numbers_new(void)
{
    GArray *numbers = g_array_new(FALSE, FALSE, sizeof(BrioNamedNumber));
    g_array_set_clear_func(numbers, clear_number);
    return numbers;
}

double *brio_numbers_find(const GArray *numbers, const char *name)
{
    BRIO_FOR_EACH_ELEMENT (BrioNamedNumber, number, numbers)
        if (g_str_equal(number->name, name))
            return &number->value;
    return NULL;
}

void brio_numbers_set(GArray *numbers, const char *name, double value)
{
    double *earlier = brio_numbers_find(numbers, name);
    if (earlier)
        *earlier = value;
    else
        g_array_append_vals(numbers, &(BrioNamedNumber){g_strdup(name), value}, 1);
}

GVariant *brio_numbers_pack(const GArray *numbers)
{
    GVariantBuilder packed = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("a{sd}"));
    BRIO_FOR_EACH_ELEMENT (const BrioNamedNumber, number, numbers)
        g_variant_builder_add(&packed, "{sd}", number->name, number->value);
    return g_variant_builder_end(&packed);
}

void brio_numbers_unpack(GArray *numbers, GVariant *packed)
{
    GVariantIter each;
    g_variant_iter_init(&each, packed);
    for (BrioNamedNumber number; g_variant_iter_next(&each, "{&sd}", &number.name, &number.value);)
        brio_numbers_set(numbers, number.name, number.value);
}
