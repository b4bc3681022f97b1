ACLOCAL_AMFLAGS = -I m4

# The default flags are those of a plugin, which sees the SDK and nothing else.
AM_CPPFLAGS = -I$(srcdir)/sdk/include -DBRIO_PLUGIN_VERSION='"$(VERSION)"'
AM_CFLAGS = -std=c11 -fvisibility=hidden $(WARNING_FLAGS) $(VECTOR_FLAGS)
AM_LDFLAGS = -module -avoid-version -shared -Wl,--as-needed -lm

# Every plugin is named plugins/NAME.la, so that the build tree has them all in one folder.
plugindir = $(pkglibdir)
plugin_LTLIBRARIES =
noinst_LTLIBRARIES =
EXTRA_DIST = autogen.sh quickstart.sh $(debian_files)
CLEANFILES =

debian_files = debian/changelog debian/control debian/copyright debian/rules debian/source/format \
	debian/libbrio-dev.lintian-overrides $(wildcard $(srcdir)/debian/*.install)

include kernel/local.mk
include tools/cli/local.mk
include tools/gallery/local.mk
include tools/verify/local.mk
include plugins/eigensolvers/local.mk
include plugins/elements/local.mk
include plugins/equations/local.mk
include plugins/estimators/local.mk
include plugins/geometry/local.mk
include plugins/materials/local.mk
include plugins/meshers/local.mk
include plugins/meshes/local.mk
include plugins/node-update/local.mk
include plugins/solvers/local.mk
include plugins/studies/local.mk
include plugins/time-steppers/local.mk
include plugins/writers/local.mk
include sdk/local.mk
include sdk/python/local.mk
include problems/local.mk
include docs/local.mk
include docs/site/local.mk
include tests/local.mk

# The folder of the plugins is compiled in, so it must follow a new prefix.
$(filter %search-path.lo,$(kernel_libkernel_la_OBJECTS)): config.status
