# BRIO_OPTIONAL(NAME, CONDITIONAL, PLUGINS, PACKAGE, TEST)
# An optional library, with the switch --without-NAME. TEST sets brio_found to yes or no. The
# Automake CONDITIONAL follows it, and the PLUGINS that are left out go into configure's report, and
# the NAME into the variable LEFT_OUT.
AC_DEFUN([BRIO_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [leave out $3])],
              [brio_wanted=$withval], [brio_wanted=check])
  brio_found=no
  AS_IF([test "$brio_wanted" != no], [$5])
  AS_IF([test "$brio_found" = no], [
    AS_IF([test "$brio_wanted" = yes], [AC_MSG_ERROR([--with-$1 needs the package $4])])
    AS_VAR_APPEND([LEFT_OUT], [" $1"])
    AS_IF([test "$brio_wanted" = no], [brio_needs="--with-$1 and $4"], [brio_needs="$4"])
    brio_left_out="$brio_left_out
  $3: needs $brio_needs"])
  AC_SUBST([LEFT_OUT])
  AM_CONDITIONAL([$2], [test "$brio_found" = yes])
])

# BRIO_ADD_FLAGS(VARIABLE, FLAGS)
# Appends each of the FLAGS that the C compiler takes.
AC_DEFUN([BRIO_ADD_FLAGS], [
  brio_saved_cflags=$CFLAGS
  for brio_flag in $2; do
    CFLAGS="$brio_saved_cflags -Werror $brio_flag"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([int brio;])], [$1="$$1 $brio_flag"])
  done
  CFLAGS=$brio_saved_cflags
  AC_SUBST([$1])
])
