#!/bin/sh
# describe.sh BUILD: prints the ABI of that build's libbrio, with no paths and only the types of brio.h.
# The structs of the other headers may grow, which abidiff would call a change; layouts.py watches those.
set -eu
public=$(mktemp -d)
trap 'rm -rf "$public"' EXIT
cp "$(dirname "$0")/../../sdk/include/brio/brio.h" "$public"
abidw --headers-dir "$public" --drop-private-types --exported-interfaces-only \
    --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed "$1/.libs/libbrio.so"
