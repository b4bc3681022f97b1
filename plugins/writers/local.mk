writer_sources = plugins/writers/joined.c plugins/writers/joined.h \
	plugins/writers/lattice.h plugins/writers/names.c plugins/writers/names.h

plugin_LTLIBRARIES += plugins/vtu.la
plugins_vtu_la_SOURCES = plugins/writers/vtu.c $(writer_sources) \
	plugins/writers/collection.c plugins/writers/collection.h
plugins_vtu_la_CPPFLAGS = $(AM_CPPFLAGS) -D_GNU_SOURCE $(ZLIB_CFLAGS)
plugins_vtu_la_LIBADD = $(ZLIB_LIBS)

plugin_LTLIBRARIES += plugins/tecplot.la
plugins_tecplot_la_SOURCES = plugins/writers/tecplot.c $(writer_sources)

if HAVE_CAIRO
plugin_LTLIBRARIES += plugins/png.la
plugins_png_la_SOURCES = plugins/writers/png/plugin.c $(writer_sources) \
	plugins/writers/png/animation.c plugins/writers/png/animation.h \
	plugins/writers/png/fault.c plugins/writers/png/fault.h \
	plugins/writers/png/film.c plugins/writers/png/film.h \
	plugins/writers/png/gif.c plugins/writers/png/gif.h \
	plugins/writers/png/cut.c plugins/writers/png/cut.h \
	plugins/writers/png/encode.c plugins/writers/png/encode.h \
	plugins/writers/png/font.c plugins/writers/png/font.h \
	plugins/writers/png/graph.c plugins/writers/png/graph.h \
	plugins/writers/png/page.c plugins/writers/png/page.h \
	plugins/writers/png/parts.c plugins/writers/png/parts.h \
	plugins/writers/png/patch.c plugins/writers/png/patch.h \
	plugins/writers/png/pen.c plugins/writers/png/pen.h \
	plugins/writers/png/plane.c \
	plugins/writers/png/raster.c plugins/writers/png/raster.h \
	plugins/writers/png/scale.c plugins/writers/png/scale.h \
	plugins/writers/png/scene.c plugins/writers/png/scene.h \
	plugins/writers/png/space.c \
	plugins/writers/png/streamlines.c plugins/writers/png/streamlines.h \
	plugins/writers/png/subject.c plugins/writers/png/subject.h
plugins_png_la_CPPFLAGS = $(AM_CPPFLAGS) $(CAIRO_CFLAGS)
plugins_png_la_LIBADD = $(CAIRO_LIBS) -lgif
# Cairo and Fontconfig keep caches for the life of the process, so they must stay loaded.
plugins_png_la_LDFLAGS = $(AM_LDFLAGS) -Wl,-z,nodelete
endif
