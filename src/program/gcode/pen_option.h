/* A pen rule as --pen-down takes it. */
#ifndef PROGRAM_GCODE_PEN_OPTION_H
#define PROGRAM_GCODE_PEN_OPTION_H

#include "program/gcode/pen_rule.h"

enum {
    PEN_OPTION_CAPACITY = 48
};

/* Fails as a usage error. */
bool pen_option_read(const char *text, struct pen_rule *rule, struct diagnostics *diagnostics);

/* The same, for a caller that has no use for the rule yet. NULL is allowed. */
bool pen_option_check(const char *text, struct diagnostics *diagnostics);

/* The option's value for a rule, in quotes if a shell needs them. */
void pen_option_write(const struct pen_rule *rule, char text[PEN_OPTION_CAPACITY]);

#endif
