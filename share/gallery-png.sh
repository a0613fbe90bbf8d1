#!/bin/sh
# Turns the SVG on standard input into a small PNG, named by $1, in which the inks are transparent.
# $2 is the number of colours.
set -eu

sed 's|</svg>|<style>g { mix-blend-mode: multiply }</style>&|' |
    rsvg-convert --background-color white --width 1400 |
    "${PYTHON:-python3}" -c '
import io, sys
from PIL import Image
picture = Image.open(io.BytesIO(sys.stdin.buffer.read())).convert("RGB")
grey = picture.convert("L")
if grey.convert("RGB").tobytes() == picture.tobytes():
    picture = grey.point(lambda value: round(value / 85) * 85)
picture.quantize(int(sys.argv[2]), Image.Quantize.MAXCOVERAGE).save(sys.argv[1], optimize=True)
' "$1" "${2:-32}"
