/* The rows and cells of delimited text, and the numbers in them. */
#ifndef TABLE_ROWS_H
#define TABLE_ROWS_H

#include "text.h"

/* A piece of the text, without the quotes and the spaces round it. */
typedef struct {
    const char *start;
    int length;
} Cell;

/* A place in the text, which may be copied to come back to. */
typedef struct {
    const char *at;
    int line;
    char separator; /* a space stands for any run of spaces and tabs */
} Cursor;

typedef struct {
    Cursor start;
    GArray *cells;   /* of Cell */
    int width;       /* how many there are, less any empty ones at the end */
    bool is_comment; /* then the cells are what follows the comment's sign */
    bool is_broken;  /* a quote is not closed at the end of a cell */
} Row;

/* The start of the text, with the separator that gives the most rows of numbers. */
Cursor rows_begin(const char *text);

/* Reads the next row that has anything in it; false at the end. `row` starts as zeros. */
bool rows_next(Cursor *cursor, Row *row);

void row_clear(Row *row);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Row, row_clear)

/* It is empty beyond the row's end. */
Cell row_cell(const Row *row, int column);

/* How many cells are numbers, with either decimal mark. */
int row_count_numbers(const Row *row);

/* Reads a finite number whose decimal mark is '.' or ','. The other of the two, a space or an apostrophe may
 * stand between its thousands. */
bool cell_number(Cell cell, char mark, double *number);

#endif
