/* The chosen columns of a CSV file, as numbers. */
#ifndef TABLE_SHEET_H
#define TABLE_SHEET_H

#include "rows.h"

enum { MOST_ARGUMENTS = 3, MOST_COLUMNS = MOST_ARGUMENTS + 1 };

typedef struct {
    double numbers[MOST_COLUMNS];
    int line;
} Record;

/* Set `path` and zero the rest. */
typedef struct {
    const char *path; /* borrowed, for messages */
    Cursor body;      /* the first row of numbers */
    int width;        /* how many columns the file has */
    int least_width;  /* a row needs so many cells: up to the last number of the first row */
    int count;        /* of the chosen columns; the last is the value */
    int columns[MOST_COLUMNS];
    char *names[MOST_COLUMNS];
    GArray *records;
    char *doubt; /* a warning, or NULL */
} Sheet;

void sheet_clear(Sheet *sheet);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Sheet, sheet_clear)

/* Finds the body and the columns. `wanted` has their names or numbers, with commas between; NULL is all. The
 * text must last until the records are read. */
bool sheet_choose_columns(Sheet *sheet, const char *text, const char *wanted, GError **error);

/* `mark` is the decimal mark, or 0 to find it from the numbers. */
bool sheet_read_records(Sheet *sheet, char mark, GError **error);

#endif
