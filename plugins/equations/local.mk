plugin_LTLIBRARIES += plugins/poisson.la
plugins_poisson_la_SOURCES = plugins/equations/poisson.c

plugin_LTLIBRARIES += plugins/navier-stokes.la
plugins_navier_stokes_la_SOURCES = plugins/equations/navier-stokes.c

plugin_LTLIBRARIES += plugins/flux.la
plugins_flux_la_SOURCES = plugins/equations/flux.c

plugin_LTLIBRARIES += plugins/ring-on-spring.la
plugins_ring_on_spring_la_SOURCES = plugins/equations/ring-on-spring.c
