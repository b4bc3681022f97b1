plugin_LTLIBRARIES += plugins/box.la
plugins_box_la_SOURCES = plugins/meshes/box.c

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
