# `make html` builds the manual as a site in html/. A warning, such as for a broken link, fails it.

EXTRA_DIST += docs/site/conf.py docs/site/static
SPHINX ?= /usr/bin/python3 -B -m sphinx

html-local:
	@$(SPHINX) --version >/dev/null || { echo 'Run ./quickstart.sh packages to install Sphinx.' >&2; exit 1; }
	rm -rf html
	$(SPHINX) -q -W --keep-going -c $(srcdir)/docs/site $(srcdir) html
	rm -rf html/.doctrees
	@echo 'The manual is $(abs_builddir)/html/index.html'

mostlyclean-local:
	rm -rf html gallery-runs
