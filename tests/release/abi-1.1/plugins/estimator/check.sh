#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
# A cell's error goes as h^2 and the whole error as h, so a quarter of the tolerance halves the error.
expect_order "the mesh follows the tolerance" 1 \
    "$(quantity error @NAME@.ini --set tolerance=0.02)" \
    "$(quantity error @NAME@.ini --set tolerance=0.005)"
finish
