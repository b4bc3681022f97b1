#!/bin/bash
# From a fresh Debian 12 to a picture, or to passing tests.
set -euo pipefail

usage() {
    cat <<'END'
Usage: quickstart.sh [OPTION]...          install what is missing, build, and solve the fish
       quickstart.sh check [OPTION]...    install everything, Trilinos too, build, and run the tests
       quickstart.sh packages [NAME]...   only install everything, and the Debian packages named

The first two leave build/brio. Each OPTION goes to configure, and is remembered.
JOBS=N in the environment sets how many jobs run at once.
END
}

basic_packages=(
    build-essential autoconf automake libtool pkg-config
    libglib2.0-dev zlib1g-dev libsuitesparse-dev libopenblas-dev libcairo2-dev libdeflate-dev fonts-dejavu-core
    liblz4-dev liblzma-dev
    libnlopt-dev libgif-dev
)
solver_packages=(
    libopenmpi-dev openmpi-bin libmumps-dev libmumps-seq-dev libsuperlu-dev libsuperlu-dist-dev
    trilinos-all-dev
)
mesh_packages=(libgmsh-dev libnetcdf-dev python3-netcdf4)
test_packages=(python3 python3-vtk9 python3-meshio python3-pyelftools gmsh locales gfortran abigail-tools)
test_packages+=(python3-numpy python3-scipy python3-matplotlib python3-venv)
manual_packages=(python3-sphinx python3-myst-parser furo libjs-katex fonts-katex python3-pil)

say() {
    echo "quickstart: $*" >&2
}

install_packages() {
    local package missing=() as_root=()
    if ! command -v apt-get >/dev/null; then
        say "there is no apt-get, so nothing is installed. The build needs what Debian calls: $*"
        return
    fi
    for package; do
        dpkg-query --show --showformat='${db:Status-Status}\n' "$package" 2>/dev/null |
            grep -x installed >/dev/null || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    if ((EUID != 0)); then
        if ! command -v sudo >/dev/null; then
            say "there is no sudo. As root, run: apt-get install ${missing[*]}"
            exit 1
        fi
        as_root=(sudo)
    fi
    say "installing ${missing[*]}"
    "${as_root[@]}" apt-get -q update || say "some package lists are out of date; trying with those there are"
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get -q -y -o DPkg::Lock::Timeout=300 install --no-install-recommends "${missing[@]}"
}

# One job a processor, as far as memory goes: a file of Trilinos takes the compiler up to 2 GB.
job_count() {
    awk -v processors="$(env -u OMP_NUM_THREADS nproc)" '
        /^MemTotal:/ { fit = int($2 / 2e6); print (fit < 1 ? 1 : fit < processors ? fit : processors) }
    ' /proc/meminfo
}

# Configures afresh each time, to find new packages, but with the options that build/ already has.
build() {
    local earlier=()
    if [[ -f config.status ]]; then
        say "running make distclean: a build in the tree cannot stand beside one in build/"
        make -s distclean >/dev/null
    fi
    [[ -x configure && -f Makefile.in ]] || ./autogen.sh
    if [[ -x build/config.status ]]; then
        eval "earlier=($(build/config.status --config))"
    fi
    mkdir -p build
    say "building in $PWD/build"
    (cd build && ../configure "${earlier[@]}" "$@")
    make -C build --no-print-directory -j"$jobs"
}

solve_the_fish() {
    install_packages "${basic_packages[@]}"
    # Trilinos is the slowest part of the build, and the fish has no use for it.
    [[ -x build/config.status ]] || set -- --without-trilinos "$@"
    build "$@"
    say "build/brio run problems/fish-free.ini"
    build/brio run problems/fish-free.ini
    if [[ ! -f fish-free.out/u.png ]]; then
        say "there is no picture, because the png plugin was not built. It needs libcairo2-dev, libdeflate-dev and libgif-dev."
        exit 1
    fi
    echo "The picture is $PWD/fish-free.out/u.png"
}

install_everything() {
    install_packages "${basic_packages[@]}" "${solver_packages[@]}" "${mesh_packages[@]}" "${test_packages[@]}" \
        "${manual_packages[@]}" "$@"
}

run_the_tests() {
    install_everything
    build --with-trilinos "$@"
    make -C build --no-print-directory -j"$jobs" check
}

cd "$(dirname "$(readlink -f "$0")")"
jobs=${JOBS:-$(job_count)}
case ${1-} in
-h | --help | help) usage ;;
check) run_the_tests "${@:2}" ;;
packages) install_everything "${@:2}" ;;
"" | --* | *=*) solve_the_fish "$@" ;;
*)
    say "there is no command \"$1\"."
    usage >&2
    exit 2
    ;;
esac
