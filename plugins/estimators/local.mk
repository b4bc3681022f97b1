plugin_LTLIBRARIES += plugins/z2.la
plugins_z2_la_SOURCES = plugins/estimators/z2.c plugins/estimators/cholesky.h \
    plugins/estimators/monomials.h plugins/estimators/norm.h

plugin_LTLIBRARIES += plugins/kelly.la
plugins_kelly_la_SOURCES = plugins/estimators/kelly.c plugins/estimators/norm.h
