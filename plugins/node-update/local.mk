plugin_LTLIBRARIES += plugins/macro-element.la
plugins_macro_element_la_SOURCES = plugins/node-update/macro-element.c

plugin_LTLIBRARIES += plugins/algebraic.la
plugins_algebraic_la_SOURCES = plugins/node-update/algebraic.c plugins/node-update/rule.h

plugin_LTLIBRARIES += plugins/spine.la
plugins_spine_la_SOURCES = plugins/node-update/spine.c \
	plugins/node-update/rule.h plugins/node-update/spines.h

plugin_LTLIBRARIES += plugins/pseudo-solid.la
plugins_pseudo_solid_la_SOURCES = plugins/node-update/pseudo-solid.c \
	plugins/node-update/rule.h plugins/node-update/spines.h
