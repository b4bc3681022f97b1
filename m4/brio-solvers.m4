# The libraries behind the linear solvers.
AC_DEFUN([BRIO_CHECK_SOLVERS], [
])
