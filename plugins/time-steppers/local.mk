plugin_LTLIBRARIES += plugins/bdf1.la
plugins_bdf1_la_SOURCES = plugins/time-steppers/bdf1.c plugins/time-steppers/bdf.h

plugin_LTLIBRARIES += plugins/bdf2.la
plugins_bdf2_la_SOURCES = plugins/time-steppers/bdf2.c plugins/time-steppers/bdf.h

plugin_LTLIBRARIES += plugins/bdf4.la
plugins_bdf4_la_SOURCES = plugins/time-steppers/bdf4.c plugins/time-steppers/bdf.h

plugin_LTLIBRARIES += plugins/newmark.la
plugins_newmark_la_SOURCES = plugins/time-steppers/newmark.c
