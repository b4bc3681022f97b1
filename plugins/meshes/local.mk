plugin_LTLIBRARIES += plugins/box.la
plugins_box_la_SOURCES = plugins/meshes/box.c
