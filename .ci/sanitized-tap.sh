#!/bin/sh
# Runs one script of tests in a sanitized build.
#
# Only the slow unwinder can trace Open MPI's leaks to the libraries that leaks.supp names. It triples
# the time of a run, so the scripts that solve most and never start MPI keep the fast one.
#
# Trilinos allocates so often that the slow one takes ten times as long. The two scripts that use it most
# therefore look for no leaks; conformance.py, direct.py and ranks.py do that for its plugins.
case $1 in
*tests/solvers/iterative.py | *tests/solvers/conditioning.py)
    ASAN_OPTIONS=$ASAN_OPTIONS:fast_unwind_on_malloc=1:detect_leaks=0
    ;;
*tests/references/* | *tests/physics/* | *tests/moving/*)
    grep -q -E 'ranks=|mumps|superlu-dist' "$1" || ASAN_OPTIONS=$ASAN_OPTIONS:fast_unwind_on_malloc=1
    ;;
esac
exec "$(dirname "$0")/../tests/support/tap.py" "$@"
