# LAPACK and the BLAS, which have no C header that every build of them ships.
AC_DEFUN([BRIO_CHECK_EIGENSOLVERS], [
  BRIO_OPTIONAL([lapack], [HAVE_LAPACK], [krylov-schur], [libopenblas-dev],
    [BRIO_FIND_LIBRARY([LAPACK], [stddef.h], [void zgees_(void), zgemv_(void); zgees_(); zgemv_()],
                       [], [-llapack -lblas])])
])
