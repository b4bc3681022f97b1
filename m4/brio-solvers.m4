# BRIO_FIND_LIBRARY(PREFIX, HEADER, CALL, CFLAGS, LIBS, [NEEDS])
# Sets brio_found to whether a program that includes HEADER and makes the CALL links. The flags are
# defaults for PREFIX_CFLAGS and PREFIX_LIBS, which the user may set. NEEDS lists the prefixes of the
# libraries that must have been found before.
AC_DEFUN([BRIO_FIND_LIBRARY], [
  AC_ARG_VAR([$1_CFLAGS], [compiler flags for $1])
  AC_ARG_VAR([$1_LIBS], [linker flags for $1])
  : "${$1_CFLAGS=$4}" "${$1_LIBS=$5}"
  brio_saved_cppflags=$CPPFLAGS
  brio_saved_libs=$LIBS
  CPPFLAGS="$CPPFLAGS $$1_CFLAGS m4_foreach_w([NEED], [$6], [ $[]NEED[]_CFLAGS])"
  LIBS="$$1_LIBS m4_foreach_w([NEED], [$6], [ $[]NEED[]_LIBS]) $LIBS"
  AC_MSG_CHECKING([for $1])
  AS_IF([true m4_foreach_w([NEED], [$6], [ && test "$brio_have_[]NEED" = yes])],
        [AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$2>]], [[$3;]])], [brio_found=yes])])
  AC_MSG_RESULT([$brio_found])
  brio_have_$1=$brio_found
  CPPFLAGS=$brio_saved_cppflags
  LIBS=$brio_saved_libs
])

# The libraries behind the linear solvers. SuiteSparse also orders the unknowns for SuperLU and MUMPS.
AC_DEFUN([BRIO_CHECK_SOLVERS], [
  BRIO_OPTIONAL([mpi], [HAVE_MPI], [runs on several ranks], [libopenmpi-dev],
    [BRIO_FIND_LIBRARY([MPI], [mpi.h], [MPI_Finalize()],
                       [$($PKG_CONFIG --cflags mpi-c 2>/dev/null)],
                       [$($PKG_CONFIG --libs mpi-c 2>/dev/null)])])

  BRIO_OPTIONAL([suitesparse], [HAVE_SUITESPARSE], [umfpack and cholmod], [libsuitesparse-dev],
    [BRIO_FIND_LIBRARY([SUITESPARSE], [umfpack.h], [umfpack_dl_defaults(0)],
                       [-isystem /usr/include/suitesparse], [-lumfpack -lcholmod -lamd])])

  BRIO_OPTIONAL([superlu], [HAVE_SUPERLU], [superlu], [libsuperlu-dev and libsuitesparse-dev],
    [BRIO_FIND_LIBRARY([SUPERLU], [slu_ddefs.h], [sp_ienv(1)],
                       [-isystem /usr/include/superlu], [-lsuperlu], [SUITESPARSE])])

  BRIO_OPTIONAL([mumps-serial], [HAVE_MUMPS_SERIAL], [mumps-serial],
    [libmumps-seq-dev and libsuitesparse-dev],
    [BRIO_FIND_LIBRARY([MUMPS_SERIAL], [zmumps_c.h], [zmumps_c(0)], [], [-ldmumps_seq -lzmumps_seq],
                       [SUITESPARSE])])

  BRIO_OPTIONAL([mumps], [HAVE_MUMPS], [mumps], [libmumps-dev and libsuitesparse-dev],
    [BRIO_FIND_LIBRARY([MUMPS], [zmumps_c.h], [zmumps_c(0)], [], [-ldmumps -lzmumps], [MPI SUITESPARSE])])

  BRIO_OPTIONAL([superlu-dist], [HAVE_SUPERLU_DIST], [superlu-dist], [libsuperlu-dist-dev],
    [BRIO_FIND_LIBRARY([SUPERLU_DIST], [superlu_ddefs.h], [superlu_gridexit(0)],
                       [-isystem /usr/include/superlu-dist], [-lsuperlu_dist], [MPI])])

  dnl One small header stands for them all: MueLu's own take ten seconds to compile.
  AC_LANG_PUSH([C++])
  BRIO_OPTIONAL([trilinos], [HAVE_TRILINOS], [amesos2 and belos], [trilinos-all-dev and g++],
    [BRIO_FIND_LIBRARY([TRILINOS], [MueLu_config.hpp], [], [-isystem /usr/include/trilinos],
       [m4_foreach_w([PART], [muelu-adapters muelu-interface muelu ifpack2 amesos2 belostpetra belos
                              xpetra-sup xpetra tpetraext tpetra tpetraclassic kokkoskernels tacho trilinosss
                              teuchoskokkoscompat teuchosnumerics teuchoscomm teuchosparameterlist
                              teuchosparser teuchoscore kokkoscontainers kokkoscore], [-ltrilinos_[]PART ])],
       [MPI])])
  AC_LANG_POP([C++])
])
