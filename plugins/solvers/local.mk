solver_sources = plugins/solvers/common.h plugins/solvers/ranks.h \
	plugins/solvers/scaling.c plugins/solvers/scaling.h
serial_solver_sources = $(solver_sources) plugins/solvers/ranks-serial.c

plugin_LTLIBRARIES += plugins/dense.la
plugins_dense_la_SOURCES = plugins/solvers/dense.c $(serial_solver_sources)

if HAVE_SUITESPARSE
plugin_LTLIBRARIES += plugins/umfpack.la
plugins_umfpack_la_SOURCES = plugins/solvers/umfpack.c $(serial_solver_sources)
plugins_umfpack_la_CPPFLAGS = $(AM_CPPFLAGS) $(SUITESPARSE_CFLAGS)
plugins_umfpack_la_LIBADD = $(SUITESPARSE_LIBS)
endif
