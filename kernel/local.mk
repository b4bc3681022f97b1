# The kernel, as a library and linked into the command, which then runs from anywhere as it is.

bin_to_plugins = $(shell realpath -m -s --relative-to='$(bindir)' '$(plugindir)')
KERNEL_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/kernel -I$(srcdir)/sdk/include $(GLIB_CFLAGS) \
	-DBRIO_VERSION='"$(VERSION)"' -DBRIO_PLUGIN_FOLDER='"$(plugindir)"' \
	-DBRIO_BIN_TO_PLUGINS='"$(bin_to_plugins)"'

noinst_LTLIBRARIES += kernel/libkernel.la
kernel_libkernel_la_CPPFLAGS = $(KERNEL_CPPFLAGS)
kernel_libkernel_la_LDFLAGS =
kernel_libkernel_la_LIBADD = $(GLIB_LIBS) -ldl -lm
kernel_libkernel_la_SOURCES = \
	kernel/api/problem.c \
	kernel/api/problem.h \
	kernel/api/solving.c \
	kernel/base/defaults.h \
	kernel/base/error.c \
	kernel/base/error.h \
	kernel/base/files.c \
	kernel/base/files.h \
	kernel/base/limits.h \
	kernel/base/report.c \
	kernel/base/report.h \
	kernel/base/team.c \
	kernel/base/team.h \
	kernel/base/threads.c \
	kernel/base/threads.h \
	kernel/base/transport.h \
	kernel/base/workplace.h \
	kernel/formula/builtins.c \
	kernel/formula/builtins.h \
	kernel/formula/derivative.c \
	kernel/formula/expression.c \
	kernel/formula/expression.h \
	kernel/formula/functions.c \
	kernel/formula/lanes-choice.c \
	kernel/formula/lanes.c \
	kernel/formula/lanes.h \
	kernel/formula/lexer.c \
	kernel/formula/lexer.h \
	kernel/formula/machine.c \
	kernel/formula/parser.c \
	kernel/formula/parser.h \
	kernel/formula/program.c \
	kernel/formula/program.h \
	kernel/formula/tensors.c \
	kernel/formula/tensors.h \
	kernel/input/document.c \
	kernel/input/document.h \
	kernel/input/ini.c \
	kernel/input/section.c \
	kernel/input/text.c \
	kernel/input/text.h \
	kernel/mesh/basis.c \
	kernel/mesh/basis.h \
	kernel/mesh/cell.c \
	kernel/mesh/cell.h \
	kernel/mesh/coarse.c \
	kernel/mesh/coarse.h \
	kernel/mesh/faces.c \
	kernel/mesh/forest.c \
	kernel/mesh/forest.h \
	kernel/mesh/keys.c \
	kernel/mesh/keys.h \
	kernel/mesh/locator.c \
	kernel/mesh/locator.h \
	kernel/mesh/periodic.c \
	kernel/mesh/space.c \
	kernel/mesh/space.h \
	kernel/model/calls.c \
	kernel/model/clock.c \
	kernel/model/clock.h \
	kernel/model/conditions.c \
	kernel/model/domain.c \
	kernel/model/domain.h \
	kernel/model/equations.c \
	kernel/model/fields.c \
	kernel/model/frame.c \
	kernel/model/frame.h \
	kernel/model/functions.c \
	kernel/model/inputs.c \
	kernel/model/meshes.c \
	kernel/model/model.c \
	kernel/model/model.h \
	kernel/model/motion.c \
	kernel/model/outputs.c \
	kernel/model/quantities.c \
	kernel/model/scope.c \
	kernel/model/scope.h \
	kernel/model/terms.c \
	kernel/output/grid.c \
	kernel/output/grid.h \
	kernel/output/lines.c \
	kernel/output/lines.h \
	kernel/output/output.c \
	kernel/output/output.h \
	kernel/output/summary.c \
	kernel/output/summary.h \
	kernel/output/table.c \
	kernel/output/table.h \
	kernel/output/writers.c \
	kernel/output/writers.h \
	kernel/plugin/host.c \
	kernel/plugin/instance.c \
	kernel/plugin/instance.h \
	kernel/plugin/library.c \
	kernel/plugin/library.h \
	kernel/plugin/memo.c \
	kernel/plugin/memo.h \
	kernel/plugin/options.c \
	kernel/plugin/options.h \
	kernel/plugin/registry.c \
	kernel/plugin/registry.h \
	kernel/plugin/search-path.c \
	kernel/plugin/tape.c \
	kernel/plugin/tape.h \
	kernel/solve/adapt.c \
	kernel/solve/adapt.h \
	kernel/solve/checkpoint.c \
	kernel/solve/continuation.c \
	kernel/solve/continuation.h \
	kernel/solve/diagnosis.c \
	kernel/solve/gauge.c \
	kernel/solve/gauge.h \
	kernel/solve/iterate.c \
	kernel/solve/iterate.h \
	kernel/solve/jacobian-check.c \
	kernel/solve/linear.c \
	kernel/solve/linear.h \
	kernel/solve/march.c \
	kernel/solve/newton.c \
	kernel/solve/newton.h \
	kernel/solve/path.c \
	kernel/solve/refinement.c \
	kernel/solve/refinement.h \
	kernel/solve/run.c \
	kernel/solve/run.h \
	kernel/solve/settings.c \
	kernel/solve/settings.h \
	kernel/solve/snapshot.c \
	kernel/solve/snapshot.h \
	kernel/solve/survey.c \
	kernel/solve/survey.h \
	kernel/system/assembly.c \
	kernel/system/assembly.h \
	kernel/system/batches.c \
	kernel/system/batches.h \
	kernel/system/call.c \
	kernel/system/cells.c \
	kernel/system/cliques.h \
	kernel/system/conditions.c \
	kernel/system/conditions.h \
	kernel/system/form.c \
	kernel/system/form.h \
	kernel/system/hints.c \
	kernel/system/history.c \
	kernel/system/holds.c \
	kernel/system/motion.c \
	kernel/system/numbering.c \
	kernel/system/pattern.c \
	kernel/system/probe.c \
	kernel/system/probe.h \
	kernel/system/quantities.c \
	kernel/system/rows.c \
	kernel/system/sample.c \
	kernel/system/start.c \
	kernel/system/store.c \
	kernel/system/store.h \
	kernel/system/sweep.c \
	kernel/system/sweep.h \
	kernel/system/system.c \
	kernel/system/system.h \
	kernel/system/targets.c \
	kernel/system/transfer.c \
	kernel/system/update.c

# The inner loops once more for each wider instruction set.
if X86_64
noinst_LTLIBRARIES += kernel/libavx2.la kernel/libavx512.la
kernel_libkernel_la_LIBADD += kernel/libavx2.la kernel/libavx512.la
kernel_libavx2_la_SOURCES = kernel/formula/lanes.c
kernel_libavx2_la_CPPFLAGS = $(KERNEL_CPPFLAGS) -DBRIO_LANES_AVX2 -mavx2 -mfma
kernel_libavx2_la_LDFLAGS =
kernel_libavx512_la_SOURCES = kernel/formula/lanes.c
kernel_libavx512_la_CPPFLAGS = $(KERNEL_CPPFLAGS) -DBRIO_LANES_AVX512 -mfma -mavx512f -mavx512dq -mavx512vl
kernel_libavx512_la_LDFLAGS =
endif

lib_LTLIBRARIES = libbrio.la
libbrio_la_SOURCES =
libbrio_la_LIBADD = kernel/libkernel.la
libbrio_la_LDFLAGS = -version-info 1:0:0 -no-undefined

bin_PROGRAMS = brio
brio_CPPFLAGS = $(KERNEL_CPPFLAGS)
brio_LDFLAGS =
brio_LDADD = kernel/libkernel.la
brio_SOURCES = \
	kernel/cli/check.c \
	kernel/cli/commands.h \
	kernel/cli/crash.c \
	kernel/cli/inspect.c \
	kernel/cli/list.c \
	kernel/cli/main.c \
	kernel/cli/memory.c \
	kernel/cli/run.c

# MPI is a module of its own, so that a serial run does not load it.
if HAVE_MPI
plugin_LTLIBRARIES += plugins/brio-transport.la
plugins_brio_transport_la_SOURCES = kernel/base/transport.c
plugins_brio_transport_la_CPPFLAGS = -I$(srcdir)/kernel $(MPI_CFLAGS)
plugins_brio_transport_la_LIBADD = $(MPI_LIBS)
endif
