script_tests += \
	tests/physics/adaptivity.py \
	tests/physics/blocks.py \
	tests/physics/bounds.py \
	tests/physics/carrying.py \
	tests/physics/complex-fields.py \
	tests/physics/coordinates.py \
	tests/physics/contact.py \
	tests/physics/coupling.py \
	tests/physics/elements.py \
	tests/physics/examples.py \
	tests/physics/flows.py \
	tests/physics/helmholtz.py \
	tests/physics/marching.py \
	tests/physics/mixtures.py \
	tests/physics/periodic.py \
	tests/physics/pitfalls.py \
	tests/physics/rotations.py \
	tests/physics/scalars.py \
	tests/physics/small-strains.py \
	tests/physics/stages.py \
	tests/physics/steppers.py \
	tests/physics/viscosity.py \
	tests/physics/wandering.py
EXTRA_DIST += tests/physics/pieces.py

check_LTLIBRARIES += tests/physics/marker.la
tests_physics_marker_la_SOURCES = tests/physics/marker.c
tests_physics_marker_la_LDFLAGS = $(test_plugin_flags)
