script_tests += tests/references/values.py tests/references/jacobians.py
EXTRA_DIST += tests/references/values.csv
