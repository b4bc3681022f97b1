script_tests += tests/release/abi.py tests/release/install.py tests/release/manual.py tests/release/old-equations.py \
	tests/release/reference.py
script_tests += tests/release/tutorials.py tests/release/website.py
EXTRA_DIST += tests/release/freeze.sh tests/release/heat.ini tests/release/layouts.py \
	tests/release/describe.sh tests/release/packages.sh tests/release/short.c tests/release/tools.py \
	tests/release/user.c $(wildcard $(srcdir)/tests/release/abi-*)

installcheck-local:
	$(AM_TESTS_ENVIRONMENT) BRIO_INSTALLED='$(DESTDIR)$(prefix)' \
		$(PY_LOG_COMPILER) $(srcdir)/tests/release/install.py

script_tests += tests/release/interfaces.py tests/release/pages.py

# Rewrites the references of the C API and the SDK from the headers.
.PHONY: update-api
update-api:
	python3 -B $(srcdir)/docs/headers.py

# Records today's ABI, in place of any record of the same version; see docs/abi.md.
.PHONY: freeze-abi
freeze-abi: all update-api
	$(srcdir)/tests/release/freeze.sh .
