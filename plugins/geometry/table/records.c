/* Reading the numbers of the chosen columns.
 *
 * One decimal mark holds for the whole file. Each is tried, since 1,234 is a number with either. */
#include "sheet.h"

#include <string.h>

enum { LONGEST_QUOTATION = 40 };

/* The body as it reads with one decimal mark. */
typedef struct {
    char mark;
    GArray *records;
    GError *error;
    gint64 cells_read;
    Cell doubtful; /* the first cell that the other mark would make another number of */
    int doubtful_line;
    Cell grouped; /* the first of those whose only mark was taken to stand between thousands */
    int grouped_line;
} Reading;

static void reading_clear(Reading *reading)
{
    g_clear_pointer(&reading->records, g_array_unref);
    g_clear_error(&reading->error);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, reading_clear)

void sheet_clear(Sheet *sheet)
{
    for (int k = 0; k < MOST_COLUMNS; k++)
        g_free(sheet->names[k]);
    g_clear_pointer(&sheet->records, g_array_unref);
    g_free(sheet->doubt);
}

static char other_mark(char mark)
{
    return mark == '.' ? ',' : '.';
}

static const char *mark_name(char mark)
{
    return mark == '.' ? "point" : "comma";
}

static bool refuse_cell(const Sheet *sheet, Reading *reading, int line, Cell cell, const char *name)
{
    g_autofree char *text = g_utf8_make_valid(cell.start, MIN(cell.length, LONGEST_QUOTATION));
    double number = 0;
    if (cell.length == 0)
        return text_refuse(&reading->error, sheet->path, line,
                           "there is a gap: %s has no number. Fill it in, or take the row out.", name);
    if (cell_number(cell, other_mark(reading->mark), &number))
        return text_refuse(&reading->error, sheet->path, line,
                           "%s is \"%s\", but the file is being read with a decimal %s. Use one decimal mark "
                           "throughout, and in \"decimal\" if you give that.",
                           name, text, mark_name(reading->mark));
    return text_refuse(&reading->error, sheet->path, line,
                       "%s is \"%s\", which is not a number. Write a plain number, start the line with # to "
                       "skip it, or choose other \"columns\".",
                       name, text);
}

static bool check_shape(const Sheet *sheet, const Row *row, GError **error)
{
    if (row->is_broken)
        return text_refuse(error, sheet->path, row->start.line,
                           "a quote is not closed at the end of its cell. Close it, or take it out.");
    /* Between spaces, no empty cell can show which one is missing. */
    const int count = row->start.separator == ' ' ? row->width : (int)row->cells->len;
    if (row->width > sheet->width || count < sheet->least_width)
        return text_refuse(error, sheet->path, row->start.line,
                           "this row has %d cell%s, but the table has %d columns. Give each row one cell for "
                           "each column, or start the line with # to skip it.",
                           row->width, row->width == 1 ? "" : "s", sheet->width);
    return true;
}

static void note_doubt(Reading *reading, Cell cell, int line, double number)
{
    const char other = other_mark(reading->mark);
    const bool is_grouped = memchr(cell.start, other, cell.length) != NULL;
    double otherwise = 0;
    if (reading->grouped_line || (reading->doubtful_line && !is_grouped))
        return;
    if (!cell_number(cell, other, &otherwise) || otherwise == number)
        return;
    if (!reading->doubtful_line) {
        reading->doubtful = cell;
        reading->doubtful_line = line;
    }
    if (is_grouped) {
        reading->grouped = cell;
        reading->grouped_line = line;
    }
}

static bool read_record(const Sheet *sheet, const Row *row, Reading *reading)
{
    if (!check_shape(sheet, row, &reading->error))
        return false;
    int filled = 0;
    for (int k = 0; k < sheet->count; k++)
        filled += row_cell(row, sheet->columns[k]).length > 0;
    if (filled == 0) /* other columns are longer */
        return true;
    Record record = {.line = row->start.line};
    for (int k = 0; k < sheet->count; k++) {
        const Cell cell = row_cell(row, sheet->columns[k]);
        if (!cell_number(cell, reading->mark, &record.numbers[k]))
            return refuse_cell(sheet, reading, record.line, cell, sheet->names[k]);
        note_doubt(reading, cell, record.line, record.numbers[k]);
        reading->cells_read++;
    }
    g_array_append_val(reading->records, record);
    return true;
}

static bool read_body(const Sheet *sheet, Reading *reading)
{
    Cursor cursor = sheet->body;
    g_auto(Row) row = {0};
    reading->records = g_array_new(FALSE, FALSE, sizeof(Record));
    while (rows_next(&cursor, &row))
        if (!row.is_comment && !read_record(sheet, &row, reading))
            return false;
    return true;
}

/* 1.234 is taken at its word, except between semicolons, which go with decimal commas. */
static bool is_in_doubt(const Sheet *sheet, const Reading *reading)
{
    return reading->grouped_line || (reading->doubtful_line && sheet->body.separator == ';');
}

bool sheet_read_records(Sheet *sheet, char mark, GError **error)
{
    g_auto(Reading) first = {.mark = (char)(mark ? mark : '.')};
    g_auto(Reading) second = {.mark = ','};
    const bool first_reads = read_body(sheet, &first);
    const bool second_reads =
        !mark && (!first_reads || is_in_doubt(sheet, &first)) && read_body(sheet, &second);
    if (first_reads && second_reads)
        return text_refuse(error, sheet->path, first.doubtful_line,
                           "\"%.*s\" may have decimals or thousands, and no other number shows which. In the "
                           "[table], write \"decimal = point\" or \"decimal = comma\".",
                           first.doubtful.length, first.doubtful.start);
    Reading *best = second_reads || (!first_reads && second.cells_read > first.cells_read) ? &second : &first;
    if (best->error) {
        g_propagate_error(error, g_steal_pointer(&best->error));
        return false;
    }
    if (!mark && best->grouped_line)
        sheet->doubt = g_strdup_printf(
            "%s:%d: \"%.*s\" is read as thousands, since other numbers have a decimal %s. If that is right, "
            "write \"decimal = %s\" in the [table].",
            sheet->path, best->grouped_line, best->grouped.length, best->grouped.start, mark_name(best->mark),
            mark_name(best->mark));
    sheet->records = g_steal_pointer(&best->records);
    return true;
}
