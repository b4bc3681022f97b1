#!/bin/sh
# The study against the exact branch, whose fold is at the largest 8 (s / cosh s)^2, 3.513830719.
# shellcheck source=/dev/null
. ../tap.sh

table=$(./study)
expect_small "ten points lie on the branch" "$(echo "$table" | LC_ALL=C awk '
    /^[0-9]/ { points++; sum += ($2 - $3) ^ 2 }
    END { if (points == 10) print sqrt(sum) }')" 1e-6
expect_small "the branch ends at its fold" "$(echo "$table" | LC_ALL=C awk '
    /^fold/ { print $2 - 3.513830719 }')" 1e-6
finish
