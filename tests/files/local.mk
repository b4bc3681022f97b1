script_tests += tests/files/doubts.py tests/files/gmsh-marks.py
script_tests += tests/files/gmsh.py tests/files/gmsh-names.py tests/files/limits.py tests/files/mishaps.py \
	tests/files/output.py tests/files/restart.py tests/files/simplices.py tests/files/spellings.py
script_tests += tests/files/changes.py tests/files/sharing.py tests/files/tables.py
EXTRA_DIST += tests/files/release-1.0
EXTRA_DIST += tests/files/folders.py tests/files/meshing.py tests/files/readers.py \
	tests/files/disc.geo tests/files/two-blocks.geo tests/files/version-1.brio

check_LTLIBRARIES += tests/files/meddler.la
tests_files_meddler_la_SOURCES = tests/files/meddler.c
tests_files_meddler_la_LDFLAGS = $(test_plugin_flags)

script_tests += tests/files/named.py
check_LTLIBRARIES += tests/files/namer.la
tests_files_namer_la_SOURCES = tests/files/namer.c
tests_files_namer_la_LDFLAGS = $(test_plugin_flags)
script_tests += tests/files/beginnings.py
script_tests += tests/files/definitions.py
script_tests += tests/files/first-minute.py
