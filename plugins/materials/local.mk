plugin_LTLIBRARIES += plugins/hookean.la
plugins_hookean_la_SOURCES = plugins/materials/hookean.c \
	plugins/materials/lame.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/st-venant-kirchhoff.la
plugins_st_venant_kirchhoff_la_SOURCES = plugins/materials/st-venant-kirchhoff.c \
	plugins/materials/lame.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/neo-hookean.la
plugins_neo_hookean_la_SOURCES = plugins/materials/neo-hookean.c \
	plugins/materials/rubber.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/mooney-rivlin.la
plugins_mooney_rivlin_la_SOURCES = plugins/materials/mooney-rivlin.c \
	plugins/materials/rubber.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/ogden.la
plugins_ogden_la_SOURCES = plugins/materials/ogden.c plugins/materials/strain.h
