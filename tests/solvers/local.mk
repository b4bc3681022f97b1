script_tests += tests/solvers/conformance.py tests/solvers/direct.py tests/solvers/iterative.py \
	tests/solvers/ranks.py

check_LTLIBRARIES += tests/solvers/witness.la
tests_solvers_witness_la_SOURCES = tests/solvers/witness.c
tests_solvers_witness_la_LDFLAGS = $(test_plugin_flags)

if HAVE_MPI
check_PROGRAMS += tests/solvers/conformance
tests_solvers_conformance_SOURCES = tests/solvers/conformance.c
tests_solvers_conformance_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS) $(MPI_CFLAGS)
tests_solvers_conformance_LDFLAGS =
tests_solvers_conformance_LDADD = $(GLIB_LIBS) $(MPI_LIBS) -ldl -lm
endif
