/* One line of G-code, split into its codes and values. Private to the interpreter. */
#ifndef PROGRAM_GCODE_BLOCK_H
#define PROGRAM_GCODE_BLOCK_H

#include "program/gcode/outcome.h"
#include "program/gcode/parameters.h"

enum {
    NO_CODE = -1,
    AXIS_COUNT = 3,
    LETTER_COUNT = 26,
    MOST_ASSIGNMENTS = LONGEST_LINE / 4 /* the shortest is #1=1 */
};

#define WORD(letter) (UINT32_C(1) << ((letter) - 'A'))
#define AXIS_WORDS (WORD('X') | WORD('Y') | WORD('Z'))
#define OTHER_AXIS_WORDS (WORD('A') | WORD('B') | WORD('C') | WORD('U') | WORD('V') | WORD('W'))
#define OFFSET_WORDS (WORD('I') | WORD('J') | WORD('K'))

struct assignment {
    struct parameter parameter;
    double value;
};

struct block {
    int codes[GROUP_COUNT];      /* as in struct code_range, or NO_CODE */
    uint32_t given;              /* the WORD of each letter that has a value */
    uint32_t named;              /* and of each that stands alone, as in Marlin's G28 X */
    uint32_t used;               /* those that a code has read */
    double values[LETTER_COUNT]; /* as written; 0 if not given */
    bool axes_taken;             /* by a code other than a motion */
    bool is_homing;              /* $H */
    struct gcode_polar polar;
    size_t assignment_count;
    struct assignment assignments[MOST_ASSIGNMENTS]; /* they hold from the next line on */
};

static inline double block_value(const struct block *block, char letter)
{
    return block->values[letter - 'A'];
}

static inline bool block_has(const struct block *block, uint32_t any_of_words)
{
    return (block->given & any_of_words) != 0;
}

/* False if the line is rejected. `parameters` may be NULL. */
bool block_read(const struct gcode_state *state, const struct parameters *parameters,
                const char *text, size_t length, struct block *block,
                struct gcode_outcome *outcome);

#endif
