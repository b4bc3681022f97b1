#!/bin/sh
# The stencil against the exact solutions of the difference and the differential equation.
# shellcheck source=/dev/null
. ../tap.sh

verify ./five-point.so
expect_small "it solves the difference equations" "$(quantity discrete_error square.ini)" 1e-12
expect_order "it converges at order 2" 2 \
    "$(quantity error square.ini --set n=8)" \
    "$(quantity error square.ini --set n=16)"
finish
