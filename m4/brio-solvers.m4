# BRIO_FIND_LIBRARY(PREFIX, HEADER, CALL, CFLAGS, LIBS)
# Sets brio_found to whether a C program that includes HEADER and makes the CALL links. The flags
# are defaults for PREFIX_CFLAGS and PREFIX_LIBS, which the user may set.
AC_DEFUN([BRIO_FIND_LIBRARY], [
  AC_ARG_VAR([$1_CFLAGS], [compiler flags for $1])
  AC_ARG_VAR([$1_LIBS], [linker flags for $1])
  : "${$1_CFLAGS=$4}" "${$1_LIBS=$5}"
  brio_saved_cppflags=$CPPFLAGS
  brio_saved_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $$1_CFLAGS"
  LIBS="$$1_LIBS $LIBS"
  AC_MSG_CHECKING([for $1])
  AC_LINK_IFELSE([AC_LANG_PROGRAM([#include <$2>], [$3;])], [brio_found=yes], [brio_found=no])
  AC_MSG_RESULT([$brio_found])
  CPPFLAGS=$brio_saved_cppflags
  LIBS=$brio_saved_libs
])

# The libraries behind the linear solvers.
AC_DEFUN([BRIO_CHECK_SOLVERS], [
  BRIO_OPTIONAL([mpi], [HAVE_MPI], [runs on several ranks], [libopenmpi-dev],
    [PKG_CHECK_MODULES([MPI], [mpi-c], [brio_found=yes], [brio_found=no])])

  BRIO_OPTIONAL([suitesparse], [HAVE_SUITESPARSE], [umfpack], [libsuitesparse-dev],
    [BRIO_FIND_LIBRARY([SUITESPARSE], [umfpack.h], [umfpack_dl_defaults(0)],
                       [-isystem /usr/include/suitesparse], [-lumfpack -lcholmod -lamd])])
])
