#!/bin/bash
# packages.sh FOLDER: unpacks the .deb files of a folder in a temporary root, and uses them there.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
folder=$(readlink -f "$1")
root=$(mktemp -d)
trap 'rm -rf "$root"' EXIT
cd "$root"

fail() {
    echo "packages.sh: $*" >&2
    exit 1
}

unpack() {
    for package; do
        dpkg-deb --extract "$folder/${package}_"*.deb "$root"
    done
}

fish=(usr/bin/brio run usr/share/brio/problems/fish-free.ini --quiet --threads 1)

unpack brio libbrio1 libbrio-dev python3-brio
BRIO_INSTALLED=$root/usr "$here/../support/tap.py" "$here/install.py"
[[ ! $(dpkg-deb --field "$folder"/brio_*.deb Depends) =~ trilinos|mpi ]] || fail "brio needs Trilinos or MPI"
[[ ! $(usr/bin/brio list solver) =~ amesos2|belos ]] || fail "brio has the plugins of Trilinos"

unpack brio-gmsh
usr/bin/brio run usr/share/brio/problems/travelling-hole.ini --quiet --threads 1 --set L=2

unpack brio-trilinos
"${fish[@]}" --set solver/plugin=amesos2

unpack brio-mpi
mpirun --allow-run-as-root --oversubscribe -n 2 "${fish[@]}" --set solver/plugin=mumps

lintian --allow-root --fail-on error "$folder"/*.deb
