/* Reads the start of one of LinuxCNC's O-word lines: a label and a keyword. */
#ifndef PROGRAM_GCODE_O_WORD_H
#define PROGRAM_GCODE_O_WORD_H

#include "program/gcode/dialect.h"
#include "program/gcode/expression.h"

enum keyword {
    O_SUB,
    O_ENDSUB,
    O_CALL,
    O_RETURN,
    O_IF,
    O_ELSEIF,
    O_ELSE,
    O_ENDIF,
    O_WHILE,
    O_ENDWHILE,
    O_DO,
    O_REPEAT,
    O_ENDREPEAT,
    O_BREAK,
    O_CONTINUE,
    O_NO_KEYWORD /* as in a program's number */
};

struct o_word {
    uint64_t label;
    enum keyword keyword;
    struct evaluation values; /* the caller fills in all but `rest`, which follows the keyword */
    char line[LONGEST_LINE + 1];
};

/* A quick look, without reading the line. */
bool o_word_starts(const char *text, size_t length);

/* For a line that o_word_starts. False if it is rejected. */
bool o_word_read(struct o_word *word, const char *text, size_t length);

const char *o_word_name(enum keyword keyword);

#endif
