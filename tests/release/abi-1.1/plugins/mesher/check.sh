#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
expect_small "a linear field stays exact" "$(quantity error @NAME@.ini)" 1e-8
expect_small "the area is kept" "$(quantity lost @NAME@.ini)" 1e-10
finish
