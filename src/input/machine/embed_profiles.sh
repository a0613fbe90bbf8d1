#!/bin/sh
# Writes C source for built_in_profiles from the profiles named as arguments.
set -eu

echo '#include "input/machine/profiles.h"'
index=0
for file in "$@"; do
    bytes=$(od -A n -v -t u1 "$file")
    echo "static const unsigned char profile_${index}[] = {"
    echo "$bytes" | sed 's/[0-9][0-9]*/&,/g'
    echo "};"
    index=$((index + 1))
done

echo "const struct built_in_profile built_in_profiles[] = {"
index=0
for file in "$@"; do
    echo "    {\"$(basename "$file" .yaml)\", profile_$index, sizeof profile_$index},"
    index=$((index + 1))
done
echo "    {NULL, NULL, 0},"
echo "};"
