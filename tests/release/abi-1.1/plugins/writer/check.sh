#!/bin/sh
# The tests of @NAME@, which "make check" runs.
# shellcheck source=/dev/null
. ./tap.sh

verify ./@NAME@.so
rm -f @NAME@.out/nodes-0-0000.txt
result "the problem runs" "$BRIO" run @NAME@.ini --quiet
expect_small "the table has u = x + 2 y at all 35 nodes" "$(LC_ALL=C awk '
    !/^#/ { nodes++; sum += ($4 - $1 - 2 * $2) ^ 2 }
    END { if (nodes == 35) print sqrt(sum) }' @NAME@.out/nodes-0-0000.txt)" 1e-10
finish
