#!/bin/sh
# Runs one script of tests in a sanitized build, where it takes five times as long or more.
# So the scripts that solve most are left to the stage sanitize-all.
case ${1##*tests/} in
invariance/* | references/* | moving/interaction.py | moving/solids.py | files/restart.py | sdk/verify.py | \
    studies/orbits.py | solvers/failures.py | solvers/ranks.py | solvers/conditioning.py | \
    solvers/iterative.py | solvers/conformance.py | elements/lagrange.py | release/tutorials.py | release/website.py)
    if [ -z "${SANITIZE_ALL-}" ]; then
        echo "1..0 # SKIP left to sanitize-all"
        exit
    fi
    ;;
esac
exec "$(dirname "$0")/../tests/support/tap.py" "$@"
