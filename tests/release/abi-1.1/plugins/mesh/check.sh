#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
expect_order "q2 converges at order 3" 3 \
    "$(quantity error @NAME@.ini --set mesh/refine=2)" \
    "$(quantity error @NAME@.ini --set mesh/refine=3)"
finish
