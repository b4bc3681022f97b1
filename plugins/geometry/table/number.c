/* Numbers as spreadsheets and instruments write them. */
#include "rows.h"

#include <math.h>
#include <string.h>

enum { LONGEST = 127 };

/* Copies what is left of a cell into the spelling of C. */
typedef struct {
    const char *at;
    const char *end;
    char *to;
} Copy;

/* If the next character is one of some, copies it, or else `replacement` if that is not 0. */
static bool copy_one(Copy *copy, const char *choices, char replacement)
{
    if (copy->at == copy->end || !strchr(choices, *copy->at))
        return false;
    *copy->to++ = (char)(replacement ? replacement : *copy->at);
    copy->at++;
    return true;
}

static int copy_digits(Copy *copy)
{
    int count = 0;
    for (; copy->at < copy->end && g_ascii_isdigit(*copy->at); count++)
        *copy->to++ = *copy->at++;
    return count;
}

/* The digits before the decimal mark. Returns how many lead, or -1 if they are not grouped in threes. */
static int copy_whole_part(Copy *copy, char mark)
{
    const char *first = copy->at;
    const int count = copy_digits(copy);
    if (count < 1 || count > 3 || *first == '0' || copy->at == copy->end)
        return count;
    const char grouping = *copy->at;
    if (grouping == mark || !strchr("., '", grouping))
        return count;
    while (copy->at < copy->end && *copy->at == grouping) {
        copy->at++;
        if (copy_digits(copy) != 3)
            return -1;
    }
    return count;
}

bool cell_number(Cell cell, char mark, double *number)
{
    char plain[LONGEST + 1];
    if (cell.length > LONGEST)
        return false;
    Copy copy = {cell.start, cell.start + cell.length, plain};
    copy_one(&copy, "+-", 0);
    const int whole = copy_whole_part(&copy, mark);
    const int fraction = copy_one(&copy, mark == '.' ? "." : ",", '.') ? copy_digits(&copy) : 0;
    if (whole < 0 || whole + fraction == 0)
        return false;
    if (copy_one(&copy, "eEdD", 'e')) {
        copy_one(&copy, "+-", 0);
        if (copy_digits(&copy) == 0)
            return false;
    }
    *copy.to = 0;
    *number = g_ascii_strtod(plain, NULL);
    return copy.at == copy.end && isfinite(*number);
}
