/* LinuxCNC's values: numbers, parameters, functions, and expressions in brackets. */
#ifndef PROGRAM_GCODE_EXPRESSION_H
#define PROGRAM_GCODE_EXPRESSION_H

#include "program/gcode/parameters.h"

struct evaluation {
    const char *rest; /* of a line from spelling_keep, whose length bounds the nesting */
    const struct gcode_state *state;
    const struct parameters *parameters; /* NULL outside a file */
    struct gcode_outcome *outcome;
};

/* Each reads on from `rest`, and returns false if it rejects the line. */

bool expression_read_value(struct evaluation *evaluation, double *value);

/* What follows a #. */
bool expression_read_parameter(struct evaluation *evaluation, struct parameter *parameter);

/* A name in angle brackets. */
bool expression_read_name(struct evaluation *evaluation, uint64_t *name);

/* Whether a value other than a plain number starts here. */
bool expression_starts(const char *text);

/* Passes over `word` if it comes next. */
bool expression_accept(struct evaluation *evaluation, const char *word);

#endif
