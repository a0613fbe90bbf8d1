#!/bin/sh
# Writes C that holds each file given as a string: page.css becomes page_css.
set -eu
echo '#include "sim/preview/page/parts.h"'
for file; do
    test -r "$file"
    echo "const unsigned char $(basename "$file" | tr . _)[] = {"
    od -An -v -tu1 "$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
done
