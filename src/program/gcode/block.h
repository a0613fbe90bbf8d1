/* One line of G-code, split into its codes and values. Private to the interpreter. */
#ifndef PROGRAM_GCODE_BLOCK_H
#define PROGRAM_GCODE_BLOCK_H

#include "program/gcode/dialect.h"

enum {
    NO_CODE = -1,
    AXIS_COUNT = 3,
    LETTER_COUNT = 26
};

#define WORD(letter) (UINT32_C(1) << ((letter) - 'A'))
#define AXIS_WORDS (WORD('X') | WORD('Y') | WORD('Z'))
#define OFFSET_WORDS (WORD('I') | WORD('J') | WORD('K'))

struct block {
    int codes[GROUP_COUNT];      /* as in struct code_range, or NO_CODE */
    uint32_t given;              /* the WORD of each letter that has a value */
    uint32_t named;              /* and of each that stands alone, as in Marlin's G28 X */
    uint32_t used;               /* those that a code has read */
    double values[LETTER_COUNT]; /* as written; 0 if not given */
    bool axes_taken;             /* by a code other than a motion */
    bool is_homing;              /* $H */
};

static inline double block_value(const struct block *block, char letter)
{
    return block->values[letter - 'A'];
}

static inline bool block_has(const struct block *block, uint32_t any_of_words)
{
    return (block->given & any_of_words) != 0;
}

/* False if the line is rejected. */
bool block_read(const struct gcode_dialect *dialect, const char *text, size_t length,
                struct block *block, struct gcode_outcome *outcome);

void outcome_reject(struct gcode_outcome *outcome, enum gcode_error error, const char *format, ...)
    PRINTF_LIKE(3, 4);
#define REJECT(outcome, ...) (outcome_reject(outcome, __VA_ARGS__), false)

/* Keeps the first remark of the gravest kind. */
void outcome_remark(struct gcode_outcome *outcome, enum gcode_remark remark, const char *format,
                    ...) PRINTF_LIKE(3, 4);

void outcome_remark_code(struct gcode_outcome *outcome, const struct code_range *range, int number);

/* Appends an effect that is otherwise all zero. */
struct gcode_effect *outcome_add(struct gcode_outcome *outcome, enum gcode_effect_kind kind);

#endif
