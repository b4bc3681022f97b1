# The libraries behind the writers. Cairo's package brings Fontconfig.
AC_DEFUN([BRIO_CHECK_WRITERS], [
  PKG_CHECK_MODULES([ZLIB], [zlib], [], [AC_MSG_ERROR([zlib is missing: install zlib1g-dev])])
  BRIO_OPTIONAL([cairo], [HAVE_CAIRO], [png], [libcairo2-dev and libdeflate-dev],
    [PKG_CHECK_MODULES([CAIRO], [cairo-ft fontconfig libdeflate], [brio_found=yes], [brio_found=no])])
])
