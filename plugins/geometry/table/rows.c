/* Splitting delimited text into rows and cells. */
#include "rows.h"

#include <string.h>

/* The separator is chosen from so many rows. */
enum { SAMPLE_ROWS = 1000 };

void row_clear(Row *row)
{
    g_clear_pointer(&row->cells, g_array_unref);
}

Cell row_cell(const Row *row, int column)
{
    return column < row->width ? g_array_index(row->cells, Cell, column) : (Cell){"", 0};
}

int row_count_numbers(const Row *row)
{
    int count = 0;
    double number = 0;
    for (int c = 0; c < row->width; c++)
        count += cell_number(row_cell(row, c), '.', &number) || cell_number(row_cell(row, c), ',', &number);
    return count;
}

static bool is_blank(char character)
{
    return character == ' ' || character == '\t';
}

static const char *skip_padding(const char *at, char separator)
{
    while (*at == ' ' || (*at == '\t' && separator != '\t'))
        at++;
    return at;
}

static bool ends_cell(char character, char separator)
{
    return !character || character == '\n' || character == separator ||
           (separator == ' ' && character == '\t');
}

/* The length of the sign that starts a comment, or 0. A spreadsheet's #N/A is a cell that has gone wrong. */
static int comment_sign(const char *at)
{
    static const char *const faults[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",  "#NUM!",  "#NAME?",
                                         "#NULL!", "#NV",     "#WERT!",  "#ZAHL!", "#BEZUG!"};
    if (*at != '#')
        return *at == '%' ? 1 : 2 * (at[0] == '/' && at[1] == '/');
    for (size_t i = 0; i < G_N_ELEMENTS(faults); i++)
        if (strncmp(at, faults[i], strlen(faults[i])) == 0)
            return 0;
    const size_t hashes = strspn(at, "#"); /* as a number is shown in too narrow a column */
    const bool hides_number = hashes > 2 && at[hashes] && strchr(",;\t", at[hashes]) &&
                              (g_ascii_isdigit(at[hashes + 1]) || at[hashes + 1] == '-');
    return hides_number ? 0 : 1;
}

/* Inside quotes, "" is a quote, and separators and line ends are text. */
static Cell read_quoted(Cursor *cursor, Row *row)
{
    const char *start = cursor->at + 1;
    const char *end = start;
    for (; *end && (*end != '"' || end[1] == '"'); end += *end == '"' ? 2 : 1)
        cursor->line += *end == '\n';
    cursor->at = *end ? end + 1 : end;
    if (cursor->separator != ' ')
        cursor->at = skip_padding(cursor->at, cursor->separator);
    row->is_broken |= !*end || !ends_cell(*cursor->at, cursor->separator);
    return (Cell){start, (int)(end - start)};
}

/* A comment may follow a number. Between spaces, a unit in brackets stays with the name before it. */
static Cell read_bare(Cursor *cursor)
{
    const char *start = cursor->at;
    const char *end = start;
    for (;; end++) {
        if (is_blank(*end) && end > start && !is_blank(end[-1])) {
            const char *next = skip_padding(end, cursor->separator);
            const bool follows_number = g_ascii_isdigit(end[-1]);
            if (follows_number && *next == '#' && comment_sign(next)) {
                cursor->at = next + strcspn(next, "\n");
                return (Cell){start, (int)(end - start)};
            }
            if (cursor->separator == ' ' && !follows_number && (*next == '(' || *next == '['))
                end = next;
        }
        if (ends_cell(*end, cursor->separator))
            break;
    }
    cursor->at = end;
    return (Cell){start, (int)(end - start)};
}

static Cell trim(Cell cell)
{
    while (cell.length > 0 && g_ascii_isspace(cell.start[cell.length - 1]))
        cell.length--;
    while (cell.length > 0 && g_ascii_isspace(*cell.start))
        cell = (Cell){cell.start + 1, cell.length - 1};
    return cell;
}

static void read_row(Cursor *cursor, Row *row)
{
    *row = (Row){.start = *cursor, .cells = g_array_set_size(row->cells, 0)};
    cursor->at = skip_padding(cursor->at, cursor->separator);
    const int sign = comment_sign(cursor->at);
    row->is_comment = sign > 0;
    cursor->at += sign;
    for (bool goes_on = true; goes_on;) {
        cursor->at = skip_padding(cursor->at, cursor->separator);
        const bool is_quoted = *cursor->at == '"' && !row->is_comment;
        const Cell cell = trim(is_quoted ? read_quoted(cursor, row) : read_bare(cursor));
        g_array_append_val(row->cells, cell);
        if (cell.length > 0 || row->is_broken)
            row->width = (int)row->cells->len;
        goes_on = *cursor->at && *cursor->at != '\n';
        cursor->at += *cursor->at != 0;
    }
    cursor->line++;
    /* A spreadsheet puts quotes round a comment that has a separator in it. */
    row->is_comment |= row->width == 1 && !row->is_broken && comment_sign(row_cell(row, 0).start);
}

bool rows_next(Cursor *cursor, Row *row)
{
    if (!row->cells)
        row->cells = g_array_new(FALSE, FALSE, sizeof(Cell));
    while (*cursor->at) {
        read_row(cursor, row);
        if (row->width > 0)
            return true;
    }
    return false;
}

/* A row with two numbers counts once, and twice if it has nothing else. A header of its width settles a tie.
 */
static int score(Cursor cursor)
{
    g_auto(Row) row = {0};
    int sum = 0;
    int width_above = 0;
    for (int seen = 0; seen < SAMPLE_ROWS && rows_next(&cursor, &row); seen += !row.is_comment) {
        const int numbers = row.is_comment || row.is_broken ? 0 : row_count_numbers(&row);
        int filled = 0;
        for (int c = 0; c < row.width; c++)
            filled += row_cell(&row, c).length > 0;
        if (numbers >= 2)
            sum += (numbers == filled ? 2 : 1) + (sum == 0 && row.width == width_above);
        width_above = row.width;
    }
    return sum;
}

Cursor rows_begin(const char *text)
{
    Cursor best = {text, 1, ','};
    int best_score = 0;
    for (const char *separator = "\t;|, "; *separator; separator++) {
        const Cursor cursor = {text, 1, *separator};
        const int found = score(cursor);
        /* Spaces also split at tabs, but would close up a gap between two. */
        const bool hides_gaps = *separator == ' ' && best.separator == '\t' && 2 * best_score >= found;
        if (found > best_score && !hides_gaps) {
            best = cursor;
            best_score = found;
        }
    }
    return best;
}
