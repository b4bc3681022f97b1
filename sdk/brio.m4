# brio.m4: building a Brio plugin with Autoconf.
# serial 1

# BRIO_PLUGIN([MINIMUM-VERSION])
# Finds the SDK or stops, adds the option --with-brio-plugindir, and substitutes
#   BRIO_CFLAGS, BRIO_LIBS    to compile and link a plugin
#   BRIO_LDFLAGS              to have Libtool make NAME.so
#   brioplugindir             where to install it
#   BRIO                      the command, for tests
#
# In Makefile.am:
#   brioplugin_LTLIBRARIES = mine.la
#   mine_la_CFLAGS = $(BRIO_CFLAGS)
#   mine_la_LDFLAGS = $(BRIO_LDFLAGS)
#   mine_la_LIBADD = $(BRIO_LIBS)
AC_DEFUN([BRIO_PLUGIN], [
  AC_REQUIRE([AC_PROG_CC])
  PKG_CHECK_MODULES([BRIO], [brio-sdk >= m4_default([$1], [1.0])], [],
    [AC_MSG_ERROR([Brio's SDK is missing or too old: install it, or add its folder to PKG_CONFIG_PATH])])
  AC_ARG_WITH([brio-plugindir],
    [AS_HELP_STRING([--with-brio-plugindir=DIR], [install plugins in DIR, not beside Brio's own])],
    [brioplugindir=$withval], [brioplugindir=$($PKG_CONFIG --variable=plugindir brio-sdk)])
  AC_SUBST([brioplugindir])
  AC_SUBST([BRIO], [$($PKG_CONFIG --variable=brio brio-sdk)])
  AC_SUBST([BRIO_LDFLAGS], ["-module -avoid-version -shared"])

  dnl Autoconf's default comes last on the command line, and its -O2 would undo the SDK's -O3.
  AS_IF([test "$ac_env_CFLAGS_set" != set && test "$CFLAGS" = "-g -O2"], [CFLAGS="-g -O3"])
])
