#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
expect_order "q1 converges at order 2" 2 \
    "$(quantity error @NAME@.ini --set field/u/element=q1 --set n=8)" \
    "$(quantity error @NAME@.ini --set field/u/element=q1 --set n=16)"
expect_order "q2 converges at order 3" 3 \
    "$(quantity error @NAME@.ini --set n=4)" \
    "$(quantity error @NAME@.ini --set n=8)"
finish
