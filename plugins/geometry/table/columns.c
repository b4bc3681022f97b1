/* Where a file's numbers begin, and which of its columns are meant. */
#include "sheet.h"

#include <string.h>

/* What stands above the numbers. Each heading is a list of names. */
typedef struct {
    GPtrArray *header;   /* the widest row of words just above the body, or NULL; borrowed from `headings` */
    GPtrArray *headings; /* every row of words there, comments too */
} Top;

static void top_clear(Top *top)
{
    g_ptr_array_unref(top->headings);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Top, top_clear)

/* A row such as "0 s, 1 K" is data that is wrong, and must not be skipped as a header. */
static bool looks_like_data(const Row *row)
{
    int numeric = 0;
    for (int c = 0; c < row->width; c++) {
        const Cell cell = row_cell(row, c);
        const int signs = cell.length > 1 && strchr("+-.", *cell.start);
        numeric += cell.length > 0 && g_ascii_isdigit(cell.start[signs]);
    }
    return row->is_broken || row_count_numbers(row) > 0 || (numeric > 1 && numeric == row->width);
}

static void add_heading(Top *top, const Row *row)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    for (int c = 0; c < row->width; c++) {
        const Cell cell = row_cell(row, c);
        g_ptr_array_add(names, g_strdelimit(g_strndup(cell.start, cell.length), "\n", ' '));
    }
    g_ptr_array_add(top->headings, names);
    if (!row->is_comment && names->len > (top->header ? top->header->len : 1))
        top->header = names;
}

/* Leaves `row` at the first with two numbers. The body begins there, or with any rows just above that have
 * one: those are refused later. Above a header, such rows are notes, as in "rate, 100". */
static bool find_body(Sheet *sheet, const char *text, Top *top, Row *row, GError **error)
{
    Cursor cursor = rows_begin(text);
    Cursor suspect = {0};
    while (rows_next(&cursor, row)) {
        if (!row->is_comment && looks_like_data(row)) {
            suspect = suspect.at ? suspect : row->start;
            sheet->body = suspect;
            if (row_count_numbers(row) >= 2)
                return true;
        } else {
            if (suspect.at && !row->is_comment && row->width > 1) {
                suspect.at = NULL;
                top->header = NULL;
            }
            add_heading(top, row);
        }
    }
    return text_refuse(
        error, sheet->path, suspect.at ? suspect.line : MAX(cursor.line - 1, 1),
        "no row has two numbers. A [table] needs at least two rows of an argument and a value: "
        "plain numbers, with no units, dates or times of day, and a comma between.");
}

/* The name less its unit, as in "T (K)", "T [K]", "T / K" or "T, K". */
static char *without_unit(const char *name)
{
    return g_strstrip(g_strndup(name, strcspn(name, "([{/,")));
}

/* The lower the rank, the closer the match. */
enum { EXACT, BUT_FOR_UNIT, BUT_FOR_CASE, NO_MATCH };

static int rank_match(const char *name, const char *wanted)
{
    g_autofree char *bare = without_unit(name);
    if (g_str_equal(name, wanted))
        return EXACT;
    if (g_str_equal(bare, wanted))
        return BUT_FOR_UNIT;
    const bool is_alike = g_ascii_strcasecmp(name, wanted) == 0 || g_ascii_strcasecmp(bare, wanted) == 0;
    return is_alike ? BUT_FOR_CASE : NO_MATCH;
}

/* Whether its names stand over the columns. Between spaces, a name of two words would shift the rest. */
static bool fits(const Sheet *sheet, const Top *top, const GPtrArray *heading)
{
    return heading == top->header || (int)heading->len == sheet->width;
}

static bool refuse_name(const Sheet *sheet, const Top *top, const char *wanted, GError **error)
{
    if (!top->header)
        return text_refuse(error, sheet->path, sheet->body.line,
                           "there is no column \"%s\", for no header above this line has one name for each "
                           "column. Give numbers, as in \"columns = 1, 2\".",
                           wanted);
    g_autoptr(GString) list = g_string_new(NULL);
    for (guint c = 0; c < top->header->len; c++)
        g_string_append_printf(list, "%s\"%s\"", c ? ", " : "", (char *)top->header->pdata[c]);
    return text_refuse(error, sheet->path, 0,
                       "there is no column \"%s\". In \"columns\", give its number or one of: %s", wanted,
                       list->str);
}

static bool find_by_name(const Sheet *sheet, const Top *top, const char *wanted, int *column, GError **error)
{
    int best = NO_MATCH;
    int rival = -1;
    for (guint h = 0; h < top->headings->len; h++) {
        const GPtrArray *heading = top->headings->pdata[h];
        for (int c = 0; fits(sheet, top, heading) && c < (int)heading->len; c++) {
            const int rank = rank_match(heading->pdata[c], wanted);
            if (rank < best) {
                best = rank;
                *column = c;
                rival = -1;
            } else if (rank == best && c != *column) {
                rival = c;
            }
        }
    }
    if (best == NO_MATCH)
        return refuse_name(sheet, top, wanted, error);
    return rival < 0 ||
           text_refuse(error, sheet->path, 0,
                       "columns %d and %d are both called \"%s\". In \"columns\", give the number.",
                       *column + 1, rival + 1, wanted);
}

static bool find_column(const Sheet *sheet, const Top *top, Cell cell, int *column, GError **error)
{
    g_autofree char *wanted = g_strndup(cell.start, cell.length);
    gint64 number = 0;
    if (!g_ascii_string_to_signed(wanted, 10, G_MININT, G_MAXINT, &number, NULL))
        return find_by_name(sheet, top, wanted, column, error);
    if (number < 1 || number > sheet->width)
        return text_refuse(error, sheet->path, sheet->body.line,
                           "there is no column %s. In \"columns\", give numbers from 1 to %d.", wanted,
                           sheet->width);
    *column = (int)number - 1;
    return true;
}

static bool choose_wanted(Sheet *sheet, const Top *top, const char *wanted, GError **error)
{
    Cursor cursor = {wanted, 1, ','};
    g_auto(Row) list = {0};
    if (!rows_next(&cursor, &list) || list.width < 2 || list.width > MOST_COLUMNS)
        return text_refuse(
            error, sheet->path, 0,
            "\"columns = %s\" must name one to three arguments and then the value, with commas "
            "between, as in \"columns = 1, 2\".",
            wanted);
    for (; sheet->count < list.width; sheet->count++) {
        int *column = &sheet->columns[sheet->count];
        if (!find_column(sheet, top, row_cell(&list, sheet->count), column, error))
            return false;
        for (int k = 0; k < sheet->count; k++)
            if (sheet->columns[k] == *column)
                return text_refuse(error, sheet->path, 0, "\"columns\" has column %d twice. Give each once.",
                                   *column + 1);
    }
    return true;
}

static const char *name_of(const Top *top, int column)
{
    return top->header && column < (int)top->header->len ? top->header->pdata[column] : "";
}

/* Every column that has a name or something in its first row, less any remarks at the end. */
static bool choose_all(Sheet *sheet, const Top *top, const Row *first, GError **error)
{
    for (int c = 0; c < sheet->least_width; c++) {
        if (!*name_of(top, c) && row_cell(first, c).length == 0)
            continue;
        if (sheet->count == MOST_COLUMNS)
            return text_refuse(error, sheet->path, first->start.line,
                               "there are %d columns. Choose the arguments and then the value, as in "
                               "\"columns = 1, 2\".",
                               sheet->width);
        sheet->columns[sheet->count++] = c;
    }
    return true;
}

/* A header decides how many columns there are, so that 0,5,1,5 under "x,f" is not taken for four. */
static bool measure(Sheet *sheet, Top *top, const Row *first, GError **error)
{
    if (top->header && sheet->body.separator == ' ' && (int)top->header->len != first->width)
        top->header = NULL;
    sheet->width = top->header ? (int)top->header->len : first->width;
    double number = 0;
    for (int c = 0; c < first->width; c++)
        if (cell_number(row_cell(first, c), '.', &number) || cell_number(row_cell(first, c), ',', &number))
            sheet->least_width = c + 1;
    return sheet->least_width <= sheet->width ||
           text_refuse(error, sheet->path, first->start.line,
                       "this row has %d cells, but the header has %d. Give each column a name. With decimal "
                       "commas, put semicolons between the cells.",
                       first->width, sheet->width);
}

bool sheet_choose_columns(Sheet *sheet, const char *text, const char *wanted, GError **error)
{
    g_auto(Top) top = {.headings = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref)};
    g_auto(Row) first = {0};
    if (!find_body(sheet, text, &top, &first, error) || !measure(sheet, &top, &first, error))
        return false;
    if (wanted ? !choose_wanted(sheet, &top, wanted, error) : !choose_all(sheet, &top, &first, error))
        return false;
    for (int k = 0; k < sheet->count; k++) {
        const char *name = name_of(&top, sheet->columns[k]);
        sheet->names[k] = *name ? g_strdup(name) : g_strdup_printf("column %d", sheet->columns[k] + 1);
    }
    return true;
}
