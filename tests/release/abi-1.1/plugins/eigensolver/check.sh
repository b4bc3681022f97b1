#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

# The error of the growth on n cells.
error() {
    quantity growth_1 @NAME@.ini --set n="$1" | awk '{ miss = $1 + 9.8696044011; print miss < 0 ? -miss : miss }'
}

verify ./@NAME@.so
expect_order "the growth converges" 2 "$(error 16)" "$(error 32)"
finish
