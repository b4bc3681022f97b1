plugin_LTLIBRARIES += plugins/line.la
plugins_line_la_SOURCES = plugins/geometry/line.c

plugin_LTLIBRARIES += plugins/circle.la
plugins_circle_la_SOURCES = plugins/geometry/circle.c

plugin_LTLIBRARIES += plugins/formula.la
plugins_formula_la_SOURCES = plugins/geometry/formula.c

plugin_LTLIBRARIES += plugins/deformed.la
plugins_deformed_la_SOURCES = plugins/geometry/deformed.c

plugin_LTLIBRARIES += plugins/table.la
plugins_table_la_SOURCES = plugins/geometry/table/columns.c plugins/geometry/table/corners.c \
	plugins/geometry/table/grid.c plugins/geometry/table/grid.h plugins/geometry/table/interpolate.c \
	plugins/geometry/table/number.c plugins/geometry/table/records.c \
	plugins/geometry/table/rows.c plugins/geometry/table/rows.h plugins/geometry/table/sheet.h \
	plugins/geometry/table/spline.c plugins/geometry/table/table.c \
	plugins/geometry/table/text.c plugins/geometry/table/text.h
plugins_table_la_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS)
plugins_table_la_LIBADD = $(GLIB_LIBS)
