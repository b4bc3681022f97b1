# The libraries behind the readers of meshes. Without LZ4 or LZMA, a VTK file that needs it is refused.
AC_DEFUN([BRIO_CHECK_MESHES], [
  BRIO_OPTIONAL([netcdf], [HAVE_NETCDF], [exodus], [libnetcdf-dev],
    [PKG_CHECK_MODULES([NETCDF], [netcdf], [brio_found=yes], [brio_found=no])])
  PKG_CHECK_MODULES([LZ4], [liblz4], [LZ4_CFLAGS="$LZ4_CFLAGS -DHAVE_LZ4"], [:])
  PKG_CHECK_MODULES([LZMA], [liblzma], [LZMA_CFLAGS="$LZMA_CFLAGS -DHAVE_LZMA"], [:])
  AC_SUBST([COMPRESSOR_CFLAGS], ["$LZ4_CFLAGS $LZMA_CFLAGS"])
  AC_SUBST([COMPRESSOR_LIBS], ["$LZ4_LIBS $LZMA_LIBS"])
])
