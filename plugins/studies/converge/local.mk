plugin_LTLIBRARIES += plugins/converge.la
plugins_converge_la_SOURCES = plugins/studies/converge/converge.c plugins/studies/converge/converge.h \
	plugins/studies/converge/estimate.c plugins/studies/converge/estimate.h \
	plugins/studies/converge/files.c plugins/studies/converge/levels.c plugins/studies/converge/noise.c
plugins_converge_la_CPPFLAGS = $(study_cppflags)
plugins_converge_la_LIBADD = $(study_libs)
