tensor_product_sources = plugins/elements/tensor-product.h plugins/elements/instance.h
cube_lagrange_sources = plugins/elements/cube-lagrange.c $(tensor_product_sources)
simplex_lagrange_sources = plugins/elements/simplex-lagrange.c plugins/elements/instance.h
discontinuous_sources = plugins/elements/discontinuous.c plugins/elements/instance.h

plugin_LTLIBRARIES += plugins/q1.la
plugins_q1_la_SOURCES = plugins/elements/q1.c $(cube_lagrange_sources)

plugin_LTLIBRARIES += plugins/q2.la
plugins_q2_la_SOURCES = plugins/elements/q2.c $(cube_lagrange_sources)

plugin_LTLIBRARIES += plugins/q3.la
plugins_q3_la_SOURCES = plugins/elements/q3.c $(cube_lagrange_sources)

plugin_LTLIBRARIES += plugins/p1.la
plugins_p1_la_SOURCES = plugins/elements/p1.c $(simplex_lagrange_sources)

plugin_LTLIBRARIES += plugins/p2.la
plugins_p2_la_SOURCES = plugins/elements/p2.c $(simplex_lagrange_sources)

plugin_LTLIBRARIES += plugins/dp0.la
plugins_dp0_la_SOURCES = plugins/elements/dp0.c $(discontinuous_sources)

plugin_LTLIBRARIES += plugins/dp1.la
plugins_dp1_la_SOURCES = plugins/elements/dp1.c $(discontinuous_sources)

plugin_LTLIBRARIES += plugins/hermite.la
plugins_hermite_la_SOURCES = plugins/elements/hermite.c $(tensor_product_sources)
