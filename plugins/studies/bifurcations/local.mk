# Critical points, which [continuation] locates and [track] follows. Each plugin has its own copy.
noinst_LTLIBRARIES += plugins/studies/libbifurcations.la
plugins_studies_libbifurcations_la_SOURCES = plugins/studies/bifurcations/bordered.c \
	plugins/studies/bifurcations/bordered.h plugins/studies/bifurcations/equations.c \
	plugins/studies/bifurcations/landmark.h plugins/studies/bifurcations/point.c \
	plugins/studies/bifurcations/point.h plugins/studies/bifurcations/roots.c \
	plugins/studies/bifurcations/words.h
plugins_studies_libbifurcations_la_CPPFLAGS = $(study_cppflags)
plugins_studies_libbifurcations_la_LDFLAGS =
