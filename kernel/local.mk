# The kernel, as a library and linked into the command, which then runs from anywhere as it is.

bin_to_plugins = $(shell realpath -m -s --relative-to='$(bindir)' '$(plugindir)')
KERNEL_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/kernel -I$(srcdir)/sdk/include $(GLIB_CFLAGS) \
	-DBRIO_VERSION='"$(VERSION)"' -DBRIO_PLUGIN_FOLDER='"$(plugindir)"' \
	-DBRIO_BIN_TO_PLUGINS='"$(bin_to_plugins)"'

noinst_LTLIBRARIES += kernel/libkernel.la
kernel_libkernel_la_CPPFLAGS = $(KERNEL_CPPFLAGS)
kernel_libkernel_la_LDFLAGS =
kernel_libkernel_la_LIBADD = $(GLIB_LIBS) -ldl -lm
include kernel/sources.mk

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
libbrio_la_LDFLAGS = -version-info 2:0:1 -no-undefined

# MPI is a module of its own, so that a serial run does not load it.
if HAVE_MPI
plugin_LTLIBRARIES += plugins/brio-transport.la
plugins_brio_transport_la_SOURCES = kernel/base/transport.c
plugins_brio_transport_la_CPPFLAGS = -I$(srcdir)/kernel $(MPI_CFLAGS)
plugins_brio_transport_la_LIBADD = $(MPI_LIBS)
endif
