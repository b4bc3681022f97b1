#!/bin/sh
# site-folder.sh PREFIX PYTHON: prints the folder under the prefix that Python packages go into.
# That is one which the interpreter, or else the system's, searches; or failing that the usual one.
prefix=${1%/}

for python in "$2" /usr/bin/python3; do
    "$python" -c 'import site; print(*site.getsitepackages(), site.getusersitepackages(), sep="\n")' 2>/dev/null
done | awk -v start="$prefix/lib/" 'index($0, start) == 1 { print; found = 1; exit } END { exit !found }' ||
    echo "$prefix/lib/python3/dist-packages"
