script_tests += tests/solvers/conditioning.py tests/solvers/conformance.py tests/solvers/direct.py \
	tests/solvers/failures.py tests/solvers/iterative.py tests/solvers/matrix-free.py tests/solvers/memory.py \
	tests/solvers/ranks.py

check_LTLIBRARIES += tests/solvers/witness.la
tests_solvers_witness_la_SOURCES = tests/solvers/witness.c
tests_solvers_witness_la_LDFLAGS = $(test_plugin_flags)

if HAVE_MUMPS_SERIAL
check_LTLIBRARIES += tests/solvers/failing-mumps.la
tests_solvers_failing_mumps_la_SOURCES = tests/solvers/failing-mumps.c
tests_solvers_failing_mumps_la_CPPFLAGS = $(AM_CPPFLAGS) $(MUMPS_SERIAL_CFLAGS)
tests_solvers_failing_mumps_la_LDFLAGS = $(test_plugin_flags)
tests_solvers_failing_mumps_la_LIBADD = -ldl
endif

if HAVE_MPI
check_PROGRAMS += tests/solvers/conformance
tests_solvers_conformance_SOURCES = tests/solvers/conformance.c
tests_solvers_conformance_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS) $(MPI_CFLAGS)
tests_solvers_conformance_LDFLAGS =
tests_solvers_conformance_LDADD = $(GLIB_LIBS) $(MPI_LIBS) -ldl -lm
endif
