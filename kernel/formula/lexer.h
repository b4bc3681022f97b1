/* The tokens of a formula. */
#pragma once

#include <glib.h>
#include <stdbool.h>

typedef enum { BRIO_TOKEN_END, BRIO_TOKEN_NUMBER, BRIO_TOKEN_NAME, BRIO_TOKEN_SIGN } BrioTokenKind;

typedef struct {
    BrioTokenKind kind;
    const char *start;
    const char *end;
    double number;
    const char *sign; /* in its plain spelling; "" if it is no sign that formulas know */
} BrioToken;

/* The first token of UTF-8 text. */
BrioToken brio_token_at(const char *text);

/* Whether the text is one name and nothing else. */
bool brio_is_name(const char *text);

/* Whether the text has a comma with a digit hard on each side, as in 0,5. */
bool brio_has_tight_comma(const char *text);
