# Completion of inkstep for bash. Commands and options are read from the program's own help.
# shellcheck shell=bash

_inkstep_values() {
    case $2 in
    -m | --machine) "$1" machines | awk '{ print $1 }' ;;
    -p | --port) echo virtual && "$1" ports | awk '/^\// { print $1 }' ;;
    --page) echo a0 a1 a2 a3 a4 a5 a6 b3 b4 b5 letter legal tabloid ;;
    --pens) echo layer color ;;
    --units) echo mm cm m in ft ;;
    --fill) echo none hatch cross-hatch concentric ;;
    --optimize) echo none fast default best ;;
    probe) echo z corner grid ;;
    pen) echo up down test ;;
    zero | [xy]) echo x y z ;;
    machines) "$1" machines | awk '{ print $1 }' ;;
    esac
}

_inkstep() {
    local program=$1 current=$2 previous=$3 words
    if ((COMP_CWORD == 1)); then
        words=$("$program" --help | sed -n 's/^  \([a-z][a-z]*\).*/\1/p')
    elif [[ $current == -* ]]; then
        words=$("$program" "${COMP_WORDS[1]}" --help 2>/dev/null |
            sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*/\2/p')
    else
        words=$(_inkstep_values "$program" "$previous" 2>/dev/null)
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

# Where nothing matches, bash offers file names.
complete -o default -F _inkstep inkstep
