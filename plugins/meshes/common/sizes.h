/* A warning for a size that is written as papers give it, 8 × 4, and so is read as one number. */
#ifndef MESHES_SIZES_H
#define MESHES_SIZES_H

#include <brio/host.h>

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

/* 8 × 4 or L × H; but not 2 × L, nor a longer formula. */
static inline bool is_pasted_size(const char *text)
{
    if (!strstr(text, "×") || strpbrk(text, "+-*/^()"))
        return false;
    const bool is_all_numbers = !text[strspn(text, "0123456789. \t×\u00a0\u2009\u202f")];
    return is_all_numbers || !isdigit((unsigned char)*text);
}

/* 8*4, with a whole number for each direction. */
static inline bool is_typed_size(const char *text, int dim)
{
    int factors = 1;
    for (const char *at = text; *at; at++)
        factors += *at == '*';
    return dim > 1 && factors == dim && !text[strspn(text, "0123456789* \t")];
}

/* `key` gave one number, which serves for all `dim` directions. */
static inline void warn_of_product(brio_context *context, const char *key, int dim)
{
    const char *text = brio_option_text(context, key);
    if (text && (is_pasted_size(text) || is_typed_size(text, dim)))
        brio_warn(
            context, key,
            "%s: \"%s\" is a product, which gives one number for every direction. For a number in each, "
            "write commas, as in 8, 4.",
            key, text);
}

#endif
