EXTRA_DIST += tests/bench/fenicsx.py tests/bench/speed.py tests/bench/scale.py \
	tests/bench/dealii/CMakeLists.txt tests/bench/dealii/poisson.cc

# Needs python3-dolfinx, libdeal.ii-dev and cmake.
.PHONY: bench bench-scale
bench: all
	BRIO_BUILD='$(abs_builddir)' /usr/bin/python3 $(srcdir)/tests/bench/speed.py

bench-scale: all
	BRIO_BUILD='$(abs_builddir)' /usr/bin/python3 $(srcdir)/tests/bench/scale.py
