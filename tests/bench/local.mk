EXTRA_DIST += tests/bench/fenicsx.py tests/bench/speed.py

# Needs python3-dolfinx.
.PHONY: bench
bench: all
	BRIO_BUILD='$(abs_builddir)' /usr/bin/python3 $(srcdir)/tests/bench/speed.py
