#!/bin/sh
# describe.sh BUILD: prints the ABI of that build's libbrio, with no paths and none of its private types.
exec abidw --headers-dir "$(dirname "$0")/../../sdk/include" --drop-private-types --exported-interfaces-only \
    --no-corpus-path --no-comp-dir-path --no-show-locs --no-elf-needed "$1/.libs/libbrio.so"
