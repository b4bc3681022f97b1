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

plugin_LTLIBRARIES += plugins/gmsh.la
plugins_gmsh_la_SOURCES = $(mesh_common_sources) \
	plugins/meshes/gmsh/assemble.c plugins/meshes/gmsh/assemble.h plugins/meshes/gmsh/blend.c \
	plugins/meshes/gmsh/closest.c plugins/meshes/gmsh/closest.h plugins/meshes/gmsh/file.c \
	plugins/meshes/gmsh/file.h plugins/meshes/gmsh/gmsh.c plugins/meshes/gmsh/groups.c \
	plugins/meshes/gmsh/kinds.c plugins/meshes/gmsh/kinds.h plugins/meshes/gmsh/marks.c \
	plugins/meshes/gmsh/labels.c plugins/meshes/gmsh/labels.h plugins/meshes/gmsh/scan.c \
	plugins/meshes/gmsh/scan.h plugins/meshes/gmsh/ties.c plugins/meshes/gmsh/ties.h
