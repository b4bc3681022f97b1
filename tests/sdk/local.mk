script_tests += tests/sdk/weak_form.py
