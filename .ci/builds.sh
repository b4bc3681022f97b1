# shellcheck shell=bash disable=SC2154 # .ci/run sets root and scratch
# The stages of .ci/run that build the project and test it.

# What the builds that test only the packaging use, because it compiles in a fraction of the time.
quick_options=(--quiet --without-{trilinos,mpi,superlu,mumps-serial} CFLAGS="-g -O0")

stage_check() {
    step "quickstart" ./quickstart.sh --enable-werror
    test_step "quickstart check" "$root/build" ./quickstart.sh check
}

# Brings build/ up to date, for a stage that is run alone.
build() {
    [[ -f build/Makefile ]] || ./quickstart.sh --enable-werror
    make -s -C build -j"$JOBS" "$@"
}

# run_script SCRIPT [WORD]...: one script of tests, none of which may be skipped.
run_script() {
    tests/support/tap.py "$@" | tee "$scratch/script.tap"
    if grep -q '# SKIP' "$scratch/script.tap"; then
        return 1
    fi
}

compare_abi() {
    build
    run_script tests/release/abi.py since
}

check_layers() {
    build
    .ci/layers.py build/kernel/*/.libs/libkernel_la-*.o
}

stage_abi() {
    step "the kernel's layers" check_layers
    step "the ABI against its record" compare_abi
}

# A finding gets an exit status of its own, so that no test takes it for the failure it expected.
check_sanitized() {
    local flags="-g -O1 -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all"
    export BRIO_SANITIZED=1
    export G_SLICE=always-malloc # or GLib's own allocator hides its blocks from ASan
    export ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1
    ASAN_OPTIONS+=:intercept_tls_get_addr=0 # or the leak check can crash on a plugin's thread-local data
    export UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
    export LSAN_OPTIONS=suppressions=$root/.ci/leaks.supp:print_suppressions=0
    [[ -x configure ]] || ./autogen.sh
    mkdir -p "$scratch/sanitized"
    cd "$scratch/sanitized" || return
    # Debugging information on Trilinos's templates is slow to make, and a report needs only their lines.
    [[ -e plugins/belos.la ]] || ../../configure --quiet --with-trilinos CFLAGS="$flags" CXXFLAGS="$flags -g1"
    make -s -j"$JOBS" check PY_LOG_COMPILER="$root/.ci/sanitized-tap.sh"
}

stage_sanitize() {
    test_step "make check under ASan and UBSan" "$scratch/sanitized" check_sanitized
}

stage_sanitize-all() {
    SANITIZE_ALL=1 stage_sanitize
}

# unpack NAME: a fresh tarball, in the folder $scratch/NAME.
unpack() {
    build dist
    rm -rf "${scratch:?}/$1"
    mkdir "$scratch/$1"
    tar -xzf "build/brio-$(build/brio --version | cut -d ' ' -f 2).tar.gz" -C "$scratch/$1" --strip-components=1
}

tarball_is_whole() {
    unpack tarball
    git ls-files ':!.*' ':!*/.*' | (cd "$scratch/tarball" && xargs ls >/dev/null)
}

# The other tests have run twice by now, and tarball_is_whole shows that they have their files.
distcheck() {
    build distcheck DISTCHECK_CONFIGURE_FLAGS="${quick_options[*]@Q}" \
        TESTS="tests/release/abi.py tests/release/manual.py"
}

stage_dist() {
    step "the tarball has every file" tarball_is_whole
    step "make distcheck" distcheck
}

# install_and_delete NAME: installs what is configured here, deletes $scratch/NAME, and uses what is left.
install_and_delete() {
    make -s -j"$JOBS" install >/dev/null
    cd "$root" || return
    rm -rf "${scratch:?}/$1"
    BRIO_INSTALLED=$scratch/prefix run_script tests/release/install.py test_it test_every test_one test_autoconf
}

install_from_a_clone() {
    rm -rf "$scratch/clone" "$scratch/prefix"
    git clone --quiet . "$scratch/clone"
    cd "$scratch/clone" || return
    ./autogen.sh
    ./configure --prefix="$scratch/prefix" "${quick_options[@]}"
    make -s -j"$JOBS" check TESTS=tests/release/abi.py
    git status --short | diff /dev/null -
    install_and_delete clone
}

# With the flags and the relative paths of build/, every object comes from the compiler's cache.
install_from_the_tarball() {
    rm -rf "$scratch/prefix"
    unpack tarball
    mkdir "$scratch/tarball/build"
    cd "$scratch/tarball/build" || return
    ../configure --quiet --enable-werror --prefix="$scratch/prefix"
    install_and_delete tarball
}

stage_install() {
    step "install from a clone, built in the tree" install_from_a_clone
    step "install from the tarball" install_from_the_tarball
}

build_packages() {
    rm -rf "$scratch/deb"
    mkdir "$scratch/deb"
    unpack deb/brio
    cd "$scratch/deb/brio" || return
    DEB_BUILD_OPTIONS="nocheck terse noautodbgsym parallel=$JOBS" dpkg-buildpackage --build=binary --no-sign ||
        return
    cd ..
    rm -rf brio
}

stage_deb() {
    step "build the Debian packages" build_packages &&
        step "use the Debian packages" tests/release/packages.sh "$scratch/deb"
}
