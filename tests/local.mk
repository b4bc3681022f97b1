# Every test prints TAP: C programs through GLib's test framework, scripts through support/tap.py.
# Each folder adds to script_tests, program_tests and check_LTLIBRARIES.

script_tests =
program_tests =
check_LTLIBRARIES =
check_PROGRAMS = $(program_tests)
TESTS = $(script_tests) $(program_tests)
EXTRA_DIST += $(script_tests) tests/support

# For a plugin that only tests load; -rpath makes libtool build a .so that is never installed.
test_plugin_flags = $(AM_LDFLAGS) -rpath $(abs_builddir)

TEST_EXTENSIONS = .py
LOG_DRIVER = env AM_TAP_AWK='$(AWK)' $(SHELL) $(top_srcdir)/build-aux/tap-driver.sh
PY_LOG_DRIVER = $(LOG_DRIVER)
PY_LOG_COMPILER = /usr/bin/python3 $(top_srcdir)/tests/support/tap.py
AM_TESTS_ENVIRONMENT = export BRIO_BUILD='$(abs_builddir)' BRIO_SOURCE='$(abs_srcdir)';

.PHONY: check-long
check-long:
	BRIO_LONG=1 $(MAKE) $(AM_MAKEFLAGS) check TESTS='$(script_tests)'

include tests/references/local.mk
include tests/kernel/local.mk
include tests/physics/local.mk
include tests/elements/local.mk
include tests/moving/local.mk
include tests/invariance/local.mk
include tests/files/local.mk
include tests/meshes/local.mk
include tests/boundaries/local.mk
include tests/solvers/local.mk
include tests/eigensolvers/local.mk
include tests/studies/local.mk
include tests/sdk/local.mk
include tests/python/local.mk
include tests/release/local.mk
include tests/fuzz/local.mk
include tests/bench/local.mk
