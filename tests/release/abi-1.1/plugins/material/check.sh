#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
expect_small "the stress in tension" "$(quantity error @NAME@.ini --set stretch=1.2)" 1e-9
expect_small "the stress in compression" "$(quantity error @NAME@.ini --set stretch=0.9)" 1e-9
finish
