script_tests += tests/meshes/abaqus.py tests/meshes/choice.py tests/meshes/damage.py tests/meshes/exodus.py \
	tests/meshes/medit.py tests/meshes/msh.py tests/meshes/survey.py tests/meshes/vtu.py
EXTRA_DIST += tests/meshes/models.py tests/meshes/samples.py

check_LTLIBRARIES += tests/meshes/stations.la
tests_meshes_stations_la_SOURCES = tests/meshes/stations.c
tests_meshes_stations_la_LDFLAGS = $(test_plugin_flags)
