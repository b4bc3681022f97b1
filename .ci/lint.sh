# shellcheck shell=bash
# The stage of .ci/run that reads the sources and builds nothing.

# The project's files that match the patterns, less the frozen copies of old releases.
sources() {
    git ls-files --cached --others --exclude-standard -- "$@" ':!tests/release/abi-*'
}

check_format() {
    sources '*.c' '*.h' '*.cpp' '*.hpp' | xargs clang-format --dry-run --Werror
}

# tidy FLAG...: runs clang-tidy on the files named on standard input, and shows only those that fail.
tidy() {
    local libraries
    read -ra libraries < <(pkg-config --cflags glib-2.0 cairo mpi-c | sed 's/-I/-isystem/g')
    # shellcheck disable=SC2016 # the inner shell expands them
    xargs -P "$JOBS" -I FILE \
        bash -c 'findings=$(clang-tidy --quiet "$@" 2>&1) || { echo "$findings"; exit 1; }' tidy \
        --checks="${TIDY_CHECKS-}" FILE -- \
        -Wall -Wextra -Isdk/include "${libraries[@]}" "$@"
}

tidy_c() {
    sources '*.c' | tidy -std=c11 -D_GNU_SOURCE -Ikernel -Itools -Iplugins/studies -isystem/usr/include/{suitesparse,superlu,superlu-dist} \
        -DBRIO_{VERSION,PLUGIN_FOLDER,BIN_TO_PLUGINS,BIN_TO_PROBLEMS,BUILD_TO_PROBLEMS}='""'
}

# The analyzer's paths through Trilinos's templates would take longer than all the rest of CI.
tidy_cxx() {
    sources '*.cpp' | TIDY_CHECKS='-clang-analyzer-*' tidy -std=c++17 -DOMPI_SKIP_MPICXX -isystem/usr/include/trilinos
}

check_shell() {
    sources '*.sh' .ci/run docs/completion | xargs shellcheck --external-sources
}

check_python() {
    sources '*.py' | xargs flake8
    sources '*.py' ':!tests' ':!sdk/python' ':!examples/python' | xargs --no-run-if-empty -n 1 mypy --strict
    sources 'sdk/python/*.py' 'examples/python/*.py' | xargs mypy --strict
}

stage_lint() {
    step "clang-format" check_format
    step "shellcheck" check_shell
    step "flake8 and mypy" check_python
    step "clang-tidy, C" tidy_c
    step "clang-tidy, C++" tidy_cxx
}
