/* Loops over the items of a GPtrArray, none of which is NULL, and over pointers to the elements of a GArray.
 * The array may grow meanwhile. */
#pragma once

#include <glib.h>

static inline gpointer brio_item_or_null(const GPtrArray *array, guint index)
{
    return index < array->len ? array->pdata[index] : NULL;
}

/* The outer loop only declares the index, so that `break` and `continue` work as in any loop. */
/* NOLINTBEGIN(bugprone-macro-parentheses): a type and a name cannot have brackets */
#define BRIO_FOR_EACH(Type, item, array)                                                                     \
    for (guint item##_index = 0, item##_once = 1; item##_once; item##_once = 0)                              \
        for (Type * item; (item = brio_item_or_null(array, item##_index)); item##_index++)

#define BRIO_FOR_EACH_ELEMENT(Type, element, array)                                                          \
    for (guint element##_index = 0, element##_once = 1; element##_once; element##_once = 0)                  \
        for (Type * element;                                                                                 \
             element##_index < (array)->len && (element = &g_array_index(array, Type, element##_index));     \
             element##_index++)
/* NOLINTEND(bugprone-macro-parentheses) */
