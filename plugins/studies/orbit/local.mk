plugin_LTLIBRARIES += plugins/orbit.la
plugins_orbit_la_SOURCES = \
	plugins/studies/orbit/collocation.h \
	plugins/studies/orbit/correct.c \
	plugins/studies/orbit/cycle.c \
	plugins/studies/orbit/cycle.h \
	plugins/studies/orbit/follow.c \
	plugins/studies/orbit/forcing.c \
	plugins/studies/orbit/gmres.c \
	plugins/studies/orbit/gmres.h \
	plugins/studies/orbit/hopf.c \
	plugins/studies/orbit/intervals.c \
	plugins/studies/orbit/march.c \
	plugins/studies/orbit/measures.c \
	plugins/studies/orbit/multipliers.c \
	plugins/studies/orbit/orbit.c \
	plugins/studies/orbit/orbit.h \
	plugins/studies/orbit/radau.c \
	plugins/studies/orbit/radau.h \
	plugins/studies/orbit/report.c \
	plugins/studies/orbit/resolve.c \
	plugins/studies/orbit/stages.c
plugins_orbit_la_CPPFLAGS = $(study_cppflags)
plugins_orbit_la_LIBADD = $(study_libs)
