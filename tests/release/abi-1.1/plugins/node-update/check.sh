#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
expect_small "the angle is found from the centre" "$(quantity error @NAME@.ini)" 1e-9
finish
