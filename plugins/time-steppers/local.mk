plugin_LTLIBRARIES += plugins/bdf1.la
plugins_bdf1_la_SOURCES = plugins/time-steppers/bdf1.c plugins/time-steppers/bdf.h

plugin_LTLIBRARIES += plugins/bdf2.la
plugins_bdf2_la_SOURCES = plugins/time-steppers/bdf2.c plugins/time-steppers/bdf.h

plugin_LTLIBRARIES += plugins/bdf4.la
plugins_bdf4_la_SOURCES = plugins/time-steppers/bdf4.c plugins/time-steppers/bdf.h

plugin_LTLIBRARIES += plugins/newmark.la
plugins_newmark_la_SOURCES = plugins/time-steppers/newmark.c

plugin_LTLIBRARIES += plugins/sdirk2.la
plugins_sdirk2_la_SOURCES = plugins/time-steppers/sdirk2.c

plugin_LTLIBRARIES += plugins/sdirk4.la
plugins_sdirk4_la_SOURCES = plugins/time-steppers/sdirk4.c

plugin_LTLIBRARIES += plugins/esdirk4.la
plugins_esdirk4_la_SOURCES = plugins/time-steppers/esdirk4.c
