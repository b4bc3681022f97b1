script_tests += tests/studies/deflation.py tests/studies/orbits.py tests/studies/response.py
script_tests += tests/studies/studies.py
script_tests += tests/studies/bifurcations.py
script_tests += tests/studies/eigen.py
script_tests += tests/studies/gradients.py
script_tests += tests/studies/converge.py
script_tests += tests/studies/adjoint.py

program_tests += tests/studies/program
tests_studies_program_SOURCES = tests/studies/program.c
tests_studies_program_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS)
tests_studies_program_LDFLAGS = -no-install
tests_studies_program_LDADD = libbrio.la $(GLIB_LIBS)

check_LTLIBRARIES += tests/studies/mode.la
tests_studies_mode_la_SOURCES = tests/studies/mode.c
tests_studies_mode_la_LDFLAGS = $(test_plugin_flags)

check_LTLIBRARIES += tests/studies/sdirk.la
tests_studies_sdirk_la_SOURCES = tests/studies/sdirk.c
tests_studies_sdirk_la_LDFLAGS = $(test_plugin_flags)

check_LTLIBRARIES += tests/studies/fit.la
tests_studies_fit_la_SOURCES = tests/studies/fit.c
tests_studies_fit_la_LDFLAGS = $(test_plugin_flags)

check_LTLIBRARIES += tests/studies/misuse.la
tests_studies_misuse_la_SOURCES = tests/studies/misuse.c
tests_studies_misuse_la_LDFLAGS = $(test_plugin_flags)
