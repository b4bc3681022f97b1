# shellcheck shell=sh
# What check.sh is written with. It prints TAP, the Test Anything Protocol.

BRIO=${BRIO:-brio}
count=0
failures=0

# result TITLE COMMAND...: one test, which passes if the command succeeds.
result() {
    title=$1
    shift
    count=$((count + 1))
    if "$@"; then
        echo "ok $count - $title"
    else
        echo "not ok $count - $title"
        failures=$((failures + 1))
    fi
}

# verify PLUGIN.so [--set KEY=VALUE]...: Brio's own tests for this kind of plugin. They come first.
verify() {
    report=$("$BRIO" verify "$@") || failures=$((failures + 1))
    count=$(printf '%s\n' "$report" | grep -c -E '^(not )?ok ')
    printf '%s\n' "$report" | grep -v '^1\.\.'
}

# quantity NAME FILE.ini [--set KEY=VALUE]...: solves a problem, and prints one of its quantities.
quantity() {
    wanted=$1
    shift
    "$BRIO" run --quiet --set output/formats=none "$@" | sed -n "s/^$wanted = //p"
}

# holds CONDITION A [B]: whether a and b are numbers that meet the condition, which is written in awk.
holds() {
    LC_ALL=C awk -v a="$2" -v b="${3-0}" "BEGIN { exit !(a ~ /^-?[0-9]/ && b ~ /^-?[0-9]/ && ($1)) }"
}

# expect_small TITLE ERROR LIMIT
expect_small() {
    result "$1: the error is $2" holds "a < b && -a < b" "$2" "$3"
}

# expect_order TITLE ORDER COARSE FINE: halving the step divides the error by about 2^ORDER, or more.
expect_order() {
    result "$1: the error falls from $3 to $4" holds "a > b * 2 ^ ($2 - 0.2)" "$3" "$4"
}

finish() {
    echo "1..$count"
    exit $((failures > 0))
}
