#!/bin/bash
# Makes the manual's pictures from the shipped problems, and shrinks them with Netpbm.
# Usage: docs/make-pictures.sh [BRIO]
set -euo pipefail

docs=$(dirname "$(realpath "$0")")
brio=${1:-$docs/../build/brio}
problems=$docs/../problems
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# solve FOLDER PROBLEM [NAME=VALUE]...
solve() {
    local folder=$1 problem=$2 setting options=()
    shift 2
    for setting in "$@" output/formats=png; do
        options+=(--set "$setting")
    done
    "$brio" run "$problems/$problem.ini" --out "$work/$folder" --quiet "${options[@]}" >/dev/null
}

# tutorial PAGE PART... -- [NAME=VALUE]...: solves the files PART.ini of a tutorial, joined.
tutorial() {
    local page=$1
    while shift && [[ $1 != -- ]]; do
        sed -n "/^<!-- file: $1.ini/,/^\`\`\`$/p" "$docs/tutorials/$page.md" | sed '1,2d;$d'
    done >"$work/$page.ini"
    problems=$work solve "$page" "$page" "${@:2}"
}

# keep NAME WIDTH PICTURE...: puts the pictures side by side, WIDTH pixels in all.
keep() {
    local name=$1 width=$2 picture parts=()
    shift 2
    for picture in "$@"; do
        pngtopam "$work/$picture" >"$work/$picture.pam"
        parts+=("$work/$picture.pam")
    done
    pamcat -leftright -white "${parts[@]}" | pamscale -width "$width" | pnmquant -quiet -nofloyd 256 |
        pnmtopng -compression 9 >"$docs/pictures/$name.png"
}

for steps in 0 2 5; do
    solve "fish-$steps" fish refine=0 "adapt_steps=$steps"
done
keep fish-meshes 1400 fish-{0,2,5}/u.png

solve fish-branch fish Yc=-0.2 continuation/parameter=Yc continuation/to=0.4 continuation/step=0.05 \
    continuation/plot=u_ctrl
keep fish-branch 560 fish-branch/branch.png

solve entry-flow entry-flow 'output/view=-120, 20'
keep entry-flow 720 entry-flow/u.png

solve round oscillating-ring time/end=0.975 output/mesh-lines=no
solve flat oscillating-ring time/end=1.25
keep ring-streamlines 1100 round/u.png flat/u.png

solve fsi-ring fsi-ring refine=2 end=60
keep ring-decay 640 fsi-ring/trace.png

tutorial free-surface tank march -- time/end=0.3
keep tutorial-meniscus 720 free-surface/u.png

tutorial stability layer path -- continuation/switch=1 mesh/refine=1 output/mesh-lines=no
keep tutorial-roll 480 stability/T.png
