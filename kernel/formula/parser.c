/* Reading formulas into expressions, by recursive descent. */
#include "formula/parser.h"

#include "base/limits.h"
#include "formula/builtins.h"
#include "formula/lexer.h"
#include "input/characters.h"

#include <string.h>

enum { QUOTED_CHARACTERS = 24 };

typedef struct {
    const BrioNamespace *names;
    BrioToken token; /* the next one */
    int *depth;
    GError **error;
} Parser;

/* The binary operators but ^, from the loosest binding to the tightest. */
static const char *const levels[][7] = {
    {"||"}, {"&&"}, {"<", "<=", ">", ">=", "==", "!="}, {"+", "-"}, {"*", "/"}};
enum { COMPARISONS = 2 };

static bool read_level(Parser *parser, size_t level, BrioTensor *value);
static bool read_signed(Parser *parser, BrioTensor *value);

static bool accept(Parser *parser, const char *sign)
{
    if (strcmp(parser->token.sign, sign) != 0)
        return false;
    parser->token = brio_token_at(parser->token.end);
    return true;
}

/* Signs from other notations, and what serves here. */
static const char *const foreign_signs[][2] = {
    {";", " Commas separate components, and # starts a comment."},
    {"[]{}", " All brackets are round."},
    {"%!", " A comment starts with #."},
    {"°", " Angles are in radians: write 30*pi/180."},
    {"√", " Write sqrt(...)."},
    {"|", " Write abs(...), or norm(...) for a vector."},
    {"=", " To compare, write ==."},
    {"∂∇", " Derivatives are dx(u), dt(u), grad(u) and div(u)."},
    {"\\", " Leave out the backslashes of LaTeX, and write (a)/(b) for a fraction."}};

/* What to do about a token that cannot stand where it does. */
static char *advice_on(const BrioToken *token)
{
    const gunichar character = g_utf8_get_char(token->start);
    if (token->kind == BRIO_TOKEN_NUMBER)
        return g_strdup(" Write * for a product, and a comma between components. A number has no spaces.");
    if (token->kind == BRIO_TOKEN_NAME || character == '(')
        return g_strdup(
            " Write * for a product, as in 2*x, and a comma between components. Leave out units.");
    for (size_t i = 0; i < G_N_ELEMENTS(foreign_signs); i++)
        if (g_utf8_strchr(foreign_signs[i][0], -1, character))
            return g_strdup(foreign_signs[i][1]);
    if (*token->sign || g_ascii_isgraph(*token->start))
        return g_strdup("");
    return g_strdup_printf(" The character U+%04X has no meaning here. Type that part again.", character);
}

static bool expected(Parser *parser, const char *what)
{
    if (parser->token.kind == BRIO_TOKEN_END)
        return brio_refuse(parser->error, NULL, "the formula ends where %s should follow.", what);
    const char *start = parser->token.start;
    g_autofree char *rest = g_utf8_substring(start, 0, MIN(g_utf8_strlen(start, -1), QUOTED_CHARACTERS));
    g_autofree char *advice = advice_on(&parser->token);
    return brio_refuse(parser->error, NULL, "expected %s at \"%s\".%s", what, rest, advice);
}

/* Reads up to a closing bracket, whose opening one has been read. */
static bool read_bracketed(Parser *parser, GArray *items)
{
    do {
        BrioTensor item = {0};
        if (!read_level(parser, 0, &item))
            return false;
        g_array_append_val(items, item);
    } while (accept(parser, ","));
    return accept(parser, ")") || expected(parser, "an operator, a comma or \")\"");
}

static bool read_name(Parser *parser, BrioTensor *value)
{
    g_autofree char *name = g_strndup(parser->token.start, parser->token.end - parser->token.start);
    parser->token = brio_token_at(parser->token.end);
    if (!accept(parser, "("))
        return brio_builtin_name(parser->names, name, value, parser->error);
    g_autoptr(GArray) arguments = g_array_new(FALSE, FALSE, sizeof(BrioTensor));
    return ((g_str_equal(name, "random") && accept(parser, ")")) || read_bracketed(parser, arguments)) &&
           brio_builtin_call(parser->names, name, (int)arguments->len, (BrioTensor *)arguments->data, value,
                             parser->error);
}

static bool read_primary(Parser *parser, BrioTensor *value)
{
    if (parser->token.kind == BRIO_TOKEN_NAME)
        return read_name(parser, value);
    if (parser->token.kind == BRIO_TOKEN_NUMBER) {
        *value = brio_tensor_of(brio_number(parser->names->pool, parser->token.number));
        parser->token = brio_token_at(parser->token.end);
        return true;
    }
    if (!accept(parser, "("))
        return expected(parser, "a number, a name or \"(\"");
    g_autoptr(GArray) items = g_array_new(FALSE, FALSE, sizeof(BrioTensor));
    return read_bracketed(parser, items) &&
           brio_tensor_join((int)items->len, (BrioTensor *)items->data, value, parser->error);
}

/* ^ binds to the right, and tighter than a sign on its left but not one on its right. */
static bool read_power(Parser *parser, BrioTensor *value)
{
    BrioTensor exponent = {0};
    if (!read_primary(parser, value))
        return false;
    return !accept(parser, "^") ||
           (read_signed(parser, &exponent) &&
            brio_builtin_operator(parser->names, "^", value, &exponent, parser->error));
}

static bool read_signed(Parser *parser, BrioTensor *value)
{
    if (*parser->depth >= BRIO_MAX_NESTING)
        return brio_refuse(parser->error, NULL,
                           "brackets and definitions nest more than %d deep. Name the parts as parameters, "
                           "each above its first use.",
                           BRIO_MAX_NESTING);
    ++*parser->depth;
    const bool negative = accept(parser, "-");
    const bool read =
        negative || accept(parser, "+") ? read_signed(parser, value) : read_power(parser, value);
    for (int i = 0; read && negative && i < value->count; i++)
        value->at[i] = brio_negate(parser->names->pool, value->at[i]);
    --*parser->depth;
    return read;
}

static const char *accept_operator(Parser *parser, size_t level)
{
    for (const char *const *sign = levels[level]; *sign; sign++)
        if (accept(parser, *sign))
            return *sign;
    return NULL;
}

static bool read_level(Parser *parser, size_t level, BrioTensor *value)
{
    if (level == G_N_ELEMENTS(levels))
        return read_signed(parser, value);
    if (!read_level(parser, level + 1, value))
        return false;
    int count = 0;
    for (const char *sign; (sign = accept_operator(parser, level)); count++) {
        BrioTensor right = {0};
        if (level == COMPARISONS && count)
            return brio_refuse(parser->error, NULL, "comparisons do not chain: write a < b && b < c.");
        if (!read_level(parser, level + 1, &right) ||
            !brio_builtin_operator(parser->names, sign, value, &right, parser->error))
            return false;
    }
    return true;
}

GPtrArray *brio_formula_parse(const BrioNamespace *names, const char *text, GError **error)
{
    int depth = 0;
    g_autofree char *typed = brio_text_typed(text);
    Parser parser = {names, brio_token_at(typed), names->depth ? names->depth : &depth, error};
    g_autoptr(GPtrArray) components = g_ptr_array_new();
    bool tight = false;
    bool spaced = false;
    do {
        BrioTensor value = {0};
        if (!read_level(&parser, 0, &value))
            return NULL;
        for (int i = 0; i < value.count; i++)
            g_ptr_array_add(components, (gpointer)value.at[i]);
        const char *comma = parser.token.start;
        tight |= *comma == ',' && g_ascii_isdigit(comma[-1]) && g_ascii_isdigit(comma[1]);
        spaced |= *comma == ',' && comma[1] == ' ';
    } while (accept(&parser, ","));

    if (parser.token.kind != BRIO_TOKEN_END) {
        expected(&parser, "an operator or a comma");
        return NULL;
    }
    if (tight && spaced) {
        brio_refuse(error, NULL,
                    "this looks like a decimal comma. Write a point, as in 0.5, and a space after each comma "
                    "that separates.");
        return NULL;
    }
    return g_steal_pointer(&components);
}
