plugin_LTLIBRARIES += plugins/steady.la
plugins_steady_la_SOURCES = plugins/studies/steady.c plugins/studies/common.h plugins/studies/progress.h

plugin_LTLIBRARIES += plugins/time.la
plugins_time_la_SOURCES = plugins/studies/time/march.c plugins/studies/time/march.h \
	plugins/studies/time/error.c plugins/studies/time/runge-kutta.c \
	plugins/studies/time/steps.c plugins/studies/time/time.c plugins/studies/common.h \
	plugins/studies/time/adjoint.h plugins/studies/time/again.c plugins/studies/time/beginning.c \
	plugins/studies/time/differences.c plugins/studies/time/differences.h \
	plugins/studies/time/sweep.c plugins/studies/time/sweep.h plugins/studies/time/switches.c \
	plugins/studies/time/tape.c plugins/studies/time/tape.h plugins/studies/time/transpose.c
plugins_time_la_CPPFLAGS = $(study_cppflags)
plugins_time_la_LIBADD = $(study_libs)

plugin_LTLIBRARIES += plugins/continuation.la
plugins_continuation_la_SOURCES = plugins/studies/continuation/arc-length.c \
	plugins/studies/continuation/continuation.c plugins/studies/continuation/follow.c \
	plugins/studies/continuation/path.c plugins/studies/continuation/path.h \
	plugins/studies/continuation/stepping.c plugins/studies/common.h \
	plugins/studies/continuation/control-folds.c plugins/studies/continuation/crossings.c \
	plugins/studies/continuation/landmarks.c plugins/studies/continuation/sights.c \
	plugins/studies/continuation/switch.c plugins/studies/continuation/turns.c \
	plugins/studies/continuation/watch.h
plugins_continuation_la_CPPFLAGS = $(study_cppflags)
plugins_continuation_la_LIBADD = plugins/studies/libbifurcations.la $(study_libs)
include plugins/studies/bifurcations/local.mk
include plugins/studies/track/local.mk

# What the studies of stability share. Each plugin has its own copy.
noinst_LTLIBRARIES += plugins/studies/libpencils.la
plugins_studies_libpencils_la_SOURCES = plugins/studies/common.h \
	plugins/studies/pencils/factors.c plugins/studies/pencils/factors.h \
	plugins/studies/pencils/matrix.c plugins/studies/pencils/matrix.h \
	plugins/studies/pencils/pencil.c plugins/studies/pencils/pencil.h \
	plugins/studies/pencils/quantities.h \
	plugins/studies/pencils/spectrum.h \
	plugins/studies/pencils/vector.c plugins/studies/pencils/vector.h
plugins_studies_libpencils_la_CPPFLAGS = $(study_cppflags)
plugins_studies_libpencils_la_LDFLAGS =
study_cppflags = $(AM_CPPFLAGS) $(GLIB_CFLAGS) -I$(srcdir)/plugins/studies
study_libs = plugins/studies/libpencils.la $(GLIB_LIBS)

plugin_LTLIBRARIES += plugins/eigen.la
plugins_eigen_la_SOURCES = plugins/studies/eigen/critical.c plugins/studies/eigen/discs.c \
	plugins/studies/eigen/eigen.c plugins/studies/eigen/eigen.h plugins/studies/eigen/files.c \
	plugins/studies/eigen/nearest.c plugins/studies/eigen/search.h \
	plugins/studies/eigen/shift-invert.c plugins/studies/eigen/shift-invert.h \
	plugins/studies/eigen/strip.c plugins/studies/eigen/waves.c plugins/studies/eigen/spectrum.c
plugins_eigen_la_CPPFLAGS = $(study_cppflags)
plugins_eigen_la_LIBADD = $(study_libs)

include plugins/studies/gradient/local.mk
include plugins/studies/converge/local.mk
include plugins/studies/response/local.mk
include plugins/studies/deflation/local.mk
include plugins/studies/orbit/local.mk
