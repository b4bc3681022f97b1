solver_sources = plugins/solvers/common.h plugins/solvers/runtime.h plugins/solvers/ranks.h \
	plugins/solvers/scaling.c plugins/solvers/scaling.h plugins/solvers/trial.c plugins/solvers/trial.h
serial_solver_sources = $(solver_sources) plugins/solvers/ranks-serial.c
mpi_solver_sources = $(solver_sources) plugins/solvers/ranks-mpi.c
ordering_sources = plugins/solvers/dissection.c plugins/solvers/ordering.c plugins/solvers/ordering.h \
	plugins/solvers/pairing.c
complex_sources = plugins/solvers/arithmetic.c plugins/solvers/arithmetic.h

plugin_LTLIBRARIES += plugins/automatic.la
plugins_automatic_la_SOURCES = plugins/solvers/automatic.c plugins/solvers/common.h

plugin_LTLIBRARIES += plugins/dense.la
plugins_dense_la_SOURCES = plugins/solvers/dense.c $(serial_solver_sources)

plugin_LTLIBRARIES += plugins/multigrid.la
plugins_multigrid_la_SOURCES = plugins/solvers/common.h \
	plugins/solvers/multigrid/aggregation.c plugins/solvers/multigrid/aggregation.h \
	plugins/solvers/multigrid/algebraic.c plugins/solvers/multigrid/algebraic.h \
	plugins/solvers/multigrid/apply-double.c plugins/solvers/multigrid/apply-float.c \
	plugins/solvers/multigrid/apply-loop.h plugins/solvers/multigrid/apply.h \
	plugins/solvers/multigrid/cells.c plugins/solvers/multigrid/cells.h \
	plugins/solvers/multigrid/cycle.c plugins/solvers/multigrid/cycle.h \
	plugins/solvers/multigrid/derivatives.c plugins/solvers/multigrid/derivatives.h \
	plugins/solvers/multigrid/krylov.c plugins/solvers/multigrid/krylov.h \
	plugins/solvers/multigrid/motions.c plugins/solvers/multigrid/motions.h \
	plugins/solvers/multigrid/plugin.c plugins/solvers/multigrid/sparse.c \
	plugins/solvers/multigrid/sparse.h plugins/solvers/multigrid/tables.c \
	plugins/solvers/multigrid/tables.h plugins/solvers/multigrid/vertices.c \
	plugins/solvers/multigrid/vertices.h
plugins_multigrid_la_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS)
plugins_multigrid_la_CFLAGS = $(AM_CFLAGS) -Wno-psabi
plugins_multigrid_la_LIBADD = $(GLIB_LIBS)

if HAVE_SUITESPARSE
plugin_LTLIBRARIES += plugins/umfpack.la
plugins_umfpack_la_SOURCES = plugins/solvers/umfpack.c $(serial_solver_sources) $(ordering_sources) \
	$(complex_sources)
plugins_umfpack_la_CPPFLAGS = $(AM_CPPFLAGS) $(SUITESPARSE_CFLAGS)
plugins_umfpack_la_LIBADD = $(SUITESPARSE_LIBS)

plugin_LTLIBRARIES += plugins/cholmod.la
plugins_cholmod_la_SOURCES = plugins/solvers/cholmod.c $(serial_solver_sources) $(ordering_sources)
plugins_cholmod_la_CPPFLAGS = $(AM_CPPFLAGS) $(SUITESPARSE_CFLAGS)
plugins_cholmod_la_LIBADD = $(SUITESPARSE_LIBS)
endif

if HAVE_SUPERLU
plugin_LTLIBRARIES += plugins/superlu.la
plugins_superlu_la_SOURCES = plugins/solvers/superlu.c $(serial_solver_sources) $(ordering_sources) \
	$(complex_sources)
plugins_superlu_la_CPPFLAGS = $(AM_CPPFLAGS) $(SUPERLU_CFLAGS) $(SUITESPARSE_CFLAGS)
plugins_superlu_la_LIBADD = $(SUPERLU_LIBS) $(SUITESPARSE_LIBS)
endif

if HAVE_MUMPS_SERIAL
plugin_LTLIBRARIES += plugins/mumps-serial.la
plugins_mumps_serial_la_SOURCES = plugins/solvers/mumps.c $(serial_solver_sources) $(ordering_sources) \
	$(complex_sources)
plugins_mumps_serial_la_CPPFLAGS = $(AM_CPPFLAGS) -DSERIAL $(MUMPS_SERIAL_CFLAGS) $(SUITESPARSE_CFLAGS)
plugins_mumps_serial_la_LIBADD = $(MUMPS_SERIAL_LIBS) $(SUITESPARSE_LIBS)
endif

if HAVE_MUMPS
plugin_LTLIBRARIES += plugins/mumps.la
plugins_mumps_la_SOURCES = plugins/solvers/mumps.c $(mpi_solver_sources) $(ordering_sources) \
	$(complex_sources)
plugins_mumps_la_CPPFLAGS = $(AM_CPPFLAGS) $(MUMPS_CFLAGS) $(MPI_CFLAGS) $(SUITESPARSE_CFLAGS)
plugins_mumps_la_LIBADD = $(MUMPS_LIBS) $(MPI_LIBS) $(SUITESPARSE_LIBS)
endif

if HAVE_SUPERLU_DIST
plugin_LTLIBRARIES += plugins/superlu-dist.la
plugins_superlu_dist_la_SOURCES = plugins/solvers/superlu-dist.c $(mpi_solver_sources) $(complex_sources)
plugins_superlu_dist_la_CPPFLAGS = $(AM_CPPFLAGS) $(SUPERLU_DIST_CFLAGS) $(MPI_CFLAGS)
plugins_superlu_dist_la_LIBADD = $(SUPERLU_DIST_LIBS) $(MPI_LIBS)
endif

# The project's only C++. With no C++ flags of their own, the two plugins share their objects.
if HAVE_TRILINOS
AM_CXXFLAGS = -std=c++17 -fvisibility=hidden -fvisibility-inlines-hidden $(WARNING_FLAGS) \
	-DOMPI_SKIP_MPICXX -DMPICH_SKIP_MPICXX $(TRILINOS_CFLAGS) $(MPI_CFLAGS)
trilinos_sources = $(mpi_solver_sources) plugins/solvers/trilinos/shim.hpp \
	plugins/solvers/roll-call.c plugins/solvers/roll-call.h \
	plugins/solvers/trilinos/klu.cpp plugins/solvers/trilinos/klu.hpp \
	plugins/solvers/trilinos/system.cpp plugins/solvers/trilinos/system.hpp

plugin_LTLIBRARIES += plugins/amesos2.la
plugins_amesos2_la_SOURCES = plugins/solvers/trilinos/amesos2.cpp $(trilinos_sources)
plugins_amesos2_la_CFLAGS = $(AM_CFLAGS) $(MPI_CFLAGS)
plugins_amesos2_la_LIBADD = $(TRILINOS_LIBS) $(MPI_LIBS)

plugin_LTLIBRARIES += plugins/belos.la
plugins_belos_la_SOURCES = plugins/solvers/trilinos/belos.cpp $(trilinos_sources) \
	plugins/solvers/trilinos/krylov.cpp plugins/solvers/trilinos/krylov.hpp \
	plugins/solvers/trilinos/blocks.cpp plugins/solvers/trilinos/ifpack2.cpp \
	plugins/solvers/trilinos/multigrid.cpp plugins/solvers/trilinos/schur.cpp \
	plugins/solvers/trilinos/preconditioners.hpp
plugins_belos_la_CFLAGS = $(AM_CFLAGS) $(MPI_CFLAGS)
plugins_belos_la_LIBADD = $(TRILINOS_LIBS) $(MPI_LIBS)
endif
