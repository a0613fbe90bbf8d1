#compdef inkstep
# Completion of inkstep for zsh. Commands and options are read from the program's own help.

local program=$words[1]
local -a found

if (( CURRENT == 2 )); then
    found=(${(f)"$($program --help | sed -n 's/^  \([a-z][a-z]*\).*  \([a-z].*\)/\1:\2/p')"})
    _describe command found
elif [[ $words[CURRENT] == -* ]]; then
    found=(${(f)"$($program $words[2] --help 2>/dev/null |
        sed -n 's/^  \(-., \|    \)\(--[a-z-]*\).*  \([^ ].*\)/\2:\3/p')"})
    _describe option found
else
    case $words[CURRENT-1] in
    -m | --machine) compadd -- $($program machines 2>/dev/null | awk '{ print $1 }') || _files ;;
    machines) compadd -- $($program machines 2>/dev/null | awk '{ print $1 }') ;;
    -p | --port) compadd -- virtual $($program ports 2>/dev/null | awk '/^\// { print $1 }') || _files ;;
    --page) compadd a{0..6} b{3..5} letter legal tabloid ;;
    --pens) compadd layer color ;;
    --units) compadd mm cm m in ft ;;
    --fill) compadd none hatch cross-hatch concentric ;;
    --optimize) compadd none fast default best ;;
    probe) compadd z corner grid ;;
    pen) compadd up down test ;;
    zero | [xy]) compadd x y z ;;
    *) _files ;;
    esac
fi
