plugin_LTLIBRARIES += plugins/track.la
plugins_track_la_SOURCES = plugins/studies/track/curve.h plugins/studies/track/files.c \
	plugins/studies/track/follow.c plugins/studies/track/steps.c plugins/studies/track/track.c
plugins_track_la_CPPFLAGS = $(study_cppflags)
plugins_track_la_LIBADD = plugins/studies/libbifurcations.la $(study_libs)
