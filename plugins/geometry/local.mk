plugin_LTLIBRARIES += plugins/line.la
plugins_line_la_SOURCES = plugins/geometry/line.c

plugin_LTLIBRARIES += plugins/circle.la
plugins_circle_la_SOURCES = plugins/geometry/circle.c

plugin_LTLIBRARIES += plugins/formula.la
plugins_formula_la_SOURCES = plugins/geometry/formula.c

plugin_LTLIBRARIES += plugins/deformed.la
plugins_deformed_la_SOURCES = plugins/geometry/deformed.c
