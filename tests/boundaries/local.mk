script_tests += tests/boundaries/slip.py tests/boundaries/pins.py tests/boundaries/surfaces.py \
	tests/boundaries/inner.py tests/boundaries/reactions.py
EXTRA_DIST += tests/boundaries/parts.py
script_tests += tests/boundaries/points.py
