plugin_LTLIBRARIES += plugins/response.la
plugins_response_la_SOURCES = \
	plugins/studies/response/response.c \
	plugins/studies/response/response.h \
	plugins/studies/response/sweep.c \
	plugins/studies/response/transfer.c
plugins_response_la_CPPFLAGS = $(study_cppflags)
plugins_response_la_LIBADD = $(study_libs)
