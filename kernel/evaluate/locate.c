/* Finding a point with the state's locators, which are made as they are needed. */
#include "evaluate/locate.h"

#include "space/locator.h"

bool brio_locate(BrioEvaluation *evaluation, const BrioField *nodes, const BrioSubdomain *subdomain,
                 const double *x, BrioCellPoint *point, double ds_dx[3][3], GError **error)
{
    const bool is_reference = nodes->kind == BRIO_FIELD_REFERENCE;
    GHashTable *locators = evaluation->state->locators[is_reference];
    BrioLocator *locator = g_hash_table_lookup(locators, subdomain);
    if (!locator) {
        if (!brio_evaluation_require_all(evaluation, nodes, error))
            return false;
        const BrioSlice *slice = brio_layout_slice(evaluation->layout, nodes);
        locator = brio_locator_new(slice->space, nodes->components, evaluation->state->values + slice->first,
                                   subdomain);
        g_hash_table_insert(locators, (gpointer)subdomain, locator);
    }
    if (brio_locator_find(locator, x, point, ds_dx))
        return true;
    g_autofree char *text = brio_point_text(x, nodes->components);
    brio_refuse(
        error, NULL,
        "the point %s is outside the mesh, or outside the part of it that is meant. Choose one inside.",
        text);
    if (error && !is_reference && !evaluation->is_initial)
        (*error)->code = BRIO_ERROR_SOLVE; /* the mesh has moved away from it */
    return false;
}
