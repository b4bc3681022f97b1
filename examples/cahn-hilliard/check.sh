#!/bin/sh
# The Cahn-Hilliard equation against its exact results.
# shellcheck source=/dev/null
. ../tap.sh

verify ./cahn-hilliard.so
expect_small "a small wave grows at its rate" "$(quantity error wave.ini)" 1e-4
expect_small "an interface has its energy" "$(quantity error stripes.ini)" 1e-3
# The columns of the trace are step, t, cells, unknowns, newton, mass, energy.
# shellcheck disable=SC2016
result "the mesh adapts, the mass stays 0, and the energy falls" env LC_ALL=C awk -F , '
    NR > 1 && $6 ^ 2 > 1e-16 || NR > 2 && $7 > energy * 1.0001 { wrong = 1 }
    { cells = $3; energy = $7 }
    END { exit wrong || cells <= 64 || cells >= 4096 }' stripes.out/trace.csv
finish
