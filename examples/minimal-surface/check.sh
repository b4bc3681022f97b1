#!/bin/sh
# The equation in C++ against Scherk's surface.
# shellcheck source=/dev/null
. ../tap.sh

verify ./minimal-surface.so
expect_order "q2 converges at order 3" 3 \
    "$(quantity error scherk.ini --set n=8)" \
    "$(quantity error scherk.ini --set n=16)"
finish
