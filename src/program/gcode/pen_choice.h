/* Settles a file's pen rule. */
#ifndef PROGRAM_GCODE_PEN_CHOICE_H
#define PROGRAM_GCODE_PEN_CHOICE_H

#include "program/file_plot.h"
#include "program/gcode/pen_rule.h"

/* Takes the user's rule, or else the one that the file bears out. It is described in the plot, and
 * doubts become findings. False for an option that cannot be read, and without memory. */
bool pen_rule_choose(struct file_plot *plot, struct pen_rule *rule);

#endif
