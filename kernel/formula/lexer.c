/* The tokens of a formula, in the spellings of C, Fortran and a typeset page. */
#include "formula/lexer.h"

#include <string.h>

/* What may be typed, longest first, and what it means. */
static const char *const signs[][2] = {
    {"**", "^"},  {"<=", "<="}, {">=", ">="}, {"==", "=="}, {"!=", "!="}, {"&&", "&&"},
    {"||", "||"}, {"+", "+"},   {"-", "-"},   {"*", "*"},   {"/", "/"},   {"^", "^"},
    {"<", "<"},   {">", ">"},   {"(", "("},   {")", ")"},   {",", ","},   {"−", "-"},
    {"–", "-"},   {"‐", "-"},   {"‑", "-"},   {"—", "-"},   {"×", "*"},   {"·", "*"},
    {"⋅", "*"},   {"∗", "*"},   {"≤", "<="},  {"≥", ">="},  {"∙", "*"},   {"÷", "/"},
    {"∕", "/"},   {"⁄", "/"},   {"≠", "!="},  {"⩽", "<="},  {"⩾", ">="},  {"‒", "-"},
};

static BrioToken sign_at(const char *text)
{
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++)
        if (strncmp(text, signs[i][0], strlen(signs[i][0])) == 0)
            return (BrioToken){BRIO_TOKEN_SIGN, text, text + strlen(signs[i][0]), 0, signs[i][1]};
    return (BrioToken){BRIO_TOKEN_SIGN, text, *text ? g_utf8_next_char(text) : text, 0, ""};
}

static const char *skip_digits(const char *text)
{
    return text + strspn(text, "0123456789");
}

static BrioToken number_at(const char *text)
{
    const char *end = skip_digits(text);
    if (*end == '.')
        end = skip_digits(end + 1);
    g_autoptr(GString) plain = g_string_new_len(text, end - text);

    if (*end && strchr("eEdD", *end)) {
        const BrioToken sign = sign_at(end + 1);
        const bool is_signed = *sign.sign == '-' || *sign.sign == '+';
        const char *digits = is_signed ? sign.end : end + 1;
        if (g_ascii_isdigit(*digits)) {
            end = skip_digits(digits);
            g_string_append(plain, *sign.sign == '-' ? "e-" : "e");
            g_string_append_len(plain, digits, end - digits);
        }
    }
    return (BrioToken){BRIO_TOKEN_NUMBER, text, end, g_ascii_strtod(plain->str, NULL), ""};
}

static bool is_letter(const char *text)
{
    const gunichar character = g_utf8_get_char(text);
    return character == '_' || character == L'∆' || g_unichar_isalpha(character);
}

/* A name goes on with letters, accents and digits, which may be subscripts. */
static bool continues_name(const char *text)
{
    const gunichar character = g_utf8_get_char(text);
    return is_letter(text) || g_unichar_ismark(character) || g_ascii_isdigit(*text) ||
           (character >= L'₀' && character <= L'₉');
}

BrioToken brio_token_at(const char *text)
{
    while (*text && g_unichar_isspace(g_utf8_get_char(text)))
        text = g_utf8_next_char(text);
    if (!*text)
        return (BrioToken){BRIO_TOKEN_END, text, text, 0, ""};
    if (g_ascii_isdigit(text[*text == '.']))
        return number_at(text);
    if (!is_letter(text))
        return sign_at(text);
    const char *end = text;
    while (continues_name(end))
        end = g_utf8_next_char(end);
    return (BrioToken){BRIO_TOKEN_NAME, text, end, 0, ""};
}

bool brio_is_name(const char *text)
{
    const BrioToken token = brio_token_at(text);
    return token.kind == BRIO_TOKEN_NAME && token.start == text && !*token.end;
}

bool brio_has_tight_comma(const char *text)
{
    for (const char *comma = strchr(text, ','); comma; comma = strchr(comma + 1, ','))
        if (comma > text && g_ascii_isdigit(comma[-1]) && g_ascii_isdigit(comma[1]))
            return true;
    return false;
}
