#!/bin/sh
# Runs one script of tests in a sanitized build.
#
# Only the slow unwinder can trace Open MPI's leaks to the libraries that leaks.supp names. It triples
# the time of a run, so the scripts that solve most and run on one rank keep the fast one.
#
# Trilinos allocates so often that the slow one takes ten times as long, so the two scripts that use it most
# keep the fast one too. One of them runs on several ranks, and cannot look for leaks.
case $1 in
*tests/solvers/iterative.py)
    ASAN_OPTIONS=$ASAN_OPTIONS:fast_unwind_on_malloc=1
    ;;
*tests/solvers/conditioning.py)
    ASAN_OPTIONS=$ASAN_OPTIONS:fast_unwind_on_malloc=1:detect_leaks=0
    ;;
*tests/references/* | *tests/physics/* | *tests/moving/*)
    grep -q -E 'ranks=|mumps|superlu-dist' "$1" || ASAN_OPTIONS=$ASAN_OPTIONS:fast_unwind_on_malloc=1
    ;;
esac
exec "$(dirname "$0")/../tests/support/tap.py" "$@"
