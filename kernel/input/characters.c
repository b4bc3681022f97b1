/* Characters that show as nothing, or look like others. */
#include "input/characters.h"

#include <string.h>

enum { NON_JOINER = 0x200c, JOINER = 0x200d, INVISIBLE_TIMES = 0x2062, INVISIBLE_COMMA = 0x2063 };
enum { INVISIBLE_PLUS = 0x2064, EMOJI_STYLE = 0xfe0f, FIRST_WIDE = 0xff01, LAST_WIDE = 0xff5e };

/* If the character is in `from`, the one at the same position in `to`; else 0. */
static gunichar translate(gunichar character, const char *from, const char *to)
{
    const char *found = character < 0x80 ? NULL : g_utf8_strchr(from, -1, character);
    return found ? g_utf8_get_char(g_utf8_offset_to_pointer(to, g_utf8_pointer_to_offset(from, found))) : 0;
}

static bool is_invisible(gunichar character)
{
    return g_unichar_type(character) == G_UNICODE_FORMAT || character == EMOJI_STYLE;
}

char *brio_text_visible(const char *text)
{
    GString *visible = g_string_new(NULL);
    g_autofree char *valid = g_utf8_make_valid(text, -1);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        const gunichar character = g_utf8_get_char(at);
        /* Joiners belong to the spelling of some scripts. An invisible plus is left to be refused. */
        const bool matters = character == NON_JOINER || character == JOINER || character == INVISIBLE_PLUS;
        if (character == INVISIBLE_TIMES || character == INVISIBLE_COMMA)
            g_string_append_c(visible, character == INVISIBLE_TIMES ? '*' : ',');
        else if (matters || !is_invisible(character))
            g_string_append_unichar(visible, character);
    }
    return g_string_free(visible, FALSE);
}

/* Appends the character's decomposition in Unicode's form NFKD. */
static void append_decomposed(GString *text, gunichar character)
{
    gunichar parts[G_UNICHAR_MAX_DECOMPOSITION_LENGTH];
    const gsize count = g_unichar_fully_decompose(character, TRUE, parts, G_N_ELEMENTS(parts));
    for (gsize i = 0; i < count; i++) {
        /* Cyrillic and Greek letters that have the shape of a Latin one, and the increment sign. */
        const gunichar twin =
            translate(parts[i], "аеорсухіАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ∆", "aeopcyxiABEKMHOPCTXoABEZHIKMNOPTYXΔ");
        g_string_append_unichar(text, twin ? twin : parts[i]);
    }
}

static gunichar raised(const char *text)
{
    return translate(g_utf8_get_char(text), "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-");
}

char *brio_text_typed(const char *formula)
{
    GString *typed = g_string_new(NULL);
    for (const char *at = formula; *at; at = g_utf8_next_char(at)) {
        const gunichar character = g_utf8_get_char(at);
        if (raised(at)) {
            g_string_append(typed, at > formula && raised(g_utf8_prev_char(at)) ? "" : "^(");
            g_string_append_unichar(typed, raised(at));
            g_string_append(typed, raised(g_utf8_next_char(at)) ? "" : ")");
        } else if (g_utf8_strchr("½⅓⅔¼¾⅕⅙⅛", -1, character)) {
            g_string_append_c(typed, '(');
            append_decomposed(typed, character);
            g_string_append_c(typed, ')');
        } else if (character >= FIRST_WIDE && character <= LAST_WIDE && !g_unichar_isalpha(character)) {
            append_decomposed(typed, character);
        } else if (character != NON_JOINER && character != JOINER) {
            g_string_append_unichar(typed, character);
        }
    }
    return g_string_free(typed, FALSE);
}

char *brio_text_folded(const char *name)
{
    GString *folded = g_string_new(NULL);
    g_autofree char *valid = g_utf8_make_valid(name, -1);
    for (const char *at = valid; *at; at = g_utf8_next_char(at)) {
        const gunichar character = g_utf8_get_char(at);
        /* Unicode makes a raised letter a plain one, and variant pi a pi. Mathematics does not. */
        if (g_utf8_strchr("ϖ𝛡𝜛", -1, character))
            g_string_append(folded, "ϖ");
        else if (g_unichar_type(character) == G_UNICODE_MODIFIER_LETTER || raised(at))
            g_string_append_unichar(folded, character);
        else if (!is_invisible(character))
            append_decomposed(folded, character);
    }
    return g_string_free(folded, FALSE);
}

bool brio_text_looks_like(const char *name, const char *other)
{
    g_autofree char *first = brio_text_folded(name);
    g_autofree char *second = brio_text_folded(other);
    return strcmp(first, second) == 0;
}
