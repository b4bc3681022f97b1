#!/bin/bash
# freeze.sh [BUILD]: records the present ABI in tests/release/abi-MAJOR.MINOR, from a finished build.
# Run it for a release that raises the ABI's version. It replaces that version's record and no other.
set -euo pipefail
here=$(dirname "$(readlink -f "$0")")
sdk=$here/../../sdk
build=$(readlink -f "${1:-$here/../../build}")
version=$(sed -n 's/^#define BRIO_ABI_M\(AJ\|IN\)OR //p' "$sdk/include/brio/plugin.h" | paste -s -d .)

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir -p "$scratch/record"
cd "$scratch/record"

cp -r --dereference "$sdk/include" include
/usr/bin/python3 -B "$here/layouts.py" include >layouts.txt
"$here/describe.sh" "$build" >libbrio.abi

# A plugin of each kind with its tests: the templates of `brio new`, less what builds and describes them.
mkdir plugins
cp -r --dereference "$sdk"/templates/*/ plugins
find plugins/common -type f ! -name tap.sh -delete

cp "$here/heat.ini" .
"$build/brio" run heat.ini --quiet --threads 1 --out ../heat >/dev/null
cp ../heat/checkpoint.brio .

rm -rf "$here/abi-$version"
cp -r . "$here/abi-$version"
echo "recorded ABI $version in $here/abi-$version"
