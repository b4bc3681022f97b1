/* Finds the name that is nearest to a mistyped one. */
#include "spelling.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 48 };

static bool alike(char a, char b)
{
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

static int least(int a, int b)
{
    return a < b ? a : b;
}

/* How many letters must be added, dropped, changed or swapped. Case costs nothing. */
static int edit_distance(const char *a, const char *b)
{
    const size_t rows = strlen(a);
    const size_t columns = strlen(b);
    if (rows > LONGEST || columns > LONGEST)
        return LONGEST;
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            cost[i][j] = (int)(i + j);
            if (i > 0 && j > 0)
                cost[i][j] = least(1 + least(cost[i - 1][j], cost[i][j - 1]),
                                   cost[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

void spelling_offer(struct spelling *spelling, const char *name)
{
    const int distance = edit_distance(spelling->typed, name);
    const bool plausible = distance <= least(3, (int)strlen(spelling->typed) / 2);
    if (plausible && (!spelling->nearest || distance < spelling->distance)) {
        spelling->nearest = name;
        spelling->distance = distance;
    }
    const size_t used = strlen(spelling->list);
    const size_t room = sizeof spelling->list - used;
    if ((size_t)snprintf(spelling->list + used, room, "%s%s", spelling->count++ ? ", " : "", name) >= room)
        memcpy(spelling->list + sizeof spelling->list - sizeof "...", "...", sizeof "...");
}

const char *spelling_advice(struct spelling *spelling)
{
    if (spelling->count == 0)
        return "There are none";
    if (spelling->nearest)
        snprintf(spelling->advice, sizeof spelling->advice, "Did you mean \"%.48s\"? The choices are: %s",
                 spelling->nearest, spelling->list);
    else
        snprintf(spelling->advice, sizeof spelling->advice, "The choices are: %s", spelling->list);
    return spelling->advice;
}
