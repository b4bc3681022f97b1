plugin_LTLIBRARIES += plugins/deflation.la
plugins_deflation_la_SOURCES = \
	plugins/studies/deflation/deflation.c \
	plugins/studies/deflation/search.c \
	plugins/studies/deflation/search.h
plugins_deflation_la_CPPFLAGS = $(study_cppflags)
plugins_deflation_la_LIBADD = $(study_libs)
