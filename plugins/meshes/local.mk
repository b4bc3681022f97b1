plugin_LTLIBRARIES += plugins/box.la
plugins_box_la_SOURCES = plugins/meshes/box.c plugins/meshes/common/sizes.h

mesh_common_sources = \
	plugins/meshes/common/cells.c plugins/meshes/common/cells.h \
	plugins/meshes/common/pool.c plugins/meshes/common/pool.h \
	plugins/meshes/common/spelling.c plugins/meshes/common/spelling.h \
	plugins/meshes/common/table.c plugins/meshes/common/table.h

plugin_LTLIBRARIES += plugins/blocks.la
plugins_blocks_la_SOURCES = $(mesh_common_sources) \
	plugins/meshes/blocks/blocks.c plugins/meshes/blocks/divide.c plugins/meshes/blocks/domain.h \
	plugins/meshes/blocks/entities.c plugins/meshes/blocks/fill.c plugins/meshes/blocks/interpolate.c \
	plugins/meshes/blocks/orient.c plugins/meshes/blocks/parts.c plugins/meshes/blocks/patches.c \
	plugins/meshes/blocks/read.c plugins/meshes/blocks/text.c

# The core turns nodes, elements and named groups into a mesh. A reader or a mesher links it.
noinst_LTLIBRARIES += plugins/meshes/libcore.la
plugins_meshes_libcore_la_LDFLAGS =
plugins_meshes_libcore_la_SOURCES = $(mesh_common_sources) \
	plugins/meshes/core/assemble.c plugins/meshes/core/assemble.h plugins/meshes/core/blend.c \
	plugins/meshes/core/closest.c plugins/meshes/core/closest.h plugins/meshes/core/collapse.c \
	plugins/meshes/core/functions.c plugins/meshes/core/groups.c plugins/meshes/core/kinds.c \
	plugins/meshes/core/kinds.h plugins/meshes/core/labels.c plugins/meshes/core/labels.h \
	plugins/meshes/core/layouts.c plugins/meshes/core/layouts.h plugins/meshes/core/listing.c \
	plugins/meshes/core/listing.h plugins/meshes/core/load.c plugins/meshes/core/marks.c \
	plugins/meshes/core/node-sets.c plugins/meshes/core/orient.c plugins/meshes/core/reader-options.h \
	plugins/meshes/core/reader.c plugins/meshes/core/reader.h plugins/meshes/core/scan.c \
	plugins/meshes/core/scan.h plugins/meshes/core/ties.c plugins/meshes/core/ties.h \
	plugins/meshes/core/touching.c plugins/meshes/core/values.c

plugin_LTLIBRARIES += plugins/file.la
plugins_file_la_SOURCES = plugins/meshes/file.c

plugin_LTLIBRARIES += plugins/gmsh.la
plugins_gmsh_la_SOURCES = \
	plugins/meshes/gmsh/elements.c plugins/meshes/gmsh/entities.c plugins/meshes/gmsh/extras.c \
	plugins/meshes/gmsh/file.c plugins/meshes/gmsh/file.h plugins/meshes/gmsh/gmsh.c \
	plugins/meshes/gmsh/script.c plugins/meshes/gmsh/types.c
plugins_gmsh_la_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS)
plugins_gmsh_la_LIBADD = plugins/meshes/libcore.la $(GLIB_LIBS)

plugin_LTLIBRARIES += plugins/abaqus.la
plugins_abaqus_la_SOURCES = \
	plugins/meshes/abaqus/abaqus.c plugins/meshes/abaqus/cards.c plugins/meshes/abaqus/deck.c \
	plugins/meshes/abaqus/deck.h plugins/meshes/abaqus/elements.c plugins/meshes/abaqus/groups.c \
	plugins/meshes/abaqus/nodes.c plugins/meshes/abaqus/sets.c
plugins_abaqus_la_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS)
plugins_abaqus_la_LIBADD = plugins/meshes/libcore.la $(GLIB_LIBS)

plugin_LTLIBRARIES += plugins/medit.la
plugins_medit_la_SOURCES = \
	plugins/meshes/medit/file.c plugins/meshes/medit/file.h plugins/meshes/medit/medit.c
plugins_medit_la_LIBADD = plugins/meshes/libcore.la

plugin_LTLIBRARIES += plugins/vtk.la
plugins_vtk_la_SOURCES = \
	plugins/meshes/vtk/blocks.c plugins/meshes/vtk/blocks.h plugins/meshes/vtk/cells.c \
	plugins/meshes/vtk/legacy.c plugins/meshes/vtk/numbers.c plugins/meshes/vtk/piece.h \
	plugins/meshes/vtk/pieces.c plugins/meshes/vtk/types.c plugins/meshes/vtk/vtk.c \
	plugins/meshes/vtk/xml.c
plugins_vtk_la_CPPFLAGS = $(AM_CPPFLAGS) $(GLIB_CFLAGS) $(ZLIB_CFLAGS) $(COMPRESSOR_CFLAGS)
plugins_vtk_la_LIBADD = plugins/meshes/libcore.la $(GLIB_LIBS) $(ZLIB_LIBS) $(COMPRESSOR_LIBS)

if HAVE_NETCDF
plugin_LTLIBRARIES += plugins/exodus.la
plugins_exodus_la_SOURCES = \
	plugins/meshes/exodus/database.c plugins/meshes/exodus/database.h plugins/meshes/exodus/exodus.c \
	plugins/meshes/exodus/header.c plugins/meshes/exodus/variables.c
plugins_exodus_la_CPPFLAGS = $(AM_CPPFLAGS) $(NETCDF_CFLAGS)
plugins_exodus_la_LIBADD = plugins/meshes/libcore.la $(NETCDF_LIBS)
endif
