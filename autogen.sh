#!/bin/sh
# Writes ./configure and Makefile.in.
set -eu
cd "$(dirname "$0")"
autoreconf --install
