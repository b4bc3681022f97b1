#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
expect_order "it converges at order 2" 2 \
    "$(quantity error @NAME@.ini --set time/step=0.05)" \
    "$(quantity error @NAME@.ini --set time/step=0.025)"
finish
