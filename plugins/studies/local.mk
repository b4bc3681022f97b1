plugin_LTLIBRARIES += plugins/steady.la
plugins_steady_la_SOURCES = plugins/studies/steady.c plugins/studies/common.h

plugin_LTLIBRARIES += plugins/time.la
plugins_time_la_SOURCES = plugins/studies/time/march.c plugins/studies/time/march.h \
	plugins/studies/time/error.c plugins/studies/time/runge-kutta.c \
	plugins/studies/time/steps.c plugins/studies/time/time.c plugins/studies/common.h

plugin_LTLIBRARIES += plugins/continuation.la
plugins_continuation_la_SOURCES = plugins/studies/continuation/arc-length.c \
	plugins/studies/continuation/continuation.c plugins/studies/continuation/follow.c \
	plugins/studies/continuation/path.c plugins/studies/continuation/path.h \
	plugins/studies/continuation/stepping.c plugins/studies/common.h
