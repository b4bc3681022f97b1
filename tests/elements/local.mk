script_tests += \
	tests/elements/discontinuous.py \
	tests/elements/lagrange.py \
	tests/elements/manual.py \
	tests/elements/vectors.py
EXTRA_DIST += tests/elements/cells.py
