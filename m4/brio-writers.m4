# The libraries behind the writers. Fontconfig's package brings FreeType.
AC_DEFUN([BRIO_CHECK_WRITERS], [
  PKG_CHECK_MODULES([ZLIB], [zlib], [], [AC_MSG_ERROR([zlib is missing: install zlib1g-dev])])
  BRIO_OPTIONAL([freetype], [HAVE_FREETYPE], [png], [libfontconfig-dev],
                [PKG_CHECK_MODULES([FREETYPE], [freetype2 fontconfig zlib], [brio_found=yes], [brio_found=no])])
])
