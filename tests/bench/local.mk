EXTRA_DIST += tests/bench/fenicsx.py tests/bench/speed.py tests/bench/scale.py

# Needs python3-dolfinx.
.PHONY: bench bench-scale
bench: all
	BRIO_BUILD='$(abs_builddir)' /usr/bin/python3 $(srcdir)/tests/bench/speed.py

bench-scale: all
	BRIO_BUILD='$(abs_builddir)' /usr/bin/python3 $(srcdir)/tests/bench/scale.py
