/* Filling in what a line comes to. Private to the interpreter. */
#ifndef PROGRAM_GCODE_OUTCOME_H
#define PROGRAM_GCODE_OUTCOME_H

#include "program/gcode/dialect.h"

void outcome_clear(struct gcode_outcome *outcome);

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
