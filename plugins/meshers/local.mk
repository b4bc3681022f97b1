if HAVE_GMSH
plugin_LTLIBRARIES += plugins/gmsh-mesher.la
plugins_gmsh_mesher_la_SOURCES = \
	plugins/meshers/gmsh/assemble.c plugins/meshers/gmsh/assemble.h \
	plugins/meshers/gmsh/child.c plugins/meshers/gmsh/child.h \
	plugins/meshers/gmsh/curves.c plugins/meshers/gmsh/curves.h \
	plugins/meshers/gmsh/draft.c plugins/meshers/gmsh/draft.h \
	plugins/meshers/gmsh/fill.c plugins/meshers/gmsh/fill.h \
	plugins/meshers/gmsh/mesher.c \
	plugins/meshers/gmsh/patches.c plugins/meshers/gmsh/patches.h plugins/meshers/gmsh/plane.h \
	plugins/meshers/gmsh/size-field.c plugins/meshers/gmsh/size-field.h \
	plugins/meshers/gmsh/topology.c plugins/meshers/gmsh/topology.h \
	plugins/meshers/gmsh/wishes.c plugins/meshers/gmsh/wishes.h
plugins_gmsh_mesher_la_CPPFLAGS = $(AM_CPPFLAGS) -D_GNU_SOURCE $(GLIB_CFLAGS) $(GMSH_CFLAGS)
plugins_gmsh_mesher_la_LIBADD = $(GLIB_LIBS) $(GMSH_LIBS)
endif
