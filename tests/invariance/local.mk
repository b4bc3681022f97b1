script_tests += tests/invariance/invariance.py

EXTRA_DIST += \
	tests/invariance/frames.py \
	tests/invariance/grids.py \
	tests/invariance/problems
