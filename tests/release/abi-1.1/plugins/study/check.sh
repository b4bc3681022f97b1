#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

# The error of the sensitivity on n cells.
error() {
    quantity sensitivity @NAME@.ini --set n="$1" | awk '{ miss = $1 + 0.2562406794; print miss < 0 ? -miss : miss }'
}

verify ./@NAME@.so
expect_order "the sensitivity converges" 2 "$(error 16)" "$(error 32)"
finish
