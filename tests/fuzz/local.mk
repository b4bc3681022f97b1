# `make fuzz` runs libFuzzer on each reader for FUZZ_SECONDS, under the address and undefined-behaviour
# sanitizers; `make fuzz-gmsh` and so on run one. It needs clang and gmsh. Each corpus grows from run to run
# in fuzz/, where an input that fails is left too.

FUZZ_CC = clang
FUZZ_SECONDS = 60
FUZZ_CFLAGS = -std=c11 -g -O1 -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all \
	$(KERNEL_CPPFLAGS) $(AM_CPPFLAGS) $(COMPRESSOR_CFLAGS) $(NETCDF_CFLAGS) \
	-include $(srcdir)/tests/fuzz/small-limit.h

fuzz_meshes = gmsh abaqus vtk medit $(if $(NETCDF_LIBS),exodus)
fuzz_readers = problem formula checkpoint table $(fuzz_meshes)
fuzz_objects = $(patsubst %.c,fuzz/%.o,$(filter %.c,$(1)))
fuzz_kernel = $(call fuzz_objects,$(kernel_libkernel_la_SOURCES))
fuzz_wide_lanes = $(patsubst kernel/%.la,kernel/.libs/%.a,$(filter %.la,$(kernel_libkernel_la_LIBADD)))

EXTRA_DIST += $(patsubst %,tests/fuzz/%.c,problem formula checkpoint table mesh) \
	tests/fuzz/small-limit.h tests/fuzz/small-problem.h \
	tests/fuzz/seeds.py tests/fuzz/formulas.txt tests/fuzz/march.ini

fuzz/%.o: $(srcdir)/%.c $(filter %.h,$(kernel_libkernel_la_SOURCES) $(plugins_meshes_libcore_la_SOURCES) \
		$(plugins_table_la_SOURCES))
	@$(MKDIR_P) $(@D)
	$(AM_V_CC)$(FUZZ_CC) $(FUZZ_CFLAGS) -fPIC -c -o $@ $<

# These two read much of a problem file, and they obey the limit on cells.
fuzz/box.so: $(call fuzz_objects,$(plugins_box_la_SOURCES))
fuzz/blocks.so: $(call fuzz_objects,$(plugins_blocks_la_SOURCES))
fuzz/box.so fuzz/blocks.so:
	$(AM_V_CCLD)$(FUZZ_CC) $(FUZZ_CFLAGS) -shared -Wl,-z,nodelete -o $@ $^ -lm

fuzz/gmsh: $(call fuzz_objects,$(plugins_gmsh_la_SOURCES))
fuzz/abaqus: $(call fuzz_objects,$(plugins_abaqus_la_SOURCES))
fuzz/vtk: $(call fuzz_objects,$(plugins_vtk_la_SOURCES))
fuzz/medit: $(call fuzz_objects,$(plugins_medit_la_SOURCES))
fuzz/exodus: $(call fuzz_objects,$(plugins_exodus_la_SOURCES))
$(fuzz_meshes:%=fuzz/%): fuzz/%: tests/fuzz/mesh.c $(call fuzz_objects,$(plugins_meshes_libcore_la_SOURCES))
	$(AM_V_CCLD)$(FUZZ_CC) $(FUZZ_CFLAGS) -fsanitize=fuzzer -DPARSE=$*_parse -o $@ $^ \
		$(GLIB_LIBS) $(ZLIB_LIBS) $(COMPRESSOR_LIBS) $(NETCDF_LIBS) -lm

fuzz/table: fuzz/tests/fuzz/table.o $(call fuzz_objects,$(plugins_table_la_SOURCES))
	$(AM_V_CCLD)$(FUZZ_CC) -fsanitize=fuzzer,address,undefined -o $@ $^ $(GLIB_LIBS) -lm

fuzz/problem fuzz/formula fuzz/checkpoint: fuzz/%: fuzz/tests/fuzz/%.o $(fuzz_kernel) | kernel/libkernel.la
	$(AM_V_CCLD)$(FUZZ_CC) -fsanitize=fuzzer,address,undefined -o $@ $^ $(fuzz_wide_lanes) $(GLIB_LIBS) -ldl -lm

fuzz/seeds: tests/fuzz/seeds.py tests/fuzz/formulas.txt tests/fuzz/march.ini | brio$(EXEEXT) $(plugin_LTLIBRARIES)
	$(AM_V_GEN)BRIO_BUILD='$(abs_builddir)' /usr/bin/python3 -B $(srcdir)/tests/fuzz/seeds.py $@ && touch $@

.PHONY: fuzz $(fuzz_readers:%=fuzz-%)
fuzz: $(fuzz_readers:%=fuzz-%)
$(fuzz_readers:%=fuzz-%): fuzz-%: fuzz/% fuzz/seeds fuzz/box.so fuzz/blocks.so
	@$(MKDIR_P) fuzz/corpus/$*
	cd fuzz && G_SLICE=always-malloc G_DEBUG=fatal-criticals BRIO_SOURCE='$(abs_srcdir)' \
		BRIO_PLUGIN_PATH='$(abs_builddir)/fuzz:$(abs_builddir)/plugins/.libs' \
		./$* -max_total_time=$(FUZZ_SECONDS) -timeout=30 -rss_limit_mb=1024 -artifact_prefix=$*- \
		-verbosity=0 -print_funcs=0 -print_final_stats=1 corpus/$* seeds/$*

.PHONY: clean-fuzz
clean-local: clean-fuzz
clean-fuzz:
	rm -rf fuzz
