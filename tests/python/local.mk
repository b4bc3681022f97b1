script_tests += tests/python/solving.py tests/python/marching.py tests/python/failures.py \
	tests/python/pictures.py tests/python/every-parameter.py tests/python/uses.py
EXTRA_DIST += tests/python/package.py tests/python/steering.c
