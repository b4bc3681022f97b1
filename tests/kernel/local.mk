script_tests += \
	tests/kernel/assembly.py \
	tests/kernel/command.py \
	tests/kernel/discovery.py \
	tests/kernel/formulas.py \
	tests/kernel/newton.py
EXTRA_DIST += tests/kernel/rod.py

program_tests += tests/kernel/api
tests_kernel_api_SOURCES = tests/kernel/api.c
tests_kernel_api_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS)
tests_kernel_api_LDFLAGS = -no-install
tests_kernel_api_LDADD = libbrio.la $(GLIB_LIBS)

check_LTLIBRARIES += tests/kernel/stranger.la
tests_kernel_stranger_la_SOURCES = tests/kernel/stranger.c
tests_kernel_stranger_la_LDFLAGS = $(test_plugin_flags)

check_LTLIBRARIES += tests/kernel/twin.la
tests_kernel_twin_la_SOURCES = tests/kernel/stranger.c
tests_kernel_twin_la_CPPFLAGS = $(AM_CPPFLAGS) -DSTRANGER_NAME='"poisson"'
tests_kernel_twin_la_LDFLAGS = $(test_plugin_flags)

check_LTLIBRARIES += tests/kernel/future.la
tests_kernel_future_la_SOURCES = tests/kernel/stranger.c
tests_kernel_future_la_CPPFLAGS = $(AM_CPPFLAGS) -DSTRANGER_ABI=2
tests_kernel_future_la_LDFLAGS = $(test_plugin_flags)

check_LTLIBRARIES += tests/kernel/no-plugin.la
tests_kernel_no_plugin_la_SOURCES = tests/kernel/no-plugin.c
tests_kernel_no_plugin_la_LDFLAGS = $(test_plugin_flags)
