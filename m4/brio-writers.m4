# The libraries behind the writers. Cairo's package brings Fontconfig.
AC_DEFUN([BRIO_CHECK_WRITERS], [
  PKG_CHECK_MODULES([ZLIB], [zlib], [], [AC_MSG_ERROR([zlib is missing: install zlib1g-dev])])
  BRIO_OPTIONAL([cairo], [HAVE_CAIRO], [png], [libcairo2-dev and libdeflate-dev and libgif-dev],
    [PKG_CHECK_MODULES([CAIRO], [cairo-ft fontconfig libdeflate],
                       [AC_CHECK_HEADER([gif_lib.h], [brio_found=yes])], [brio_found=no])])
])
