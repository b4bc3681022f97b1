script_tests += tests/sdk/examples.py tests/sdk/new.py tests/sdk/verify.py tests/sdk/weak_form.py
EXTRA_DIST += tests/sdk/mistakes.py tests/sdk/projects.py

script_tests += tests/sdk/ogden.py
program_tests += tests/sdk/helpers
tests_sdk_helpers_SOURCES = tests/sdk/helpers.c
tests_sdk_helpers_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS)
tests_sdk_helpers_LDFLAGS = -no-install
tests_sdk_helpers_LDADD = $(GLIB_LIBS) -lm
script_tests += tests/sdk/declarations.py tests/sdk/tableaux.py
script_tests += tests/sdk/tableaux.py

script_tests += tests/sdk/slips.py
check_LTLIBRARIES += tests/sdk/slips.la tests/sdk/principal.la
tests_sdk_slips_la_SOURCES = tests/sdk/slips.c
tests_sdk_slips_la_LDFLAGS = $(test_plugin_flags)
tests_sdk_principal_la_SOURCES = tests/sdk/principal.c
tests_sdk_principal_la_LDFLAGS = $(test_plugin_flags)
