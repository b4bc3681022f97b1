AC_PREREQ([2.69])
AC_INIT([Brio], [1.0.0], [], [brio])
AC_CONFIG_SRCDIR([sdk/include/brio/plugin.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([m4])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

: "${CFLAGS=-g -O3}"
AC_PROG_CC
AC_PROG_CXX
AC_PROG_AWK
AM_PROG_AR
LT_INIT([disable-static dlopen])
dnl Libtool takes longer than the compiler on most files, and half as long in Debian's sh as in bash.
LIBTOOL='/bin/sh $(top_builddir)/libtool'
AC_REQUIRE_AUX_FILE([tap-driver.sh])
PKG_PROG_PKG_CONFIG

PKG_CHECK_MODULES([GLIB], [glib-2.0 >= 2.68], [], [AC_MSG_ERROR([GLib is missing: install libglib2.0-dev])])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [stop at compiler warnings])])
BRIO_ADD_FLAGS([WARNING_FLAGS], [-Wall -Wextra])
AS_IF([test "$enable_werror" = yes], [WARNING_FLAGS="$WARNING_FLAGS -Werror"])

dnl Shipped plugins get the flags that brio-sdk.pc gives to everyone else's.
BRIO_ADD_FLAGS([VECTOR_FLAGS], [$(sed -n 's/^+ //p' "$srcdir/sdk/gcc.specs")])
AM_CONDITIONAL([X86_64], [test "$host_cpu" = x86_64])

BRIO_CHECK_SOLVERS
BRIO_CHECK_EIGENSOLVERS
BRIO_CHECK_WRITERS
BRIO_CHECK_MESHES
BRIO_OPTIONAL([nlopt], [HAVE_NLOPT], [optimise], [libnlopt-dev],
  [BRIO_FIND_LIBRARY([NLOPT], [nlopt.h], [nlopt_destroy(0)], [], [-lnlopt])])
BRIO_OPTIONAL([gmsh], [HAVE_GMSH], [gmsh-mesher], [libgmsh-dev],
  [BRIO_FIND_LIBRARY([GMSH], [gmshc.h], [gmshFree(0)], [], [-lgmsh])])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AS_IF([test -n "$brio_left_out"],
      [AC_MSG_NOTICE([these optional parts are left out:$brio_left_out])],
      [AC_MSG_NOTICE([every optional part will be built])])
