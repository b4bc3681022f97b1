#!/bin/sh
# The power-law fluid against the exact flow in a channel.
# shellcheck source=/dev/null
. ../tap.sh

verify ./power-law.so
expect_small "a fluid that thins" "$(quantity error channel.ini --set n=0.5)" 1e-4
expect_small "a Newtonian fluid" "$(quantity error channel.ini --set n=1)" 1e-10
expect_small "a fluid that thickens" "$(quantity error channel.ini --set n=1.5)" 1e-4
finish
