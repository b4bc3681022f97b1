/* Asking an equation for the terms that it sets and its declaration drops. */
#include "verify/fixture.h"

#include <brio/audit-abi.h>

static char *describe(const Fixture *fixture, int order, int row, int component)
{
    static const char *const terms[] = {"f->value", "f->gradient", "f->hessian"};
    const brio_field *field = fixture->tables.equation.fields;
    for (int i = 0; i < row && field->name; i++)
        field++;
    if (!field->name)
        return g_strdup_printf("It sets %s[%d][%d], which is dropped: .fields has no row %d.", terms[order],
                               row, component, row);
    const int count = count_components(field->components, 3);
    g_autofree char *reason =
        component >= count
            ? g_strdup_printf("has only %d component%s", count, count == 1 ? "" : "s")
            : g_strdup_printf("is declared %s", field->continuity == BRIO_L2 ? "BRIO_L2" : "BRIO_C0");
    return g_strdup_printf("It sets %s[%s][%d], which is dropped: that field %s.", terms[order], field->name,
                           component, reason);
}

char *find_dropped_term(const Fixture *fixture, Row *values, bool *answers)
{
    static const int slots[] = {BRIO_AUDIT_SIGN, BRIO_AUDIT_ORDER, BRIO_AUDIT_FIELD, BRIO_AUDIT_COMPONENT};
    *answers = true;
    if (fixture->kind == OF_OUTPUTS || fixture->kind == OF_STRESS || fixture->output_count < BRIO_AUDIT_SLOTS)
        return NULL;
    g_autofree Row *asking = fixture_copy(fixture, values);
    for (int point = 0; point < POINT_COUNT; point++)
        asking[BRIO_SLOT_AUDIT][point] = 1;
    g_autofree Row *answer = fixture_call_for(fixture, asking, slots, BRIO_AUDIT_SLOTS);
    *answers = answer[BRIO_AUDIT_SIGN][0] == BRIO_AUDIT_MARK;
    for (int point = 0; point < POINT_COUNT && *answers; point++)
        if (answer[BRIO_AUDIT_ORDER][point] >= 0)
            return describe(fixture, (int)answer[BRIO_AUDIT_ORDER][point],
                            (int)answer[BRIO_AUDIT_FIELD][point], (int)answer[BRIO_AUDIT_COMPONENT][point]);
    return NULL;
}
