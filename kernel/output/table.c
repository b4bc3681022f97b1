/* Named columns of numbers. */
#include "output/table.h"

#include <math.h>
#include <string.h>

BrioTable *brio_table_new(void)
{
    BrioTable *table = g_new(BrioTable, 1);
    *table = (BrioTable){g_ptr_array_new_with_free_func(g_free), g_array_new(FALSE, FALSE, sizeof(double))};
    return table;
}

void brio_table_free(BrioTable *table)
{
    g_ptr_array_unref(table->names);
    g_array_unref(table->numbers);
    g_free(table);
}

void brio_append_number(GString *text, double number)
{
    char digits[G_ASCII_DTOSTR_BUF_SIZE];
    if (g_ascii_strtod(g_ascii_formatd(digits, sizeof digits, "%.15g", number), NULL) != number)
        g_ascii_formatd(digits, sizeof digits, "%.17g", number);
    g_string_append(text, isnan(number) ? "nan" : digits);
}

/* Quotes a name if it must, and keeps a spreadsheet from taking it for a formula. */
static void append_name(GString *text, const char *name)
{
    const bool looks_computed = *name && strchr("=+-@", *name);
    if (!looks_computed && !strpbrk(name, ",\"\n\r")) {
        g_string_append(text, name);
        return;
    }
    g_string_append(text, looks_computed ? "\"'" : "\"");
    for (; *name; name++)
        g_string_append_len(text, *name == '"' ? "\"\"" : name, *name == '"' ? 2 : 1);
    g_string_append_c(text, '"');
}

/* A name that comes again gets .1, .2 and so on, for readers that go by name. */
static void append_header(GString *text, const GPtrArray *names)
{
    g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < names->len; i++) {
        g_autoptr(GString) name = g_string_new(names->pdata[i]);
        for (int again = 1; !g_hash_table_add(taken, g_strdup(name->str)); again++)
            g_string_printf(name, "%s.%d", (char *)names->pdata[i], again);
        append_name(text, name->str);
        g_string_append_c(text, i + 1 < names->len ? ',' : '\n');
    }
}

GString *brio_table_csv(const BrioTable *table, bool with_header, guint first)
{
    const guint width = table->names->len;
    GString *text = g_string_new(NULL);
    if (with_header)
        append_header(text, table->names);
    for (guint i = first * width; width > 0 && i < table->numbers->len; i++) {
        brio_append_number(text, g_array_index(table->numbers, double, i));
        g_string_append_c(text, (i + 1) % width ? ',' : '\n');
    }
    return text;
}

BrioTable *brio_table_select(const BrioTable *table, const GArray *columns)
{
    BrioTable *selected = brio_table_new();
    for (guint i = 0; i < columns->len; i++)
        g_ptr_array_add(selected->names, g_strdup(table->names->pdata[g_array_index(columns, guint, i)]));
    for (guint row = 0; row < brio_table_length(table); row++)
        for (guint i = 0; i < columns->len; i++)
            g_array_append_val(selected->numbers,
                               g_array_index(table->numbers, double,
                                             row * table->names->len + g_array_index(columns, guint, i)));
    return selected;
}
