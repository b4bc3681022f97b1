/* Warnings about input that can be read, but may not mean what it is read as. */
#include "read/doubts.h"

#include "base/limits.h"
#include "formula/lexer.h"
#include "input/characters.h"
#include "input/text.h"

#include <string.h>

#define NUMBER_STARTS "(?<![\\w.^])"
#define DECIMAL_COMMA "looks like a decimal comma. Write a point, or a space after a comma that separates."
#define LOST_POWER "has no ^, so it is not read as a power of ten. For one, write 1.5e-3 or 1.5*10^-3."

/* Regular expressions for numbers that have changed on their way from a page, and what to say of each. */
static const char *const slips[][2] = {
    /* 0·71, but not 2·10^3 */
    {NUMBER_STARTS "\\d+[·⋅∙](?!10\\s*(\\^|\\*\\*|[-–]\\d))\\d+(?![\\d.])",
     "is read as a product. For a decimal, write a point; for a product, *."},
    /* 1.5 × 10 -3, and 2.1 × 1011 */
    {NUMBER_STARTS "[\\d.]+\\s*[×·⋅∙]\\s*10(\\s*[-–]\\s*\\d+|[1-9]\\d?)(?![\\d.])", LOST_POWER},
    /* 10-3 at the end of a term, and 1.5*10-3 anywhere */
    {NUMBER_STARTS "(10[-–]\\d+(?=\\s*($|[,)]))|[\\d.]+\\s*\\*\\s*10[-–]\\d+(?![\\d.]))", LOST_POWER},
    /* 0,05 and 1,000 */
    {NUMBER_STARTS "\\d+,0\\d+", DECIMAL_COMMA}};

/* Reads from `token` to the end of its pair of brackets. Returns whether that pair, or one within it, has
 * a comma between digits and also a spaced one; or any third argument, if it takes any number of them. */
static bool mixes_commas(BrioToken *token, bool is_variadic, int depth)
{
    int tight = 0;
    int spaced = 0;
    int all = 0;
    for (BrioToken last = *token; *token->start && *token->sign != ')'; *token = brio_token_at(token->end)) {
        if (*token->sign == '(' && depth < BRIO_MAX_NESTING) {
            const bool takes_any =
                g_str_has_prefix(last.start, "min(") || g_str_has_prefix(last.start, "max(");
            *token = brio_token_at(token->end);
            if (mixes_commas(token, takes_any, depth + 1))
                return true;
        } else if (*token->sign == ',') {
            tight += last.kind == BRIO_TOKEN_NUMBER && last.end == token->start &&
                     g_ascii_isdigit(*token->end) &&
                     last.start + strspn(last.start, "0123456789") == last.end;
            spaced += *token->end == ' ';
            all++;
        }
        last = *token;
    }
    return depth > 0 && tight && (spaced || (is_variadic && all > 1));
}

static void doubt_numbers(BrioReport *report, const BrioEntry *entry, const GPtrArray *patterns)
{
    g_autofree char *typed = brio_text_typed(entry->text);
    for (guint i = 0; i < patterns->len; i++) {
        g_autoptr(GMatchInfo) match = NULL;
        if (!g_regex_match(patterns->pdata[i], typed, 0, &match))
            continue;
        g_autofree char *piece = g_match_info_fetch(match, 0);
        brio_warn_at(report, entry->location, "%s: \"%s\" %s", entry->key, piece, slips[i][1]);
    }
    BrioToken token = brio_token_at(typed);
    if (mixes_commas(&token, false, 0))
        brio_warn_at(report, entry->location, "%s: \"%s\" %s", entry->key, entry->text,
                     "has what " DECIMAL_COMMA);
}

/* Whether it is a field's name, or that of one of its components. */
static bool names_field(const BrioReader *reader, const char *name)
{
    const char *suffix = NULL;
    g_autofree char *stem = g_strndup(name, brio_split_component(name, &suffix));
    return brio_names_find(reader, BRIO_FIELD_NAME, name) || brio_names_find(reader, BRIO_FIELD_NAME, stem);
}

/* Whether the text is more like a formula than like words: it has only names that are known, and never
 * two operands in a row. */
static bool is_like_formula(const BrioReader *reader, const char *text)
{
    static const char *const common[] = {"x", "y", "z", "t", "pi", "π", "nx", "ny", "nz", "xi", NULL};
    g_autofree char *typed = brio_text_typed(text);
    bool after_operand = false;
    for (BrioToken token = brio_token_at(typed); *token.start; token = brio_token_at(token.end)) {
        g_autofree char *word = g_strndup(token.start, token.end - token.start);
        const bool is_sign = *token.sign || *word == ';';
        const bool is_known = token.kind == BRIO_TOKEN_NUMBER || *token.end == '(' ||
                              g_strv_contains(common, word) || names_field(reader, word) ||
                              brio_names_find(reader, BRIO_PARAMETER_NAME, word);
        if (!is_sign && (after_operand || !is_known))
            return false;
        after_operand = !is_sign || *word == ')';
    }
    return after_operand;
}

/* Whether `rest` lists parts of a mesh that the entry does not already cover. */
static bool adds_parts(const BrioMesh *mesh, const BrioEntry *entry, const char *rest)
{
    const BrioSubdomainKinds any = BRIO_REGIONS | BRIO_BOUNDARIES;
    const char *separators = g_ascii_strcasecmp(entry->key, "periodic") == 0 ? "; " : ";";
    g_autofree char *kept = g_strdelimit(g_strdup(entry->text), separators, ',');
    g_autofree char *whole = g_strdelimit(g_strconcat(kept, ",", rest, NULL), separators, ',');
    g_autoptr(BrioSubdomain) some = brio_coarse_subdomain(mesh->coarse, kept, any, NULL);
    g_autoptr(BrioSubdomain) all = brio_coarse_subdomain(mesh->coarse, whole, any, NULL);
    return some && all && memcmp(some->members, all->members, mesh->coarse->cell_count) != 0;
}

/* Whether `rest` has only names that the section's own keys give, as "point A" gives A. */
static bool lists_members(const BrioSection *section, const char *rest)
{
    g_auto(GStrv) words = g_strsplit_set(rest, " \t,;", -1);
    bool has_any = false;
    for (char **word = words; *word; word++) {
        bool is_member = false;
        BRIO_FOR_EACH (const BrioEntry, entry, section->entries)
            is_member |= strchr(entry->key, ' ') && strcmp(strchr(entry->key, ' ') + 1, *word) == 0;
        if (**word && !is_member)
            return false;
        has_any |= is_member;
    }
    return has_any;
}

/* Whether `rest` has the form "key = ...", with a key that the section lacks and could have. */
static bool is_like_entry(const BrioReader *reader, const BrioSection *section, const char *rest,
                          bool is_tight)
{
    g_autofree char *key = brio_text_strip(g_strndup(rest, strcspn(rest, "=")));
    if (!strchr(rest, '=') || brio_section_find(section, key) || strcmp(section->kind, "parameters") == 0)
        return false;
    return (strcmp(section->kind, "dirichlet") == 0 && names_field(reader, key)) ||
           (is_tight && g_regex_match_simple("^[a-z][-a-z]+$", key, 0, 0));
}

/* Whether what follows a ; could have been meant as more of the value, or as another key. */
static bool is_cut_short(const BrioReader *reader, const BrioSection *section, const BrioEntry *entry)
{
    const bool is_tight = *entry->aside == ';';
    const char *rest = strchr(entry->aside, ';') + 1;
    if (is_like_entry(reader, section, rest, is_tight))
        return true;
    if (g_hash_table_contains(reader->formulas, entry->text)) {
        const bool has_room = g_hash_table_contains(reader->lists, entry->text) && !strstr(entry->text, ", ");
        return (is_tight || has_room) && is_like_formula(reader, rest);
    }
    BRIO_FOR_EACH (const BrioMesh, mesh, reader->model->meshes)
        if (mesh->coarse && adds_parts(mesh, entry, rest))
            return true;
    return is_tight && lists_members(section, rest);
}

/* Passes on what a mesh has to say of the names in an "on". */
static void doubt_parts(const BrioModel *model, const BrioEntry *entry)
{
    g_autoptr(GPtrArray) names = brio_text_list(entry->text);
    g_ptr_array_add(names, g_strdup(entry->text));
    BRIO_FOR_EACH (const BrioMesh, mesh, model->meshes)
        BRIO_FOR_EACH (const char, name, names) {
            const bool is_meant = strchr(name, ',') && strcmp(name, entry->text) != 0;
            const char *note = is_meant ? NULL : g_hash_table_lookup(mesh->coarse->notes, name);
            if (note)
                brio_warn_at(&model->context->report, entry->location, "%s", note);
        }
}

/* Warns of each parameter that was set from outside the file and that nothing depends on. */
static void doubt_settings(const BrioReader *reader)
{
    g_autoptr(GPtrArray) needed = g_ptr_array_new();
    BRIO_FOR_EACH (BrioParameter, parameter, reader->model->parameters)
        if (parameter->matters || (parameter->varies && !parameter->entry->is_live))
            g_ptr_array_add(needed, parameter);
    BRIO_FOR_EACH (const BrioParameter, user, needed) {
        g_autofree char *typed = brio_text_typed(user->entry->text);
        for (BrioToken token = brio_token_at(typed); *token.start; token = brio_token_at(token.end)) {
            g_autofree char *name = g_strndup(token.start, token.end - token.start);
            BrioParameter *used = brio_names_find(reader, BRIO_PARAMETER_NAME, name);
            if (used && !used->matters) {
                used->matters = true;
                g_ptr_array_add(needed, used);
            }
        }
    }
    BRIO_FOR_EACH (const BrioParameter, parameter, reader->model->parameters)
        if (!g_ptr_array_find(needed, parameter, NULL) &&
            g_str_has_prefix(parameter->entry->location, "--set "))
            brio_warn_at(&reader->model->context->report, parameter->entry->location,
                         "this changes nothing, since %s %s. Use it in a key, or set another.",
                         parameter->is_used ? "only parameters that are not needed use" : "no formula uses",
                         parameter->entry->key);
}

void brio_warn_of_doubts(const BrioReader *reader, bool is_complete)
{
    BrioReport *report = &reader->model->context->report;
    g_autoptr(GPtrArray) patterns = g_ptr_array_new_with_free_func((GDestroyNotify)g_regex_unref);
    for (size_t i = 0; i < G_N_ELEMENTS(slips); i++)
        g_ptr_array_add(patterns, g_regex_new(slips[i][0], 0, 0, NULL));
    BRIO_FOR_EACH (const BrioSection, section, reader->model->document->sections)
        BRIO_FOR_EACH (const BrioEntry, entry, section->entries) {
            /* A plugin may read formulas out of a text of its own, as in "curve A B = wall(0), wall(1)". */
            const bool has_calls = strchr(entry->key, ' ') && strchr(entry->text, '(');
            if (has_calls || g_hash_table_contains(reader->formulas, entry->text))
                doubt_numbers(report, entry, patterns);
            if (entry->aside && is_cut_short(reader, section, entry))
                brio_warn_at(report, entry->location,
                             "%s: \"%s\" is ignored, since ; starts a comment. Put commas between components "
                             "or names, and each key on its own line. For a comment, write #.",
                             entry->key, strchr(entry->aside, ';'));
            if (is_complete && g_ascii_strcasecmp(entry->key, "on") == 0)
                doubt_parts(reader->model, entry);
        }
    if (is_complete)
        doubt_settings(reader);
}
