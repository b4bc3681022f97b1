#include "verify/fixture.h"
char *find_dropped_term(const Fixture *fixture, Row *values)
{
    (void)fixture;
    (void)values;
    return NULL;
}
