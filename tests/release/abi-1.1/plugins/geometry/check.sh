#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
expect_small "its height is found from its area" "$(quantity error @NAME@.ini)" 1e-5
finish
