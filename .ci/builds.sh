# shellcheck shell=bash disable=SC2154 # .ci/run sets root and scratch
# The stages of .ci/run that build the project and test it.

stage_check() {
    step "quickstart" ./quickstart.sh --enable-werror
    test_step "quickstart check" "$root/build" ./quickstart.sh check
}
