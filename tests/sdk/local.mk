script_tests += tests/sdk/examples.py tests/sdk/new.py tests/sdk/verify.py tests/sdk/weak_form.py
EXTRA_DIST += tests/sdk/mistakes.py tests/sdk/projects.py
