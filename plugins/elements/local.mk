element_sources = plugins/elements/instance.c plugins/elements/instance.h plugins/elements/span.c \
	plugins/elements/span.h plugins/elements/tensor-product.h
lagrange_element_sources = plugins/elements/lagrange.c plugins/elements/lagrange.h \
	plugins/elements/cube-lagrange.c plugins/elements/simplex-lagrange.c \
	plugins/elements/pyramid-lagrange.c $(element_sources)
discontinuous_element_sources = plugins/elements/discontinuous.c $(element_sources)
serendipity_element_sources = plugins/elements/serendipity.c $(element_sources)
vector_element_sources = plugins/elements/vector.c $(element_sources)

plugin_LTLIBRARIES += plugins/q1.la
plugins_q1_la_SOURCES = plugins/elements/q1.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/q2.la
plugins_q2_la_SOURCES = plugins/elements/q2.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/q3.la
plugins_q3_la_SOURCES = plugins/elements/q3.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/q4.la
plugins_q4_la_SOURCES = plugins/elements/q4.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/q5.la
plugins_q5_la_SOURCES = plugins/elements/q5.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/q6.la
plugins_q6_la_SOURCES = plugins/elements/q6.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/q7.la
plugins_q7_la_SOURCES = plugins/elements/q7.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/q8.la
plugins_q8_la_SOURCES = plugins/elements/q8.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/p1.la
plugins_p1_la_SOURCES = plugins/elements/p1.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/p2.la
plugins_p2_la_SOURCES = plugins/elements/p2.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/p3.la
plugins_p3_la_SOURCES = plugins/elements/p3.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/p4.la
plugins_p4_la_SOURCES = plugins/elements/p4.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/p5.la
plugins_p5_la_SOURCES = plugins/elements/p5.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/p6.la
plugins_p6_la_SOURCES = plugins/elements/p6.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/p7.la
plugins_p7_la_SOURCES = plugins/elements/p7.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/p8.la
plugins_p8_la_SOURCES = plugins/elements/p8.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/dp0.la
plugins_dp0_la_SOURCES = plugins/elements/dp0.c $(discontinuous_element_sources)

plugin_LTLIBRARIES += plugins/dp1.la
plugins_dp1_la_SOURCES = plugins/elements/dp1.c $(discontinuous_element_sources)

plugin_LTLIBRARIES += plugins/dp2.la
plugins_dp2_la_SOURCES = plugins/elements/dp2.c $(discontinuous_element_sources)

plugin_LTLIBRARIES += plugins/dq1.la
plugins_dq1_la_SOURCES = plugins/elements/dq1.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/dq2.la
plugins_dq2_la_SOURCES = plugins/elements/dq2.c $(lagrange_element_sources)

plugin_LTLIBRARIES += plugins/s2.la
plugins_s2_la_SOURCES = plugins/elements/s2.c $(serendipity_element_sources)

plugin_LTLIBRARIES += plugins/rt1.la
plugins_rt1_la_SOURCES = plugins/elements/rt1.c $(vector_element_sources)

plugin_LTLIBRARIES += plugins/rt2.la
plugins_rt2_la_SOURCES = plugins/elements/rt2.c $(vector_element_sources)

plugin_LTLIBRARIES += plugins/nedelec1.la
plugins_nedelec1_la_SOURCES = plugins/elements/nedelec1.c $(vector_element_sources)

plugin_LTLIBRARIES += plugins/nedelec2.la
plugins_nedelec2_la_SOURCES = plugins/elements/nedelec2.c $(vector_element_sources)

plugin_LTLIBRARIES += plugins/hermite.la
plugins_hermite_la_SOURCES = plugins/elements/hermite.c $(element_sources)
