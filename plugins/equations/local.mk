plugin_LTLIBRARIES += plugins/poisson.la
plugins_poisson_la_SOURCES = plugins/equations/poisson.c

plugin_LTLIBRARIES += plugins/navier-stokes.la
plugins_navier_stokes_la_SOURCES = plugins/equations/navier-stokes.c
