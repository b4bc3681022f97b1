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

plugin_LTLIBRARIES += plugins/j2-plasticity.la
plugins_j2_plasticity_la_SOURCES = plugins/materials/j2-plasticity.c plugins/materials/plastic-split.h \
	plugins/materials/hencky.h plugins/materials/lame.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/viscoelastic.la
plugins_viscoelastic_la_SOURCES = plugins/materials/viscoelastic.c \
	plugins/materials/hencky.h plugins/materials/lame.h plugins/materials/strain.h

plugin_LTLIBRARIES += plugins/umat.la
plugins_umat_la_SOURCES = plugins/materials/umat/umat.c plugins/materials/hencky.h \
	plugins/materials/umat/routine.c plugins/materials/umat/routine.h

# What a user compiles a UMAT with.
umatdir = $(pkgdatadir)/umat
dist_umat_DATA = sdk/umat/ABA_PARAM.INC sdk/umat/aba_param.inc sdk/umat/utilities.c
